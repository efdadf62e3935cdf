"""Runs the paper's experiments. `make paper-NAME` calls this with the goal NAME, and `make study`
with the goal study.

The variables are in settings.py, and the routers in routers.tsv. To add an experiment, write a
function in studies/ and give it a row in EXPERIMENTS. To judge a claim by it, add a function to
report/measures.py and a row to data/paper-claims.tsv.
"""
import argparse
import fcntl
import importlib.util
import os
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

if not importlib.util.find_spec("matplotlib"):
    sys.exit(f"minspan: {sys.executable} has no matplotlib; give PYTHON=... a Python that has")

from . import settings
from .plots import Section
from .report import claims, finding, manual, page
from .steps import Failure, Step, build, python
from .studies import clustering, comparison, drift, generator, own, pairs, sweeps
from .tables import as_tsv

# In the order of the report.
EXPERIMENTS: dict[str, Callable[[], Section]] = {
    "tradeoff": comparison.tradeoff,
    "spans": comparison.spans,
    "times": comparison.times,
    "search": comparison.search,
    "history": sweeps.history,
    "machines": sweeps.machines,
    "replicas": sweeps.replicas,
    "np": sweeps.np,
    "zipf": sweeps.zipf,
    "theta1": sweeps.theta1,
    "theta2": sweeps.theta2,
    "drift": drift.drift,
    "pairwise": comparison.pairwise,
    "intersections": generator.intersections,
    "components": generator.components,
    "entropy": clustering.entropy,
    "quality": clustering.quality,
    "formed": clustering.formed,
    "nested": pairs.nested,
    "bettergreedy": pairs.bettergreedy,
    "intersecting": pairs.intersecting,
}

# These run every experiment and write the report. A large one takes the longest histories too.
WHOLE_RUNS = ["paper", "large", "docs"]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="make paper-GOAL", description=__doc__)
    parser.add_argument("goals", nargs="+", choices=[*WHOLE_RUNS, *EXPERIMENTS, "study"],
                        metavar="GOAL")
    parser.add_argument("--given", nargs="*", metavar="NAME",
                        help="the variables on make's command line; refuse those without effect")
    parser.add_argument("-j", dest="jobs", type=int, nargs="?", help="steps at once")
    parser.add_argument("-s", dest="silent", action="store_true", help="name no steps")
    parser.add_argument("-v", dest="verbose", action="store_true", help="show the commands")
    return parser.parse_args()


def enter_folder(folder: Path) -> None:
    """Waits for any other run in the folder, and sets the environment of the commands."""
    folder = settings.ROOT / folder
    folder.mkdir(parents=True, exist_ok=True)
    os.chdir(folder)
    fcntl.flock(os.open(".", os.O_RDONLY), fcntl.LOCK_EX)
    os.environ.update(
        PATH=os.pathsep.join([*map(str, settings.PROGRAM_FOLDERS), os.environ["PATH"]]),
        ROOT=str(settings.ROOT), RESULTS=settings.RESULTS, PYTHON=sys.executable, LC_ALL="C.UTF-8",
        # With more threads, k-means would add in another order each time.
        OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")


def report_steps(sections: dict[str, Section], folder: Path) -> list[Step]:
    """The search comes first, because it takes the longest."""
    inputs = (sections["search"].plots,
              [section.plots + section.evidence for section in sections.values()],
              claims.PUBLISHED_CLAIMS, claims.PUBLISHED_READINGS, settings.given)
    return [python("claims.tsv", lambda: as_tsv(claims.tabulate_claims()), inputs),
            python("report.html", lambda: page.page(sections, folder), inputs)]


def publish_report() -> None:
    """Each kind of run keeps its own report, and the one beside their folders is the last made."""
    report = Path("report.html").read_bytes()
    last = settings.ROOT / settings.RESULTS / "report.html"
    if not last.exists() or last.read_bytes() != report:
        last.write_bytes(report)
    print(f"minspan: the report is {settings.RESULTS}/report.html"
          + (" (a quick run)" if settings.QUICK else ""))


def refuse_unhonoured(arguments: argparse.Namespace) -> None:
    if arguments.given is None:
        return
    unhonoured = sorted({*arguments.given, *settings.given} - settings.honoured)
    if unhonoured:
        goals = " ".join(goal if goal in ("paper", "study") else f"paper-{goal}"
                         for goal in arguments.goals)
        hint = (" For a log of your own, there is make study."
                if "QUERIES" in unhonoured else "")
        raise Failure(f"{' and '.join(unhonoured)} would have no effect on this make {goals}. It "
                      f"takes {', '.join(sorted(settings.honoured | {'QUICK'}))}.{hint}")


def run(steps: list[Step], folder: Path, arguments: argparse.Namespace) -> None:
    def announce(step: Step) -> None:
        if arguments.verbose:
            print(f"# {step}, in Python" if step.in_python else step.recipe, flush=True)
        elif step.notice and not arguments.silent:
            print(step.notice, flush=True)

    refuse_unhonoured(arguments)
    enter_folder(folder)
    build(steps, arguments.jobs or os.cpu_count() or 1, announce)


def run_study(arguments: argparse.Namespace) -> None:
    folder, study = Path(settings.RESULTS, "study"), own.study()
    inputs = (study.proposal,  # first, since it may be refused
              [section.plots + section.evidence for section in study.sections.values()],
              settings.given, settings.QUICK)
    run([python("report.html", lambda: finding.page(study, folder), inputs)], folder, arguments)
    print(*finding.sentences(study), *finding.warnings(study), sep="\n")
    print(f"minspan: the report is {folder}/report.html")


def run_experiments(arguments: argparse.Namespace) -> None:
    goals = set(arguments.goals)
    folder = Path(settings.RESULTS, "paper-quick" if settings.QUICK else "paper")
    if "docs" in goals and (settings.QUICK or settings.given.keys() & {"NP", *settings.STAGES}
                            or "mq-topics" not in settings.given.get("TOPICS", "")):
        raise Failure("the docs report a full run of the six tools, in the paper's setting and on "
                      "mq-topics.tsv.gz, so this run is not for them")
    experiments = dict(EXPERIMENTS)
    if "large" in goals:
        experiments["history"] = partial(sweeps.history, large=True)
    whole = goals & set(WHOLE_RUNS)
    sections = {name: declare() for name, declare in experiments.items() if whole or name in goals}
    plots = [plot for section in sections.values() for plot in section.plots]
    run(report_steps(sections, folder) if whole else plots, folder, arguments)
    if whole:
        publish_report()
    else:
        print(f"minspan: {' '.join(map(str, plots))} and the numbers as TSV are in {folder}")
    if "docs" in goals:
        manual.refresh(settings.ROOT / "docs")


def main() -> None:
    arguments = parse_arguments()
    (run_study if arguments.goals == ["study"] else run_experiments)(arguments)


if __name__ == "__main__":
    try:
        main()
    except (Failure, OSError) as error:
        sys.exit(f"minspan: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
