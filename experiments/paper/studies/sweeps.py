"""Span and time while one setting varies, for the first seed."""
import math
import statistics
from collections.abc import Iterator

from matplotlib.figure import Figure

from .. import settings
from ..plots import Section, plot
from ..routing import evaluated, timed, yours
from ..steps import Step
from ..tables import Row, column, grouped, lines, rows, table
from ..workloads import (Case, case_of, clustered, modelled, placed, search_log, search_queries,
                         simple_entropy, synthetic_log, synthetic_placement, synthetic_queries,
                         thresholds)
from .comparison import SPAN, TIME, legend_below, log_scale, popularity_model, style_of

SWEPT_ROUTERS = ["baseline", "ngreedy", "gcpa_bg-fast-letter", "gcpa_bg-fast-pruned",
                 "gcpa_bg-full-pruned", "greedy", "optimal"]

# Where the clusters change, offline GCPA shows how good they are.
CLUSTER_ROUTERS = ["baseline", "ngreedy", "gcpa_bg-fast-letter", "gcpa_bg-fast-pruned",
                   "gcpa_bg-offline", "optimal"]

# These settings have a logarithmic axis.
COUNTS = ["history", "machines", "replicas"]


def tabulate_sweep(heading: str, evaluations: dict[str, Step], turns: Step,
                   logs: dict[str, tuple[Step, Step]]) -> Iterator[dict[str, object]]:
    for key, evaluation in evaluations.items():
        more = {"seen": share_seen(*logs[key])} if key in logs else {}
        for row in rows(evaluation):
            ns = column(rows(turns, name=row["name"], **{heading: key}), "ns_per_query")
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
        axes.set(xlabel=label, ylabel=title, xscale="log" if heading in COUNTS else "linear")
        axes.set_xticks(list(points), ticks)
        axes.set_xticks([], minor=True)
    log_scale(panels[1], "y")
    legend_below(figure, panels[0], 2)


def sweep(heading: str, label: str, cases: dict[str, Case], routers: list[str]) -> list[Step]:
    evaluations = {key: evaluated(case, routers) for key, case in cases.items()}
    logs = {key: (case.history, case.live) for key, case in cases.items() if heading == "history"}
    data = table(heading, tabulate_sweep, heading, evaluations,
                 timed(heading, heading, cases, routers), logs)
    return [plot(data, draw_sweep, heading, label)]


def history(large: bool = False) -> Section:
    seed = settings.SEEDS()[0]
    sizes = sorted(settings.HISTORY_SIZES() + (settings.LARGE_HISTORY_SIZES() if large else []))
    logs = {str(size): search_log(size) for size in sizes}
    placement = placed("history", search_queries(), logs[str(sizes[-1])][0], seed)
    cases = {size: Case(f"history/{size}", seed, placement, past, clusters, live, live)
             for size, (past, clusters, live) in logs.items()}
    return Section(
        "The size of the history",
        f"{popularity_model()} The same {settings.LIVE_SEARCHES():,} searches are routed on the "
        "same placement after each history. Under each size is the share of them that the history "
        "has. A real log keeps bringing new searches, while this one runs out of them.",
        sweep("history", "searches in the history, and live ones seen before", cases,
              SWEPT_ROUTERS + yours()))


def sweep_placement(flag: str, counts: list[int], fixed: str) -> Section:
    seed = settings.SEEDS()[0]
    queries, (past, live) = synthetic_queries(seed), synthetic_log(seed)
    cases = {str(count): Case(f"{flag}/{count}", seed,
                              placed(f"{flag}/{count}", queries, past, seed, f"--{flag} {count}"),
                              past, clustered(past), live, queries) for count in sorted(counts)}
    left_out = settings.given.keys() & {"PLACER", "ROUTER"} and not settings.SWEEP_YOURS()
    return Section(
        f"The number of {flag}",
        f"The synthetic workload, with {fixed}."
        + (" Your PLACER and ROUTER take part only with <code>SWEEP_YOURS=1</code>."
           if left_out else ""),
        sweep(flag, flag, cases, SWEPT_ROUTERS + (yours() if settings.SWEEP_YOURS() else [])))


def machines() -> Section:
    return sweep_placement("machines", settings.MACHINE_COUNTS(), "3 replicas of each item")


def replicas() -> Section:
    return sweep_placement("replicas", settings.REPLICA_COUNTS(), "50 machines")


def sweep_model(flag: str, model: str, values: list[float], label: str) -> list[Step]:
    seed = settings.SEEDS()[0]
    cases = {key: case_of(f"{flag}/{key}", modelled(f"{flag}/{key}/queries.txt",
                                                    f"--model {model} --{flag} {key}", seed), seed)
             for key in (f"{value:g}" for value in sorted(values))}
    return sweep(flag, label, cases, CLUSTER_ROUTERS + yours())


def np() -> Section:
    return Section(
        "The density of the graph",
        "Queries from <code>genqueries</code>. The lower <i>np</i>, the fewer components are large "
        "enough for a query, and the more alike the queries are.",
        sweep_model("np", "er", settings.NP_VALUES(), "the graph's mean degree, np"))


def zipf() -> Section:
    return Section(
        "The exponent of Zipf's law",
        "Queries from <code>genqueries</code>, whose items are drawn independently. The higher "
        "the exponent, the more often they are the same few.",
        sweep_model("zipf", "zipf", settings.ZIPF_VALUES(), "the exponent"))


def sweep_threshold(name: str, values: list[float], meaning: str) -> Section:
    seed = settings.SEEDS()[0]
    queries, (past, live) = synthetic_queries(seed), synthetic_log(seed)
    cases = {f"{value:g}": Case(f"{name}/{value:g}", seed, synthetic_placement(seed), past,
                                simple_entropy(past, *thresholds(**{name: value})), live, queries,
                                {name: value}) for value in sorted(values)}
    symbol = name.replace("theta", "θ")
    return Section(
        f"The threshold {symbol}",
        f"The synthetic workload, clustered by <code>cluster</code>. {meaning} Higher values give "
        "more and tighter clusters.",
        sweep(name, symbol, cases, CLUSTER_ROUTERS + yours()))


def theta1() -> Section:
    return sweep_threshold("theta1", settings.THETA1_VALUES(),
                           "An item is common in a cluster if this share of its queries have it.")


def theta2() -> Section:
    return sweep_threshold("theta2", settings.THETA2_VALUES(),
                           "A query may join a cluster where this share of its items are common.")
