"""Thin commands over the library. Only those that draw import Qt."""

import os

# Our matrices are small. A BLAS that spins a thread on each core only slows the other workers.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
