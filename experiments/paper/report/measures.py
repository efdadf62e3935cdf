"""The figures that claims are judged by. A claim in paper-claims.tsv names one, with arguments."""
import math
import statistics

from ..studies.clustering import PUBLISHED_FORMED
from ..studies.pairs import SHARED
from ..tables import cell, column, rows


def of_router(heading: str, workload: str, router: str) -> float:
    return cell("tradeoff.tsv", heading, workload=workload, name=router)


def speedup(workload: str, router: str, reference: str) -> float:
    ns = of_router("ns_per_query", workload, router)
    return of_router("ns_per_query", workload, reference) / ns


def saving(workload: str, router: str, reference: str) -> float:
    return 100 * (1 - of_router("span", workload, router) / of_router("span", workload, reference))


def queries_between(table: str, router: str, low: float, high: float) -> float:
    return 100 * sum(float(row["share"]) for row in rows(f"{table}.tsv", name=router)
                     if low <= int(row["y"]) <= high)


def queries_up_to(table: str, router: str, difference: str) -> float:
    return queries_between(table, router, -math.inf, int(difference))


def queries_at(table: str, router: str, difference: str) -> float:
    return queries_between(table, router, int(difference), int(difference))


def queries_above(table: str, router: str, difference: str) -> float:
    return queries_between(table, router, int(difference) + 1, math.inf)


def more_pairs_with(common_items: str) -> float:
    generated, uniform = (
        sum(float(row["share"]) for row in rows("intersections.tsv", workload=workload)
            if int(row["common_items"]) >= int(common_items))
        for workload in ("generated", "uniform"))
    return generated / uniform if uniform else math.nan


def growth_exponent(np: str) -> float:
    items, sizes = ([math.log(value) for value in column(rows("largest.tsv", np=np), name)]
                    for name in ("items", "mean"))
    return statistics.linear_regression(items, sizes).slope if len(items) > 1 else math.nan


def entropy_gap(proposition: str) -> float:
    return max(abs(float(row["formula"]) - float(row["code"]))
               for row in rows(f"entropy-{proposition}.tsv"))


def top_bin_lead() -> float:
    *others, top = column(rows("probabilities.tsv"), "items")
    return top / max(others) if any(others) else math.inf


def clusters_over(probability: str) -> float:
    return 100 * statistics.mean(value > float(probability)
                                 for value in column(rows("cluster-means.tsv"), "probability"))


def size_correlation() -> float:
    clusters = rows("cluster-means.tsv")
    try:
        return statistics.correlation(column(clusters, "size"), column(clusters, "probability"))
    except statistics.StatisticsError:  # a clusterer whose clusters are all alike
        return math.nan


def clusters_formed(queries_percent: str) -> float:
    steps = rows("formed.tsv")
    wanted = int(steps[-1]["queries"]) * float(queries_percent) / 100
    return 100 * float(min(steps, key=lambda step: abs(int(step["queries"]) - wanted))["share"])


def formed_gap() -> float:
    return max(abs(clusters_formed(row["queries_percent"]) - float(row["clusters_percent"]))
               for row in rows(PUBLISHED_FORMED))


def nested(name: str, *method: str) -> float:
    return cell("nested.tsv", name, shared=SHARED, method=" ".join(method))


def gain_slope() -> float:
    pairs = [(int(row["x"]), -int(row["y"])) for row in rows("bettergreedy.tsv")
             for _ in range(int(row["queries"]))]
    spans, gains = zip(*pairs)
    return statistics.linear_regression(spans, gains).slope if len(set(spans)) > 1 else math.nan


def intersecting_extra() -> float:
    return cell("intersecting.tsv", "extra", shared=SHARED)
