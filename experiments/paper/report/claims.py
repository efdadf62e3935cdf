"""Judges the claims of data/paper-claims.tsv by the tables of a run.

A claim has a row for each way to read it, which names rows of data/paper-readings.tsv. A reading
counts only if a sentence of the paper stands behind it. The others are variants of ours.
"""
import math
import operator
import statistics
from dataclasses import dataclass

from ..settings import ROOT, SEEDS
from ..tables import NewRows, Row, margin, rows
from . import measures

PUBLISHED_CLAIMS = ROOT / "data/paper-claims.tsv"
PUBLISHED_READINGS = ROOT / "data/paper-readings.tsv"
READINGS = {row["name"]: row for row in rows(PUBLISHED_READINGS)}
COMPARISONS = {"at least": operator.ge, "over": operator.gt, "under": operator.lt}

# The four verdicts.
HOLDS, UNDER_A_READING = "holds", "holds under a named reading"
FAILS, UNTESTABLE = "does not hold", "cannot be tested here"

# These kinds of claim test us and not the paper, so no tally has them.
UNCOUNTED = {"theorem": "a theorem", "fitted": "our settings were fitted to it"}


@dataclass
class Figure:
    """A claim's figure under one reading. It passes or not by its mean over the seeds."""
    reading: str
    counts: bool
    mean: float
    margin: float
    shown: str
    passes: bool
    close: bool  # some other value within the confidence interval would decide otherwise


@dataclass
class Claim:
    row: Row
    figures: list[Figure]

    @property
    def paper(self) -> str:
        paper = self.row["paper"]
        return paper + self.row["unit"] if paper[0].isdigit() else paper

    @property
    def condition(self) -> str:
        return f"{self.row['test']} {self.row['bound'] or self.row['paper']}{self.row['unit']}"

    @property
    def support(self) -> list[str]:
        """The readings under which it holds."""
        return [figure.reading for figure in self.figures if figure.counts and figure.passes]

    @property
    def verdict(self) -> str:
        if self.row["lacks"]:
            return UNTESTABLE
        if READINGS["letter"]["label"] in self.support:
            return HOLDS
        return UNDER_A_READING if self.support else FAILS

    @property
    def verdict_in_full(self) -> str:
        words = self.verdict
        if words == UNDER_A_READING:
            words = "holds under " + " or ".join(f"“{reading}”" for reading in self.support)
        return words + (", but the interval leaves it open" if self.close else "")

    @property
    def close(self) -> bool:
        counted = [figure for figure in self.figures if figure.counts]
        if self.verdict == FAILS:
            return any(figure.close for figure in counted)
        return self.verdict != UNTESTABLE and all(figure.close for figure in counted
                                                  if figure.passes)


def show(mean: float, error: float, unit: str) -> str:
    if math.isnan(mean):
        return "none"
    if 0 < abs(mean) < 1e-5:
        return f"{mean:.0e}{unit}"
    digits = 1 if unit in ("%", " points") else 0 if abs(mean) >= 100 else 2
    return f"{mean:.{digits}f}" + ("" if math.isnan(error) else f"±{error:.{digits}f}") + unit


def passes(claim: Row, value: float) -> bool:
    """A claim's bound is the paper's own figure, unless it has one of its own."""
    bound = float(claim["bound"] or claim["paper"])
    if claim["test"] == "within":
        return abs(value - float(claim["paper"])) <= bound
    return bool(COMPARISONS[claim["test"]](value, bound))


def measure(claim: Row, reading: Row) -> Figure:
    name, *arguments = reading["measure"].split()
    function = getattr(measures, name)
    values = ([function(*arguments)] if claim["kind"] == "theorem"
              else [function(seed, *arguments) for seed in SEEDS()])
    mean, error = statistics.fmean(values), margin(values)
    ends = [] if math.isnan(error) else [mean - error, mean + error]
    parts = [READINGS[part] for part in reading["reading"].split()]
    return Figure(", ".join(part["label"] for part in parts),
                  all(part["sentence"] for part in parts), mean, error,
                  show(mean, error, claim["unit"]), passes(claim, mean),
                  any(passes(claim, end) != passes(claim, mean) for end in ends))


def judge_all() -> list[Claim]:
    """A row without a claim is a further reading of the one above."""
    claims: list[Claim] = []
    for row in rows(PUBLISHED_CLAIMS):
        if row["claim"]:
            claims.append(Claim(row, []))
        claims[-1].figures.append(measure(claims[-1].row, row))
    return claims


def tabulate_claims() -> NewRows:
    return [{"Claim": claim.row["claim"], "Paper": claim.paper, "Ours": figure.shown,
             "Holds if": claim.condition, "Holds": "yes" if figure.passes else "no",
             "Reading": figure.reading, "Mean": figure.mean, "Margin": figure.margin,
             "Source": claim.row["source"], "Kind": claim.row["kind"],
             "Verdict": claim.verdict_in_full}
            for claim in judge_all() for figure in claim.figures]
