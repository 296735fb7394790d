"""Our whole proved call against heyoka's unproved run."""

from decimal import Decimal

from . import peer, runs
from .cases import CASES, Case
from .peer import DOUBLE, QUADRUPLE
from .section import Section, best_in_turns, figure, verdict

# heyoka's precision in bits, and the speed-ups wanted: the least acceptable, then the aim.
ROWS: dict[str, tuple[int, list[float]]] = {
    "lorenz-10-loose": (DOUBLE, [0.1]),
    "henon-heiles-loose": (DOUBLE, [0.1]),
    "lorenz96-40-loose": (DOUBLE, [0.05]),
    "lorenz96-40": (QUADRUPLE, [4]),
    "henon-heiles": (QUADRUPLE, [1.5, 6]),
    "van-der-pol": (344, [5, 15]),
    "lorenz-100": (248, [5, 20]),
    "lorenz-10-fine": (1024, [8, 30]),
    "lorenz-1-finest": (3340, [60]),
}


def compare(case: Case, bits: int, targets: list[float], always_compact: bool = False) -> list[str]:
    integrator = peer.Integrator(case, bits, always_compact)
    ours, theirs = best_in_turns(lambda: runs.solve_case(case).seconds, integrator.run)
    error = integrator.error()
    return [
        case.problem.eps,
        figure(ours),
        peer.type_name(bits),
        figure(theirs),
        f"{Decimal(error.numerator) / error.denominator:.0e}",
        figure(theirs / ours),
        ", ".join(verdict(f"{target:g}", theirs / ours >= target) for target in targets),
    ]


SECTION = Section(
    "speed",
    "Best of up to 20 runs, in turns. Ours counts parsing, pilot and retries; heyoka's leaves out "
    "compiling.",
    ["eps", "ours, s", "heyoka's type", "heyoka, s", "its error", "faster by", "target"],
    list(ROWS),
    lambda name: compare(CASES[name], *ROWS[name]),
)
