"""Sends searches one at a time, checks their hits, and keeps what they cost."""
import json
import statistics
import time
from dataclasses import dataclass, field
from typing import Any

from nodes import Cluster, Failure
from tenants import Search


@dataclass
class Timings:
    seconds: list[float] = field(default_factory=list)
    cpu_seconds: float = 0

    def cells(self) -> list[str]:
        """The median, the 99th percentile and the CPU time of a search, in milliseconds."""
        percentiles = statistics.quantiles(self.seconds, n=100, method="inclusive")
        figures = percentiles[49], percentiles[98], self.cpu_seconds / len(self.seconds)
        return [f"{1000 * figure:.1f}" for figure in figures]


@dataclass
class Case:
    """One way to route. `preferences` has a parameter for each search, or is empty."""
    name: str
    preferences: list[str]
    spans: list[int] = field(default_factory=list)
    healthy: Timings = field(default_factory=Timings)
    slowed: Timings = field(default_factory=Timings)


class Replayer:
    def __init__(self, cluster: Cluster, searches: list[Search]) -> None:
        self.cluster, self.searches = cluster, searches
        self.hits: dict[int, Any] = {}  # of each search, when it was first sent

    def send(self, case: Case, number: int, profile: bool = False) -> tuple[Any, float]:
        target, body = self.searches[number].target, self.searches[number].body
        if case.preferences:
            target += ("&" if "?" in target else "?") + case.preferences[number]
        if profile:
            body = json.dumps({**json.loads(body), "profile": True})
        start = time.perf_counter()
        text = self.cluster.text("POST", target, body)
        seconds = time.perf_counter() - start

        answer = json.loads(text)
        hits = answer["hits"]
        if answer["_shards"]["successful"] != answer["_shards"]["total"] or not hits["hits"]:
            raise Failure(f"{target} failed on a shard or found nothing: {text[:1000]}")
        if self.hits.setdefault(number, hits) != hits:
            raise Failure(f"{target} gave other hits than before")
        return answer, seconds

    def nodes_touched(self, case: Case, number: int) -> int:
        """A profile names each shard as [NODE][INDEX][SHARD]. It takes time, so it is not timed."""
        shards = self.send(case, number, profile=True)[0]["profile"]["shards"]
        return len({shard["id"].partition("]")[0] for shard in shards})

    def time(self, case: Case, numbers: range, timings: Timings) -> None:
        before = self.cluster.cpu_seconds()
        timings.seconds += [self.send(case, number)[1] for number in numbers]
        timings.cpu_seconds += self.cluster.cpu_seconds() - before


def table(cases: list[Case]) -> str:
    rows = [["Routing", "Nodes", "Median, ms", "99th", "CPU", "Slow node: median", "99th", "CPU"]]
    rows += [[case.name, f"{statistics.mean(case.spans):.2f}", *case.healthy.cells(),
              *case.slowed.cells()] for case in cases]
    lines = ["| " + " | ".join(row) + " |" for row in rows]
    return "\n".join([lines[0], "|---" * len(rows[0]) + "|", *lines[1:]])
