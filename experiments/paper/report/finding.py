"""The page of `make study`, and the finding that opens it."""
from collections.abc import Iterator
from html import escape
from pathlib import Path

from .. import settings
from ..studies.own import QUICK_QUERIES, WAYS, Study, notes_of, refused, share_moved
from ..tables import cell, column, lines, rows
from .html import document, notice, section_html, text_table

# A gain below this share of the span is called small.
SMALL = 0.1

# Any-replica flatters if a router that compares no covers gets this share of the gain.
FLATTERING = 0.9

# A load counts as worse from this factor on, and a log as short below so many measured queries.
HOTTER, SHORT = 1.15, 1000


def router(name: str, measure: str = "span") -> float:
    return cell("routers.tsv", "mean", name=name, measure=measure)


def span(way: str) -> float:
    """Every request is one machine of one query."""
    return sum(column(rows("load.tsv", name=way), "requests"))


def peak(way: str, load: str) -> float:
    return max(column(rows("load.tsv", name=way), load))


def change(before: float, after: float) -> str:
    share = f"{abs(1 - after / before):.0%}"
    return "no change" if share == "0%" else f"{share} {'fewer' if after < before else 'more'}"


def sentences(study: Study) -> list[str]:
    today, routed, moved = map(span, WAYS)
    storage = f", with up to {100 * settings.SPARE():g}% more storage," if settings.SPARE() else ""
    requests, reads = (f"{peak('today', load):.1%} to {peak('moved', load):.1%}"
                       for load in ("requests", "reads"))
    return [f"Routing alone takes a query from {today:.2f} machines to {routed:.2f} "
            f"({change(today, routed)}).",
            f"Moving {share_moved(study.change):.1%} of the data{storage} takes it on to "
            f"{moved:.2f} ({change(today, moved)} in all).",
            f"With both, the busiest machine goes from {requests} of the queries, and from {reads} "
            "of the reads."]


def warnings(study: Study) -> Iterator[str]:
    today, routed, moved = map(span, WAYS)
    simple = router("better-baseline")
    if routed > (1 - SMALL) * today:
        yield "The gain from routing is small: few of a query's items share a machine."
    elif today - simple >= FLATTERING * (today - routed):
        yield ("Any-replica flatters this gain. A router that only reuses the machines it has "
               f"already chosen gets {simple:.2f}, as on a store of mirrored groups. If yours does "
               "that today, routing gains you little or nothing.")
    if moved > (1 - SMALL) * routed:
        yield ("The gain from moving data is small. It may grow with more MOVES, with SPARE "
               "storage, or with a higher --max-reads in PLACE_FLAGS.")
    for load in ("requests", "reads"):
        if peak("moved", load) > HOTTER * peak("today", load):
            yield f"The busiest machine gets more {load} than today. See whether it can take them."
    left_out = list(filter(refused, study.sections["moves"].evidence))
    if left_out:
        yield (f"The plot of moves lacks {len(left_out)} of its points, because of this: "
               f"{notes_of(left_out[-1]).strip()}")
    measured = len(lines(study.case.live))
    if measured < SHORT:
        yield f"Only {measured:,} queries were measured, so the figures are rough."
    if not settings.PLACEMENT():
        yield "No PLACEMENT was given, so the items start on random machines."
    if settings.QUICK:
        yield f"This quick run takes at most the first {QUICK_QUERIES:,} queries."


def costs(study: Study) -> str:
    return text_table(
        ["", "Machines for a query", "Busiest machine: queries", "Busiest machine: reads",
         "Data copied"],
        ([WAYS[way]["label"], f"{span(way):.2f}", f"{peak(way, 'requests'):.1%}",
          f"{peak(way, 'reads'):.1%}",
          f"{share_moved(study.change) if way == 'moved' else 0:.1%}"]
         for way in WAYS))


def method(study: Study, folder: Path) -> str:
    history, live = (len(lines(part)) for part in (study.case.history, study.case.live))
    variables = " ".join(f"{name}={value}" for name, value in settings.given.items())
    return (f"<p>The first {history:,} queries are the history to learn from. All figures are of "
            f"the other {live:,}. <em>Today</em> assumes that each item is read from any of its "
            "replicas. <em>Routed</em> is <code>rtroute --balance</code>. Finding the fewest "
            f"machines takes {router('optimal', 'ns') / 1000:,.2f} µs for a query. The new "
            f"placement is <code>{escape(str(folder / study.proposal))}</code>.</p>\n"
            f"<details><summary>What place says of it</summary>\n"
            f"<pre>{escape(notes_of(study.change))}</pre></details>\n"
            f"<p><small>This is <code>make study {escape(variables)}</code>. Commands run in "
            f"<code>{escape(str(folder))}</code>.</small></p>")


def page(study: Study, folder: Path) -> str:
    cautions = [escape(warning) for warning in warnings(study)]
    return document(f"What {Path(settings.given['QUERIES']).name} would gain", [
        '<div class="finding">', *(f"<p>{sentence}" for sentence in sentences(study)), "</div>",
        *([notice("<br>".join(cautions))] if cautions else []), costs(study), method(study, folder),
        *(section_html(name, section) for name, section in study.sections.items())])
