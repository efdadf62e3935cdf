"""Made-up indices of uneven size, and searches over several of them. Each tenant has logs and a
shop, and all share a catalog and their users. Old logs are on the warm tier and new ones on the
hot tier, and the index of users has a cap."""
import json
import math
import random
from dataclasses import dataclass
from typing import Any

from nodes import Cluster, Failure

TENANTS = ["acorn", "birch", "cedar", "dune", "elm", "fern", "grove", "heath"]
WORDS = [f"w{number}" for number in range(500)]
MAPPINGS = {"properties": {"text": {"type": "text"}, "rank": {"type": "integer"}}}
BULK = 2000


@dataclass(frozen=True)
class Search:
    target: str
    body: str


def zipf(count: int) -> list[float]:
    return [1 / rank for rank in range(1, count + 1)]


def plan_indices(documents: int) -> dict[str, tuple[int, int]]:
    """The shards and the documents of each index."""
    draw = random.Random(1)
    shards = {"catalog": 2, "users": 4}
    for tenant in TENANTS:
        shards |= {f"logs-{tenant}-1": 2, f"logs-{tenant}-2": 2, f"shop-{tenant}": 1}
    weights = {index: count * draw.choice([1, 2, 4, 8]) for index, count in shards.items()}
    return {index: (shards[index], documents * weight // sum(weights.values()))
            for index, weight in weights.items()}


def settings_of(cluster: Cluster, index: str, shards: int) -> dict[str, Any]:
    settings: dict[str, Any] = {"number_of_shards": shards, "number_of_replicas": 1,
                                "refresh_interval": -1}
    if index.startswith("logs-"):
        tier = "warm" if index.endswith("-1") else "hot"
        settings["routing.allocation.require.tier"] = tier
        settings["number_of_replicas"] = min(1, cluster.tiers.count(tier) - 1)
    return settings


def roll_over(cluster: Cluster) -> None:
    """Gives each tenant a new, empty index for its logs."""
    for tenant in TENANTS:
        index = f"logs-{tenant}-3"
        cluster.ask("POST", f"/{tenant}/_rollover/{index}?wait_for_active_shards=0",
                    {"settings": settings_of(cluster, index, 2), "mappings": MAPPINGS})
    cluster.wait_for_green()


def load(cluster: Cluster, documents: int) -> None:
    """Leaves the placement to the server. Each document has a rank of its own, which is its score,
    so that all copies of a shard give the same hits in the same order."""
    draw, weights, lines = random.Random(2), zipf(len(WORDS)), []
    ranks = iter(draw.sample(range(1, documents + 1), documents))
    for index, (shards, count) in plan_indices(documents).items():
        cluster.ask("PUT", f"/{index}?wait_for_active_shards=0",
                    {"settings": settings_of(cluster, index, shards), "mappings": MAPPINGS})
        for number in range(count):
            routing = {"routing": f"u{number % 100}"} if index == "users" else {}
            text = " ".join(draw.choices(WORDS, weights, k=30))
            lines += [json.dumps({"index": {"_index": index, "_id": number, **routing}}),
                      json.dumps({"text": text, "rank": next(ranks)})]
    cluster.ask("POST", "/_aliases", {"actions": [
        {"add": {"alias": tenant, "index": index, "is_write_index": index.startswith("logs")}}
        for tenant in TENANTS for index in (f"logs-{tenant}-2", f"shop-{tenant}")]})
    cluster.wait_for_green()

    # The tightest cap that can be met. Set from the start, it could leave a copy unassigned.
    cap = math.ceil(2 * plan_indices(documents)["users"][0] / len(cluster.names))
    cluster.ask("PUT", "/users/_settings", {"routing.allocation.total_shards_per_node": cap})

    for start in range(0, len(lines), 2 * BULK):
        answer = cluster.text("POST", "/_bulk", "\n".join(lines[start:start + 2 * BULK]) + "\n")
        if json.loads(answer)["errors"]:
            raise Failure(f"some documents were refused: {answer[:1000]}")
    cluster.ask("POST", "/_refresh")
    cluster.ask("POST", "/_flush")
    cluster.wait_for_green()


def draw_searches(count: int) -> list[Search]:
    draw, searches = random.Random(3), []
    for tenant in draw.choices(TENANTS, zipf(len(TENANTS)), k=count):
        target = draw.choice([
            f"/logs-{tenant}-*/_search",
            f"/*-{tenant}*/_search",
            f"/{tenant}/_search",
            f"/shop-{tenant},catalog/_search",
            f"/*-{tenant}*,-logs-*-1,catalog/_search",
            f"/users,shop-{tenant}/_search?routing=u{draw.randrange(100)}"])
        body = {"_source": False, "track_total_hits": True, "query": {"function_score": {
            "query": {"match": {"text": " ".join(draw.sample(WORDS, 2))}},
            "field_value_factor": {"field": "rank"}, "boost_mode": "replace"}}}
        searches.append(Search(target, json.dumps(body)))
    return searches


def access_log(searches: list[Search]) -> str:
    """In the Common Log Format, as a proxy would write it."""
    return "".join(f'192.0.2.1 - - [01/Mar/2026:10:{i // 60:02}:{i % 60:02} +0000] '
                   f'"POST {search.target} HTTP/1.1" 200 -\n' for i, search in enumerate(searches))
