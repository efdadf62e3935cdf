"""Tables: tab-separated files under a row of headings."""
import gzip
import math
import os
import statistics
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import ParamSpec

from .steps import Step, python

File = str | os.PathLike[str]
Row = dict[str, str]
NewRows = Iterable[Mapping[str, object]]
Arguments = ParamSpec("Arguments")


def lines(file: File) -> list[str]:
    """A stage may write plain text or gzip."""
    data = Path(file).read_bytes()
    data = gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
    return data.decode(errors="surrogateescape").removesuffix("\n").split("\n")


def each_row(file: File) -> Iterator[Row]:
    """Tables may follow each other in a file, each under the same headings."""
    first, *others = lines(file)
    headings = first.split("\t")
    return (dict(zip(headings, line.split("\t"))) for line in others if line != first)


def rows(file: File, /, **wanted: str) -> list[Row]:
    return [row for row in each_row(file) if wanted.items() <= row.items()]


def column(some: Iterable[Row], heading: str) -> list[float]:
    return [float(row[heading]) for row in some]


def cell(file: File, heading: str, /, **wanted: str) -> float:
    (value,) = column(rows(file, **wanted), heading)
    return value


def grouped(some: Iterable[Row], heading: str) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    for row in some:
        groups.setdefault(row[heading], []).append(row)
    return groups


def mean_and_sd(values: list[float]) -> dict[str, float]:
    return {"mean": statistics.fmean(values),
            "sd": statistics.stdev(values) if len(values) > 1 else math.nan}


def as_tsv(new_rows: NewRows) -> str:
    listed = list(new_rows)
    cells: list[Iterable[object]] = [*listed[:1], *(row.values() for row in listed)]
    return "".join("\t".join(f"{value:.12g}" if isinstance(value, float) else str(value)
                             for value in row) + "\n" for row in cells)


def table(name: str, tabulate: Callable[Arguments, NewRows], /,
          *arguments: Arguments.args, **named: Arguments.kwargs) -> Step:
    """The step that writes the function's rows as NAME.tsv."""
    return python(f"{name}.tsv", lambda: as_tsv(tabulate(*arguments, **named)),
                  (tabulate.__name__, arguments, named))
