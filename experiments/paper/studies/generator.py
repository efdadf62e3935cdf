"""The generator of queries, and the random graph that it draws from."""
from collections.abc import Iterator

from matplotlib.figure import Figure

from .. import settings
from ..plots import Section, one_panel, plot
from ..steps import Step, shell
from ..tables import NewRows, Row, column, grouped, mean_and_sd, of_seed, rows, table
from ..workloads import synthetic_queries


def tabulate_intersections(evaluation: Step) -> NewRows:
    return [{"workload": row["name"], "common_items": row["x"], "pairs": row["count"],
             "share": row["value"]} for row in rows(evaluation, measure="intersection")]


def draw_intersections(figure: Figure, data: list[Row]) -> None:
    axes = one_panel(figure, "Intersections of pairs of queries", "items in common",
                     "pairs of queries")
    for shift, (workload, some) in zip([-0.2, 0.2], grouped(data, "workload").items()):
        axes.bar([x + shift for x in column(some, "common_items")], column(some, "pairs"), 0.4,
                 log=True, label=f"{workload} queries")
    axes.locator_params(axis="x", integer=True)
    axes.legend()


def intersections_of(seed: int) -> Step:
    queries = synthetic_queries(seed)
    evaluation = shell(
        of_seed("generator/evaluated.tsv", seed),
        f"genqueries --model uniform --items {settings.ITEMS()} --seed {seed} "
        f"-n $(wc -l <{queries}) | evaluate --queries --format tsv generated={queries} uniform=-")
    return table(of_seed("intersections", seed), tabulate_intersections, evaluation)


def intersections() -> Section:
    tables = [intersections_of(seed) for seed in settings.SEEDS()]
    return Section(
        "The generator's intersections",
        "Each query against the others, for the generator and for as many uniform queries.",
        [plot(tables[0], draw_intersections)], tables)


def tabulate_components(graphs: Step, items: int) -> Iterator[dict[str, object]]:
    for some in grouped(rows(graphs, items=str(items), seed="1"), "np").values():
        at_least = 0
        for row in reversed(some):
            at_least += int(row["components"])
            yield {**row, "at_least": at_least}


def tabulate_largest(graphs: Step) -> NewRows:
    return [{"np": np, "items": items,
             **mean_and_sd([max(column(one, "size")) for one in grouped(some, "seed").values()])}
            for np, of_np in grouped(rows(graphs), "np").items()
            for items, some in grouped(of_np, "items").items()]


def draw_components(figure: Figure, data: list[Row]) -> None:
    axes = one_panel(figure, f"Components of a graph of {int(data[0]['items']):,} vertices",
                     "vertices in a component", "components of at least that size")
    for np, some in grouped(data, "np").items():
        axes.loglog(column(some, "size"), column(some, "at_least"), drawstyle="steps-post",
                    label=f"np = {np}")
    axes.legend()


def draw_largest(figure: Figure, data: list[Row]) -> None:
    axes = one_panel(figure, "The largest component, as a mean of ten graphs",
                     "vertices in the graph, n", "vertices in the largest component")
    for np, some in grouped(data, "np").items():
        axes.loglog(column(some, "items"), column(some, "mean"), "o-", label=f"np = {np}")
    sizes = sorted(set(column(data, "items")))
    axes.loglog(sizes, [n ** (2 / 3) for n in sizes], "--", linewidth=1, label="n to the power 2/3")
    axes.legend()


def components() -> Section:
    sizes = " ".join(map(str, sorted({*settings.GRAPH_SIZES(), settings.ITEMS()})))
    graphs = shell("generator/graphs.tsv",
                   f"for np in 0.5 0.993 1 2; do for items in {sizes}; do for seed in {{1..10}}; "
                   "do components --np $np --items $items --seed $seed; done; done; done")
    return Section(
        "The three regimes of the graph",
        "Theory gives a largest component of order log <i>n</i> below <i>np</i> = 1, of order "
        "<i>n</i><sup>2/3</sup> at 1, and of order <i>n</i> above. The paper's workload has 0.993.",
        [plot(table("components", tabulate_components, graphs, settings.ITEMS()), draw_components),
         plot(table("largest", tabulate_largest, graphs), draw_largest)])
