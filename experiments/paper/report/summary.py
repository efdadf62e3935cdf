"""What both the report and the manual say about a run. Every figure and verdict is measured."""
import platform
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from .. import settings
from ..tables import lines
from . import measures
from .claims import Claim

GCPA = "gcpa_bg-fast-*"
ON = {"synthetic": "On synthetic queries", "search": "On searches"}

# By whether a claim holds to the letter, and whether it holds when pruned.
OUTCOMES = {(True, True): "Holds", (True, False): "Holds only to the letter",
            (False, True): "Holds only when pruned", (False, False): "Does not hold"}


@dataclass
class Headline:
    claim: Claim
    statement: str
    outcome: str
    finding: str


def speed(ratio: float) -> str:
    return f"{ratio:.2f} times as fast" if ratio >= 1 else f"{1 / ratio:.2f} times as slow"


def machines(saving: float) -> str:
    return f"{abs(saving):.1f}% {'fewer' if saving >= 0 else 'more'}"


def speed_words(workload: str, claim: Claim) -> tuple[str, str]:
    letter, pruned = (speed(verdict.value) for verdict in claim.verdicts)
    rival = GCPA.replace("*", "letter")
    return (f"{ON[workload]}, GCPA is {claim.paper.removesuffix('×')} times as fast as N_Greedy.",
            f"It is {letter} to the letter and {pruned} when pruned, while minspan's greedy is "
            f"{speed(measures.speedup(workload, 'greedy', rival))} as GCPA to the letter and uses "
            f"{machines(measures.saving(workload, 'greedy', rival))} machines.")


def span_words(workload: str, claim: Claim) -> tuple[str, str]:
    letter, pruned = (machines(verdict.value) for verdict in claim.verdicts)
    return (f"{ON[workload]}, GCPA uses {claim.paper} fewer machines than the baseline.",
            f"It uses {letter} to the letter and {pruned} when pruned, while the smallest covers "
            f"use {machines(measures.saving(workload, 'optimal', 'baseline'))}.")


def headlines(claims: list[Claim]) -> list[Headline]:
    by_measure = {claim.measure: claim for claim in claims}
    found = []
    for workload in ON:
        for words, measure in [(speed_words, f"speedup {workload} {GCPA} ngreedy"),
                               (span_words, f"saving {workload} {GCPA} baseline")]:
            claim = by_measure[measure]
            letter, pruned = claim.verdicts
            statement, finding = words(workload, claim)
            found.append(Headline(claim, statement, OUTCOMES[letter.holds, pruned.holds], finding))
    return found


def processor() -> str:
    cpu_info = Path("/proc/cpuinfo")
    model = cpu_info.exists() and re.search(r"model name\s*: (.*)", cpu_info.read_text())
    version = subprocess.check_output(["rtroute", "--version"], text=True)
    kernel = version.split("kernel: ")[1].split()[0]
    return f"{model[1] if model else platform.machine()} ({kernel} kernel)"


def sizes() -> str:
    queries, searches, documents = (
        len(lines(file)) for file in (f"synthetic/{settings.SEEDS[0]}/queries.txt",
                                      "search/queries.txt", "search/documents.txt"))
    shards = len({line.split()[1] for line in lines("search/shards.tsv")})
    seeds = f"{len(settings.SEEDS)} seeds" if settings.SEEDS[1:] else "one seed"
    return (f"This run has {queries:,} synthetic queries, {searches:,} searches with results over "
            f"{documents:,} documents in {shards:,} shards, and {seeds}. "
            f"Times are for one thread of {processor()}.")
