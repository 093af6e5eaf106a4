"""A row of the table of timings, and the check that a peer's answer is ours."""

from dataclasses import dataclass, field

import numpy as np

from benchmarks.timing import duration


@dataclass
class Line:
    """`ours` is the time on intervals and on triangles, or on triangles alone."""

    work: str
    ours: list[float]
    theirs: dict[str, float] = field(default_factory=dict)
    result: str = ""
    target: str = ""
    is_met: bool = True

    @property
    def cells(self) -> list[str]:
        theirs = "; ".join(f"{peer} {duration(seconds)}" for peer, seconds in self.theirs.items())
        verdict = self.target and f"{self.target}: {'met' if self.is_met else '**missed**'}"
        return [self.work, theirs, *["", *map(duration, self.ours)][-2:], self.result, verdict]


def agree(name: str, theirs: list[float], ours: list[float], tolerance: float) -> None:
    difference = np.abs(np.divide(theirs, ours) - 1).max()
    print(f"{name} differs from fuzzlife by {difference:.1e}")
    assert difference < tolerance, (name, theirs, ours)


def in_survreg_fits(work: str, ours: list[float], survreg: float, most: float | None) -> Line:
    ratio = ours[0] / survreg
    target, is_met = (f"≤ {most:.3g}", ratio <= most) if most else ("", True)
    return Line(work, ours, {"survreg": survreg}, f"{ratio:.2g} fits", target, is_met)
