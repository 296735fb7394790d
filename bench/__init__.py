"""The benchmark: `make bench`."""

import sys
from pathlib import Path

# The package of this checkout is measured, whatever is installed.
sys.path.insert(0, str(Path(__file__).parents[1] / "bindings/python/src"))
