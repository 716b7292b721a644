"""These names are given to the naming functions alone. None may ever be opened."""

import pytest

from hardpan.web.store.archives import is_safe_name, name_on_disk, names_a_device

# From Microsoft's "Naming Files, Paths, and Namespaces".
DEVICES = ["CON", "PRN", "AUX", "NUL", *(p + n for p in ("COM", "LPT") for n in "123456789¹²³")]


@pytest.mark.parametrize("ending", ["", ".csv", ".tar.gz", " .csv", ".", " "])
def test_a_device_never_becomes_a_path(ending):
    for name in (spelt + ending for own in DEVICES for spelt in (own, own.lower())):
        assert name_on_disk(name).split(".")[0].strip().upper() not in DEVICES
        assert names_a_device(f"fonts/{name}")
        assert not is_safe_name(name)
        assert not is_safe_name(f"job/{name}/field.csv")


@pytest.mark.parametrize(
    ("name", "on_disk"),
    [
        ("aux.csv", "_aux.csv"),
        ("auxiliary.csv", "auxiliary.csv"),
        ("com10.xlsx", "com10.xlsx"),
        ("a/nul", "a_nul"),
        ("c:con", "c_con"),
        ("..", "sheet"),
    ],
)
def test_a_name_keeps_its_ending(name, on_disk):
    assert name_on_disk(name) == on_disk
