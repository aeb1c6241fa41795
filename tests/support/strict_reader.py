"""pyedflib, the oracle for what Ictoscope writes, on the Pythons that it has a wheel for."""

import sys

import pytest

if sys.version_info < (3, 13):
    import pyedflib
else:
    pyedflib = None

needs_pyedflib = pytest.mark.skipif(not pyedflib, reason="pyedflib has no wheel for this Python")
