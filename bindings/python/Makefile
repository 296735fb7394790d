# make test  test the package on LIBRARY, and install it in each of the three ways
# make lint  run the formatter in check mode, the linter and the type checker
#
# LIBRARY and VENV are absolute paths. VENV has the packages of requirements.txt; caches and the
# cargo target directory of the installs go beside it.

LIBRARY ?= $(abspath ../../target/release/libpivp.so)
VENV ?= $(abspath ../../target/venv)
OUT := $(dir $(VENV))

# GMP is built by a make of its own, which must not inherit our variables.
MAKEOVERRIDES :=
.PHONY: test lint

test:
	PIVP_LIBRARY=$(LIBRARY) PYTHONPATH=$(CURDIR)/src PYTHONDONTWRITEBYTECODE=1 \
		CARGO_TARGET_DIR=$(OUT)python-install $(VENV)/bin/python -m pytest -q -p no:cacheprovider

lint:
	$(VENV)/bin/ruff format --no-cache --check .
	$(VENV)/bin/ruff check --no-cache .
	$(VENV)/bin/mypy --cache-dir $(OUT)mypy-package src hatch_build.py
