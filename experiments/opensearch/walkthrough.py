"""Runs the commands of the operators' page on real OpenSearch nodes, checks what they do, and
reports what they gain."""
import argparse
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from types import FrameType

import oracle
import tenants
from nodes import Cluster, Failure, NoServer, running
from replay import Case, Replayer, Timings, table

HISTORY = 400  # searches; the page learns from as many
PAUSE = 0.02  # seconds for which the slow node stops, and then runs
STARTED = time.monotonic()


@dataclass(frozen=True)
class Size:
    nodes: int
    documents: int
    requests: int  # that the oracle answers
    live: int  # searches after the history
    warm_up: int  # passes over them
    rounds: int


FULL = Size(nodes=6, documents=20000, requests=500, live=600, warm_up=2, rounds=5)
QUICK = Size(nodes=3, documents=8000, requests=200, live=60, warm_up=1, rounds=1)


def say(text: str) -> None:
    print(f"opensearch: {time.monotonic() - STARTED:3.0f} s: {text}", flush=True)


class Page:
    """The commands of the page, run in a folder. What they print goes to its transcript."""

    def __init__(self, path: Path, folder: Path, server: str) -> None:
        self.text, self.folder = path.read_text("utf-8"), folder
        self.environment = {**os.environ, "SERVER": server, "no_proxy": "127.0.0.1"}

    def commands(self, heading: str) -> str:
        section = self.text.partition(f"\n## {heading}\n")[2].partition("\n## ")[0]
        blocks = re.findall(r"^```(?:ba)?sh\n(.*?)^```", section, re.DOTALL | re.MULTILINE)
        if not blocks:
            raise Failure(f"the page has no commands under '{heading}'")
        return "".join(blocks)

    def run(self, commands: str) -> None:
        done = subprocess.run(["bash", "-euo", "pipefail", "-c", commands], cwd=self.folder,
                              env=self.environment, stdin=subprocess.DEVNULL, encoding="utf-8",
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        with open(self.folder / "transcript.txt", "a", encoding="utf-8") as transcript:
            print(commands, done.stdout, sep="\n", file=transcript)
        if done.returncode:
            raise Failure(f"these commands failed:\n{commands}{done.stdout}")

    def follow(self, heading: str) -> None:
        self.run(self.commands(heading))

    def lines(self, name: str) -> list[str]:
        return (self.folder / name).read_text("utf-8").splitlines()

    def preferences(self, placement: str) -> list[str]:
        self.run(self.commands("Route by cover").replace("now.txt", placement))
        return self.lines("preferences.txt")


def check_cluster(cluster: Cluster, placement: list[str], documents: int) -> None:
    """Asks the server itself, so that a fault of the import cannot hide one of the moves."""
    cluster.wait_for_green()
    planned = sorted((item, node) for item, *nodes in map(shlex.split, placement) for node in nodes)
    copies = cluster.ask("GET", "/_cat/shards?format=json")
    found = sorted((f"{copy['index']}/{copy['shard']}", copy["node"]) for copy in copies)
    if found != planned:
        raise Failure(f"the cluster and the plan differ in {sorted(set(found) ^ set(planned))}")
    cluster.ask("POST", "/_refresh")
    for kind in "_primary", "_replica":
        if (count := cluster.ask("GET", f"/_count?preference={kind}")["count"]) != documents:
            raise Failure(f"the {kind[1:]} shards hold {count} documents, not {documents}")


def take_turns(replayer: Replayer, cases: list[Case], size: Size, turn: int) -> None:
    """Each round has its own searches, its own slow node, and the other order of the cases. The
    untimed searches before a case let the server's adaptive choice settle."""
    share = size.live // size.rounds
    numbers = range(turn * share, (turn + 1) * share)
    cases = cases[::-1] if turn % 2 else cases
    for case in cases:
        spans = [replayer.nodes_touched(case, number) for number in numbers]
        if case.preferences and spans != [case.preferences[n].count(",") + 1 for n in numbers]:
            raise Failure(f"{case.name}: a search touched other nodes than those of its cover")
        case.spans += spans
    for case in cases + cases[::-1]:
        replayer.time(case, numbers, case.healthy)
    with replayer.cluster.slowed(1 + turn % (size.nodes - 1), PAUSE):
        for case in cases:
            replayer.time(case, numbers[:share // 4], Timings())
            replayer.time(case, numbers, case.slowed)


def walk(cluster: Cluster, page: Page, size: Size) -> list[Case]:
    oracle.check(cluster, page.folder / "oracle", size.requests)
    say(f"genqueries agrees with _search_shards on {size.requests} requests")

    tenants.load(cluster, size.documents)
    documents = sum(count for _, count in tenants.plan_indices(size.documents).values())
    searches = tenants.draw_searches(HISTORY + size.live)
    (page.folder / "access.log").write_text(tenants.access_log(searches))
    for heading in "Save", "Measure", "Plan the moves":
        page.follow(heading)
    now, new = page.lines("now.txt"), page.lines("new.txt")
    if len(page.lines("live.txt")) != size.live:
        raise Failure("the page did not measure all searches after the history")
    check_cluster(cluster, now, documents)
    moves = "".join(page.lines("moves.json")).count('"move"')
    say(f"{documents} documents in {len(now)} shards; the plan moves {moves} copies")

    before = [Case("the server's own", []), Case("covers", page.preferences("now.txt"))]
    after = [Case("the server's own, after the moves", []),
             Case("covers, after the moves", page.preferences("new.txt"))]
    replayer = Replayer(cluster, searches[HISTORY:])
    for case in before * size.warm_up:
        replayer.time(case, range(size.live), Timings())
    for turn in range(size.rounds):
        take_turns(replayer, before, size, turn)
        page.follow("Apply")
        check_cluster(cluster, new, documents)
        take_turns(replayer, after, size, turn)
        page.follow("Undo")
        check_cluster(cluster, now, documents)
        say(f"round {turn + 1} of {size.rounds}: applied and undone, with the same hits throughout")
    return before + after


def leave(number: int, _: FrameType | None) -> None:
    """Unwinds, which stops the nodes. A second signal must not cut that short."""
    for each in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
        signal.signal(each, signal.SIG_IGN)
    sys.exit(128 + number)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true",
                        help="three nodes and few searches; no server to be had is no failure")
    parser.add_argument("page", type=Path)
    parser.add_argument("results", type=Path, help="a folder, which is emptied first")
    arguments = parser.parse_args()
    size, folder = QUICK if arguments.quick else FULL, arguments.results
    for each in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
        signal.signal(each, leave)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)

    try:
        say(f"starting {size.nodes} nodes")
        with running(size.nodes, folder) as cluster:
            say(f"OpenSearch {cluster.ask('GET', '/')['version']['number']} is at {cluster.url}")
            report = table(walk(cluster, Page(arguments.page, folder, cluster.url), size))
    except NoServer as reason:
        print(f"opensearch: not run, since there is no server: {reason}", file=sys.stderr)
        sys.exit(0 if arguments.quick else 1)
    except Failure as reason:
        sys.exit(f"opensearch: {reason}")
    (folder / "report.md").write_text(report + "\n")
    print(f"\n{report}\n\nThe files, and what the commands printed, are in {folder}.")


if __name__ == "__main__":
    main()
