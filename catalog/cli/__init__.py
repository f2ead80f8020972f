"""The `oacat` command: it only parses and prints."""

import os

# Before numpy loads: BLAS threads slow the start, and the workers already fill the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
