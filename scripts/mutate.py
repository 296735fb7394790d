#!/usr/bin/env python3
"""Drops the terms of the bounds one by one, and tells which of them no test misses.

Usage: scripts/mutate.py [WORD...], for the mutants whose names contain one of the words.
scripts/mutate.py --check only checks that each mutant still finds its place in the source.

The mutants are listed in mutants.toml. All go into one copy of the crate under target/, each
behind a switch that is read at run time, so there is one build. A test that fails, crashes or
hangs under a mutant has seen it, and is tried first the next time.
"""

import json
import os
import re
import resource
import shutil
import subprocess
import sys
import time
import tomllib
import zlib
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COPY = ROOT / "target" / "mutants"
MEMORY = ROOT / "target" / "mutants-seen.json"
SWITCH = """
#[inline(always)]
fn mutant(number: u32) -> bool {
    static CHOSEN: std::sync::OnceLock<u32> = std::sync::OnceLock::new();
    *CHOSEN.get_or_init(|| std::env::var("PIVP_MUTANT").unwrap().parse().unwrap()) == number
}
"""

# A test hangs if it takes so many times as long as with no mutant, and so many seconds more.
SLOWER, GRACE = 10, 10
# The seconds for a test with no mutant, and the bytes for any.
LONGEST, MOST_BYTES = 600, 4 << 30
# The exit status of Rust's test harness when a test fails.
FAILED = 101


@dataclass(frozen=True)
class Mutant:
    """In `file`, the expression between « and » in `place` becomes `value`."""

    file: str
    tests: str
    name: str
    place: str
    value: str = "crate::number::Mag::ZERO"
    unseen: str = ""

    @property
    def number(self) -> int:
        return zlib.crc32(self.name.encode())

    def spans(self) -> list[tuple[int, int]]:
        """Where the expression stands, however the lines are broken."""
        path = ROOT / "src" / self.file
        source = path.read_text(encoding="utf-8") if path.exists() else ""
        parts = (
            r"\s+".join(map(re.escape, part.split(" "))) for part in re.split("[«»]", self.place)
        )
        return [found.span(1) for found in re.finditer("{}({}){}".format(*parts), source)]


def read_mutants() -> list[Mutant]:
    files = tomllib.loads((ROOT / "scripts" / "mutants.toml").read_text(encoding="utf-8"))
    mutants = [
        Mutant(file, name=f"{file.removesuffix('.rs')}/{name}", **{"tests": own["tests"]} | fields)
        for file, own in files.items()
        for name, fields in own.items()
        if name != "tests"
    ]
    stale = [
        f"{mutant.file} has `{mutant.place}` {count} times: update `{mutant.name}`"
        for mutant in mutants
        if (count := len(mutant.spans())) != 1
    ]
    if stale:
        sys.exit("\n".join(stale))
    return mutants


def with_switches(source: str, mutants: list[Mutant]) -> str:
    """Expressions may nest: the outer one opens first and closes last."""
    insertions = []
    for mutant in mutants:
        [(start, end)] = mutant.spans()
        opening = f"(if crate::mutant({mutant.number}) {{ {mutant.value} }} else {{ "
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
    # Unoptimised, the tests of the kernels take minutes each.
    command = ["cargo", "rustc", "--lib", "--profile=test", f"--target-dir={ROOT / 'target'}"]
    command += ["--config=profile.test.package.pivp.opt-level=1"]
    command += ["--message-format=json-render-diagnostics", "--", "--allow=warnings"]
    output = subprocess.run(command, cwd=COPY, stdout=subprocess.PIPE, text=True, check=True).stdout
    programs = (json.loads(line).get("executable") for line in output.splitlines())
    return str(shutil.copy(next(filter(None, programs)), COPY))


class Suite:
    """The built tests, with the time that each takes, and the one that last saw each mutant."""

    def __init__(self, program: str) -> None:
        self.program = program
        command = [program, "--list", "--format=terse"]
        listing = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        self.tests = [line.removesuffix(": test") for line in listing.splitlines()]
        self.seconds: dict[str, float] = {}
        self.seen: dict[str, str] = json.loads(MEMORY.read_bytes()) if MEMORY.exists() else {}

    def run(self, test: str, number: int, seconds: float) -> str | None:
        """How a test goes wrong under a switch, if it does."""
        command = [self.program, "--exact", test]
        environment = os.environ | {"PIVP_MUTANT": str(number), "RUST_BACKTRACE": "0"}
        try:
            run = subprocess.run(
                command, env=environment, capture_output=True, check=False, timeout=seconds
            )
        except subprocess.TimeoutExpired:
            return "hangs"
        # Too few checked trials show that the engine changed, not that a bound was passed.
        if run.returncode == 0 or b"had anything to check" in run.stdout:
            return None
        return "fails" if run.returncode == FAILED else "crashes"

    def time_limit(self, test: str) -> float:
        """Runs a test with no mutant, the first time that it is asked for."""
        if test not in self.seconds:
            began = time.monotonic()
            if trouble := self.run(test, 0, LONGEST):
                sys.exit(f"{test} {trouble} with no term dropped")
            self.seconds[test] = time.monotonic() - began
        return SLOWER * self.seconds[test] + GRACE

    def judge(self, mutant: Mutant) -> tuple[str, str]:
        """The verdict and its grounds. Tests that saw this mutant or its neighbours come first."""
        folder = mutant.name.rpartition("/")[0]
        near = Counter(test for name, test in self.seen.copy().items() if name.startswith(folder))
        tests = [test for test in self.tests if any(word in test for word in mutant.tests.split())]
        tests.sort(key=lambda test: (test != self.seen.get(mutant.name), -near[test]))
        for test in tests:
            if trouble := self.run(test, mutant.number, self.time_limit(test)):
                self.seen[mutant.name] = test
                return f"seen by a test that {trouble}", test
        if mutant.unseen:
            return "unseen, and explained", mutant.unseen
        return "UNSEEN", f"none of {len(tests)} tests misses it"


def main() -> None:
    mutants, words = read_mutants(), sys.argv[1:] or [""]
    if words == ["--check"]:
        return
    chosen = [mutant for mutant in mutants if any(word in mutant.name for word in words)]
    suite, verdicts = Suite(build(mutants)), Counter[str]()
    resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, MOST_BYTES))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for mutant, (verdict, grounds) in zip(chosen, pool.map(suite.judge, chosen), strict=True):
            print(f"{mutant.name}: {verdict}: {grounds}", flush=True)
            verdicts[verdict] += 1
            MEMORY.write_text(json.dumps(suite.seen.copy(), indent=1), encoding="utf-8")
    print(f"{len(chosen)} mutants:", "; ".join(f"{n} {text}" for text, n in verdicts.items()))
    sys.exit(1 if verdicts["UNSEEN"] else 0)


if __name__ == "__main__":
    main()
