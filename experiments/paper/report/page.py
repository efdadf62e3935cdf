"""The report on the paper."""
from collections.abc import Iterator
from html import escape
from pathlib import Path

from .. import settings
from ..plots import Section
from . import summary
from .claims import (FAILS, HOLDS, READINGS, UNCOUNTED, UNDER_A_READING, UNTESTABLE, Claim, Figure,
                     judge_all)
from .html import document, marked_table, notice, section_html, text_table

INTRODUCTION = """<p>The claims are those of <cite>Efficient Routing for Cost Effective Scale-out
Data Architectures</cite>, by Narayan, Marković, Postawa, King, Morales, Kumar and Efstathopoulos.
Their router, GCPA, reuses covers made for past queries. N_Greedy runs greedy set cover on each
query, and the baseline takes the machines that answer first. A query's <em>span</em> is the number
of machines that it is sent to. These are their four headline claims, and what we found.</p>"""

READING = """<h2>The readings</h2>
<p>GCPA is here GCPA_BG. A claim <em>holds</em> if it does so to the letter. Any other reading needs
a sentence of the paper behind it. Our own variants are shown, but decide no verdict.</p>"""

NOTES = """† marks text that is in the paper's source, but was cut from the paper. Where the paper
gives words and no figure, or a figure and no tolerance, the bound is minspan's.
<code>docs/paper.md</code> gives the reasons for the differences."""

CLASSES = {HOLDS: "yes", UNDER_A_READING: "partly", FAILS: "no", UNTESTABLE: "open"}


def notices() -> Iterator[str]:
    if settings.QUICK:
        yield ("<b>This is a quick run.</b> Its sizes are not the paper's, so its verdicts show "
               "only that the experiments run.")
    for name, value in settings.given.items():
        if name in settings.honoured:
            yield f"{name} is <code>{escape(value)}</code>"


def headline_item(claim: Claim) -> str:
    return (f'<li><b>{escape(claim.row["claim"])}</b> ({claim.row["source"]}). '
            f'<span class="{CLASSES[claim.verdict]}">{summary.verdict(claim)}</span>')


def figure_cells(claim: Claim, one: Figure) -> str:
    ours = "" if one.counts else " <small>(ours)</small>"
    mark = "" if ours or claim.verdict == UNTESTABLE else "✓ " if one.passes else "✗ "
    return f'<td class="line">{one.reading}{ours}<td class="line">{mark}{one.shown}'


def claim_lines(claim: Claim) -> list[str]:
    first, *others = (figure_cells(claim, one) for one in claim.figures)
    cell = f'<td rowspan="{len(claim.figures)}"'
    texts = [claim.row["claim"], claim.row["source"].replace(" ", "\N{NO-BREAK SPACE}"),
             claim.paper, claim.condition]
    why = UNCOUNTED.get(claim.row["kind"])
    verdict = (f'{cell} class="open">not counted: {why}' if why
               else f'{cell} class="{CLASSES[claim.verdict]}">{claim.verdict_in_full}')
    return ["".join(f"{cell}>{escape(text)}" for text in texts) + first + verdict, *others]


def claims_table(claims: list[Claim]) -> str:
    headings = ["Claim", "Source", "Paper", "Holds if", "Reading", "Ours", "Verdict"]
    lines = [line for claim in claims for line in claim_lines(claim)]
    return marked_table(headings, lines) if lines else ""


def readings_table() -> str:
    return text_table(["Reading", "Meaning", "The paper says"], (
        [row["label"], row["meaning"], summary.backing(row)] for row in READINGS.values()))


def page(sections: dict[str, Section], folder: Path) -> str:
    """The first section opens the page, under the headlines."""
    claims = judge_all()
    (_, opening), *others = sections.items()
    return document("The paper's claims, measured" + (" (quick run)" if settings.QUICK else ""), [
        *map(notice, notices()), INTRODUCTION,
        "<ol>", *map(headline_item, summary.headlines(claims)), "</ol>",
        text_table(*summary.headline_table(claims)), f"<p>{summary.tally(claims)}</p>",
        f"<p><small>{escape(summary.sizes())}</small></p>", READING, readings_table(),
        section_html("tradeoff", opening),
        "<h2>The experiments</h2>\n<nav>",
        *(f'<a href="#{name}">{section.title}</a>' for name, section in others), "</nav>",
        f"<p><small>Commands run in <code>{escape(str(folder))}</code>. {NOTES}</small></p>",
        *(section_html(name, section, f"<code>make paper-{name}</code>",
                       claims_table([claim for claim in claims if claim.row["experiment"] == name]))
          for name, section in others)])
