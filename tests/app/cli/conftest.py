import pytest


@pytest.fixture
def written(cli, tmp_path):
    """Run a command that must succeed, and give the file that it wrote."""

    def run(*arguments, name="report.pdf"):
        status, _, messages = cli(*arguments, "--out", tmp_path / name)
        assert status == 0, messages
        return tmp_path / name

    return run
