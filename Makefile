# make          build libpivp.so and libpivp.a in target/release
# make demo     solve the Lorenz system through the C example
# make test     run every test
# make test-julia-current run the Julia tests again, on Julia 1.12 from conda-forge
# make test-arm cross-build for aarch64 Linux, and run the C tests under QEMU; test-arm-full adds the Rust tests
# make check-macos type-check the crate for macOS
# make campaign check 125,000 random problems against the truth, in some minutes
# make check-gmp run GMP's and MPFR's own tests, in some ten minutes
# make lint     run the formatters in check mode, the linters and the type checker
# make bench    time the library beside heyoka; ONLY=name,name picks rows or sections, and BENCH_LIBRARY=file another build
# make picture  redraw the pictures of the README and the manual
# make header   regenerate include/pivp.h
# make install  install under PREFIX (default /usr/local) and LIBDIR (default lib), staged in DESTDIR if that is set
# make dist     write a source archive to target/
#
# CARGO_BUILD_TARGET=triple with CC=compiler builds and installs for another processor.
# The demo, tests, checks, linters and benchmark install the tools that are missing, and say so.

PREFIX ?= /usr/local
LIBDIR ?= lib
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
export CARGO_TARGET_DIR

OUT := $(CARGO_TARGET_DIR)
RELEASE := $(OUT)$(addprefix /,$(CARGO_BUILD_TARGET))/release
VENV := $(OUT)/venv
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)

# $(call shared,.1) is the shared library's name with that version. The archive needs GNU binutils.
ifeq ($(shell uname -s),Darwin)
shared = libpivp$(1).dylib
ORIGIN := @loader_path
else
shared = libpivp.so$(1)
ORIGIN := $$ORIGIN
ARCHIVE := $(RELEASE)/libpivp.a
endif
LIBRARY := $(RELEASE)/$(call shared,)
SONAME := $(call shared,.$(firstword $(subst ., ,$(VERSION))))
INSTALLABLE := $(RELEASE)/$(call shared,.$(VERSION))

ifdef CARGO_BUILD_TARGET
CROSS := --features gmp-mpfr-sys/force-cross --config 'target.$(CARGO_BUILD_TARGET).linker="$(CC)"'
endif

CPP_HEADERS := bindings/cpp/include/pivp.hpp $(wildcard bindings/cpp/include/pivp/*.hpp)
INTERFACES := include/pivp.h $(CPP_HEADERS) bindings/fortran/pivp.f90
TESTS := test-cargo test-bindings test-python test-install
LINTS := lint-rust lint-c lint-cpp lint-fortran lint-julia lint-shell lint-python lint-mutants

C_SOURCES := $(wildcard src/ffi/boundary/*.c examples-c/*.c tests/c/*.c examples-c/mpi/*.c)
CPP_SOURCES := $(wildcard bindings/cpp/*/*.cpp bench/*.cpp)
PYTHON_SOURCES := bench $(wildcard scripts/*.py)
SCRIPTS := .ci/run $(wildcard scripts/*.sh tests/*.sh tests/*/*.sh)

# Last on the PATH, so that the user's own julia is preferred.
WITH_JULIA := PATH="$$PATH:$(abspath $(OUT))/julia/bin"
CURRENT_JULIA := 1.12
PYTHON_PACKAGE := -C bindings/python LIBRARY=$(abspath $(LIBRARY)) VENV=$(abspath $(VENV))

# The Arm tests take the oldest Rust that the crate supports.
ARM := aarch64-unknown-linux-gnu
ARM_RUST := $(shell sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
MACOS := aarch64-apple-darwin
MACOS_RUST := 1.90

# GMP is built by a make of its own, which must not inherit our variables.
MAKEOVERRIDES :=
.NOTPARALLEL:
.DELETE_ON_ERROR:
.PHONY: all demo test test-julia-current test-arm test-arm-full check-macos campaign check-gmp lint bench picture
.PHONY: header install dist $(TESTS) $(LINTS)

all: $(LIBRARY) $(ARCHIVE)

# The sources are listed so that `sudo make install` after `make` needs no cargo. The library is
# copied because a plain `cargo build` puts one without a SONAME in its place. Cargo's archive, where
# GMP's symbols are global, is put aside so that no program links it.
$(INSTALLABLE): Cargo.toml Cargo.lock build.rs $(shell find src -name '*.rs' -o -name '*.c')
	@scripts/setup.sh --check build
	@test -e $@ || echo "A first build compiles GMP and MPFR, which takes a few minutes."
	PIVP_SONAME=$(SONAME) $(CARGO) rustc --lib --crate-type cdylib,rlib,staticlib --release --locked $(CROSS)
	@cp $(@D)/libpivp.a $(@D)/libpivp_unsealed.a && rm $(@D)/libpivp.a
	@ln -sf $(notdir $(LIBRARY)) $(@D)/$(SONAME)
	@install -m 755 $(LIBRARY) $@

$(LIBRARY): $(INSTALLABLE)
	@install -m 755 $< $@

$(RELEASE)/libpivp.a: $(INSTALLABLE) scripts/seal.sh
	scripts/seal.sh $(@D)/libpivp_unsealed.a $< $@

setup-julia:
	@scripts/setup-julia.sh $(OUT)/julia

setup-%:
	@scripts/setup.sh $*

$(OUT)/examples-c/%: examples-c/%.c include/pivp.h $(LIBRARY)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) -Iinclude $< -o $@ -L$(OUT)/release -lpivp -Wl,-rpath,'$(ORIGIN)/../release'

demo: setup-build $(OUT)/examples-c/lorenz $(OUT)/examples-c/solve
	$(OUT)/examples-c/lorenz

