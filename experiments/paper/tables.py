"""Tables: tab-separated files under a row of headings."""
import gzip
import math
import os
import re
import statistics
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import ParamSpec

from .settings import SEEDS
from .steps import Step, python

File = str | os.PathLike[str]
Row = dict[str, str]
NewRows = Iterable[Mapping[str, object]]
Arguments = ParamSpec("Arguments")

# For 1 to 5 degrees of freedom. Past those, the series in `margin` is good to 0.2%.
STUDENT = [12.706, 4.303, 3.182, 2.776, 2.571]


def lines(file: File) -> list[str]:
    """A stage may write plain text or gzip."""
    data = Path(file).read_bytes()
    data = gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
    return data.decode(errors="surrogateescape").removesuffix("\n").split("\n")


def names(field: str) -> list[str]:
    """The names in a field of a record, each as it is written."""
    return re.findall(r'"(?:[^"]|"")*"|[^ ]+', field)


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


def margin(values: list[float]) -> float:
    """Half the width of the 95% confidence interval of their mean, by Student's t."""
    freedom = len(values) - 1
    if not freedom or not all(map(math.isfinite, values)):
        return math.nan
    t = (STUDENT[freedom - 1] if freedom <= len(STUDENT)
         else 1.96 + 2.4 / freedom + 3 / freedom ** 2)
    return t * statistics.stdev(values) / math.sqrt(len(values))


def of_seed(name: str, seed: int) -> str:
    """The first seed's tables are plotted. Those of the others only serve the claims."""
    return name if seed == SEEDS()[0] else f"seeds/{seed}/{name}"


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
