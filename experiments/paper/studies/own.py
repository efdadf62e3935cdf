"""`make study`: what routing and moving data would gain on the user's own log."""
import random
import re
import statistics
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from matplotlib.figure import Figure

from .. import settings
from ..plots import COLOURS, Section, one_panel, plot
from ..routing import evaluated, timed, yours
from ..steps import Failure, Step, execute, from_commands, python, shell
from ..tables import NewRows, Row, cell, column, grouped, lines, rows, table
from ..workloads import HISTORY_PERCENT, OWN_FORM, SAFE, Case, clustered, quoted, split
from .comparison import SPAN, TIME, draw_router_bars, tabulate_spans, tabulate_times
from .drift import tabulate_windows, time_axes

STUDIED_ROUTERS = ["any-replica", "baseline", "better-baseline", "ngreedy", "gcpa_bg-fast-letter",
                   "gcpa_bg-fast-pruned", "greedy", "optimal"]

# The three ways to serve the queries.
WAYS = {"today": {"label": "today: any replica", "color": "#7f7f7f"},
        "routed": {"label": "routed", "color": "#009e73"},
        "moved": {"label": "moved and routed", "color": COLOURS[0]}}

FEWEST_QUERIES, QUICK_QUERIES = 10, 6000
USUAL_SPARE = 0.05  # tried beside none, unless SPARE names another
DRAWS = 3  # of machines that are down


@dataclass
class Study:
    case: Case
    change: Step  # the one proposed
    proposal: Step
    sections: dict[str, Section]


def read_with_hint(recipe: str) -> None:
    """A tool has given its own message, which may advise a flag."""
    try:
        execute(recipe)
    except Failure as error:
        raise Failure(f"{error}\nminspan: flags for reading the log go in READ_FLAGS") from None


def start() -> tuple[Step, Path]:
    """The placement to start from, and the log."""
    log, placement = settings.LOG(), settings.PLACEMENT()
    if not log:
        raise Failure("give a log of queries: make study QUERIES=LOG [PLACEMENT=MAP]")
    if placement:
        return shell("placement", f"cat {quoted(placement)}"), log
    zones = settings.TABLES["zones"]()
    shape = (f"--machines {settings.MACHINES()} --replicas {settings.REPLICAS()}"
             + (f" --zones {quoted(zones)}" if zones else ""))
    recipe = f"place -q {shape} {settings.READ_FLAGS()} {quoted(log)} >placement"
    return from_commands("placement", recipe, lambda: read_with_hint(recipe)), log


def read_log(placement: Step, log: Path) -> Step:
    """The second field of a route is its query, in minspan's own form whatever the file's was."""
    first = f" | sed -n 1,{QUICK_QUERIES}p" if settings.QUICK else ""
    users = settings.PLACEMENT()  # for a message to name it
    recipe = (f"rtroute -p {quoted(users) if users else placement} -a any-replica --plain "
              f"{settings.READ_FLAGS()} {quoted(log)} | cut -f2 | sed '/^$/d'{first} >queries.txt")

    def read_and_count() -> None:
        read_with_hint(recipe)
        count = sum(map(bool, lines("queries.txt")))
        if count < FEWEST_QUERIES:
            raise Failure(f"a study needs {FEWEST_QUERIES} queries, and {log} has {count}")

    step = from_commands("queries.txt", recipe, read_and_count)
    step.notice = f"read {log}"
    return step


def notes_of(placement: Step) -> str:
    return Path(placement).with_name("notes.txt").read_text(encoding="utf-8", errors="replace")


def refused(placement: Step) -> bool:
    return not Path(placement).stat().st_size


def share_moved(placement: Step) -> float:
    found = re.search(r"moved: ([\d.]+)%", notes_of(placement))
    assert found, "place ends with a note on the data moved"
    return float(found[1]) / 100


def changed(case: Case, moves: float, spare: float) -> Step:
    """It stays empty if place refuses."""
    folder = f"moves/{moves:g}-spare-{spare:g}"
    flags = [f"--max-moves {moves:g}", f"--spare {spare:g}" if spare else "", SAFE,
             *(f"--{flag} {quoted(path)}" for flag, variable in settings.TABLES.items()
               if (path := variable())), settings.PLACE_FLAGS()]
    return shell(f"{folder}/placement.txt",
                 f"(place --plain --from {case.placement} --history {case.history} {OWN_FORM} "
                 f"{' '.join(filter(None, flags))} 2>{folder}/notes.txt || [ $? -le 2 ])",
                 f"move up to {100 * moves:g}% of the data"
                 + (f", with {100 * spare:g}% more storage" if spare else ""))


def accepted(change: Step) -> Step:
    """The same placement, once it is known to be there."""
    def check_and_copy() -> None:
        if refused(change):
            raise Failure(f"place refuses the change:\n{notes_of(change)}"
                          "minspan: MOVES sets its --max-moves, and PLACE_FLAGS adds other flags")
        execute(recipe)

    recipe = f"cp {change} proposal.txt"
    return from_commands("proposal.txt", recipe, check_and_copy)


