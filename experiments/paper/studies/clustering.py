"""The propositions on entropy, and the clusters that simpleEntropy forms."""
import statistics
from collections import Counter, defaultdict
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..plots import COLOURS, Section, one_panel, plot
from ..settings import ROOT, SEEDS
from ..steps import Step, shell
from ..tables import File, NewRows, Row, column, grouped, lines, names, of_seed, rows, table
from ..workloads import clustered, generated

PUBLISHED_FORMED = ROOT / "data/paper-clusters-formed.tsv"
CHANGE = "change in expected entropy (bits)"


def formula_and_code(axes: Axes, data: list[Row], x: str, probabilities: list[float]) -> None:
    for p, colour in zip(probabilities, COLOURS):
        some = [row for row in data if float(row["p"]) == p]
        axes.plot(column(some, x), column(some, "formula"), color=colour, label=f"p = {p}")
        axes.plot(column(some, x), column(some, "code"), "o", color=colour)


def draw_proposition_1(figure: Figure, data: list[Row]) -> None:
    figure.suptitle("Proposition 1: lines by the formula, dots by the clustering code")
    panels = figure.subplots(1, 2, sharey=True)
    for axes, k, verb in zip(panels, "01", ["has", "lacks"]):
        formula_and_code(axes, [row for row in data if row["k"] == k and int(row["n"]) % 10 == 0],
                         "n", [0.1, 0.3, 0.5, 0.7, 0.9])
        axes.set(title=f"The query {verb} the item", xlabel="queries in the cluster, n")
    panels[0].set(ylabel=CHANGE, ylim=(-0.012, 0.036))
    panels[0].legend(ncol=3, loc="upper center")


def draw_proposition_2(figure: Figure, data: list[Row]) -> None:
    figure.suptitle("Proposition 2: 20 queries, with 20 items of probability p")
    left, right = figure.subplots(1, 2)
    lacked = "share that the query lacks, k"
    image = left.imshow([column(some, "code") for some in grouped(data, "k").values()],
                        origin="lower", extent=(-0.025, 1.025) * 2, cmap="Purples", aspect="auto",
                        interpolation="none")
    left.set(title=CHANGE.capitalize(), xlabel="probability of the items, p", ylabel=lacked)
    left.grid(False)
    figure.colorbar(image, ax=left)
    formula_and_code(right, [row for row in data if float(row["k"]) <= 0.3], "k",
                     [1, 0.95, 0.9, 0.85, 0.8])
    right.set(title="High p: formula (lines) and code (dots)", xlabel=lacked, ylabel=CHANGE)
    right.legend()


def entropy() -> Section:
    both = shell("clustering/propositions.tsv", "propositions")
    return Section(
        "The entropy propositions",
        "What it costs to add a query to a cluster, after <i>M</i> = 100 queries with an expected "
        "entropy of Ω = 1. The formulas are computed as the paper prints them. The clustering "
        "code has a form of its own, in fixed point.",
        [plot(table("entropy-1", rows, both, proposition="1"), draw_proposition_1),
         plot(table("entropy-2", rows, both, proposition="2"), draw_proposition_2)])


def clusters_at(np: float, seed: int) -> Step:
    return clustered(generated(of_seed(f"np-{np}.txt", seed), seed, np))


def tabulate_measure(evaluation: Step, measure: str, headings: list[str]) -> NewRows:
    return [dict(zip(headings, [row["x"], row["count"], row["value"]]))
            for row in rows(evaluation, measure=measure)]


def measured(name: str, np: float, measure: str, headings: list[str]) -> list[Step]:
    """A table for each seed."""
    return [table(of_seed(name, seed), tabulate_measure,
                  shell(of_seed(f"clustering/np-{np}.tsv", seed),
                        f"evaluate --clusters --format tsv {clusters_at(np, seed)}"),
                  measure, headings) for seed in SEEDS()]


def tabulate_cluster_means(clusters: File) -> NewRows:
    """The paper's average probability. With c(x) of a cluster's n queries holding item x, that is
    the sum of c(x)^2 over n times the sum of c(x)."""
    sizes: Counter[str] = Counter()
    holders: dict[str, Counter[str]] = defaultdict(Counter)
    for line in lines(clusters):
        cluster, _, query = line.partition("\t")
        if query and not line.startswith("#"):
            sizes[cluster] += 1
            holders[cluster].update(names(query))
    return [{"size": size, "probability": sum(c * c for c in holders[cluster].values())
             / (size * holders[cluster].total())} for cluster, size in sizes.items()]


def draw_probabilities(figure: Figure, data: list[Row]) -> None:
    axes = one_panel(figure, "Probabilities of items within their clusters",
                     "share of a cluster's queries that have the item",
                     "items, counted once for each cluster")
    axes.bar([top - 0.05 for top in column(data, "up_to")], column(data, "items"), 0.09)
    axes.set(xlim=(0, 1), xticks=[tenth / 10 for tenth in range(11)])


def draw_cluster_means(figure: Figure, data: list[Row]) -> None:
    axes = one_panel(figure, "Average probability against cluster size", "queries in the cluster",
                     "average probability")
    axes.plot(column(data, "size"), column(data, "probability"), "o", markersize=2.5, alpha=0.4,
              markeredgewidth=0, label="a cluster")
    means = sorted((int(size), statistics.fmean(column(some, "probability")))
                   for size, some in grouped(data, "size").items())
    axes.plot(*zip(*means), color=COLOURS[-1], label="the mean for each size")
    axes.set_ylim(0, 1.03)
    axes.legend(loc="lower left")


def quality() -> Section:
    np = 0.973
    probabilities = measured("probabilities", np, "item_probability", ["up_to", "items", "share"])
    means = [table(of_seed("cluster-means", seed), tabulate_cluster_means, clusters_at(np, seed))
             for seed in SEEDS()]
    return Section(
        "Cluster quality",
        f"At <i>np</i> = {np}. A cluster's average probability weighs each item by the queries "
        "that have it.",
        [plot(probabilities[0], draw_probabilities), plot(means[0], draw_cluster_means)],
        probabilities + means)


def draw_formed(figure: Figure, data: list[Row], published: Path) -> None:
    queries, clusters = int(data[-1]["queries"]), int(data[-1]["clusters"])
    axes = one_panel(figure, f"{clusters:,} clusters form as {queries:,} queries come in",
                     "queries seen (%)", "clusters formed (%)")
    axes.plot([100 * seen / queries for seen in column(data, "queries")],
              [100 * share for share in column(data, "share")], label="measured")
    axes.plot(column(rows(published), "queries_percent"),
              column(rows(published), "clusters_percent"), "o", label="the paper's table")
    axes.set(xlim=(0, 101), ylim=(0, 103))
    axes.legend(loc="lower right")


def formed() -> Section:
    np = 0.999
    tables = measured("formed", np, "clusters_formed", ["queries", "clusters", "share"])
    return Section(
        "Clusters formed",
        f"At <i>np</i> = {np}. The paper gives no thresholds, and our defaults were chosen to come "
        "close to its table.",
        [plot(tables[0], draw_formed, PUBLISHED_FORMED)], tables)
