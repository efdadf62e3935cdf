"""The variables of `make paper`, which make passes on in the environment, and their defaults."""
import os
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent

QUICK = os.environ.get("QUICK", "") not in ("", "0")


def text(name: str, full: str = "", quick: str | None = None) -> str:
    return os.environ.get(name) or (quick if QUICK and quick is not None else full)


def numbers(name: str, full: str, quick: str | None = None) -> list[int]:
    words = text(name, full, quick).split()
    if not words or not all(word.isdecimal() for word in words):
        sys.exit(f"minspan: {name}: '{' '.join(words)}' should be in whole numbers, as in '{full}'")
    return list(dict.fromkeys(int(word) for word in words))


def number(name: str, full: str, quick: str | None = None) -> int:
    first, *others = numbers(name, full, quick)
    if others or not first:
        sys.exit(f"minspan: {name} should be one number over 0, such as {full}")
    return first


RESULTS = text("RESULTS", "results")
FOLDER = Path(RESULTS, "paper-quick" if QUICK else "paper")
PROGRAM_FOLDERS = [ROOT / text("BIN", "bin"),
                   ROOT / text("BUILD", "build") / "experiments/paper/probes"]

# The user's own stages, as shell commands.
STAGES = {name: text(name) for name in ("GENERATOR", "PLACER", "CLUSTERER", "ROUTER")
          if text(name)}

SEEDS = numbers("PAPER_SEEDS", "1 2 3 4 5", quick="1 2")
TIMING_ROUNDS = number("TIMING_ROUNDS", "3", quick="1")

# The synthetic workload.
QUERIES = number("PAPER_QUERIES", "50000", quick="5000")
ITEMS = number("PAPER_ITEMS", "100000", quick="10000")
GRAPH_SIZES = numbers("GRAPH_SIZES", "1000 10000 100000 1000000", quick="1000 10000")

# The corpus, and the searches that can be made.
GCIDE = text("GCIDE", "/usr/share/dictd/gcide")
EVERY_NTH_ENTRY = number("EVERY_NTH_ENTRY", "1", quick="25")
SHARDS = number("SHARDS", "10000", quick="400")
TOPICS = text("TOPICS")
WORDNET = text("WORDNET", " ".join(f"/usr/share/wordnet/index.{part}"
                                   for part in ("noun", "verb", "adj", "adv")))
FIRST_SEARCHES = text("FIRST_SEARCHES", quick="| sed -n 1,2000p")

# The log that is drawn from them. Without a size, the searches themselves are the log.
ZIPF = text("ZIPF", "0.8")
LIVE_SEARCHES = number("LIVE_SEARCHES", "30000", quick="2000")
SEARCH_HISTORY = (None if text("SEARCH_HISTORY") == "log"
                  else number("SEARCH_HISTORY", "1000000", quick="3000"))

# The sweeps. A stage that was written for 50 machines may fail on others, so it has to opt in.
HISTORY_SIZES = numbers("HISTORY_SIZES", "10000 30000 100000 300000 1000000",
                        quick="300 1000 3000")
LARGE_HISTORY_SIZES = numbers("LARGE_HISTORY_SIZES", "3000000 8000000", quick="10000")
MACHINE_COUNTS = numbers("MACHINE_COUNTS", "12 25 50 100 250 1000", quick="12 50 250")
REPLICA_COUNTS = numbers("REPLICA_COUNTS", "1 2 3 4 6 8", quick="1 3 6")
SWEEP_YOURS = text("SWEEP_YOURS", "0") != "0"
