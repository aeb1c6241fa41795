import pytest

from ictoscope.review.workspace import Workspace


@pytest.fixture
def workspace():
    with Workspace() as opened:
        yield opened
