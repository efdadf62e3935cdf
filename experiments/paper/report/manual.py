"""Puts the figures of a run into docs/paper.md, and its opening plot into docs/spans.svg."""
import re
import shutil
import textwrap
from pathlib import Path

from ..tables import Row, grouped, rows
from . import summary
from .claims import HOLDS, READINGS, Claim, judge_all

LISTED_ROUTERS = ["baseline-all", "baseline", "ngreedy", "gcpa_bg-fast-letter", "gcpa_bg-offline",
                  "gcpa_bg-fast-pruned", "greedy", "optimal"]


def markdown(heading: list[str], body: list[list[str]]) -> str:
    first, *others = ["| " + " | ".join(row) + " |" for row in [heading, *body]]
    return "\n".join([first, "|---" * len(heading) + "|", *others])


def span_and_time(row: Row) -> list[str]:
    return [f"{float(row['span']):.2f}", f"{float(row['ns_per_query']):,.0f}"]


def routers() -> str:
    measured = grouped(rows("tradeoff.tsv"), "name")
    return markdown(["Router", "Synthetic: span", "ns", "Search: span", "ns"],
                    [[synthetic["label"], *span_and_time(synthetic), *span_and_time(search)]
                     for synthetic, search in map(measured.__getitem__, LISTED_ROUTERS)])


def readings() -> str:
    return markdown(["Reading", "Meaning", "The paper says"],
                    [[row["label"], row["meaning"], summary.backing(row)]
                     for row in READINGS.values() if row["sentence"]])


def headlines(claims: list[Claim]) -> str:
    verdicts = "\n".join(
        textwrap.fill(f"{number}. **{claim.row['claim']}** ({claim.row['source']}). "
                      f"{summary.verdict(claim)}.", 100, subsequent_indent="   ")
        for number, claim in enumerate(summary.headlines(claims), start=1))
    return f"{verdicts}\n\n{markdown(*summary.headline_table(claims))}"


def other_claims(claims: list[Claim]) -> str:
    """Those that do not simply hold, each with the figure that decides it."""
    body = []
    for claim in claims:
        if claim.row["kind"] == "claim" and claim.verdict != HOLDS:
            shown = [one.shown for one in claim.figures if one.counts and one.passes]
            body.append([f"{claim.row['claim']} ({claim.row['source']})", claim.paper,
                         ", ".join(dict.fromkeys([claim.figures[0].shown, *shown])),
                         claim.verdict_in_full])
    return markdown(["Claim", "Paper", "Ours", "Verdict"], body)


def refresh(docs: Path) -> None:
    """Each part replaces what stands between <!-- NAME --> and <!-- end -->."""
    claims = judge_all()
    parts = {"headlines": headlines(claims), "sizes": textwrap.fill(summary.sizes(), 100),
             "readings": readings(), "routers": routers(),
             "claims": f"{textwrap.fill(summary.tally(claims), 100)}\n\n{other_claims(claims)}"}
    page = docs / "paper.md"
    page.write_text(re.sub(r"(<!-- (\w+) -->\n).*?(<!-- end -->)",
                           lambda found: f"{found[1]}\n{parts[found[2]]}\n\n{found[3]}",
                           page.read_text(encoding="utf-8"), flags=re.DOTALL), encoding="utf-8")
    shutil.copyfile("tradeoff.svg", docs / "spans.svg")
