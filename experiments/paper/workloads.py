"""The two workloads, and the stages that prepare them for routing."""
import shlex
import shutil
from dataclasses import dataclass

from . import settings
from .settings import STAGES
from .steps import Failure, Step, files_named, shell


@dataclass
class Case:
    """What the routers are compared on. Their plans and routes go in the folder."""
    folder: str
    seed: int
    placement: Step
    history: Step
    clusters: Step
    live: Step


def users_command(stage: str, *arguments: object, history: Step | None = None) -> str:
    """It runs in the project's root, where the user typed it, so it is given whole paths."""
    words = [f'"$OLDPWD"/{word}' if isinstance(word, Step) else str(word) for word in arguments]
    variable = f'HISTORY="$OLDPWD"/{history} ' if history else ""
    script = shlex.quote(f'{STAGES[stage]} "$@"')
    return f'(cd "$ROOT" && {variable}bash -c {" ".join([script, stage, *words])})'


def watch_files_of(stage: str, step: Step) -> Step:
    """Editing a file that the user's command names then counts as a change."""
    words = STAGES.get(stage, "").split()
    program = shutil.which(words[0]) if words and "/" not in words[0] else None
    step.sources = list(dict.fromkeys(step.sources + files_named([program or "", *words])))
    return step


def generated(name: str, np: float, seed: int) -> Step:
    flags = f"-n {settings.QUERIES} --seed {seed}"
    command = (users_command("GENERATOR", flags) if "GENERATOR" in STAGES
               else f"genqueries --items {settings.ITEMS} --np {np} {flags}")
    return watch_files_of("GENERATOR", shell(name, f"{command} | gzip -cdf"))


def placed(folder: str, queries: Step, history: Step, seed: int, shape: str = "") -> Step:
    """`shape` is flags for the number of machines or replicas."""
    name, flags = f"{folder}/placement.txt", f"{shape} --seed {seed}".strip()
    if "PLACER" not in STAGES or shape and not settings.SWEEP_YOURS:
        return shell(name, f"place --plain {flags} {queries}")
    command = users_command("PLACER", flags, queries, history=history)
    return watch_files_of("PLACER", shell(name, f"{command} | gzip -cdf"))


def clustered(name: str, queries: Step, notice: str = "") -> Step:
    """With no limit on its steps, `cluster` is simpleEntropy to the letter."""
    command = users_command("CLUSTERER") if "CLUSTERER" in STAGES else "cluster --max-steps 0"
    return watch_files_of("CLUSTERER", shell(name, f"{command} <{queries}", notice))


def split(folder: str, queries: Step, percent: int) -> tuple[Step, Step]:
    """The history, which is the first so many percent, and the live queries."""
    size = f"$(wc -l <{queries}) * {percent} / 100"
    return (shell(f"{folder}/history.txt", f"head -n $(({size})) {queries}"),
            shell(f"{folder}/live.txt", f"tail -n +$((1 + {size})) {queries}"))


def synthetic_queries(seed: int) -> Step:
    return generated(f"synthetic/{seed}/queries.txt", 0.993, seed)


def synthetic_case(seed: int) -> Case:
    folder, queries = f"synthetic/{seed}", synthetic_queries(seed)
    history, live = split(folder, queries, 40)
    return Case(folder, seed, placed(folder, queries, history, seed), history,
                clustered(f"{folder}/clusters", history), live)


def script(name: str) -> str:
    return f'"$PYTHON" "$ROOT"/experiments/paper/search/{name}.py'


def search_topics() -> Step:
    if settings.TOPICS:
        path = settings.ROOT / settings.TOPICS
        if not path.is_file():
            raise Failure(f"TOPICS: {settings.TOPICS} is not a file")
        command = f"gzip -cdf <{shlex.quote(str(path))} | {script('topics')} log"
    else:
        command = f"cat {settings.WORDNET} | {script('topics')} wordnet"
    return shell("search/topics.txt", f"{command} {settings.FIRST_SEARCHES}".strip())


def search_queries() -> Step:
    """A query for each search: the paper's method, on a dictionary in place of its corpus."""
    index, entries = (shlex.quote(settings.GCIDE + end) for end in (".index", ".dict.dz"))
    documents = shell("search/documents.txt",
                      f"{script('documents')} {index} {entries} {settings.EVERY_NTH_ENTRY}")
    shards = shell("search/shards.tsv", f"{script('shards')} {settings.SHARDS} <{documents}",
                   f"group the documents into {settings.SHARDS:,} shards")
    run = shell("search/run.gz", f"{script('engine')} {documents} <{search_topics()} | gzip -1",
                "run the searches")
    return shell("search/queries.txt", f"genqueries --run {run} --shards {shards} --top 20 --plain")


def drawn(name: str, count: int, seed: int) -> Step:
    return shell(f"search/{name}.txt", f"{script('draw')} {shlex.quote(settings.ZIPF)} {count} "
                                       f"{seed} <{search_queries()}")


def search_log(history_size: int | None) -> tuple[Step, Step, Step]:
    """The history, its clusters and the live searches. A longer history extends a shorter one."""
    if history_size is None:
        history, live = split("search", search_queries(), 20)
        return history, clustered("search/clusters", history), live
    history = drawn(f"history-{history_size}", history_size, seed=1)
    clusters = clustered(f"search/clusters-{history_size}", history,
                         f"cluster {history_size:,} searches")
    return history, clusters, drawn("live-drawn", settings.LIVE_SEARCHES, seed=2)


def search_case(seed: int) -> Case:
    folder = f"search/{seed}"
    history, clusters, live = search_log(settings.SEARCH_HISTORY)
    return Case(folder, seed, placed(folder, search_queries(), history, seed), history, clusters,
                live)
