"""The report, as one page that needs no other file."""
import base64
from html import escape
from pathlib import Path

from .. import settings
from ..plots import Section
from ..steps import Step, lineage
from . import summary
from .claims import FORMS, Claim, judge_all

STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 58rem;
       margin: 1.5rem auto; padding: 0 1rem }
h1 { font-size: 1.7rem; margin-bottom: 0 }
h2 { font-size: 1.25rem; margin-top: 2.5rem; border-bottom: 1px solid #ccc; display: flex;
     flex-wrap: wrap; justify-content: space-between; align-items: baseline }
h2 code { font-size: .85rem; font-weight: normal }
ol { padding-left: 1.4rem }
li { margin: .5rem 0 }
li span { padding: .05rem .4rem; border-radius: .25rem; white-space: nowrap }
nav { columns: 16rem; font-size: .9rem }
nav a { display: block }
.wide { overflow-x: auto }
table { border-collapse: collapse; width: 100%; font-size: .85rem }
th, td { padding: .2rem .45rem; border-bottom: 1px solid #e6e6e6; text-align: center;
         white-space: nowrap; font-variant-numeric: tabular-nums }
th { border-color: #666 }
th:first-child, td:first-child { text-align: left; white-space: normal; min-width: 12rem }
.yes { color: #00663f; background: #e6f5ee }
.partly { color: #6b4700; background: #fff4d6 }
.no { color: #b00020; background: #fdecee }
.notice { background: #fff4d6; border-left: 4px solid #e69f00; padding: .5rem 1rem }
code { overflow-wrap: anywhere }
figure { margin: 1.5rem 0 }
img { width: 100% }
summary, small { color: #555; font-size: .85rem }
summary { cursor: pointer }
pre { background: #f5f5f5; padding: .75rem; font-size: .75rem; overflow: auto; max-height: 24rem }
"""

INTRODUCTION = """<p>The claims are those of <cite>Efficient Routing for Cost Effective Scale-out
Data Architectures</cite>, by Narayan, Marković, Postawa, King, Morales, Kumar and Efstathopoulos.
Their router, GCPA, reuses covers made for past queries. N_Greedy runs greedy set cover on each
query, and the baseline takes the machines that answer first. These are their four headline
claims, and what we found.</p>"""

TERMS = """<p><small>GCPA is here GCPA_BG with fast assignment. <em>To the letter</em> is the
algorithm as published, and <em>pruned</em> also drops each machine that a route does not need. A
query's <em>span</em> is the number of machines that it is sent to.</small></p>"""

NOTES = """† marks a claim that is in the paper's source, but was cut from its text. Where the paper
gives words and no figure, or a figure and no tolerance, the bound is minspan's.
<code>docs/paper.md</code> gives the reasons for the differences."""


def notices() -> str:
    lines = [f"{name} is <code>{escape(value)}</code>" for name, value in settings.STAGES.items()]
    if settings.QUICK:
        lines.insert(0, "<b>This is a quick run.</b> Its sizes are not the paper's, so its "
                        "verdicts show only that the experiments run.")
    return "".join(f'<p class="notice">{line}</p>' for line in lines)


def headline_item(headline: summary.Headline) -> str:
    holds = [verdict.holds for verdict in headline.claim.verdicts]
    kind = "yes" if all(holds) else "partly" if any(holds) else "no"
    return (f'<li><b>{escape(headline.statement)}</b> <span class="{kind}">{headline.outcome}'
            f"</span><br>{escape(headline.finding)}")


def claims_table(claims: list[Claim]) -> str:
    if not claims:
        return ""
    width = max(len(claim.verdicts) for claim in claims)
    ours = [form.capitalize() for form in FORMS.values()] if width > 1 else ["Ours"]
    lines = ["".join(f"<th>{heading}" for heading in ["Claim", "Paper", "Holds if", *ours])]
    for claim in claims:
        cells = [f"<td>{escape(text)}" for text in (claim.text, claim.paper, claim.condition)]
        cells += [f'<td colspan="{width // len(claim.verdicts)}" '
                  f'class="{"yes" if verdict.holds else "no"}">{"✓" if verdict.holds else "✗"} '
                  f"{verdict.shown}" for verdict in claim.verdicts]
        lines.append("".join(cells))
    return '<div class="wide"><table>\n<tr>' + "\n<tr>".join(lines) + "</table></div>"


def figure(plot: Step) -> str:
    """As an image, the SVG can neither run a script nor clash with the ids of another."""
    image = base64.b64encode(Path(plot).read_bytes()).decode()
    commands = "\n".join(step.recipe for step in lineage([plot]) if not step.in_python)
    data = plot.needs[0]
    return (f'<figure><img alt="the plot of {data}" src="data:image/svg+xml;base64,{image}">\n'
            f"<details><summary>The commands behind {data} and {plot}</summary>\n"
            f"<pre>{escape(commands)}</pre></details></figure>")


def section_html(name: str, section: Section, claims: list[Claim]) -> str:
    return "\n".join([f'<h2 id="{name}">{section.title} <code>make paper-{name}</code></h2>',
                      f"<p>{section.text}</p>",
                      claims_table([claim for claim in claims if claim.experiment == name]),
                      *map(figure, section.plots)])


def page(sections: dict[str, Section]) -> str:
    """The first section opens the page, under the headlines."""
    claims = judge_all()
    (_, opening), *others = sections.items()
    title = "The paper's claims, measured" + (" (quick run)" if settings.QUICK else "")
    return "\n".join([
        '<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>minspan: {title}</title>\n<style>{STYLE}</style>\n<h1>{title}</h1>",
        notices(), INTRODUCTION,
        "<ol>", *map(headline_item, summary.headlines(claims)), "</ol>", TERMS,
        f"<p><b>{opening.title}.</b> {opening.text}</p>", *map(figure, opening.plots),
        "<h2>The experiments</h2>\n<nav>",
        *(f'<a href="#{name}">{section.title}</a>' for name, section in others), "</nav>",
        f"<p><small>{escape(summary.sizes())} Commands run in "
        f"<code>{escape(str(settings.FOLDER))}</code>. {NOTES}</small></p>",
        *(section_html(name, section, claims) for name, section in others), "</html>\n"])
