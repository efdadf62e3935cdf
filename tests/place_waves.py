"""Usage: place_waves.py FIRST_SEED LAST_SEED

Follows the waves of place --export between seeded random placements, there and back, and checks
each from the files alone."""
import random
import subprocess
import sys
from collections import Counter
from fnmatch import fnmatchcase


def write(path, rows):
    with open(path, "w") as file:
        file.writelines("\t".join(map(str, row)) + "\n" for row in rows)


def write_placement(path, placement):
    write(path, ((item, " ".join(sorted(machines))) for item, machines in placement.items()))


class Trip:
    """A cluster, and two placements on it."""

    def __init__(self, seed):
        rng = self.rng = random.Random(seed)
        self.machines = [f"n{i}" for i in range(rng.randint(2, 9))]
        self.items = [f"{rng.choice('abc')}/{i}" for i in range(rng.randint(2, 24))]
        zones = rng.choice([0, 2, 2, 3, 4])
        self.zone = {m: f"z{i % zones}" if zones else m for i, m in enumerate(self.machines)}
        sized = rng.random() < 0.5
        self.size = {i: rng.choice([0, 1, 7, 20, 50, 300]) if sized else 1 for i in self.items}
        self.width = rng.choice([1, 1, 2, 3, 1000])
        self.flags = ["--zones", "zones"] * bool(zones) + ["--sizes", "sizes"] * sized
        write("zones", self.zone.items())
        write("sizes", self.size.items())

        copies = rng.choice([1, 2, 3, 4, 6])
        self.start = self.scatter(copies, rng.choice([0, 0, 1]))
        self.goal = rng.choice([
            lambda: self.scatter(copies, rng.choice([0, 0, 1, 2])),
            lambda: self.scatter(rng.randint(1, 6), 0),
            self.rotate,
            self.trade,
        ])()
        self.limits = self.tightest_limits() if rng.random() < 0.5 else []
        write("limits", self.limits)
        self.flags += ["--limits", "limits"] * bool(self.limits)

    def scatter(self, copies, idle):
        """Most placements are even in the zones, and some are not."""
        live = self.rng.sample(self.machines, max(1, len(self.machines) - idle))
        even = self.rng.random() < 0.75
        placement = {}
        for item in self.items:
            chosen = placement[item] = set()
            for _ in range(min(copies, len(live))):
                held = Counter(self.zone[m] for m in chosen)
                chosen.add(min((m for m in live if m not in chosen),
                               key=lambda m: even * held[self.zone[m]] + self.rng.random()))
        return placement

    def rotate(self):
        """Each machine hands all it has to the next."""
        after = dict(zip(self.machines, self.machines[1:] + self.machines[:1]))
        return {item: {after[m] for m in machines} for item, machines in self.start.items()}

    def trade(self):
        """Items trade machines, so that each machine holds as many at both ends."""
        others = self.rng.sample(self.items, len(self.items))
        return {item: self.start[other] for item, other in zip(self.items, others)}

    def tightest_limits(self):
        """Both ends keep these, with nothing to spare."""
        return [(pattern, m, max(held(end, pattern, m) for end in (self.start, self.goal)))
                for pattern in self.rng.sample(["a/*", "b/*", "[ac]/*", "*"], 2)
                for m in self.machines]

    def fill(self, placement, machine):
        return sum(self.size[item] for item, machines in placement.items() if machine in machines)

    def spread(self, machines, goal):
        """The zones that an item is in, and the gap between its fullest and its emptiest."""
        counts = Counter(self.zone[m] for m in machines)
        live = {self.zone[m] for ms in goal.values() for m in ms}
        return len(counts), max(counts.values()) - min(counts[zone] for zone in live)


def held(placement, pattern, machine):
    return sum(machine in ms and fnmatchcase(item, pattern) for item, ms in placement.items())


def export(trip, now, *flags):
    write_placement("now", now)
    result = subprocess.run(["place", "--plain", "--from", "now", "--export", "moves", "goal",
                             *trip.flags, *flags], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return [line.split("\t") for line in result.stdout.splitlines()], result.stderr


def check_state(trip, now, ends, item, width):
    """After one move of the item."""
    assert len(now[item]) >= min(len(end[item]) for end in ends), "replicas"
    zones, gap = trip.spread(now[item], ends[1])
    at_ends = [trip.spread(end[item], ends[1]) for end in ends]
    assert zones >= min(zones for zones, _ in at_ends), "zones"
    assert gap <= max(1, *(gap for _, gap in at_ends)), "evenness"
    for machine in now[item]:
        fullest = max(trip.fill(end, machine) for end in ends)
        assert trip.fill(now, machine) <= fullest + width * max(trip.size.values()), "fill"


def make_moves(trip, now, ends, moves, notes, width):
    for item, source, target in moves:
        assert not source or source in now[item] - ends[1][item], "a needless move out"
        assert not target or target in ends[1][item] - now[item], "a needless move in"
        now[item] = now[item] - {source} | {target} - {""}
        check_state(trip, now, ends, item, width)
        for pattern, machine, cap in trip.limits:
            if machine == target and fnmatchcase(item, pattern):
                assert cap, "a ban"
                assert held(now, pattern, machine) <= cap or "above its cap" in notes, "a cap"


def travel(trip, start, goal, tally):
    write_placement("goal", goal)
    moves, notes = export(trip, start)
    now = dict(start)
    make_moves(trip, now, (start, goal), moves, notes, len(moves))
    assert now == goal, "all moves at once do not arrive"
    tally["fewest waves"] += -(-busiest(moves) // trip.width)

    now = dict(start)
    while now != goal:
        moves, notes = export(trip, now, "--wave", str(trip.width))
        assert moves, "the waves do not arrive"
        assert busiest(moves) <= trip.width, "too wide"
        make_moves(trip, now, (start, goal), moves, notes, trip.width)
        tally["waves"] += 1
        tally["above a cap"] += "above its cap" in notes
    assert not export(trip, now, "--wave", "1")[0], "a move after the goal"


def busiest(moves):
    ways = Counter((way, move[way]) for move in moves for way in (1, 2) if move[way])
    return max(ways.values(), default=0)


def main():
    tally = Counter()
    for seed in range(int(sys.argv[1]), int(sys.argv[2]) + 1):
        trip = Trip(seed)
        try:
            travel(trip, trip.start, trip.goal, tally)
            travel(trip, trip.goal, trip.start, tally)
        except AssertionError as error:
            tally["failed"] += 1
            print(f"seed {seed}: {error}")
    print(dict(tally))
    sys.exit(bool(tally["failed"]) or not 0 < tally["waves"] <= 1.5 * tally["fewest waves"])


main()
