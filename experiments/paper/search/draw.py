"""Usage: draw.py EXPONENT COUNT SEED < QUERIES

Prints a log of COUNT searches, each drawn on its own from the lines of QUERIES by Zipf's law: the
line of rank r has a chance in proportion to 1 / r^EXPONENT. The ranks are a shuffle of the lines,
and are the same for every seed.
"""
import itertools
import random
import sys


def main(exponent: str, count: str, seed: str) -> None:
    queries = sys.stdin.buffer.readlines()
    if not queries:
        sys.exit("minspan: no search has any results, so there is none to draw")
    random.Random("ranks").shuffle(queries)
    weights = itertools.accumulate(rank ** -float(exponent) for rank in range(1, len(queries) + 1))
    log = random.Random(int(seed)).choices(queries, cum_weights=list(weights), k=int(count))
    sys.stdout.buffer.writelines(log)


if __name__ == "__main__":
    main(*sys.argv[1:])
