"""An S3-compatible store. This module is loaded only where HARDPAN_FILES_URL names one."""

import datetime
import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from boto3.exceptions import Boto3Error
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError
from django.core.files.base import ContentFile
from storages.backends.s3 import S3Storage

from hardpan.web.environment import StoreError


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except (Boto3Error, BotoCoreError, ClientError) as problem:
        raise StoreError(" ".join(str(problem).split()).rstrip(".")) from problem


class BucketStorage(S3Storage):  # type: ignore[misc]
    def __init__(self, **options: Any) -> None:
        config = Config(
            # A save waits for the store, so it must not wait for minutes.
            connect_timeout=5,
            read_timeout=20,
            retries={"mode": "standard", "total_max_attempts": 2},
            s3={"addressing_style": "path" if options.get("endpoint_url") else "auto"},
            # Many stores refuse Amazon's newer checksums. Every read checks the SHA-256 anyway.
            request_checksum_calculation="when_required",
            response_checksum_validation="when_required",
        )
        super().__init__(client_config=config, **options)

    @cached_property
    def connection(self) -> Any:
        """One for all threads, as the bucket is already, since each is slow to make."""
        made = super().connection
        if hasattr(os, "register_at_fork"):  # Two processes must never share an open socket.
            os.register_at_fork(before=made.meta.client.close)
        return made

    def _open(self, name: str, mode: str = "rb") -> "ContentFile[bytes]":
        with _explained(), super()._open(name, mode) as stored:
            return ContentFile(stored.read(), name)

    def _save(self, name: str, content: Any) -> str:
        with _explained():
            return str(super()._save(name, content))

    def delete(self, name: str) -> None:
        with _explained():
            super().delete(name)

    def exists(self, name: str) -> bool:
        with _explained():
            return bool(super().exists(name))

    def listdir(self, name: str) -> Any:
        with _explained():
            return super().listdir(name)

    def get_modified_time(self, name: str) -> datetime.datetime:
        with _explained():
            modified: datetime.datetime = super().get_modified_time(name)
        return modified
