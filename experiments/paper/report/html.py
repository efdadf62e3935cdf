"""What the report and a study share: a page that needs no other file."""
import base64
from collections.abc import Iterable
from html import escape
from pathlib import Path

from ..plots import Section
from ..steps import Step, lineage

STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 58rem;
       margin: 1.5rem auto; padding: 0 1rem }
h1 { font-size: 1.7rem; margin-bottom: 0; overflow-wrap: anywhere }
h2 { font-size: 1.25rem; margin-top: 2.5rem; border-bottom: 1px solid #ccc; display: flex;
     flex-wrap: wrap; justify-content: space-between; align-items: baseline }
h2 code { font-size: .85rem; font-weight: normal }
ol { padding-left: 1.4rem }
li { margin: .6rem 0 }
li span { padding: .05rem .4rem; border-radius: .25rem }
nav { columns: 16rem; font-size: .9rem }
nav a { display: block }
.finding p { font-size: 1.1rem; margin: .6rem 0 }
.wide { overflow-x: auto; margin: 1rem 0 }
table { border-collapse: collapse; width: 100%; font-size: .85rem }
th, td { padding: .2rem .45rem; border-bottom: 1px solid #e6e6e6; text-align: left;
         vertical-align: top; font-variant-numeric: tabular-nums }
th { border-color: #666; vertical-align: bottom }
.line { white-space: nowrap }
.yes { color: #00663f; background: #e6f5ee }
.partly { color: #6b4700; background: #fff4d6 }
.no { color: #b00020; background: #fdecee }
.open { color: #444; background: #eee }
.notice { background: #fff4d6; border-left: 4px solid #e69f00; padding: .5rem 1rem }
code { overflow-wrap: anywhere }
figure { margin: 1.5rem 0 }
img { width: 100% }
summary, small { color: #555; font-size: .85rem }
summary { cursor: pointer }
pre { background: #f5f5f5; padding: .75rem; font-size: .75rem; overflow: auto; max-height: 24rem }
"""


def notice(html: str) -> str:
    return f'<p class="notice">{html}</p>'


def marked_table(headings: Iterable[str], lines: Iterable[str]) -> str:
    """Each line is the HTML of a row's cells."""
    head = "".join(f"<th>{heading}" for heading in headings)
    return '<div class="wide"><table>\n<tr>' + "\n<tr>".join([head, *lines]) + "</table></div>"


def text_table(headings: Iterable[str], body: Iterable[Iterable[str]]) -> str:
    return marked_table(headings, ("".join(f"<td>{escape(text)}" for text in row) for row in body))


def figure(plot: Step) -> str:
    """As an image, the SVG can neither run a script nor clash with the ids of another."""
    image = base64.b64encode(Path(plot).read_bytes()).decode()
    commands = "\n".join(step.recipe for step in lineage([plot]) if not step.in_python)
    data = plot.needs[0]
    return (f'<figure><img alt="the plot of {data}" src="data:image/svg+xml;base64,{image}">\n'
            f"<details><summary>The commands behind {data} and {plot}</summary>\n"
            f"<pre>{escape(commands)}</pre></details></figure>")


def section_html(name: str, section: Section, aside: str = "", figures: str = "") -> str:
    return "\n".join([f'<h2 id="{name}">{section.title} {aside}</h2>', f"<p>{section.text}</p>",
                      figures, *map(figure, section.plots)])


def document(title: str, parts: Iterable[str]) -> str:
    return "\n".join([
        '<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>minspan: {escape(title)}</title>\n<style>{STYLE}</style>",
        f"<h1>{escape(title)}</h1>", *parts, "</html>\n"])
