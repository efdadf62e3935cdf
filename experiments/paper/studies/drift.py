"""The span over time, while the workload drifts away from the history."""
import statistics
from collections.abc import Iterator

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import settings
from ..plots import Section, plot
from ..routing import routes, spans_of
from ..steps import Step, shell
from ..tables import Row, column, grouped, table
from ..workloads import SAFE, Case, clustered, placed
from .comparison import SPAN, style_of

DRIFT_ROUTERS = ["gcpa_bg-fast-letter", "gcpa_bg-frozen", "gcpa_bg-fast-pruned", "optimal"]
PLACEMENTS = {"kept": "kept as it was", "refreshed": "refreshed after each period"}

# The history is two periods long, and so is what a refresh learns from.
HISTORY_PERIODS = 2
WINDOWS_PER_PERIOD = 4


def tabulate_windows(routings: dict[str, Step], windows: int) -> Iterator[dict[str, object]]:
    """The mean span in equal stretches of the queries, each given by its middle."""
    for name, routed in routings.items():
        spans = spans_of(routed)
        count = min(windows, len(spans))
        for window in range(count):
            start, end = (len(spans) * edge // count for edge in (window, window + 1))
            yield {"name": name, "query": (start + end) // 2,
                   "span": statistics.fmean(spans[start:end])}


def time_axes(axes: Axes, title: str) -> None:
    axes.set(title=title, xlabel="queries since the history", ylabel=SPAN, xlim=(0, None))
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.legend(loc="lower right")


def draw_drift(figure: Figure, data: list[Row]) -> None:
    left, right = figure.subplots(1, 2)
    for name, some in grouped(data, "name").items():
        points = column(some, "query"), column(some, "span")
        if name in PLACEMENTS:
            right.plot(*points, "o-", label=PLACEMENTS[name])
        else:
            left.plot(*points, **style_of(name))
    for axes in (left, right):
        axes.set_ylim(0, 1.15 * axes.get_ylim()[1])
    time_axes(left, "Routers, on the usual placement")
    time_axes(right, "A placement by workload, under optimal")


def drift() -> Section:
    seed, periods = settings.SEEDS()[0], settings.DRIFT_PERIODS()
    length = max(settings.QUERY_COUNT() // 5, 1)

    def stretch(name: str, first: int, count: int) -> Step:
        """Both are in periods, and the history starts at 0."""
        return shell(f"drift/{name}.txt",
                     f"genqueries --plain --items {settings.ITEMS()} --np {settings.NP():g} "
                     f"--drift {settings.DRIFT():g} --seed {seed} --skip {first * length} "
                     f"-n {count * length}")

    history = stretch("history", 0, HISTORY_PERIODS)
    live = stretch("live", HISTORY_PERIODS, periods)
    queries = stretch("queries", 0, HISTORY_PERIODS + periods)
    case = Case("drift", seed, placed("drift", queries, history, seed), history, clustered(history),
                live, queries)
    routings = {router: routes(case, router) for router in DRIFT_ROUTERS}

    placement = shell("drift/placement-0.gz",
                      f"place -q --strategy workload --history {history} --seed {seed} "
                      f"--items {settings.ITEMS()}", "place the drifting items by workload")
    routings["kept"] = shell("drift/kept.routes", f"rtroute -q -p {placement} {live}")
    commands = []
    for period in range(periods):
        if period:
            placement = shell(
                f"drift/placement-{period}.gz",
                f"place -q --from {placement} --max-moves {settings.MOVES():g} {SAFE} "
                f"--history {stretch(f'before-{period}', period, HISTORY_PERIODS)} --seed {seed}")
        arriving = stretch(f"period-{period}", HISTORY_PERIODS + period, 1)
        commands.append(f"rtroute -q -p {placement} {arriving}")
    routings["refreshed"] = shell("drift/refreshed.routes", f"({'; '.join(commands)})")

    return Section(
        "Drift",
        f"Over each 10,000 queries, {settings.DRIFT():.0%} of the items trade places in the "
        "generator's graph. A frozen plan stays as it was made, while the others learn G-parts. "
        f"A period has {length:,} queries. After each, a refresh learns from the last two, and "
        f"may move {settings.MOVES():.0%} of the data.",
        [plot(table("drift", tabulate_windows, routings, periods * WINDOWS_PER_PERIOD),
              draw_drift)])
