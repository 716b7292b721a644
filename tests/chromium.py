"""The system's Chromium, for the tests that need a real browser."""

import os
import shutil

import pytest

CHROMIUM = (
    os.environ.get("HARDPAN_CHROMIUM")
    or shutil.which("chromium")
    or shutil.which("chromium-browser")
)
LAUNCH = {
    "executable_path": CHROMIUM,
    "args": [
        *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
        *("--disable-component-update", "--disable-sync"),
    ],
}
needs_chromium = pytest.mark.skipif(
    not CHROMIUM, reason="Chromium is not on PATH, nor named by HARDPAN_CHROMIUM"
)
