"""Runs the routers of routers.tsv on a case, checks their routes, and times them."""
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from .settings import HERE, STAGES, TIMING_ROUNDS
from .steps import Failure, Step, execute, from_commands, shell
from .tables import as_tsv, lines, names, rows
from .workloads import OWN_FORM, Case, simple_entropy, thresholds, users_command, watch_files_of

ROUTERS = {row["name"]: row for row in rows(HERE / "routers.tsv")}

# The thresholds of the tight reading, in data/paper-readings.tsv.
TIGHT = (0.5, 0.6)


def yours() -> list[str]:
    return ["yours"] if STAGES["ROUTER"]() else []


def all_routers() -> list[str]:
    """Those of the paper's comparison. Only a study has `any-replica`."""
    return [name for name in ROUTERS if name not in ("any-replica", "yours")] + yours()


def is_offline(router: str) -> bool:
    return ROUTERS[router]["command"].startswith("gcpa")


def plan(case: Case, cover: str) -> Step:
    name = f"{case.folder}/{cover}.plan"
    arguments = ("-p", case.placement, "--cover", cover, "--seed", case.seed, case.clusters)
    if STAGES["PLANNER"]():
        return watch_files_of("PLANNER", shell(name, users_command("PLANNER", *arguments)))
    return shell(name, f"gcpa -q {' '.join(map(str, arguments))}")


def known_clusters(case: Case, kind: str) -> Step:
    """These are always made by `cluster`, which keeps the live queries last."""
    return simple_entropy(case.known, *(TIGHT if kind == "tight" else thresholds(**case.thetas)))


def command(case: Case, router: str) -> str:
    """In a router's command, COVER.plan is the case's plan from `gcpa --cover COVER`, and
    KIND.clusters has all its known queries."""
    if router == "yours":
        return users_command("ROUTER", case.placement, case.live, history=case.history)
    start = re.sub(r"(\w+)\.plan", lambda found: plan(case, found[1]).name,
                   ROUTERS[router]["command"])
    start = re.sub(r"(\w+)\.clusters", lambda found: known_clusters(case, found[1]).name, start)
    live = "" if is_offline(router) else f" {OWN_FORM} {case.live}"
    return f"{start} -q -p {case.placement} --seed {case.seed}{live}"


def routes(case: Case, router: str) -> Step:
    name = f"{case.folder}/{router}.routes"
    if is_offline(router):
        return shell(name, f"{command(case, router)} --plain | tail -n $(wc -l <{case.live})")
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


def spans_of(routed: Step) -> list[int]:
    return [len(names(line.partition("\t")[0])) for line in lines(routed)
            if not line.startswith("#")]


def ns_per_query(routed: Path) -> float | None:
    """From the lines `# timing queries=N route_ns=T`, if there are any."""
    totals = {"queries": 0.0, "route_ns": 0.0}
    for line in lines(routed):
        if line.startswith("# timing"):
            for key, value in re.findall(r"\b(queries|route_ns)=(\d[\d.e+]*)", line):
                totals[key] += float(value)
    return totals["route_ns"] / totals["queries"] if totals["queries"] else None


def timing_flags(router: str) -> str:
    """Of our own tools, only the last line is kept."""
    if router == "yours":
        return ""
    return f"{'' if is_offline(router) else ' --threads 1'} --timing --plain | tail -n 1"


def timed(folder: str, heading: str, cases: Mapping[str, Case], routers: list[str]) -> Step:
    """The routers take turns, so that a slow moment of the machine does not fall on one alone.

    The table has a row for each turn, and the key of its case under `heading`.
    """
    name, routed = f"{folder}/times.tsv", Path(folder, "timed")
    rounds = TIMING_ROUNDS()
    turns = [(key, router, f"{command(case, router)}{timing_flags(router)} >{routed}")
             for key, case in cases.items() for router in routers]

    def take_turns() -> Iterator[dict[str, object]]:
        untimed = {key for key, case in cases.items() if "yours" in routers
                   and ns_per_query(Path(case.folder, "yours.routes")) is None}
        for key, router, turn in turns * rounds:
            if router != "yours" or key not in untimed:
                execute(turn)
                yield {"name": router, heading: key, "ns_per_query": ns_per_query(routed)}
        routed.unlink()

    def write() -> None:
        Path(name).write_text(as_tsv(take_turns()))

    recipe = "\n".join([f"# {rounds} rounds of:", *(turn for _, _, turn in turns)])
    step = from_commands(name, recipe, write)
    step.needs = [*step.needs, *(evaluated(case, routers) for case in cases.values())]
    step.alone, step.notice = True, f"time the routers for {name}"
    return step