def draw_routers(figure: Figure, data: list[Row]) -> None:
    figure.set_figheight(3.2)
    left, right = figure.subplots(1, 2, sharey=True)
    for axes, measure, label, digits in [(left, "span", SPAN, 2), (right, "ns", TIME, 0)]:
        draw_router_bars(axes, [row for row in data if row["measure"] == measure], digits)
        axes.set(xlabel=label, xmargin=0.15)


def tabulate_routers(evaluation: Step, turns: Step) -> NewRows:
    tables = {"span": tabulate_spans([evaluation]), "ns": tabulate_times(turns)}
    return [dict(row, measure=measure) for measure, some in tables.items() for row in some]


def routers(case: Case) -> Section:
    names = STUDIED_ROUTERS + yours()
    data = table("routers", tabulate_routers, evaluated(case, names),
                 timed("routers", "seed", {str(case.seed): case}, names))
    return Section(
        "The routers",
        "No data moves here. <em>Any replica</em> reads each item from a random machine that has "
        "it. The baselines and N_Greedy are the rivals of GCPA, which reuses covers made for the "
        "history. <em>Optimal</em> looks for the fewest machines, and is the router of all that "
        "follows. Times are for one thread.", [plot(data, draw_routers)])


def tabulate_moves(unmoved: Step, changes: dict[tuple[float, float], tuple[Step, Step]]) -> NewRows:
    """A line for each amount of spare storage, which starts where nothing has moved."""
    start = cell(unmoved, "mean_span", name="optimal")
    return [{"spare": spare, "allowed": moves, "moved": moved, "span": span}
            for spare, moves, moved, span in sorted([
                *((spare, 0.0, 0.0, start) for spare in {spare for _, spare in changes}),
                *((spare, moves, share_moved(placement), cell(evaluation, "mean_span"))
                  for (moves, spare), (placement, evaluation) in changes.items()
                  if not refused(placement))])]


def draw_moves(figure: Figure, data: list[Row], proposed: tuple[float, float]) -> None:
    axes = one_panel(figure, "", "share of the stored data that is copied (%)", SPAN)
    for spare, some in grouped(data, "spare").items():
        axes.plot([100 * share for share in column(some, "moved")], column(some, "span"), "o-",
                  label=f"{100 * float(spare):g}% more storage, for more replicas" if float(spare)
                  else "the same storage")
    *_, row = (row for row in data if (float(row["allowed"]), float(row["spare"])) == proposed)
    axes.plot(100 * float(row["moved"]), float(row["span"]), "o", markersize=12, color="black",
              markerfacecolor="none", label="the change proposed")
    axes.set_ylim(0, 1.1 * max(column(data, "span")))
    axes.legend(loc="lower left")


def moves(case: Case, proposed: tuple[float, float]) -> Section:
    changes = {}
    for spare in (0, proposed[1] or USUAL_SPARE):
        for share in sorted({*settings.MOVE_SHARES(), proposed[0]}):
            placement = changed(case, share, spare)
            changes[share, spare] = placement, shell(
                placement.name.replace("placement.txt", "evaluated.tsv"),
                f"([ ! -s {placement} ] || rtroute -q -p {placement} {OWN_FORM} {case.live} | "
                f"evaluate -p {placement} --format tsv)")
    data = table("moves", tabulate_moves, evaluated(case, STUDIED_ROUTERS + yours()), changes)
    return Section(
        "Moving data",
        "Each point is a new placement, learned from the history. On that history, it aims to "
        "leave no machine busier than the busiest is today.",
        [plot(data, draw_moves, proposed)], [placement for placement, _ in changes.values()])


def tabulate_load(loads: dict[str, Step], live: Step) -> Iterator[dict[str, object]]:
    queries = len(lines(live))
    for way, load in loads.items():
        reads = sum(column(rows(load), "reads"))
        for row in rows(load):
            yield {"name": way, "machine": row["machine"], "requests": float(row["load"]) / queries,
                   "reads": float(row["reads"]) / reads}


def draw_load(figure: Figure, data: list[Row]) -> None:
    titles = {"requests": "share of the queries that it gets (%)",
              "reads": "share of the item reads that it serves (%)"}
    for axes, (measure, title) in zip(figure.subplots(1, 2), titles.items()):
        for way, some in grouped(data, "name").items():
            shares = sorted((100 * share for share in column(some, measure)), reverse=True)
            axes.plot(range(1, len(shares) + 1), shares, "o-", markersize=3, **WAYS[way])
        axes.set(title=measure.capitalize(), xlabel="machine, from the busiest on", ylabel=title)
        axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
        axes.locator_params(axis="x", integer=True)
    figure.axes[0].legend()


