"""Checks genqueries --searches against the server's own answer, on seeded requests."""
import json
import random
import subprocess
from pathlib import Path
from typing import Any
from urllib.parse import quote

from nodes import Cluster, Failure
from page import Page

SHARDS = {"logs-1": 2, "logs-2": 3, "logs-old": 1, "shop": 5, "shop-eu": 7, "café😀": 4, "a+b": 2,
          ".audit": 3, ".logs-x": 2, "odd": 3, "parted": 4, "logs-shut": 1, "shop-hidden": 1}
STREAM, CLOSED, HIDDEN = "logs-live", "logs-shut", "shop-hidden"
SETTINGS: dict[str, dict[str, Any]] = {
    "shop": {"blocks.write": True},  # so that it can be split
    "odd": {"number_of_routing_shards": 30},
    "parted": {"routing_partition_size": 2},
    HIDDEN: {"hidden": True},
}
RESIZED = {"split": ("_split", "shop", 10), "shrunk": ("_shrink", "split", 2)}
ALIASES: list[dict[str, Any]] = [
    {"alias": "recent", "indices": ["logs-1", "logs-2"]},
    {"alias": "logs-and-shop", "indices": ["logs-old", "shop"]},
    {"alias": "shop-u1", "indices": ["shop", "shop-eu"], "routing": "u1"},
    {"alias": "buyers", "indices": ["shop"], "search_routing": "u2,u3", "index_routing": "u2"},
    {"alias": "cheap", "indices": ["shop-eu"], "filter": {"match_all": {}}},
    {"alias": "past", "indices": ["logs-old", CLOSED]},
    {"alias": "trail", "indices": [".audit"]},
    {"alias": ".secret", "indices": ["café😀"], "is_hidden": True},
]
NAMES: list[str] = [*SHARDS, *RESIZED, *(alias["alias"] for alias in ALIASES), STREAM]
ROUTINGS = ["u1", "u2", "u3", "42", "two words", "a+b", "żółw", "😀", "x😀y", "a/b&c=d"]
OPTIONS = ["ignore_unavailable=true", "allow_no_indices=false", "expand_wildcards=all",
           "expand_wildcards=open,hidden", "expand_wildcards=open", "preference=_shards:0,2",
           "preference=_shards:1%7C_local", "preference=session7"]


def create_indices(cluster: Cluster) -> None:
    """All are on one node, as shrinking needs."""
    for index, count in SHARDS.items():
        cluster.ask("PUT", "/" + quote(index), {
            "settings": {"number_of_shards": count, "number_of_replicas": 0,
                         "routing.allocation.require._name": cluster.names[0],
                         "hidden": index[0] == ".", **SETTINGS.get(index, {})},
            "mappings": {"_routing": {"required": index == "parted"}}})
    for index, (action, source, count) in RESIZED.items():
        cluster.wait_for_green()
        cluster.ask("POST", f"/{source}/{action}/{index}", {
            "settings": {"index.number_of_shards": count, "index.number_of_replicas": 0}})
    cluster.ask("POST", "/_aliases", {"actions": [{"add": alias} for alias in ALIASES]})
    cluster.ask("POST", f"/{CLOSED}/_close")
    cluster.ask("PUT", "/_index_template/stream", {
        "index_patterns": [STREAM], "data_stream": {},
        "template": {"settings": {"number_of_shards": 2, "number_of_replicas": 0}}})
    cluster.ask("PUT", f"/_data_stream/{STREAM}")
    cluster.ask("POST", f"/{STREAM}/_rollover")
    cluster.wait_for_green()


def draw_part(draw: random.Random, first: bool) -> str:
    name = draw.choice(NAMES) if draw.random() < 0.95 else draw.choice(["gone", "_all", ""])
    start, end = sorted(draw.randrange(len(name) + 1) for _ in range(2))
    part = draw.choice([name, name, name, name[:end] + "*", name[:end] + "*", "*" + name[start:],
                        name[:start] + "*" + name[end:], "*" + name[start:end] + "*"])
    return "-" + part if draw.random() < (0.02 if first else 0.3) else part


def draw_request(draw: random.Random) -> str:
    """A path and its parameters."""
    parts = [draw_part(draw, i == 0) for i in range(draw.choice([1, 1, 2, 2, 3, 4]))]
    expression = ",".join(parts) if draw.random() < 0.92 else draw.choice(["", "_all", "*"])
    path = "/" + quote(expression, safe=draw.choice(["", ",*+"])) if expression else ""
    parameters = draw.sample(OPTIONS, 1) if draw.random() < 0.3 else []
    if draw.random() < 0.5:
        values = [*draw.sample(ROUTINGS, draw.choice([1, 1, 2])), f"k{draw.getrandbits(30)}"]
        routing = quote(",".join(values[:draw.choice([-1, -1, 3])]), safe=",")
        parameters.append("routing=" + routing.replace("%20", draw.choice(["%20", "+"])))
    return path + "/_search" + ("?" if parameters else "") + "&".join(parameters)


def shards_by_server(cluster: Cluster, request: str) -> list[str]:
    """No shards if the server refuses. A profile names each shard as [NODE][INDEX][SHARD]."""
    status, answer = cluster.send("POST", request, '{"profile": true}')
    if status not in (200, 400, 404):
        raise Failure(f"{request} gave {status}: {answer.decode()}")
    shards = json.loads(answer).get("profile", {}).get("shards", [])
    return sorted("/".join(shard["id"][1:-1].split("][")[1:]) for shard in shards)


def shards_by_tool(folder: Path, request: str) -> list[str]:
    done = subprocess.run(["genqueries", "--plain", "--searches", "-", "-p", "now.txt",
                           "--aliases", "cat-aliases.txt", "--indices", "indices.txt"], cwd=folder,
                          capture_output=True, input=f"GET {request}\n", encoding="utf-8")
    if done.returncode and "whose shards can be told" not in done.stderr:
        raise Failure(f"genqueries failed on {request}: {done.stderr}")
    return sorted(done.stdout.split())


def check(cluster: Cluster, page: Page, count: int) -> None:
    """Leaves in the page's folder what the server said. The cluster is empty before and after."""
    create_indices(cluster)
    page.follow("Save")
    draw = random.Random(1)
    with open(page.folder / "answers.tsv", "w", encoding="utf-8") as answers:
        for _ in range(count):
            request = draw_request(draw)
            expected = shards_by_server(cluster, request)
            print("GET " + request, " ".join(expected), sep="\t", file=answers)
            if (found := shards_by_tool(page.folder, request)) != expected:
                raise Failure(f"{request} reads {expected}, not {found}")
    cluster.ask("DELETE", f"/_data_stream/{STREAM}")
    cluster.ask("DELETE", "/" + quote(",".join([*SHARDS, *RESIZED])))
