"""The routers against each other, on the synthetic workload and on searches."""
import math
from collections.abc import Iterator
from html import escape

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from .. import settings
from ..plots import Section, colour_of, draw_bubbles, one_panel, plot
from ..routing import ROUTERS, all_routers, evaluated, timed, yours
from ..steps import Step
from ..tables import NewRows, Row, column, grouped, margin, mean_and_sd, of_seed, rows, table
from ..workloads import Case, search_case, synthetic_case

SPAN = "mean span (machines per query)"
TIME = "routing time (ns per query)"

WORKLOADS = {"synthetic": synthetic_case, "search": search_case}
PREFIXES = {"synthetic": "", "search": "search-"}


def cases_of(workload: str) -> dict[str, Case]:
    return {str(seed): WORKLOADS[workload](seed) for seed in settings.SEEDS()}


def over_seeds(values: dict[str, list[float]]) -> NewRows:
    return [{"name": name, "label": ROUTERS[name]["label"], **mean_and_sd(some),
             "colour": ROUTERS[name]["colour"], "margin": margin(some)}
            for name, some in values.items()]


def tabulate_spans(evaluations: list[Step]) -> NewRows:
    by_router = grouped((row for file in evaluations for row in rows(file)), "name")
    return over_seeds({name: column(some, "mean_span") for name, some in by_router.items()})


def tabulate_times(turns: Step) -> NewRows:
    return over_seeds({
        name: [min(column(of_seed, "ns_per_query")) for of_seed in grouped(some, "seed").values()]
        for name, some in grouped(rows(turns), "name").items()})


def spans_table(workload: str) -> Step:
    return table(f"{PREFIXES[workload]}spans", tabulate_spans,
                 [evaluated(case, all_routers()) for case in cases_of(workload).values()])


def times_table(workload: str) -> Step:
    return table(f"{PREFIXES[workload]}times", tabulate_times,
                 timed(workload, "seed", cases_of(workload), all_routers()))


def draw_router_bars(axes: Axes, data: list[Row], digits: int) -> None:
    errors = [0 if math.isnan(error) else error for error in column(data, "margin")]
    bars = axes.barh([row["label"] for row in data], column(data, "mean"), xerr=errors,
                     color=[colour_of(row) for row in data], error_kw={"linewidth": 1})
    axes.bar_label(bars, [f"{mean:,.{digits}f}" for mean in column(data, "mean")], padding=4)
    axes.margins(x=0.08, y=0.02)
    axes.yaxis.set_inverted(True)
    axes.grid(False, axis="y")


def draw_bars(figure: Figure, data: list[Row], workload: str, measure: str, digits: int) -> None:
    figure.set_figheight(1 + 0.22 * len(data))
    axes = one_panel(figure, f"Routers on the {workload} workload",
                     f"{measure}, with the 95% confidence interval over seeds", "")
    draw_router_bars(axes, data, digits)


def spans_plot(workload: str) -> Step:
    return plot(spans_table(workload), draw_bars, workload, SPAN, 2)


def times_plot(workload: str) -> Step:
    return plot(times_table(workload), draw_bars, workload, TIME, 0)


def spans() -> Section:
    return Section(
        "Spans on the synthetic workload",
        "The first 40% of the queries are history, and the rest are routed. Each seed draws its "
        "own graph, queries and placement. GCPA_G covers by greedy and GCPA_BG by BetterGreedy. "
        "<em>Fast</em> assignment takes a random cluster of a random item, and <em>full</em> "
        "takes the cluster that fits best. <em>Offline</em>, all the queries are clustered "
        "ahead, and the same ones are measured.",
        [spans_plot("synthetic")])


def times() -> Section:
    return Section(
        "Times on the synthetic workload",
        "The time from item ids to finished covers, on one thread. All of <code>rtroute</code>'s "
        "algorithms get the items' machines from the same look-up. Reading, writing, clustering "
        "and making the plan are not counted. Offline GCPA has no plan: as in the paper, its time "
        "is that of covering the data parts and uniting their covers. Nothing else of this run "
        "goes on beside a timing, and each seed gives its best turn.",
        [times_plot("synthetic")])


def popularity_model() -> str:
    return ("The log is a model, not a real one: each search is drawn by Zipf's law, so that the "
            "one of rank <i>r</i> has a chance in proportion to "
            f"1/<i>r</i><sup>{settings.ZIPF():g}</sup>.")


def search() -> Section:
    log_file, history_size = settings.TOPICS(), settings.SEARCH_HISTORY()
    topics = (f"those of <code>{escape(log_file.name)}</code>" if log_file
              else "the phrases of Princeton University's WordNet")
    log = ("They are taken once each, in order, and the first 20% are history."
           if history_size is None
           else f"{popularity_model()} After a history of {history_size:,} searches, "
                f"{settings.LIVE_SEARCHES():,} more are routed.")
    return Section(
        "The search workload",
        "The corpus is the GNU Collaborative International Dictionary of English, and it only "
        f"stands in for the paper's 50 million web pages. The searches are {topics}. Each "
        f"becomes its top 20 shards. {log} Each seed draws its own placement. Offline "
        "GCPA clusters the routed searches alone.",
        [spans_plot("search"), times_plot("search")])


