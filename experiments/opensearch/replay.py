"""Sends searches one at a time, checks their hits, and keeps what they cost."""
import itertools
import json
import statistics
import threading
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from nodes import Client, Cluster, Failure
from proxy import Proxy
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
    """One way to route: a proxy with its table, and a state of the cluster."""
    name: str
    proxy: Proxy
    spans: list[int] = field(default_factory=list)
    reads: Counter[str] = field(default_factory=Counter)  # of shards, by node
    healthy: Timings = field(default_factory=Timings)
    slowed: Timings = field(default_factory=Timings)

    def cells(self) -> list[str]:
        return [self.name, f"{statistics.mean(self.spans):.2f}",
                f"{max(self.reads.values()) / self.reads.total():.1%}"]


class Replayer:
    def __init__(self, cluster: Cluster, searches: list[Search]) -> None:
        self.cluster, self.searches = cluster, searches
        self.hits: dict[int, Any] = {}  # of each search, when it was first sent
        self.sent_meanwhile = self.interrupted = 0

    def send(self, client: Client, number: int, profile: bool = False) -> tuple[Any, float]:
        target, body = self.searches[number].target, self.searches[number].body
        if profile:
            body = json.dumps({**json.loads(body), "profile": True})
        start = time.perf_counter()
        text = client.text("POST", target, body)
        seconds = time.perf_counter() - start

        answer = json.loads(text)
        hits = answer["hits"]
        if answer["_shards"]["successful"] != answer["_shards"]["total"] or not hits["hits"]:
            raise Failure(f"{target} failed on a shard or found nothing: {text[:1000]}")
        if self.hits.setdefault(number, hits) != hits:
            raise Failure(f"{target} gave other hits than before")
        return answer, seconds

    def count_reads(self, case: Case, numbers: range, table_is_fresh: bool) -> None:
        """A profile names each shard as [NODE][INDEX][SHARD]. It takes time, so it is not timed."""
        for number in numbers:
            shards = self.send(case.proxy, number, profile=True)[0]["profile"]["shards"]
            nodes = [shard["id"][1:].partition("]")[0] for shard in shards]
            case.spans.append(len(set(nodes)))
            case.reads.update(nodes)
            cover = case.proxy.last_cover()
            if table_is_fresh and cover and set(cover) != set(nodes):
                raise Failure(f"{case.name}: a search touched other nodes than those of its cover")

    def works(self, client: Client, number: int) -> bool:
        try:
            self.send(client, number)
        except Failure:
            return False
        return True

    @contextmanager
    def meanwhile(self, proxy: Proxy) -> Iterator[None]:
        """Searches through the proxy while the caller changes the cluster. A change can interrupt
        any search. The preference is at fault if the search goes on failing with it alone."""
        done, server = threading.Event(), Client(self.cluster.port)

        def search() -> None:
            for number in itertools.cycle(range(len(self.searches))):
                if done.wait(0.02):
                    return
                self.sent_meanwhile += 1
                if self.works(proxy, number):
                    continue
                self.interrupted += 1
                if all(self.works(server, number) and not self.works(proxy, number)
                       for _ in range(3)):
                    raise Failure(f"{self.searches[number].target} fails with its preference")

        with ThreadPoolExecutor(1) as pool:
            searching = pool.submit(search)
            try:
                yield
            finally:
                done.set()
            searching.result()

    def count_strict_failures(self, case: Case, numbers: range) -> int:
        """How many searches fail if their cover is sent as _only_nodes."""
        failures = 0
        for number in numbers:
            self.send(case.proxy, number)
            if cover := ",".join(case.proxy.last_cover()):
                search = self.searches[number]
                target = f"{search.target}{'&' if '?' in search.target else '?'}preference="
                status, _ = self.cluster.send("POST", f"{target}_only_nodes:{cover}", search.body)
                failures += status != 200
        return failures

    def time(self, case: Case, numbers: range, timings: Timings) -> None:
        before = self.cluster.cpu_seconds()
        timings.seconds += [self.send(case.proxy, number)[1] for number in numbers]
        timings.cpu_seconds += self.cluster.cpu_seconds() - before


def table(rows: list[list[str]]) -> str:
    lines = ["| " + " | ".join(row) + " |" for row in rows]
    return "\n".join([lines[0], "|---" * len(rows[0]) + "|", *lines[1:]])


def report(timed: list[Case], later: list[Case]) -> str:
    heads, times = ["Nodes", "Busiest node's reads"], ["99th", "CPU"]
    first = [["Routing", *heads, "Median, ms", *times, "Slow node: median", *times]]
    first += [case.cells() + case.healthy.cells() + case.slowed.cells() for case in timed]
    second = [["Covers, after", *heads]] + [case.cells() for case in later]
    return f"{table(first)}\n\n{table(second)}"
