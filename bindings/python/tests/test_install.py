"""Each way to install gives a package that brings its library."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from common import CHECKOUT, PACKAGE, python

USE = """
import importlib.metadata, pivp
assert importlib.metadata.version("pivp") == pivp.version()
assert importlib.metadata.requires("pivp") == ["numpy>=1.26.4"]
assert 2 in pivp.solve(pivp.System("y' = y^2"), [1], (0, 0.5), eps=1e-9)[0]
print(*{line.split()[-1] for line in open("/proc/self/maps") if "libpivp" in line})
"""


@pytest.fixture(scope="module")
def environment():
    kept = {k: v for k, v in os.environ.items() if k not in ("PIVP_LIBRARY", "PYTHONPATH")}
    target = Path(os.environ.get("CARGO_TARGET_DIR", CHECKOUT / "target/python-install"))
    # The packaging is under test, so the build is the quickest one.
    return kept | {
        "CARGO_TARGET_DIR": str(target.absolute()),
        "CARGO_PROFILE_RELEASE_OPT_LEVEL": "0",
        "CARGO_PROFILE_RELEASE_CODEGEN_UNITS": "256",
    }


def pip(environment, *arguments):
    python("-m", "pip", *arguments, "--quiet", "--no-deps", "--no-cache-dir", env=environment)


def installs(environment, folder, *source):
    site = folder / "site"
    pip(environment, "install", "--target", site, *source)
    loaded = python("-c", USE, cwd=folder, env=environment | {"PYTHONPATH": str(site)})
    assert loaded == f"{site}/pivp/libpivp.so\n"
    for name in ("py.typed", "LICENSE.md", "Cargo.lock", "licenses/LGPL-3.0.txt"):
        assert (site / "pivp" / name).exists()


def test_from_the_checkout(environment, tmp_path):
    installs(environment, tmp_path, PACKAGE)


def test_from_a_wheel(environment, tmp_path):
    pip(environment, "wheel", "--no-build-isolation", "--wheel-dir", tmp_path, PACKAGE)
    [wheel] = tmp_path.glob("pivp-*-py3-none-linux_*.whl")
    installs(environment | {"CARGO": "false"}, tmp_path, "--no-index", wheel)


def test_from_a_git_url(environment, tmp_path):
    # A repository of the files as they are, for the checkout may have changes, or no git.
    repository = tmp_path / "repository"
    shutil.copytree(CHECKOUT, repository, ignore=shutil.ignore_patterns(".git", "target"))
    identity = ["-c", "user.name=test", "-c", "user.email=test@localhost"]
    for command in (["init"], ["add", "."], [*identity, "commit", "--no-gpg-sign", "-m", "test"]):
        subprocess.run(["git", *command], cwd=repository, check=True, capture_output=True)
    url = f"git+{repository.as_uri()}#subdirectory=bindings/python"
    installs(environment, tmp_path, "--no-build-isolation", url)
