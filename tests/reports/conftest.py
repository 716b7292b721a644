import pytest
from support import run


@pytest.fixture
def job():
    assert run("new", "job", "--example").exit_code == 0
    return "job"
