"""Builds the shared library with cargo, and puts it into the wheel."""

import json
import os
import shutil
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


def build_library(checkout: Path) -> Path:
    cargo = os.environ.get("CARGO", "cargo")
    if missing := [tool for tool in (cargo, "make", "m4") if not shutil.which(tool)]:
        raise RuntimeError(
            f"not on the PATH: {', '.join(missing)}. Building pivp takes Rust, a C compiler, "
            "make and m4; installing a wheel takes none of them"
        )
    command = [cargo, "build", "--release", "--locked", "--message-format=json-render-diagnostics"]
    built = subprocess.run(command, cwd=checkout, stdout=subprocess.PIPE, text=True, check=True)
    messages = map(json.loads, built.stdout.splitlines())
    files = (Path(name) for message in messages for name in message.get("filenames", ()))
    return next(file for file in files if file.name in ("libpivp.so", "libpivp.dylib"))


class LibraryHook(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if self.target_name != "wheel":
            raise RuntimeError("an sdist would lack the library's source: build a wheel instead")
        library = build_library(Path(self.root).parents[1])
        build_data["force_include"][str(library)] = f"pivp/{library.name}"
        # The library does not link to Python, so one wheel serves every version of that.
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")
