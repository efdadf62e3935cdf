"""Runs the routers of routers.tsv on a case, checks their routes, and times them."""
import re
from collections.abc import Iterator
from pathlib import Path

from .settings import HERE, STAGES, TIMING_ROUNDS
from .steps import Failure, Step, execute, from_commands, shell
from .tables import as_tsv, lines, rows
from .workloads import Case, users_command, watch_files_of

ROUTERS = {row["name"]: row for row in rows(HERE / "routers.tsv")
           if row["name"] != "yours" or "ROUTER" in STAGES}


def plan(case: Case, cover: str) -> Step:
    return shell(f"{case.folder}/{cover}.plan",
                 f"gcpa -q -p {case.placement} --cover {cover} --seed {case.seed} {case.clusters}")


def command(case: Case, router: str) -> str:
    """In the flags of a router, COVER.plan is the case's plan from `gcpa --cover COVER`."""
    if router == "yours":
        return users_command("ROUTER", case.placement, case.live, history=case.history)
    flags = re.sub(r"(\w+)\.plan", lambda found: plan(case, found[1]).name,
                   ROUTERS[router]["flags"])
    return f"rtroute -q -p {case.placement} {flags} --seed {case.seed} {case.live}"


def routes(case: Case, router: str) -> Step:
    name = f"{case.folder}/{router}.routes"
    if router != "yours":
        return shell(name, command(case, router))

    # The checks refuse routes that leave out a query or an item, or call an item unserved.
    reference = routes(case, "ngreedy")
    recipe = (f"{command(case, router)} >{name}\n"
              f"evaluate -p {case.placement} --pairwise {reference} {name} >/dev/null")

    def route_and_check() -> None:
        execute(recipe)
        for number, line in enumerate(lines(name), start=1):
            if not line.startswith("#") and any(line.split("\t")[2:]):
                raise Failure(f"{name}:{number}: an item is unserved")

    return watch_files_of("ROUTER", from_commands(name, recipe, route_and_check))


def evaluated(case: Case, routers: list[str], name: str = "evaluated", flags: str = "") -> Step:
    labelled = " ".join(f"{router}={routes(case, router)}" for router in routers)
    return shell(f"{case.folder}/{name}.tsv",
                 f"evaluate -p {case.placement} {flags}--format tsv {labelled}")


def ns_per_query(routed: Path) -> float | None:
    """From the lines `# timing queries=N route_ns=T`, if there are any."""
    totals = {"queries": 0.0, "route_ns": 0.0}
    for line in lines(routed):
        if line.startswith("# timing"):
            for key, value in re.findall(r"\b(queries|route_ns)=(\d[\d.e+]*)", line):
                totals[key] += float(value)
    return totals["route_ns"] / totals["queries"] if totals["queries"] else None


def timed(folder: str, heading: str, cases: dict[int, Case], routers: list[str]) -> Step:
    """The routers take turns, so that a slow moment of the machine does not fall on one alone.

    The table has a row for each turn, and the key of its case under `heading`.
    """
    name, routed = f"{folder}/times.tsv", Path(folder, "timed")
    ours = " --threads 1 --timing --plain"
    turns = [(key, router, f"{command(case, router)}{'' if router == 'yours' else ours} >{routed}")
             for key, case in cases.items() for router in routers]

    def take_turns() -> Iterator[dict[str, object]]:
        untimed = {key for key, case in cases.items() if "yours" in routers
                   and ns_per_query(Path(case.folder, "yours.routes")) is None}
        for key, router, turn in turns * TIMING_ROUNDS:
            if router != "yours" or key not in untimed:
                execute(turn)
                yield {"name": router, heading: key, "ns_per_query": ns_per_query(routed)}
        routed.unlink()

    def write() -> None:
        Path(name).write_text(as_tsv(take_turns()))

    recipe = "\n".join([f"# {TIMING_ROUNDS} rounds of:", *(turn for _, _, turn in turns)])
    step = from_commands(name, recipe, write)
    step.needs = [*step.needs, *(evaluated(case, routers) for case in cases.values())]
    step.alone, step.notice = True, f"time the routers for {name}"
    return step
