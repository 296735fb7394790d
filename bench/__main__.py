"""Runs the sections and prints a Markdown table for each. Only a wrong answer fails the run."""

import argparse
import os
import platform
import re
import sys
from pathlib import Path

import pivp

from . import (
    along,
    cost,
    digits,
    functions,
    grid,
    growth,
    long_runs,
    memory,
    model_costs,
    models,
    peak,
    peer,
    ranges,
    runs,
    sets,
    speed,
    stops,
    threads,
)
from .cases import WrongAnswerError
from .section import Section

# A new section is a module with a `Section`, listed here.
SECTIONS = [
    speed.SECTION,
    digits.SECTION,
    functions.SECTION,
    models.SECTION,
    model_costs.SECTION,
    memory.SECTION,
    peak.SECTION,
    threads.SECTION,
    long_runs.SECTION,
    stops.SECTION,
    ranges.SECTION,
    along.SECTION,
    sets.SECTION,
    grid.SECTION,
    growth.SECTION,
    cost.SECTION,
]


def processor() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return model[1] if model else platform.machine()


def print_row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def print_section(section: Section, names: list[str]) -> int:
    """Measures the named rows, and returns the number of wrong answers."""
    print(f"\n## {section.name}\n\n{section.about}\n")
    print_row("case", *section.columns)
    print("|---" * (1 + len(section.columns)) + "|")
    wrong = 0
    for name in names:
        try:
            print_row(name, *section.measure(name))
        except runs.UnfinishedError as error:
            print_row(name, f"no answer: {error}")
        except WrongAnswerError as error:
            print_row(name, f"WRONG: {error}")
            wrong += 1
    return wrong


def main() -> int:
    parser = argparse.ArgumentParser(prog="bench", description=__doc__)
    parser.add_argument("--only", default="", help="rows or sections, separated by commas")
    only = set(parser.parse_args().only.replace(",", " ").split())
    known = {name for section in SECTIONS for name in (section.name, *section.rows)}
    if unknown := only - known:
        parser.error(f"no row {', '.join(sorted(unknown))}; there are {', '.join(sorted(known))}")

    print(f"libpivp {pivp.version()}, heyoka {peer.VERSION}, one thread of {processor()}")
    print(f"Load average at the start: {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores")
    wrong = 0
    for section in SECTIONS:
        if names := [row for row in section.rows if not only or only & {row, section.name}]:
            wrong += print_section(section, names)
    return 1 if wrong else 0


sys.exit(main())
