#!/usr/bin/env python3
"""Drops the terms of the bounds one by one, and tells which of them no test misses.

Usage: scripts/mutate.py [WORD...], for the mutants whose names contain one of the words.

The mutants are listed in mutants.toml. All go into one copy of the crate under target/, each
behind a switch that is read at run time, so there is one build.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COPY = ROOT / "target" / "mutants"
SWITCH = """
fn mutant(name: &str) -> bool {
    static CHOSEN: std::sync::OnceLock<String> = std::sync::OnceLock::new();
    CHOSEN.get_or_init(|| std::env::var("PIVP_MUTANT").unwrap_or_default()) == name
}
"""


@dataclass(frozen=True)
class Mutant:
    """In `file`, the expression between « and » in `place` becomes `value`."""

    file: str
    tests: str
    name: str
    place: str
    value: str = "crate::number::Mag::ZERO"
    unseen: str = ""

    def span(self, source: str) -> tuple[int, int]:
        """Where the expression stands, however the lines are broken."""
        parts = (
            r"\s+".join(map(re.escape, part.split(" "))) for part in re.split("[«»]", self.place)
        )
        found = list(re.finditer("{}({}){}".format(*parts), source))
        if len(found) != 1:
            sys.exit(f"{self.file} has `{self.place}` {len(found)} times: update `{self.name}`")
        return found[0].span(1)


def read_mutants() -> list[Mutant]:
    files = tomllib.loads((ROOT / "scripts" / "mutants.toml").read_text(encoding="utf-8"))
    return [
        Mutant(file, mutants["tests"], f"{file.removesuffix('.rs')}/{name}", **fields)
        for file, mutants in files.items()
        for name, fields in mutants.items()
        if name != "tests"
    ]


def with_switches(source: str, mutants: list[Mutant]) -> str:
    """Expressions may nest: the outer one opens first and closes last."""
    insertions = []
    for mutant in mutants:
        start, end = mutant.span(source)
        opening = f'(if crate::mutant("{mutant.name}") {{ {mutant.value} }} else {{ '
        insertions += [(start, -end, opening), (end, -start, " })")]
    for position, _, text in sorted(insertions, reverse=True):
        source = source[:position] + text + source[position:]
    return source


def build(mutants: list[Mutant]) -> str:
    """Builds the unit tests with every switch in place, and returns the path of the program."""
    ignored = shutil.ignore_patterns("target", ".git")
    shutil.rmtree(COPY, ignore_errors=True)
    shutil.copytree(ROOT, COPY, ignore=ignored)
    for file in {mutant.file for mutant in mutants}:
        path, own = COPY / "src" / file, [mutant for mutant in mutants if mutant.file == file]
        path.write_text(with_switches(path.read_text(encoding="utf-8"), own), encoding="utf-8")
    with (COPY / "src" / "lib.rs").open("a", encoding="utf-8") as library:
        library.write(SWITCH)
    # The chosen tests spend their time in GMP, so optimising would only slow the build.
    command = [
        "cargo",
        "rustc",
        "--lib",
        "--profile=test",
        "--message-format=json-render-diagnostics",
    ]
    command += ["--config=profile.test.package.pivp.opt-level=0", f"--target-dir={ROOT / 'target'}"]
    command += ["--", "--allow=warnings"]
    output = subprocess.run(command, cwd=COPY, stdout=subprocess.PIPE, text=True, check=True).stdout
    programs = (json.loads(line).get("executable") for line in output.splitlines())
    return str(shutil.copy(next(filter(None, programs)), COPY))


def first_failure(program: str, tests: str, name: str) -> str | None:
    """Runs the selected tests under the switch `name`, until one fails."""
    command = [program, *tests.split(), "--list", "--format=terse"]
    listing = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    environment = os.environ | {"PIVP_MUTANT": name}
    for test in (line.removesuffix(": test") for line in listing.splitlines()):
        run = subprocess.run(
            [program, "--exact", test], env=environment, capture_output=True, check=False
        )
        # Too few checked trials show that the engine changed, not that a bound was passed.
        if run.returncode != 0 and b"had anything to check" not in run.stdout:
            return test
    return None


def main() -> None:
    mutants = read_mutants()
    program, words, surprises = build(mutants), sys.argv[1:] or [""], 0
    chosen = [mutant for mutant in mutants if any(word in mutant.name for word in words)]
    for tests in {mutant.tests for mutant in chosen}:
        if test := first_failure(program, tests, ""):
            sys.exit(f"{test} fails with no term dropped")
    for mutant in chosen:
        test = first_failure(program, mutant.tests, mutant.name)
        surprises += not test and not mutant.unseen
        verdict = f"seen by {test}" if test else f"unseen: {mutant.unseen or 'NO TEST MISSES IT'}"
        print(f"{mutant.name}: {verdict}", flush=True)
    sys.exit(1 if surprises else 0)


if __name__ == "__main__":
    main()
