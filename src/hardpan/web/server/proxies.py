"""Whose forwarded headers are believed. waitress alone compares one address, as text."""

import ipaddress
import logging
import re
import socket
import time
from contextlib import suppress
from typing import Any

from waitress.proxy_headers import proxy_headers_middleware

from hardpan.core.errors import HardpanError
from hardpan.web.server.listening import plain_host

Network = ipaddress.IPv4Network | ipaddress.IPv6Network
_NAME = re.compile(r"(?![\d.]+$)[\w-]{1,63}(\.[\w-]{1,63})*\.?", re.ASCII)
_LOOK_UP_EVERY_S = 10


def _addresses_of(name: str) -> set[str]:
    found = socket.getaddrinfo(name, None, type=socket.SOCK_STREAM)
    return {str(address[0]) for *_, address in found}


class Proxies:
    """Addresses, networks and names, with commas between; or `*` for any."""

    def __init__(self, listed: str) -> None:
        self._networks: list[Network] = []
        self._named: dict[str, set[str]] = {}
        self._looked_up = time.monotonic()
        for entry in listed.replace("*", "0.0.0.0/0,::/0").replace(",", " ").split():
            try:
                self._networks.append(ipaddress.ip_network(plain_host(entry), strict=False))
            except ValueError:
                self._add_name(entry)

    def _add_name(self, name: str) -> None:
        if not _NAME.fullmatch(name):
            cause = f"'{name}' is not an address, a network or a name. Write it with no port."
            raise HardpanError(cause, "HARDPAN_PROXY")
        try:
            self._named[name] = _addresses_of(name)
        except OSError as problem:
            cause = f"no address was found for '{name}': {problem.strerror}."
            raise HardpanError(cause, "HARDPAN_PROXY") from None

    def __contains__(self, peer: str) -> bool:
        # A proxy in a container comes back from a restart at another address.
        if self._named and time.monotonic() - self._looked_up > _LOOK_UP_EVERY_S:
            self._looked_up = time.monotonic()
            for name in self._named:
                with suppress(OSError):
                    self._named[name] = _addresses_of(name)
        return any(peer in addresses for addresses in self._named.values()) or any(
            ipaddress.ip_address(peer) in network for network in self._networks
        )


def behind(proxies: Proxies, application: Any) -> Any:
    headers = {"x-forwarded-for", "x-forwarded-proto"}
    believing = proxy_headers_middleware(application, "*", trusted_proxy_headers=headers)
    doubting = proxy_headers_middleware(application)
    has_warned = False

    def choose(environ: dict[str, Any], start_response: Any) -> Any:
        nonlocal has_warned
        if (peer := environ["REMOTE_ADDR"]) in proxies:
            return believing(environ, start_response)
        if "HTTP_X_FORWARDED_FOR" in environ and not has_warned:
            has_warned = True
            logging.getLogger("hardpan").warning(
                "Forwarded headers from %s are ignored. If that is your proxy, set HARDPAN_URL "
                "and name it in HARDPAN_PROXY.",
                peer,
            )
        return doubting(environ, start_response)

    return choose