def draw_over_time(figure: Figure, data: list[Row]) -> None:
    axes = figure.add_subplot()
    for way, some in grouped(data, "name").items():
        axes.plot(column(some, "query"), column(some, "span"), "o-", **WAYS[way])
    axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
    time_axes(axes, "")


def list_failures(load: Step, everyone: Step) -> str:
    """Lines of a label and a list for --down. All ways have the same random draws."""
    def by_reads(file: Step) -> list[str]:
        return [row["machine"] for row in sorted(rows(file), key=lambda row: -float(row["reads"]))]

    busiest, machines = by_reads(load), sorted(by_reads(everyone))
    orders = [("busiest", busiest),
              *(("random", random.Random(draw).sample(machines, len(machines)))
                for draw in range(DRAWS))]
    counts = sorted(count for count in {1, 2, 3, len(machines) // 10, len(machines) // 5}
                    if 0 < count < len(machines))
    return "none-0\n" + "".join(f"{kind}-{count} {','.join(order[:count])}\n"
                                for count in counts for kind, order in orders)


def tabulate_down(evaluations: dict[str, Step]) -> Iterator[dict[str, object]]:
    for way, evaluation in evaluations.items():
        for label, some in grouped(rows(evaluation), "name").items():
            kind, count = label.split("-")
            yield {"name": way, "kind": kind, "down": count,
                   "span": statistics.fmean(column(some, "mean_span")),
                   "unserved": 100 * sum(column(some, "unserved")) / sum(column(some, "queries"))}


def draw_down(figure: Figure, data: list[Row]) -> None:
    lost = "queries with an unserved item (%)"
    panels = [("random", "span", "At random", SPAN), ("random", "unserved", "At random", lost),
              ("busiest", "unserved", "Those with the most reads", lost)]
    for axes, (kind, measure, title, label) in zip(figure.subplots(1, 3), panels):
        chosen = [row for row in data if row["kind"] in (kind, "none")]
        for way, some in grouped(chosen, "name").items():
            axes.plot(column(some, "down"), column(some, measure), marker="o", clip_on=False,
                      linestyle="--" if way == "routed" else "-", **WAYS[way])
        axes.set(title=title, xlabel="machines down", ylabel=label,
                 ylim=(0, max(1.1 * axes.get_ylim()[1], 1)))
        axes.locator_params(axis="x", integer=True)
    figure.axes[0].legend(loc="lower left")


def down(ways: dict[str, tuple[Step, str]], loads: dict[str, Step], live: Step) -> Section:
    def evaluation(way: str, placement: Step, flags: str) -> Step:
        # The same machines fail wherever the placement is the same.
        inputs = loads["moved" if way == "moved" else "routed"], loads["routed"]
        lists = python(f"{way}/down.txt", lambda: list_failures(*inputs), inputs)
        return shell(f"{way}/down.tsv",
                     f'while read -r label list; do rtroute -q -p {placement} {flags} '
                     f'--down "$list" --allow-unserved {OWN_FORM} {live} | '
                     f'evaluate -q -p {placement} --down "$list" --format tsv "$label=-"; '
                     f"done <{lists}", f"take machines down: {way}")

    evaluations = {way: evaluation(way, *served) for way, served in ways.items()}
    return Section(
        "Machines down",
        f"An item is unserved if all its replicas are down. A point at random is the mean of "
        f"{DRAWS} draws, so it is rough. Hot items that share machines are lost together.",
        [plot(table("down", tabulate_down, evaluations), draw_down)])


def study() -> Study:
    placement, log = start()
    queries = read_log(placement, log)
    history, live = split("log", queries, HISTORY_PERCENT)
    case = Case("routers", 1, placement, history, clustered(history, "cluster the history"), live,
                queries)
    proposed = settings.MOVES(), settings.SPARE()
    change = changed(case, *proposed)
    proposal = accepted(change)

    ways = {"today": (placement, "-a any-replica"), "routed": (placement, "--balance"),
            "moved": (proposal, "--balance")}
    routings = {way: shell(f"{way}/routes.gz", f"rtroute -q -p {served} {flags} {OWN_FORM} {live}")
                for way, (served, flags) in ways.items()}
    loads = {way: shell(f"{way}/load.tsv",
                        f"evaluate -p {served} --load --format tsv {routings[way]}")
             for way, (served, _) in ways.items()}
    return Study(case, change, proposal, {
        "routers": routers(case),
        "moves": moves(case, proposed),
        "load": Section(
            "Each machine's load",
            "A machine gets a <em>request</em> for each query that is sent to it, and a "
            "<em>read</em> for each item that it serves. Fewer machines for a query means fewer "
            "requests, but just as many reads.",
            [plot(table("load", tabulate_load, loads, live), draw_load)]),
        "time": Section(
            "The gain over time",
            "If the lowest line climbs towards the middle one, your workload drifts, and the "
            "placement will need refreshing. This takes the log to be in order of time.",
            [plot(table("time", tabulate_windows, routings, 20), draw_over_time)]),
        "down": down(ways, loads, live)})
