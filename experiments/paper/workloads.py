"""The two workloads, and the stages that prepare them for routing."""
import shlex
import shutil
from dataclasses import dataclass, field
from pathlib import Path

from . import settings
from .settings import STAGES
from .steps import Step, files_named, shell

HISTORY_PERCENT = 40

# With these, `place --from` leaves no machine busier than the busiest was.
SAFE = "--max-share now --max-reads now"

# A run's own files of queries are read with this, so that no line is taken for a header.
OWN_FORM = "--input lines"


@dataclass
class Case:
    """What the routers are compared on. Their plans and routes go in the folder."""
    folder: str
    seed: int
    placement: Step
    history: Step
    clusters: Step
    live: Step
    known: Step  # what offline GCPA knows ahead; it ends with the live queries
    thetas: dict[str, float] = field(default_factory=dict)  # those that are not the run's own


def quoted(path: Path) -> str:
    return shlex.quote(str(path))


def users_command(stage: str, *arguments: object, history: Step | None = None) -> str:
    """It runs in the project's root, where the user typed it, so it is given whole paths."""
    words = [f'"$OLDPWD"/{word}' if isinstance(word, Step) else str(word) for word in arguments]
    variable = f'HISTORY="$OLDPWD"/{history} ' if history else ""
    script = shlex.quote(f'{STAGES[stage]()} "$@"')
    return f'(cd "$ROOT" && {variable}bash -c {" ".join([script, stage, *words])})'


def watch_files_of(stage: str, step: Step) -> Step:
    """Editing a file that the user's command names then counts as a change."""
    words = STAGES[stage]().split()
    program = shutil.which(words[0]) if words and "/" not in words[0] else None
    step.sources = list(dict.fromkeys(step.sources + files_named([program or "", *words])))
    return step


def modelled(name: str, model: str, seed: int) -> Step:
    """`model` is flags of genqueries."""
    return shell(name, f"genqueries --plain --items {settings.ITEMS()} {model} "
                       f"-n {settings.QUERY_COUNT()} --seed {seed}")


def generated(name: str, seed: int, np: float | None = None) -> Step:
    if not STAGES["GENERATOR"]():
        return modelled(name, f"--np {np or settings.NP():g}", seed)
    command = users_command("GENERATOR", f"-n {settings.QUERY_COUNT()} --seed {seed}")
    return watch_files_of("GENERATOR", shell(name, f"{command} | gzip -cdf"))


def placed(folder: str, queries: Step, history: Step, seed: int, shape: str = "") -> Step:
    """`shape` is flags for the number of machines or replicas."""
    name, flags = f"{folder}/placement.txt", f"{shape} --seed {seed}".strip()
    if shape and not settings.SWEEP_YOURS() or not STAGES["PLACER"]():
        return shell(name, f"place --plain {flags} {queries}")
    command = users_command("PLACER", flags, queries, history=history)
    return watch_files_of("PLACER", shell(name, f"{command} | gzip -cdf"))


def thresholds(theta1: float | None = None, theta2: float | None = None) -> tuple[float, float]:
    return (settings.THETA1() if theta1 is None else theta1,
            settings.THETA2() if theta2 is None else theta2)


def simple_entropy(queries: Step, theta1: float, theta2: float, notice: str = "") -> Step:
    """With no limit on its steps, `cluster` is simpleEntropy to the letter."""
    return shell(f"{queries.name.removesuffix('.txt')}-{theta1:g}-{theta2:g}.clusters",
                 f"cluster --max-steps 0 --theta1 {theta1:g} --theta2 {theta2:g} {OWN_FORM} "
                 f"<{queries}", notice)


def clustered(queries: Step, notice: str = "") -> Step:
    if not STAGES["CLUSTERER"]():
        return simple_entropy(queries, *thresholds(), notice)
    name = f"{queries.name.removesuffix('.txt')}.clusters"
    step = shell(name, f"{users_command('CLUSTERER')} <{queries}", notice)
    return watch_files_of("CLUSTERER", step)


def split(folder: str, queries: Step, percent: int) -> tuple[Step, Step]:
    """The history, which is the first so many percent, and the live queries."""
    size = f"$(wc -l <{queries}) * {percent} / 100"
    return (shell(f"{folder}/history.txt", f"head -n $(({size})) {queries}"),
            shell(f"{folder}/live.txt", f"tail -n +$((1 + {size})) {queries}"))


def synthetic_queries(seed: int) -> Step:
    return generated(f"synthetic/{seed}/queries.txt", seed)


def synthetic_log(seed: int) -> tuple[Step, Step]:
    return split(f"synthetic/{seed}", synthetic_queries(seed), HISTORY_PERCENT)


def synthetic_placement(seed: int) -> Step:
    return placed(f"synthetic/{seed}", synthetic_queries(seed), synthetic_log(seed)[0], seed)


def case_of(folder: str, queries: Step, seed: int) -> Case:
    history, live = split(folder, queries, HISTORY_PERCENT)
    return Case(folder, seed, placed(folder, queries, history, seed), history, clustered(history),
                live, queries)


def synthetic_case(seed: int) -> Case:
    return case_of(f"synthetic/{seed}", synthetic_queries(seed), seed)


def script(name: str) -> str:
    return f'"$PYTHON" "$ROOT"/experiments/paper/search/{name}.py'


def search_topics() -> Step:
    topics = settings.TOPICS()
    command = (f"gzip -cdf <{quoted(topics)} | {script('topics')} log" if topics
               else f"cat {settings.WORDNET()} | {script('topics')} wordnet")
    return shell("search/topics.txt", f"{command} {settings.FIRST_SEARCHES()}".strip())


def search_queries() -> Step:
    """A query for each search: the paper's method, on a dictionary in place of its corpus."""
    index, entries = (shlex.quote(settings.GCIDE() + end) for end in (".index", ".dict.dz"))
    documents = shell("search/documents.txt",
                      f"{script('documents')} {index} {entries} {settings.EVERY_NTH_ENTRY()}")
    shards = shell("search/shards.tsv", f"{script('shards')} {settings.SHARDS()} <{documents}",
                   f"group the documents into {settings.SHARDS():,} shards")
    run = shell("search/run.gz", f"{script('engine')} {documents} <{search_topics()} | gzip -1",
                "run the searches")
    return shell("search/queries.txt", f"genqueries --run {run} --shards {shards} --top 20 --plain")


def drawn(name: str, count: int, seed: int) -> Step:
    return shell(f"search/{name}.txt", f"{script('draw')} {settings.ZIPF():g} {count} "
                                       f"{seed} <{search_queries()}")


def search_log(history_size: int | None) -> tuple[Step, Step, Step]:
    """The history, its clusters and the live searches. A longer history extends a shorter one."""
    if history_size is None:
        history, live = split("search", search_queries(), 20)
        return history, clustered(history), live
    history = drawn(f"history-{history_size}", history_size, seed=1)
    clusters = clustered(history, f"cluster {history_size:,} searches")
    return history, clusters, drawn("live-drawn", settings.LIVE_SEARCHES(), seed=2)


def search_case(seed: int) -> Case:
    folder = f"search/{seed}"
    history, clusters, live = search_log(settings.SEARCH_HISTORY())
    return Case(folder, seed, placed(folder, search_queries(), history, seed), history, clusters,
                live, known=live)
