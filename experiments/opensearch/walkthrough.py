"""Runs the commands of the operators' page on real OpenSearch nodes, checks what they do, and
reports what they gain."""
import argparse
import shlex
import shutil
import signal
import sys
import time
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from types import FrameType

import oracle
import tenants
from nodes import Cluster, Failure, NoServer, running
from page import Page
from proxy import Proxy
from replay import Case, Replayer, Timings, report

HISTORY = 2400  # searches; the page learns from as many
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
    luck: int  # standard deviations by which a count of reads may be off


FULL = Size(nodes=6, documents=20000, requests=500, live=600, warm_up=2, rounds=5, luck=1)
QUICK = Size(nodes=3, documents=4000, requests=120, live=60, warm_up=1, rounds=1, luck=3)


def say(text: str) -> None:
    print(f"opensearch: {time.monotonic() - STARTED:3.0f} s: {text}", flush=True)


def check_cluster(cluster: Cluster, placement: list[str]) -> None:
    """Asks the server itself, so that a fault of the import cannot hide one of the moves."""
    cluster.wait_for_green()
    planned = sorted((item, node) for item, *nodes in map(shlex.split, placement) for node in nodes)
    copies = cluster.ask("GET", "/_cat/shards?format=json")
    found = sorted((f"{copy['index']}/{copy['shard']}", copy["node"]) for copy in copies)
    if found != planned:
        raise Failure(f"the cluster and the plan differ in {sorted(set(found) ^ set(planned))}")


def move(cluster: Cluster, page: Page, commands: str, goal: str) -> None:
    """Runs commands that lead to a placement, and checks that each copy has its documents."""
    def documents() -> list[tuple[str, str, str]]:
        cluster.ask("POST", "/_refresh")
        copies = cluster.ask("GET", "/_cat/shards?format=json")
        return sorted((copy["index"], copy["shard"], copy["docs"]) for copy in copies)

    before = documents()
    page.run(commands)
    check_cluster(cluster, page.lines(goal))
    if documents() != before:
        raise Failure(f"some copies have other documents after the moves to {goal}")


def take_turns(replayer: Replayer, cases: list[Case], size: Size, turn: int) -> None:
    """Each round has its own searches, its own slow node, and the other order of the cases. The
    untimed searches before a case let the server's adaptive choice settle."""
    share = size.live // size.rounds
    numbers = range(turn * share, (turn + 1) * share)
    cases = cases[::-1] if turn % 2 else cases
    for case in cases:
        replayer.count_reads(case, numbers, table_is_fresh=True)
    for case in cases + cases[::-1]:
        replayer.time(case, numbers, case.healthy)
    with replayer.cluster.slowed(1 + turn % (size.nodes - 1), PAUSE):
        for case in cases:
            replayer.time(case, numbers[:share // 4], Timings())
            replayer.time(case, numbers, case.slowed)


def check_reads(before: Case, after: Case, luck: int) -> None:
    """Both counts are samples, so the busiest node may be above the old one by chance. It can vary
    by about the square root of its reads, in either count."""
    old, new = max(before.reads.values()), max(after.reads.values())
    if new > old + luck * (2 * old) ** 0.5:
        raise Failure(f"a node has {new} shard reads after the moves, and none had over {old}")


def race(replayer: Replayer, page: Page, size: Size, proxies: list[Proxy]) -> list[Case]:
    """Times each way to route, before and after the moves. It ends after them."""
    cluster, (plain, old, new) = replayer.cluster, proxies
    before = [Case("the server's own", plain), Case("covers", old)]
    after = [Case("the server's own, after the moves", plain), Case("covers, after the moves", new)]
    for case in before * size.warm_up:
        replayer.time(case, range(size.live), Timings())
    for turn in range(size.rounds):
        if turn:
            move(cluster, page, page.blocks("Undo"), "old.txt")
        take_turns(replayer, before, size, turn)
        move(cluster, page, page.blocks("Apply"), "new.txt")
        if not turn:
            page.follow("Route by cover")
            new.reload(page)
        take_turns(replayer, after, size, turn)
        say(f"round {turn + 1} of {size.rounds}: every wave was accepted, and no hit changed")
    return before + after


def live_on(replayer: Replayer, page: Page, size: Size, proxy: Proxy) -> list[Case]:
    """Changes the cluster under the proxy's table. Between changes, every search must work."""
    cluster, numbers, cases = replayer.cluster, range(size.live), []

    def search(after: str, table_is_fresh: bool = False) -> None:
        cases.append(Case(after, proxy))
        replayer.count_reads(cases[-1], numbers, table_is_fresh)
        say(f"no search failed after {after}")

    with replayer.meanwhile(proxy):
        tenants.roll_over(cluster)
    search("a rollover")

    # The loop learns from the history alone, and must not reload the machine's own nginx.
    page.run("cp history.log access.log")
    move(cluster, page, "nginx() { :; }\n" + page.blocks("Keep the gain"), "new.txt")
    proxy.reload(page)
    search("the loop", table_is_fresh=True)

    with replayer.meanwhile(proxy):
        move(cluster, page, page.blocks("Undo"), "old.txt")
        cluster.stop_node(1)
        cluster.ask("GET", f"/_cluster/health?wait_for_nodes={size.nodes - 1}&timeout=280s")
    search("an undo and a stopped node")
    say(f"the changes interrupted {replayer.interrupted} of {replayer.sent_meanwhile} searches, "
        "and the preference failed none")
    failures = replayer.count_strict_failures(cases[-1], numbers[:QUICK.live])
    if not failures:
        raise Failure("not even _only_nodes fails, so the changes tested nothing")
    say(f"with _only_nodes, {failures} of {QUICK.live} would fail")
    return cases


def walk(cluster: Cluster, path: Path, folder: Path, size: Size) -> str:
    oracle.check(cluster, Page(path, folder / "oracle", cluster.url), size.requests)
    say(f"genqueries agrees with the server's profiles on {size.requests} requests")

    tenants.load(cluster, size.documents)
    searches = tenants.draw_searches(HISTORY + size.live)
    page = Page(path, folder, cluster.url)
    (folder / "access.log").write_text(tenants.access_log(searches))
    for heading in "Save", "Measure", "Route by cover", "Plan the moves":
        page.follow(heading)
    if len(page.lines("live.txt")) != size.live:
        raise Failure("the page did not measure all searches after the history")
    check_cluster(cluster, page.lines("now.txt"))
    page.run("mkdir recording && cp access.log cat-*.txt *.json recording")
    moves = page.run("place --from old.txt --export moves new.txt --plain").count("\n")
    say(f"the plan moves {moves} copies of {len(page.lines('now.txt'))} shards")

    with ExitStack() as stack:
        proxies = [stack.enter_context(Proxy(page, cluster, folder / f"nginx-{name}"))
                   for name in ("plain", "old", "new")]
        proxies[1].reload(page)
        replayer = Replayer(cluster, searches[HISTORY:])
        timed = race(replayer, page, size, proxies)
        later = live_on(replayer, page, size, proxies[2])
    tables = report(timed, later)
    (folder / "report.md").write_text(tables + "\n")
    check_reads(timed[0], timed[-1], size.luck)
    return tables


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
            tables = walk(cluster, arguments.page, folder, size)
    except NoServer as reason:
        print(f"opensearch: not run, since there is no server: {reason}", file=sys.stderr)
        sys.exit(0 if arguments.quick else 1)
    except Failure as reason:
        sys.exit(f"opensearch: {reason}")
    print(f"\n{tables}\n\nThe files, and what the commands printed, are in {folder}.")


if __name__ == "__main__":
    main()
