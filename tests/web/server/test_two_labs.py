"""Cookies ignore the port, and a browser's drafts outlast the lab that was on it."""

import re
from pathlib import Path
from urllib.error import HTTPError

import pytest
from lab_process import Browser, command, environment, served
from lab_support import PASSWORD


def lab_id(markup):
    return re.search(r'<html [^>]*data-lab="(\w{10})"', markup)[1]


def test_two_labs_on_one_host_keep_apart_and_a_restored_lab_is_the_same_lab():
    env = environment()
    with served(env, "one") as one, served(environment(), "two") as two:
        first, second = Browser(one), Browser(two)
        second.opener = first.opener
        for browser, link, name in ((first, one, "Ann"), (second, two, "Bob")):
            browser.send(link, name=name, username=name, new_password=PASSWORD, time_zone="UTC")
        pages = first.text("/account/"), second.text("/account/")
        assert ("Ann" in pages[0], "Bob" in pages[1]) == (True, True)
        assert lab_id(pages[0]) != lab_id(pages[1])
        cookies = {cookie.name for cookie in first.cookies}
        assert len({re.search(r'data-csrf-cookie="(\w+)"', p)[1] for p in pages} & cookies) == 2
        assert lab_id(pages[0]) not in Path("one/secret").read_text()
        with pytest.raises(HTTPError) as refusal:
            first.get("/records/999/")
        with refusal.value as page:
            assert lab_id(page.read().decode()) == lab_id(pages[0])
    command(env, "backup", "one.zip", "--data", "one")
    command(moved := environment(), "restore", "one.zip", "--data", "moved")
    with served(moved, "moved") as link:
        assert lab_id(Browser(link).text("/sign-in/")) == lab_id(pages[0])
