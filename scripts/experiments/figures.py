"""Charts, in the terms of csrc/report/plot.h, and Markdown tables."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

Kind = IntEnum("Kind", ["CURVES", "BARS", "STACKS"], start=0)
Style = IntEnum("Style", ["LINE", "DASHES", "POINTS", "LINE_AND_POINTS"], start=0)


@dataclass
class Axis:
    label: str = ""
    log: bool = False
    min: float = 0
    max: float = 0


@dataclass
class Series:
    name: str
    points: Sequence[tuple[float, float]]
    style: Style = Style.LINE_AND_POINTS
    colour: int | None = None


@dataclass
class Chart:
    title: str
    x: Axis
    y: Axis
    series: list[Series]
    kind: Kind = Kind.CURVES
    rows: list[str] = field(default_factory=list)


def bars(
    title: str,
    unit: str,
    rows: Iterable[str],
    lengths: dict[str, list[float]],
    kind: Kind = Kind.BARS,
) -> Chart:
    """Each series has one length for each row."""
    series = [Series(name, list(enumerate(values))) for name, values in lengths.items()]
    return Chart(title, Axis(), Axis(unit), series, kind, list(rows))


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] + ["---:"] * (len(header) - 1), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def signed_percent(fraction: float) -> str:
    percent = round(100 * fraction, 1)
    return f"{percent:+.1f}%" if percent else "0.0%"
