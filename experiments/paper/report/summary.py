"""What both the report and the manual say about a run. Every figure and verdict is measured."""
import platform
import re
import subprocess
from collections import Counter
from pathlib import Path

from .. import settings
from ..tables import Row, lines
from .claims import FAILS, HOLDS, UNCOUNTED, UNDER_A_READING, UNTESTABLE, Claim


def headlines(claims: list[Claim]) -> list[Claim]:
    return [claim for claim in claims if claim.row["kind"] == "headline"]


def verdict(claim: Claim) -> str:
    words = claim.verdict_in_full
    return words[0].upper() + words[1:] + (f", without {claim.row['lacks']}"
                                           if claim.row["lacks"] else "")


def headline_table(claims: list[Claim]) -> tuple[list[str], list[list[str]]]:
    """A column for each headline claim, and a row for each reading. Our variants come last."""
    figures = [one for claim in headlines(claims) for one in claim.figures]
    columns = [{one.reading: one.shown for one in claim.figures} for claim in headlines(claims)]
    counts = {one.reading: one.counts for one in sorted(figures, key=lambda one: not one.counts)}
    return (["Reading", *(f"Claim {number}: {claim.paper}"
                          for number, claim in enumerate(headlines(claims), start=1))],
            [[reading if counted else f"{reading} (ours)",
              *(column.get(reading, "") for column in columns)]
             for reading, counted in counts.items()])


def backing(reading: Row) -> str:
    return (f"“{reading['sentence']}” ({reading['section']})" if reading["sentence"]
            else "nothing: it is our variant")


def tally(claims: list[Claim]) -> str:
    counts = Counter(claim.verdict for claim in claims if claim.row["kind"] not in UNCOUNTED)
    verdicts = "; ".join(f"{name}, {counts[name]}"
                         for name in (HOLDS, UNDER_A_READING, FAILS, UNTESTABLE))
    return (f"The verdicts on all {counts.total()} claims are: {verdicts}. That leaves out "
            "theorems, and figures to which we fitted a setting.")


def processor() -> str:
    cpu_info = Path("/proc/cpuinfo")
    model = cpu_info.exists() and re.search(r"model name\s*: (.*)", cpu_info.read_text())
    version = subprocess.check_output(["rtroute", "--version"], text=True)
    kernel = version.split("kernel: ")[1].split()[0]
    return f"{model[1] if model else platform.machine()} ({kernel} kernel)"


def sizes() -> str:
    queries, searches, documents = (
        len(lines(file)) for file in (f"synthetic/{settings.SEEDS()[0]}/queries.txt",
                                      "search/queries.txt", "search/documents.txt"))
    shards = len({line.split()[1] for line in lines("search/shards.tsv")})
    seeds = len(settings.SEEDS())
    return (f"This run has {queries:,} synthetic queries. Its {searches:,} searches find "
            f"{documents:,} documents in {shards:,} shards. The thresholds are "
            f"{settings.THETA1():g} and {settings.THETA2():g}. "
            + (f"A figure is the mean of {seeds} seeds, ± its 95% confidence interval. "
               if seeds > 1 else "There is one seed. ")
            + f"Times are for one thread of {processor()}.")
