"""Made-up indices of uneven size, and searches over several of them. Each tenant has logs and a
shop, and all share a catalog and their users."""
import json
import random
from dataclasses import dataclass

from nodes import Cluster, Failure

TENANTS = ["acorn", "birch", "cedar", "dune", "elm", "fern", "grove", "heath"]
WORDS = [f"w{number}" for number in range(500)]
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


def load(cluster: Cluster, documents: int) -> None:
    """Leaves the placement to the server. Each document has a rank of its own, which is its score,
    so that all copies of a shard give the same hits in the same order."""
    draw, weights, lines = random.Random(2), zipf(len(WORDS)), []
    ranks = iter(draw.sample(range(1, documents + 1), documents))
    for index, (shards, count) in plan_indices(documents).items():
        cluster.ask("PUT", f"/{index}?wait_for_active_shards=0", {
            "settings": {"number_of_shards": shards, "number_of_replicas": 1,
                         "refresh_interval": -1},
            "mappings": {"properties": {"text": {"type": "text"}, "rank": {"type": "integer"}}}})
        for number in range(count):
            routing = {"routing": f"u{number % 100}"} if index == "users" else {}
            text = " ".join(draw.choices(WORDS, weights, k=30))
            lines += [json.dumps({"index": {"_index": index, "_id": number, **routing}}),
                      json.dumps({"text": text, "rank": next(ranks)})]
    cluster.ask("POST", "/_aliases", {"actions": [
        {"add": {"alias": tenant, "indices": [f"logs-{tenant}-2", f"shop-{tenant}"]}}
        for tenant in TENANTS]})
    cluster.wait_for_green()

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