test: $(TESTS)

test-cargo: setup-build setup-test
	$(CARGO) test --locked --no-fail-fast

test-bindings: setup-build setup-test setup-julia $(LIBRARY)
	$(WITH_JULIA) tests/bindings/run.sh $(LIBRARY)

test-python: setup-build setup-test $(LIBRARY) $(VENV)/ready
	$(MAKE) $(PYTHON_PACKAGE) test

test-install: setup-build setup-test setup-julia
	$(WITH_JULIA) tests/install/run.sh

test-julia-current: setup-build setup-test $(LIBRARY)
	@scripts/setup-julia.sh $(OUT)/julia-$(CURRENT_JULIA) $(CURRENT_JULIA)
	PATH="$(abspath $(OUT))/julia-$(CURRENT_JULIA)/bin:$$PATH" tests/bindings/run.sh $(LIBRARY) julia

test-arm test-arm-full: setup-arm
	@scripts/setup-rust.sh $(OUT)/rust-arm $(ARM_RUST) $(ARM)
	PATH="$(abspath $(OUT))/rust-arm/bin:$$PATH" tests/arm/run.sh $(if $(findstring full,$@),--full)

check-macos: setup-build
	@scripts/setup-rust.sh $(OUT)/rust-macos $(MACOS_RUST) $(MACOS)
	PATH="$(abspath $(OUT))/rust-macos/bin:$$PATH" scripts/check-macos.sh $(OUT)/macos $(MACOS)

campaign: setup-build
	PIVP_TEST_SCALE=50 $(CARGO) test --locked --lib solve::tests::campaign -- --show-output

check-gmp: setup-build
	CARGO='$(CARGO)' scripts/check-gmp.sh $(OUT)/check-gmp

lint: $(LINTS)

lint-rust: setup-build setup-lint
	$(CARGO) fmt --check
	$(CARGO) clippy --locked --all-targets -- -D warnings
	$(CARGO) clippy --locked --all-targets --no-default-features -- -D warnings

lint-c: setup-test setup-lint
	clang-format --dry-run -Werror $(C_SOURCES) tests/c/*.h
	clang-tidy --quiet $(C_SOURCES) -- -std=c99 -Iinclude $$(mpicc --showme:compile)

lint-cpp: setup-test setup-lint
	clang-format --dry-run -Werror $(CPP_SOURCES) $(CPP_HEADERS) bindings/cpp/tests/*.hpp
	clang-tidy --quiet $(CPP_SOURCES) -- -std=c++17 -Iinclude -Ibindings/cpp/include

lint-fortran: $(VENV)/ready
	$(VENV)/bin/fortitude check bindings/fortran examples-fortran

lint-julia: $(VENV)/ready
	$(VENV)/bin/fatou lint --config bindings/julia/fatou.toml bindings/julia bench/grid.jl

lint-shell: setup-lint
	shellcheck $(SCRIPTS)

lint-python: $(VENV)/ready
	$(VENV)/bin/ruff format --no-cache --config bench/pyproject.toml --check $(PYTHON_SOURCES)
	$(VENV)/bin/ruff check --no-cache --config bench/pyproject.toml $(PYTHON_SOURCES)
	$(VENV)/bin/mypy --config-file bench/pyproject.toml --cache-dir $(OUT)/mypy $(PYTHON_SOURCES)
	$(MAKE) $(PYTHON_PACKAGE) lint

lint-mutants: $(VENV)/ready
	$(VENV)/bin/python -B scripts/mutate.py --check

$(VENV)/ready: bench/requirements.txt bindings/requirements.txt bindings/python/requirements.txt | setup-python
	@echo "Installing heyoka, what the Python tests need, and the linters for Python, Fortran and Julia into $(VENV)."
	python3 -m venv --clear $(VENV)
	$(VENV)/bin/pip install --quiet --disable-pip-version-check --only-binary :all: $(addprefix -r ,$^)
	@touch $@

BENCH_LIBRARY := $(LIBRARY)
bench: setup-build setup-test setup-julia $(BENCH_LIBRARY) $(VENV)/ready
	$(WITH_JULIA) PIVP_LIBRARY=$(BENCH_LIBRARY) $(VENV)/bin/python -B -m bench --only '$(ONLY)'

picture: setup-build $(LIBRARY) $(OUT)/examples-c/solve $(VENV)/ready
	$(OUT)/examples-c/solve --csv 3000 examples-c/lorenz.ode -15.8,-17.48,35.64 60 1e-20 >$(OUT)/lorenz.csv
	$(VENV)/bin/python -B -m bench.picture <$(OUT)/lorenz.csv >docs/lorenz.svg
	PIVP_LIBRARY=$(LIBRARY) PYTHONPATH=bindings/python/src $(VENV)/bin/python -B bindings/python/examples/scipy_error.py \
		>$(OUT)/scipy-error.txt
	$(VENV)/bin/python -B -m bench.scipy_error <$(OUT)/scipy-error.txt >docs/scipy-error.svg
	PIVP_LIBRARY=$(LIBRARY) $(VENV)/bin/python -B -m bench.flowpipe >docs/flowpipe.svg

header:
	PIVP_WRITE_HEADER=1 $(CARGO) test --locked --test c header::is_fresh

install: $(INSTALLABLE) $(ARCHIVE)
	scripts/install.sh '$(DESTDIR)' '$(PREFIX)' '$(LIBDIR)' $(VERSION) $< $(SONAME) $(notdir $(LIBRARY)) \
		$(ARCHIVE) $(INTERFACES)

dist:
	scripts/dist.sh $(OUT)/pivp-$(VERSION).tar.gz
