"""The variables of `make paper` and `make study`, which make passes on in the environment.

A variable is read by calling it. The experiments read theirs while they declare their steps, so one
that is given but still unread after that would have no effect.
"""
import os
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Generic, TypeVar

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent

QUICK = os.environ.get("QUICK", "") not in ("", "0")
RESULTS = os.environ.get("RESULTS") or "results"
PROGRAM_FOLDERS = [ROOT / (os.environ.get("BIN") or "bin"),
                   ROOT / (os.environ.get("BUILD") or "build") / "experiments/paper/probes"]

Value = TypeVar("Value")

given: dict[str, str] = {}
honoured: set[str] = set()


class Variable(Generic[Value]):
    """`parse` raises a ValueError that says what is wrong with the text."""

    def __init__(self, name: str, parse: Callable[[str], Value], full: str = "",
                 quick: str | None = None) -> None:
        self.name, self.parse = name, parse
        self.default = quick if QUICK and quick is not None else full
        if os.environ.get(name):
            given[name] = os.environ[name]

    def __call__(self) -> Value:
        honoured.add(self.name)
        text = given.get(self.name, self.default)
        try:
            return self.parse(text)
        except ValueError as error:
            example = f", as in '{self.default}'" if self.default else ""
            sys.exit(f"minspan: {self.name}: '{text}' {error}{example}")


def distinct_words(text: str, pattern: str, complaint: str) -> list[str]:
    if not text.split() or not all(re.fullmatch(pattern, word) for word in text.split()):
        raise ValueError(complaint)
    return list(dict.fromkeys(text.split()))


def counts(text: str) -> list[int]:
    return [int(word) for word in distinct_words(text, r"\d+", "should be in whole numbers")]


def reals(text: str) -> list[float]:
    return [float(word)
            for word in distinct_words(text, r"\d*\.?\d+", "should be in numbers from 0 up")]


def count(text: str) -> int:
    first, *others = counts(text)
    if others or not first:
        raise ValueError("should be one number over 0")
    return first


def real(text: str) -> float:
    first, *others = reals(text)
    if others:
        raise ValueError("should be one number")
    return first


def file(text: str) -> Path | None:
    """It is read more than once, so a pipe will not do."""
    path = ROOT / os.path.expanduser(text)
    if text and not path.is_file():
        raise ValueError("is not a file")
    if path.resolve().is_relative_to((ROOT / RESULTS / "study").resolve()):
        raise ValueError("is among the files that a study replaces, so give a copy")
    return path if text else None


# The user's own stages, as shell commands.
STAGES = {name: Variable(name, str)
          for name in ("GENERATOR", "PLACER", "CLUSTERER", "PLANNER", "ROUTER")}

SEEDS = Variable("PAPER_SEEDS", counts, "1 2 3 4 5", quick="1 2")
TIMING_ROUNDS = Variable("TIMING_ROUNDS", count, "3", quick="1")

# The synthetic workload.
QUERY_COUNT = Variable("PAPER_QUERIES", count, "50000", quick="5000")
ITEMS = Variable("PAPER_ITEMS", count, "100000", quick="10000")
NP = Variable("NP", real, "0.993")
GRAPH_SIZES = Variable("GRAPH_SIZES", counts, "1000 10000 100000 1000000", quick="1000 10000")

# The thresholds of simpleEntropy.
THETA1 = Variable("THETA1", real, "0.3")
THETA2 = Variable("THETA2", real, "0.5")

# The corpus, and the searches that can be made.
GCIDE = Variable("GCIDE", str, "/usr/share/dictd/gcide")
EVERY_NTH_ENTRY = Variable("EVERY_NTH_ENTRY", count, "1", quick="25")
SHARDS = Variable("SHARDS", count, "10000", quick="400")
TOPICS = Variable("TOPICS", file)
WORDNET = Variable("WORDNET", str, " ".join(f"/usr/share/wordnet/index.{part}"
                                            for part in ("noun", "verb", "adj", "adv")))
FIRST_SEARCHES = Variable("FIRST_SEARCHES", str, quick="| sed -n 1,2000p")

# The log that is drawn from them. Without a size, the searches themselves are the log.
ZIPF = Variable("ZIPF", real, "0.8")
LIVE_SEARCHES = Variable("LIVE_SEARCHES", count, "30000", quick="2000")
SEARCH_HISTORY = Variable("SEARCH_HISTORY", lambda text: None if text == "log" else count(text),
                          "1000000", quick="3000")

# The sweeps. A stage that was written for 50 machines may fail on others, so it has to opt in.
HISTORY_SIZES = Variable("HISTORY_SIZES", counts, "10000 30000 100000 300000 1000000",
                         quick="300 1000 3000")
LARGE_HISTORY_SIZES = Variable("LARGE_HISTORY_SIZES", counts, "3000000 8000000", quick="10000")
MACHINE_COUNTS = Variable("MACHINE_COUNTS", counts, "12 25 50 100 250 1000", quick="12 50 250")
REPLICA_COUNTS = Variable("REPLICA_COUNTS", counts, "1 2 3 4 6 8", quick="1 3 6")
SWEEP_YOURS = Variable("SWEEP_YOURS", lambda text: text != "0", "0")
NP_VALUES = Variable("NP_VALUES", reals, "0.6 0.8 0.993 1.5 2", quick="0.8 2")
THETA1_VALUES = Variable("THETA1_VALUES", reals, "0.1 0.3 0.5 0.7 0.9", quick="0.3 0.7")
THETA2_VALUES = Variable("THETA2_VALUES", reals, "0.1 0.3 0.5 0.7 0.9", quick="0.3 0.7")
ZIPF_VALUES = Variable("ZIPF_VALUES", reals, "0.6 0.9 1.2 1.5", quick="0.6 1.2")

# Drift, as for `genqueries --drift`. A period has a fifth of PAPER_QUERIES.
DRIFT = Variable("DRIFT", real, "0.05", quick="0.5")
DRIFT_PERIODS = Variable("DRIFT_PERIODS", count, "5", quick="2")

# The share of the data that one change of the placement may move, there and in a study.
MOVES = Variable("MOVES", real, "0.1")

# A study of the user's own files. Without a placement, the items lie at random.
LOG = Variable("QUERIES", file)
READ_FLAGS = Variable("READ_FLAGS", str)
PLACEMENT = Variable("PLACEMENT", file)
MACHINES = Variable("MACHINES", count, "50")
REPLICAS = Variable("REPLICAS", count, "3")
TABLES = {name: Variable(name.upper(), file) for name in ("zones", "sizes", "capacities", "limits")}
SPARE = Variable("SPARE", real, "0")
PLACE_FLAGS = Variable("PLACE_FLAGS", str)
MOVE_SHARES = Variable("MOVE_SHARES", reals, "0.02 0.1 0.3", quick="0.3")
