"""Usage: place_rules.py KIND FIRST_SEED LAST_SEED

Runs place on seeded random clusters, and checks every rule from the files alone. Feasibility and
the fewest moves come from a minimum-cost flow, and spans from trying every set of machines."""
import itertools
import math
import random
import re
import subprocess
import sys
from collections import Counter, defaultdict
from fractions import Fraction


class Cluster:
    def __init__(self, seed, sized):
        rng = self.rng = random.Random(seed)
        old = [f"n{i}" for i in range(rng.randint(3, 9))]
        counts = rng.choice([[1], [2], [3], [1, 2, 3], [0, 2, 3, 4]])
        weights = {m: rng.choice([1, 1, 1, 3]) for m in old}
        self.start = {}
        for i in range(rng.randint(8, 40)):
            order = sorted(old, key=lambda m: rng.random() / weights[m])
            self.start[f"x/{i}"] = set(order[:rng.choice(counts) if i else 2])
        old = sorted(set().union(*self.start.values()))
        self.added = [f"new{i}" for i in range(rng.choice([0, 0, 1, 2]))]
        self.drained = rng.sample(old, rng.choice([0, 0, 1]))
        self.live = [m for m in old + self.added if m not in self.drained]
        zones = rng.choice([0, 2, 3, 4])
        self.zone = {m: f"z{rng.choice([i, i, rng.randrange(9)]) % zones}" if zones else m
                     for i, m in enumerate(old + self.added)}
        self.size = {i: rng.choice([0, 1, 7, 20, 50, int(rng.paretovariate(2) * 30)])
                     if sized else 1 for i in self.start}
        self.imbalance = rng.choice(["0", "0.05", "0.05", "0.2", "1"])
        self.max_moves = rng.choice([None, None, "0.02", "0.1", "0.3", "1"])
        self.spare = "0"
        self.history = []
        self.total = self.stored(self.start)
        write("old", {i: " ".join(sorted(ms)) for i, ms in self.start.items()})
        write("zones", self.zone)
        write("sizes", self.size)
        self.flags = ["--zones", "zones"] + ["--sizes", "sizes"] * sized

    def add_history(self):
        items = [i for i in self.start if self.start[i]]
        items = items[:len(items) * 2 // 3 + 1]
        self.history = [set(self.rng.choices(items, k=self.rng.randint(1, 5)))
                        for _ in range(self.rng.randint(1, 40))]
        with open("history", "w") as file:
            file.writelines(" ".join(sorted(q)) + "\n" for q in self.history)
        self.spare = self.rng.choice(["0", "0", "0.1"])
        self.flags += ["--history", "history", "--input", "sets", "--spare", self.spare]

    def place(self):
        flags = ["--from", "old", "--imbalance", self.imbalance, "--add", ",".join(self.added),
                 "--drain", ",".join(self.drained)]
        return place(*flags, *self.flags, *["--max-moves", self.max_moves] * bool(self.max_moves))

    def stored(self, placement):
        return sum(self.size[i] * len(ms) for i, ms in placement.items())

    def fill(self, placement, machine):
        return sum(self.size[i] for i, ms in placement.items() if machine in ms)

    def moved(self, placement):
        return sum(self.size[i] * len(ms - self.start[i]) for i, ms in placement.items())

    def limit(self, machine, stored):
        limit = math.ceil((1 + Fraction(self.imbalance)) * stored / len(self.live))
        return max(limit, self.fill(self.start, machine)) if self.max_moves else limit

    def zones_due(self, count):
        return min(count, len({self.zone[m] for m in self.live}))

    def zones_hold(self, machines):
        return len({self.zone[m] for m in machines}) >= self.zones_due(len(machines))

    def broken_rule(self, new):
        stored = self.stored(new)
        for item, machines in new.items():
            extra = len(machines) - len(self.start[item])
            if extra < 0 or (extra and self.spare == "0"):
                return f"the number of replicas of {item}"
            if not machines <= set(self.live) or not self.zones_hold(machines):
                return f"the machines of {item}"
        if any(self.fill(new, m) > self.limit(m, stored) for m in self.live):
            return "imbalance"
        if stored > (1 + Fraction(self.spare)) * self.total:
            return "spare"
        if self.max_moves and self.moved(new) > Fraction(self.max_moves) * self.total:
            return "moves"
        return None

    def span(self, placement, item=None):
        machines = sorted(set().union(*placement.values()))
        return sum(next(k for k in itertools.count(1)
                        if any(all(placement[i].intersection(cover) for i in query)
                               for cover in itertools.combinations(machines, k)))
                   for query in self.history if item is None or item in query)

    def fewest_moves(self):
        """None if the rules cannot be kept. For items of size 1."""
        flow, bonus = Flow(), 10**4
        for item, machines in self.start.items():
            flow.add("source", item, len(machines), 0)
            for zone in sorted({self.zone[m] for m in self.live}):
                flow.add(item, (item, zone), 1, -bonus)
                flow.add(item, (item, zone), len(machines), 0)
            for m in self.live:
                flow.add((item, self.zone[m]), m, 1, int(m not in machines))
        for m in self.live:
            flow.add(m, "sink", self.limit(m, self.total), 0)
        amount, cost = flow.solve()
        cost += bonus * sum(self.zones_due(len(ms)) for ms in self.start.values())
        return cost if amount == self.total and cost < bonus else None


class Flow:
    def __init__(self):
        self.edges, self.leaving = [], defaultdict(list)

    def add(self, a, b, room, cost):
        for edge in [a, b, room, cost], [b, a, 0, -cost]:
            self.leaving[edge[0]].append(len(self.edges))
            self.edges.append(edge)

    def solve(self):
        for amount in itertools.count():
            distance, via, queue = {"source": 0}, {}, ["source"]
            for a in queue:
                for e in self.leaving[a]:
                    _, b, room, cost = self.edges[e]
                    if room and distance[a] + cost < distance.get(b, math.inf):
                        distance[b], via[b] = distance[a] + cost, e
                        queue.append(b)
            if "sink" not in via:
                return amount, -sum(room * cost for _, _, room, cost in self.edges[1::2])
            at = "sink"
            while at != "source":
                self.edges[via[at]][2] -= 1
                self.edges[via[at] ^ 1][2] += 1
                at = self.edges[via[at]][0]


def write(path, table):
    with open(path, "w") as file:
        file.writelines(f"{key}\t{value}\n" for key, value in table.items())


def place(*flags):
    result = subprocess.run(["place", "--plain", *flags], capture_output=True, text=True)
    assert result.returncode == 0 or (result.returncode == 1 and not result.stdout), result.stderr
    return result


def rows(result):
    return [line.split("\t") for line in result.stdout.splitlines()]


def check_export(cluster, new):
    write("new", {i: " ".join(sorted(ms)) for i, ms in new.items()})
    now = {i: set(ms) for i, ms in cluster.start.items()}
    for item, old, to in rows(place("--from", "old", "--zones", "zones", "--export=moves", "new")):
        held = len({cluster.zone[m] for m in now[item]})
        assert to not in now[item] and (not old or old in now[item])
        now[item] = (now[item] - {old}) | ({to} - {""})
        at_end = len({cluster.zone[m] for m in new[item]})
        if cluster.zones_hold(cluster.start[item]) and not cluster.drained:
            assert len({cluster.zone[m] for m in now[item]}) >= min(held, at_end), item
    assert now == new


def solve(cluster, tally):
    """Follows the advice of each refusal, and returns the placement."""
    unit = set(cluster.size.values()) == {1}
    for _ in range(3):
        result = cluster.place()
        if result.returncode == 0:
            new = {item: set(machines.split()) for item, machines in rows(result)}
            assert list(new) == list(cluster.start)
            assert not cluster.broken_rule(new), cluster.broken_rule(new)
            check_export(cluster, new)
            tally["placed"] += 1
            return new
        if "--drain leaves" in result.stderr:
            assert max(map(len, cluster.start.values())) > len(cluster.live)
            return None
        tally["refused"] += 1
        fewest = cluster.fewest_moves() if unit else None
        if advice := re.search(r"--imbalance (\S+) would do", result.stderr):
            assert fewest is None, "refused what can be done"
            cluster.imbalance = advice[1]
        else:
            assert not unit or fewest > Fraction(cluster.max_moves) * cluster.total, "refused"
            cluster.max_moves = re.search(r"need --max-moves (\S+)", result.stderr)[1]
    raise AssertionError("the advice did not help")


def check_fewest(seed, tally):
    cluster = Cluster(seed, sized=False)
    new = solve(cluster, tally)
    if new and not cluster.added and not cluster.max_moves:
        assert cluster.moved(new) == cluster.fewest_moves(), cluster.moved(new)


def check_sized(seed, tally):
    solve(Cluster(seed, sized=True), tally)


def check_history(seed, tally):
    cluster = Cluster(seed, sized=seed % 2)
    cluster.add_history()
    new = solve(cluster, tally)
    if not new or cluster.added:
        return
    if not cluster.broken_rule(cluster.start):
        assert cluster.span(new) < cluster.span(cluster.start) or new == cluster.start
        tally["improved"] += new != cluster.start
    for item, old in cluster.start.items():
        ways_back = [{m} for m in old - new[item]] + [set()]
        for to, back in itertools.product(new[item] - old, ways_back):
            undone = {**new, item: new[item] - {to} | back}
            if not cluster.broken_rule(undone) and 2 * cluster.fill(undone, to) > \
                    cluster.total / len(cluster.live) + 1:
                assert cluster.span(undone, item) > cluster.span(new, item), (item, to, back)


def check_from_nothing(seed, tally):
    cluster = Cluster(seed, sized=seed % 2)
    cluster.add_history()
    cluster.zone = {f"m{i}": cluster.zone[m] for i, m in enumerate(cluster.live)}
    cluster.live, cluster.max_moves = list(cluster.zone), None
    copies = min(1 + seed % 3, len(cluster.live))
    cluster.start = {i: set(cluster.live[:copies]) for i in cluster.start}
    cluster.total = cluster.stored(cluster.start)
    write("zones", cluster.zone)
    write("items", {i: "" for i in cluster.start})
    write("old", {i: " ".join(sorted(ms)) for i, ms in cluster.start.items()})
    cluster.place = lambda: place(
        "--strategy=workload", f"-m{len(cluster.live)}", f"-r{copies}", *cluster.flags,
        "--imbalance", cluster.imbalance, *["--max-share=0.4"] * (seed % 5 == 0), "items")
    solve(cluster, tally)


def main():
    tally = Counter()
    seeds = range(int(sys.argv[2]), int(sys.argv[3]) + 1)
    for seed in seeds:
        try:
            globals()["check_" + sys.argv[1]](seed, tally)
        except AssertionError as error:
            tally["failed"] += 1
            print(f"seed {seed}: {error!r}")
    print(dict(tally))
    sys.exit(bool(tally["failed"]) or tally["placed"] < len(seeds) / 2 or not tally["refused"])


main()