def tabulate_tradeoff(tables: dict[str, tuple[Step, Step]]) -> Iterator[dict[str, str]]:
    for workload, (span_file, time_file) in tables.items():
        ns = {row["name"]: row["mean"] for row in rows(time_file)}
        for row in rows(span_file):
            yield {"workload": workload, "name": row["name"], "label": row["label"],
                   "span": row["mean"], "ns_per_query": ns.get(row["name"], "nan")}


def style_of(router: str) -> dict[str, object]:
    """A router is drawn hollow, or dashed, if it is told not to prune."""
    row = ROUTERS[router]
    unpruned = "--no-prune" in row["command"]
    return {"label": row["label"], "color": colour_of(row), "marker": row["marker"],
            "linestyle": "--" if unpruned else "-", "markeredgewidth": 1.3,
            "markerfacecolor": "none" if unpruned else colour_of(row)}


def log_scale(axes: Axes, name: str) -> None:
    axes.set(**{f"{name}scale": "log"})
    axis = getattr(axes, f"{name}axis")
    axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter("{x:,.0f}")
    axis.set_minor_formatter(NullFormatter())


def legend_below(figure: Figure, axes: Axes, lines_high: int) -> None:
    handles, labels = axes.get_legend_handles_labels()
    room = 0.2 * (lines_high + 0.7) / figure.get_figheight()
    figure.get_layout_engine().set(rect=(0, room, 1, 1 - room))
    figure.legend(handles, labels, loc="lower center", ncol=math.ceil(len(labels) / lines_high),
                  fontsize=9, columnspacing=1.2)


def draw_tradeoff(figure: Figure, data: list[Row]) -> None:
    figure.set_figheight(5.2)
    workloads = grouped(data, "workload")
    panels = figure.subplots(1, len(workloads))
    for axes, (workload, some) in zip(panels, workloads.items()):
        axes.set(title=f"The {workload} workload", xlabel=TIME, ylabel=SPAN)
        for row in some:
            span, ns = float(row["span"]), float(row["ns_per_query"])
            style = {**style_of(row["name"]), "linestyle": "", "markersize": 7.5}
            if math.isnan(ns):
                axes.axhline(span, color=style["color"], label=f"{row['label']}, not timed")
            else:
                axes.plot(ns, span, **style)
        log_scale(axes, "x")
        axes.margins(0.08)
    legend_below(figure, panels[0], 5)


def tradeoff() -> Section:
    tables = {workload: (spans_table(workload), times_table(workload)) for workload in WORKLOADS}
    return Section(
        "Span against time",
        "Each mark is a router. Lower means fewer machines, and further left means faster.",
        [plot(table("tradeoff", tabulate_tradeoff, tables), draw_tradeoff)])


def tabulate_differences(compared: Step, x: str, sign: int) -> NewRows:
    return [{"name": row["name"], "label": ROUTERS[row["name"]]["label"], "x": row[x],
             "y": sign * int(row["difference"]), "queries": row["queries"], "share": row["share"],
             "cumulative_share": row["cumulative_share"], "colour": ROUTERS[row["name"]]["colour"]}
            for row in rows(compared)]


def differences(name: str, workload: str, reference: str, routers: list[str]) -> list[Step]:
    """A table for each seed. As in the paper, that of searches has the machines saved."""
    x, sign = ("span", -1) if workload == "search" else ("reference_span", 1)
    return [table(of_seed(name, case.seed), tabulate_differences,
                  evaluated(case, [reference, *routers], name, "--pairwise "), x, sign)
            for case in cases_of(workload).values()]


def pairwise() -> Section:
    forms = ["fast-letter", "fast-pruned", "offline"]
    families = {
        "gcpa_bg": [f"gcpa_bg-{form}" for form in [*forms, "tight"]],
        "gcpa_g": [f"gcpa_g-{form}" for form in forms],
        **{router: [router] for router in yours()}}
    synthetic = [differences(f"pairwise-{family}", "synthetic", "ngreedy", routers)
                 for family, routers in families.items()]
    strict, loose = (differences(name, "search", baseline, families["gcpa_bg"][:2])
                     for name, baseline in [("search-pairwise", "baseline"),
                                            ("search-pairwise-loose", "baseline-all")])
    plots = [plot(tables[0], draw_bubbles, "span by N_Greedy", "span minus that of N_Greedy",
                  "or below") for tables in synthetic]
    plots.append(plot(strict[0], draw_bubbles, "span by GCPA_BG",
                      "machines saved against the baseline", "or above"))
    return Section(
        "Query by query",
        "The area of a bubble is its share of the first seed's queries. Each right-hand axis gives "
        "the cumulative share. The last plot is of the search workload, and the others are of the "
        "synthetic one.", plots, [one for tables in [*synthetic, strict, loose] for one in tables])
