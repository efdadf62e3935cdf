"""The figures that claims are judged by. A claim in paper-claims.tsv names one, with arguments.

Those of theorems come last. All others are measured for each seed.
"""
import math
import statistics

from ..studies.clustering import PUBLISHED_FORMED
from ..studies.pairs import SHARED
from ..tables import Row, cell, column, of_seed, rows


def seed_rows(seed: int, name: str, /, **wanted: str) -> list[Row]:
    return rows(f"{of_seed(name, seed)}.tsv", **wanted)


def speedup(seed: int, workload: str, router: str, reference: str) -> float:
    ns, reference_ns = (
        min(column(rows(f"{workload}/times.tsv", name=name, seed=str(seed)), "ns_per_query"))
        for name in (router, reference))
    return reference_ns / ns


def saving(seed: int, workload: str, router: str, reference: str) -> float:
    span, reference_span = (cell(f"{workload}/{seed}/evaluated.tsv", "mean_span", name=name)
                            for name in (router, reference))
    return 100 * (1 - span / reference_span)


def queries_between(seed: int, table: str, router: str, low: float, high: float) -> float:
    return 100 * sum(float(row["share"]) for row in seed_rows(seed, table, name=router)
                     if low <= int(row["y"]) <= high)


def queries_up_to(seed: int, table: str, router: str, difference: str) -> float:
    return queries_between(seed, table, router, -math.inf, int(difference))


def queries_at(seed: int, table: str, router: str, difference: str) -> float:
    return queries_between(seed, table, router, int(difference), int(difference))


def queries_above(seed: int, table: str, router: str, difference: str) -> float:
    return queries_between(seed, table, router, int(difference) + 1, math.inf)


def more_pairs_with(seed: int, common_items: str) -> float:
    generated, uniform = (
        sum(float(row["share"]) for row in seed_rows(seed, "intersections", workload=workload)
            if int(row["common_items"]) >= int(common_items))
        for workload in ("generated", "uniform"))
    return generated / uniform if uniform else math.nan


def top_bin_lead(seed: int) -> float:
    *others, top = column(seed_rows(seed, "probabilities"), "items")
    return top / max(others) if any(others) else math.inf


def clusters_over(seed: int, probability: str) -> float:
    means = column(seed_rows(seed, "cluster-means"), "probability")
    return 100 * statistics.mean(mean > float(probability) for mean in means)


def size_correlation(seed: int) -> float:
    clusters = seed_rows(seed, "cluster-means")
    try:
        return statistics.correlation(column(clusters, "size"), column(clusters, "probability"))
    except statistics.StatisticsError:  # a clusterer whose clusters are all alike
        return math.nan


def clusters_formed(seed: int, queries_percent: str) -> float:
    steps = seed_rows(seed, "formed")
    wanted = int(steps[-1]["queries"]) * float(queries_percent) / 100
    return 100 * float(min(steps, key=lambda step: abs(int(step["queries"]) - wanted))["share"])


def formed_gap(seed: int) -> float:
    return max(abs(clusters_formed(seed, row["queries_percent"]) - float(row["clusters_percent"]))
               for row in rows(PUBLISHED_FORMED))


def nested(seed: int, name: str, *method: str) -> float:
    return cell(f"{of_seed('nested', seed)}.tsv", name, shared=SHARED, method=" ".join(method))


def gain_slope(seed: int) -> float:
    pairs = [(int(row["x"]), -int(row["y"])) for row in seed_rows(seed, "bettergreedy")
             for _ in range(int(row["queries"]))]
    spans, gains = zip(*pairs)
    return statistics.linear_regression(spans, gains).slope if len(set(spans)) > 1 else math.nan


def intersecting_extra(seed: int) -> float:
    return cell(f"{of_seed('intersecting', seed)}.tsv", "extra", shared=SHARED)


def growth_exponent(np: str) -> float:
    items, sizes = ([math.log(value) for value in column(rows("largest.tsv", np=np), name)]
                    for name in ("items", "mean"))
    return statistics.linear_regression(items, sizes).slope if len(items) > 1 else math.nan


def entropy_gap(proposition: str) -> float:
    return max(abs(float(row["formula"]) - float(row["code"]))
               for row in rows(f"entropy-{proposition}.tsv"))
