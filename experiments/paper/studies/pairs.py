"""The paper's two simple clusters: a pair of nested queries, and a pair that intersect."""
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from matplotlib.figure import Figure

from ..plots import COLOURS, Section, draw_bubbles, one_panel, plot
from ..settings import SEEDS
from ..steps import Step, shell
from ..tables import NewRows, Row, column, each_row, grouped, of_seed, rows, table
from ..workloads import synthetic_placement, synthetic_queries

# The paper gives no sizes for its pairs of queries. This share, in percent, is the one judged.
SHARED = "75"

EXTRA = "machines more than by greedy alone"
METHODS = {"just Q2": "cover just Q2", "greedy": "Q1 first, by greedy",
           "BetterGreedy": "Q1 first, by BetterGreedy"}


def covered(shape: str, shares: Iterable[int], seed: int) -> Step:
    """A fifth of the queries are enough."""
    queries = synthetic_queries(seed)
    return shell(of_seed(f"pairs/{shape}.tsv", seed),
                 f"for shared in {' '.join(map(str, shares))}; do "
                 f"head -n $((1 + $(wc -l <{queries}) / 5)) {queries} | "
                 f"pairs -p {synthetic_placement(seed)} --shape {shape} --shared $shared; done")


def nested_pairs(seed: int) -> Step:
    return covered("nested", [25, 50, int(SHARED)], seed)


def tabulate_means(pairs: Step, keys: list[str], measures: list[str]) -> NewRows:
    groups: dict[tuple[str, ...], list[list[int]]] = defaultdict(list)
    for row in each_row(pairs):
        groups[tuple(row[key] for key in keys)].append([int(row[name]) for name in measures])
    return [{**dict(zip(keys, group)), **dict(zip(measures, map(statistics.fmean, zip(*values))))}
            for group, values in groups.items()]


def draw_nested(figure: Figure, data: list[Row]) -> None:
    panels = figure.subplots(1, 2, sharey=True)
    for query, axes in enumerate(panels, start=1):
        for shift, (method, some) in zip([-7.5, 0, 7.5], grouped(data, "method").items()):
            bars = axes.bar([x + shift for x in column(some, "shared")],
                            column(some, f"extra_q{query}"), 7, label=METHODS[method])
            axes.bar_label(bars, [f"{round(y, 2) + 0:g}" for y in bars.datavalues], fontsize=8.5)
        axes.set(title=f"The span of Q{query}", xlabel="share of Q2's items that are in Q1 (%)",
                 xticks=sorted(set(column(data, "shared"))))
        axes.grid(False, axis="x")
    panels[0].set_ylabel(EXTRA)
    panels[1].legend()


def nested() -> Section:
    means = [table(of_seed("nested", seed), tabulate_means, nested_pairs(seed),
                   ["shared", "method"], ["extra_q1", "extra_q2", "uncovered"]) for seed in SEEDS()]
    return Section(
        "Nested queries",
        "Q2 is a generated query, and Q1 a random part of it. The three methods are to cover Q2 "
        "and use that for both, or to cover Q1 by greedy or by BetterGreedy and then the rest of "
        f"Q2 by greedy. The paper gives no sizes, and the claims are judged at {SHARED}%. Its "
        "first figure implies about that share, so agreement on that one is no evidence. Its "
        "“uncovered part” is read as a count of items.",
        [plot(means[0], draw_nested)], means)


def tabulate_gains(pairs: Step) -> Iterator[dict[str, object]]:
    methods = grouped(rows(pairs, shared=SHARED), "method")
    counts = Counter((int(better["extra_q2"]) - int(plain["extra_q2"]), int(plain["greedy_q2"]))
                     for plain, better in zip(methods["greedy"], methods["BetterGreedy"]))
    so_far = 0
    for (change, span), queries in sorted(counts.items()):
        so_far += queries
        yield {"x": span, "y": change, "queries": queries, "share": queries / counts.total(),
               "cumulative_share": so_far / counts.total(),
               "label": "BetterGreedy against greedy", "colour": COLOURS[0].replace("#", "0x")}


def bettergreedy() -> Section:
    gains = [table(of_seed("bettergreedy", seed), tabulate_gains, nested_pairs(seed))
             for seed in SEEDS()]
    return Section(
        "BetterGreedy against greedy",
        f"The span of Q2 when Q1, {SHARED}% of it, is covered first. Below the line BetterGreedy "
        "does better.",
        [plot(gains[0], draw_bubbles, "span of Q2 by greedy alone", "change in the span of Q2",
              "or below")], gains)


def draw_intersecting(figure: Figure, data: list[Row]) -> None:
    axes = one_panel(figure, "Two intersecting queries, covered together",
                     "share of each query's items that are in both (%)", EXTRA)
    axes.axhline(0, color="black", linewidth=0.8)
    axes.plot(column(data, "shared"), column(data, "extra"), "o-")
    axes.set_xlim(0, 100)


def intersecting() -> Section:
    means = [table(of_seed("intersecting", seed), tabulate_means,
                   covered("intersecting", range(15, 91, 10), seed), ["shared"], ["extra"])
             for seed in SEEDS()]
    return Section(
        "Intersecting queries",
        "Q1 is a generated query. Q2 has a random part of it, and is filled up to the same length "
        "from the next query. BetterGreedy covers what they share, and greedy the rest of each. "
        f"The claim is judged at {SHARED}%.",
        [plot(means[0], draw_intersecting)], means)
