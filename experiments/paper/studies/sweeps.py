"""Span and time against the size of the history, the machines and the replicas, for one seed."""
import math
import statistics
from collections.abc import Iterator
from dataclasses import replace

from matplotlib.figure import Figure

from .. import settings
from ..plots import Section, plot
from ..routing import ROUTERS, evaluated, timed
from ..steps import Step
from ..tables import Row, column, grouped, lines, rows, table
from ..workloads import Case, placed, search_case, search_log, synthetic_case, synthetic_queries
from .comparison import SPAN, TIME, legend_below, log_scale, popularity_model, style_of

SEED = settings.SEEDS[0]
SWEPT_ROUTERS = ["baseline", "ngreedy", "gcpa_bg-fast-letter", "gcpa_bg-fast-pruned",
                 "gcpa_bg-full-pruned", "greedy", "optimal"]


def tabulate_sweep(heading: str, evaluations: dict[int, Step], turns: Step,
                   logs: dict[int, tuple[Step, Step]]) -> Iterator[dict[str, object]]:
    for key, evaluation in evaluations.items():
        more = {"seen": share_seen(*logs[key])} if key in logs else {}
        for row in rows(evaluation):
            ns = column(rows(turns, name=row["name"], **{heading: str(key)}), "ns_per_query")
            yield {heading: key, "name": row["name"], "span": row["mean_span"],
                   "ns_per_query": min(ns, default=math.nan), **more}


def share_seen(history: Step, live: Step) -> float:
    """The share of the live queries that the history has."""
    with open(history, encoding="utf-8", errors="surrogateescape") as file:
        known = {line.removesuffix("\n") for line in set(file)}
    return statistics.fmean(query in known for query in lines(live))


def short(number: float) -> str:
    return (f"{number / 1e6:g}M" if number >= 1e6 else f"{number / 1e3:g}k" if number >= 1e4
            else f"{number:g}")


def draw_sweep(figure: Figure, data: list[Row], heading: str, label: str) -> None:
    figure.set_figheight(4.4)
    points = {float(key): some[0] for key, some in grouped(data, heading).items()}
    ticks = [short(key) + (f"\n{float(row['seen']):.0%}" if "seen" in row else "")
             for key, row in points.items()]
    panels = figure.subplots(1, 2)
    for axes, measure, title in zip(panels, ["span", "ns_per_query"], [SPAN, TIME]):
        for router, some in grouped(data, "name").items():
            axes.plot(column(some, heading), column(some, measure), markersize=5,
                      **style_of(router))
        axes.set(xlabel=label, ylabel=title, xscale="log")
        axes.set_xticks(list(points), ticks)
        axes.set_xticks([], minor=True)
    log_scale(panels[1], "y")
    legend_below(figure, panels[0], 2)


def sweep(heading: str, label: str, cases: dict[int, Case], with_yours: bool,
          logs: dict[int, tuple[Step, Step]]) -> list[Step]:
    routers = SWEPT_ROUTERS + (["yours"] if with_yours and "yours" in ROUTERS else [])
    evaluations = {key: evaluated(case, routers) for key, case in cases.items()}
    data = table(heading, tabulate_sweep, heading, evaluations,
                 timed(heading, heading, cases, routers), logs)
    return [plot(data, draw_sweep, heading, label)]


def history() -> Section:
    cases = {size: Case(f"history/{size}", SEED, search_case(SEED).placement, *search_log(size))
             for size in sorted(settings.HISTORY_SIZES)}
    logs = {size: (case.history, case.live) for size, case in cases.items()}
    return Section(
        "The size of the history",
        f"{popularity_model()} The same {settings.LIVE_SEARCHES:,} searches are routed on the same "
        "placement after each history. Under each size is the share of them that the history "
        "has. A real log keeps bringing new searches, while this one runs out of them.",
        sweep("history", "searches in the history, and live ones seen before", cases, True, logs))


def sweep_placement(flag: str, counts: list[int], fixed: str) -> Section:
    base = synthetic_case(SEED)
    cases = {count: replace(base, folder=f"{flag}/{count}", placement=placed(
        f"{flag}/{count}", synthetic_queries(SEED), base.history, SEED, f"--{flag} {count}"))
        for count in sorted(counts)}
    left_out = settings.STAGES.keys() & {"PLACER", "ROUTER"} and not settings.SWEEP_YOURS
    return Section(
        f"The number of {flag}",
        f"The synthetic workload, with {fixed}."
        + (" Your PLACER and ROUTER take part only with <code>SWEEP_YOURS=1</code>."
           if left_out else ""),
        sweep(flag, flag, cases, settings.SWEEP_YOURS, {}))


def machines() -> Section:
    return sweep_placement("machines", settings.MACHINE_COUNTS, "3 replicas of each item")


def replicas() -> Section:
    return sweep_placement("replicas", settings.REPLICA_COUNTS, "50 machines")
