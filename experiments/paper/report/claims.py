"""Judges the claims of data/paper-claims.tsv by the tables of a run."""
import math
import operator
from dataclasses import dataclass

from ..settings import ROOT
from ..tables import NewRows, Row, rows
from . import measures

PUBLISHED_CLAIMS = ROOT / "data/paper-claims.tsv"
COMPARISONS = {"at least": operator.ge, "over": operator.gt, "under": operator.lt}

# A claim whose measure has a * is judged for both forms of GCPA.
FORMS = {"letter": "to the letter", "pruned": "pruned"}


@dataclass
class Verdict:
    value: float
    shown: str
    holds: bool


@dataclass
class Claim:
    experiment: str
    text: str
    measure: str
    paper: str
    condition: str
    verdicts: list[Verdict]  # one, or one for each of FORMS


def show(value: float, unit: str) -> str:
    if math.isnan(value):
        return "none"
    if 0 < abs(value) < 1e-5:
        return f"{value:.0e}{unit}"
    if abs(value) >= 100:
        return f"{value:.0f}{unit}"
    return f"{value:.{1 if unit in ('%', ' points') else 2}f}{unit}"


def judge(row: Row) -> Claim:
    """A claim's bound is the paper's own figure, unless it has one of its own."""
    paper, unit, test = row["paper"], row["unit"], row["test"]
    bound = row["bound"] or paper
    verdicts = []
    for measure in dict.fromkeys(row["measure"].replace("*", form) for form in FORMS):
        name, *arguments = measure.split()
        ours = getattr(measures, name)(*arguments)
        holds = (abs(ours - float(paper)) <= float(bound) if test == "within"
                 else COMPARISONS[test](ours, float(bound)))
        verdicts.append(Verdict(ours, show(ours, unit), holds))
    return Claim(row["experiment"], row["claim"], row["measure"],
                 paper + unit if paper[0].isdigit() else paper, f"{test} {bound}{unit}", verdicts)


def judge_all() -> list[Claim]:
    return [judge(row) for row in rows(PUBLISHED_CLAIMS)]


def tabulate_claims() -> NewRows:
    return [{"Claim": f"{claim.text}, {form}" if len(claim.verdicts) > 1 else claim.text,
             "Paper": claim.paper, "Ours": verdict.shown, "Holds if": claim.condition,
             "Holds": "yes" if verdict.holds else "no"}
            for claim in judge_all() for verdict, form in zip(claim.verdicts, FORMS.values())]
