"""What the plots share, and the section of the report that holds them."""
import io
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Concatenate

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .settings import QUICK
from .steps import Step, python
from .tables import Arguments, Row, column, grouped, rows

# For series that are not routers, whose colours are in routers.tsv.
COLOURS = ["#5e4fa2", "#8c510a", "#01665e", "#c51b7d", "#333333"]

matplotlib.rcdefaults()
matplotlib.rcParams.update({
    "figure.figsize": (9, 4), "figure.constrained_layout.use": True,
    "font.sans-serif": ["DejaVu Sans", "Verdana"], "font.size": 9.5, "axes.titlesize": 10.5,
    "axes.prop_cycle": matplotlib.cycler(color=COLOURS), "lines.markersize": 4,
    "axes.spines.top": False, "axes.spines.right": False, "legend.frameon": False,
    "axes.grid": True, "axes.axisbelow": True, "grid.color": "#e6e6e6",
    "svg.fonttype": "none", "svg.hashsalt": "minspan",  # text stays text, and ids repeat
})


@dataclass
class Section:
    """An experiment's part of the report. The text is HTML."""
    title: str
    text: str
    plots: list[Step]
    evidence: list[Step] = field(default_factory=list)  # what else the page reads


def plot(data: Step, draw: Callable[Concatenate[Figure, list[Row], Arguments], None], /,
         *arguments: Arguments.args, **named: Arguments.kwargs) -> Step:
    """The step that draws NAME.tsv as NAME.svg."""
    def render() -> str:
        figure, svg = Figure(), io.StringIO()
        draw(figure, rows(data), *arguments, **named)
        if QUICK:
            figure.text(0.003, 0.005, "quick run", color="#b00020")
        figure.savefig(svg, format="svg", metadata=dict.fromkeys(["Date", "Creator"]))
        return svg.getvalue()

    step = python(data.name.removesuffix(".tsv") + ".svg", render,
                  (draw.__name__, data, arguments, named))
    step.notice = f"plot {step}"
    return step


def one_panel(figure: Figure, title: str, x: str, y: str) -> Axes:
    return figure.add_subplot(title=title, xlabel=x, ylabel=y)


def colour_of(row: Row) -> str:
    return row["colour"].replace("0x", "#")


def draw_bubbles(figure: Figure, data: list[Row], x: str, y: str, cumulative: str) -> None:
    """Query-by-query differences, in a panel for each label. A bubble's area is its share."""
    panels = grouped(data, "label")
    low, high = min(column(data, "y")), max(column(data, "y"))
    across = min(len(panels), 2)
    down = math.ceil(len(panels) / across)
    figure.set_figheight(1 + 3.7 * down)
    largest = (min(240 / (high - low + 2), 22)) ** 2 / max(column(data, "share"))
    all_axes = list(figure.subplots(down, across, sharex=True, sharey=True, squeeze=False).flat)
    for axes in all_axes[len(panels):]:
        axes.remove()
    for axes, (label, some) in zip(all_axes, panels.items()):
        axes.axhline(0, color="black", linewidth=0.8)
        axes.scatter(column(some, "x"), column(some, "y"), color=colour_of(some[0]), alpha=0.8,
                     s=[max(largest * share, 1.5) for share in column(some, "share")], linewidth=0)
        axes.set(title=label, xlabel=x, ylim=(low - 0.8, high + 0.8))
        axes.tick_params(labelbottom=True)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(integer=True))
        shares = {int(line): max(column(on_line, "cumulative_share"))
                  for line, on_line in grouped(some, "y").items()}
        right = axes.secondary_yaxis("right")
        right.set_ticks(list(shares), [f"{share:.1%}" for share in shares.values()])
        right.set_ylabel(f"queries on this line {cumulative}")
    for axes in all_axes[::across]:
        axes.set_ylabel(y)
