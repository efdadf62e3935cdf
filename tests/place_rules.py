"""Usage: place_rules.py KIND FIRST_SEED LAST_SEED

Runs place on seeded random clusters, and checks every rule from the files alone. What can be done,
and with how few moves, comes from a minimum-cost flow, an exhaustive search or a planted answer.
Spans come from trying every set of machines. The last cluster's files and command stay behind."""
import functools
import itertools
import math
import random
import re
import shlex
import subprocess
import sys
from collections import Counter, defaultdict
from fnmatch import fnmatchcase
from fractions import Fraction


class Cluster:
    def __init__(self, seed, sized, machines=(3, 9), items=(8, 40)):
        rng = self.rng = random.Random(seed)
        old = [f"n{i}" for i in range(rng.randint(*machines))]
        counts = rng.choice([[1], [2], [3], [1, 2, 3], [0, 2, 3, 4]])
        weights = {m: rng.choice([1, 1, 1, 3]) for m in old}
        self.start = {}
        for i in range(rng.randint(*items)):
            order = sorted(old, key=lambda m: rng.random() / weights[m])
            self.start[f"{'abc'[i % 3]}/{i}"] = set(order[:rng.choice(counts) if i else 2])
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
        self.due = {i: len(ms) for i, ms in self.start.items()}
        self.capacity = dict.fromkeys(self.zone, 1)
        self.limits = []
        write("old", {i: " ".join(sorted(ms)) for i, ms in self.start.items()})
        self.tables = ["--zones", write("zones", self.zone)]
        self.tables += ["--sizes", write("sizes", self.size)] * sized
        self.flags = []

    def add_history(self):
        items = [i for i in self.start if self.start[i]]
        items = items[:len(items) * 2 // 3 + 1]
        self.history = [set(self.rng.choices(items, k=self.rng.randint(1, 5)))
                        for _ in range(self.rng.randint(1, 40))]
        with open("history", "w") as file:
            file.writelines(" ".join(sorted(q)) + "\n" for q in self.history)
        self.spare = self.rng.choice(["0", "0", "0.1"])
        self.flags += ["--history", "history", "--input", "sets", "--spare", self.spare]

    def set_replicas(self):
        count = self.rng.randint(1, min(5, len(self.live)))
        self.due = dict.fromkeys(self.start, count)
        self.flags += ["-r", str(count)]

    def set_capacities(self, capacity):
        self.capacity.update(capacity)
        self.tables += ["--capacities", write("capacities", self.capacity)]

    def set_limits(self, limits):
        self.limits = limits
        with open("limits", "w") as file:
            file.writelines(f"{items}\t{machines}\t{most}\n" for items, machines, most in limits)
        self.tables += ["--limits", "limits"]

    def item_patterns(self):
        return self.rng.choice(["a/*", "b/*", "c/*", "a/* c/*", "[bc]/*", "*",
                                self.rng.choice(list(self.start))])

    def machine_patterns(self):
        return " ".join(self.rng.sample(list(self.zone), self.rng.randint(1, 2)))

    def random_limit(self):
        items, kind = self.item_patterns(), self.rng.random()
        if kind < 0.25:
            return items, self.machine_patterns(), 0
        if kind < 0.5:
            return items, self.rng.choice(["*", self.machine_patterns()]), "keep"
        mean = sum(self.due[i] for i in matching(items, self.start)) / len(self.live)
        return (items, self.rng.choice(["*", "*", self.machine_patterns()]),
                math.ceil(mean) + self.rng.choice([0, 0, 1]))

    def add_rules(self):
        if self.rng.random() < 0.4:
            self.set_replicas()
        if self.rng.random() < 0.5:
            self.set_capacities({m: self.rng.choice([2, 2, 3, 4]) for m in self.zone})
        if self.rng.random() < 0.8:
            self.set_limits([self.random_limit() for _ in range(self.rng.randint(1, 3))])

    def place(self):
        flags = ["--from", "old", "--imbalance", self.imbalance, "--add", ",".join(self.added),
                 "--drain", ",".join(self.drained)]
        return place(*flags, *self.tables, *self.flags,
                     *["--max-moves", self.max_moves] * bool(self.max_moves))

    def stored(self, placement):
        return sum(self.size[i] * len(ms) for i, ms in placement.items())

    def stored_due(self):
        return sum(self.size[i] * count for i, count in self.due.items())

    def fill(self, placement, machine):
        return sum(self.size[i] for i, ms in placement.items() if machine in ms)

    def moved(self, placement):
        return sum(self.size[i] * len(ms - self.start[i]) for i, ms in placement.items())

    def may_move(self, amount):
        return not self.max_moves or amount <= Fraction(self.max_moves) * self.stored(self.start)

    def share(self, machine):
        return Fraction(self.capacity[machine], sum(self.capacity[m] for m in self.live))

    def limit(self, machine, stored):
        limit = math.ceil((1 + Fraction(self.imbalance)) * stored * self.share(machine))
        return max(limit, self.fill(self.start, machine)) if self.max_moves else limit

    def live_zones(self):
        return sorted({self.zone[m] for m in self.live})

    def zones_hold(self, machines):
        return len({self.zone[m] for m in machines}) >= min(len(machines), len(self.live_zones()))

    def zone_gap(self, machines):
        counts = [sum(self.zone[m] == zone for m in machines) for zone in self.live_zones()]
        return max(counts) - min(counts)

    def is_even(self, placement):
        return all(self.zone_gap(machines) <= 1 for machines in placement.values())

    def pinned(self, item):
        return {m for items, machines, most in self.limits
                if most == "keep" and matching(items, [item])
                for m in matching(machines, self.start[item])}

    def caps(self):
        return [(set(matching(items, self.start)), m, most)
                for items, machines, most in self.limits if most != "keep"
                for m in matching(machines, self.live)]

    def broken_rule(self, new):
        stored = self.stored(new)
        for item, machines in new.items():
            extra = len(machines) - self.due[item]
            if extra < 0 or (extra and self.spare == "0"):
                return f"the number of replicas of {item}"
            if not machines <= set(self.live) or not self.zones_hold(machines):
                return f"the machines of {item}"
            if not self.pinned(item) <= machines:
                return f"a pin of {item}"
        for items, machine, most in self.caps():
            if sum(machine in new[i] for i in items) > most:
                return f"a cap of {machine}"
        if any(self.fill(new, m) > self.limit(m, stored) for m in self.live):
            return "imbalance"
        if stored > (1 + Fraction(self.spare)) * self.stored_due():
            return "spare"
        return None if self.may_move(self.moved(new)) else "moves"

    def span(self, placement, item=None):
        machines = sorted(set().union(*placement.values()))
        return sum(next(k for k in itertools.count(1)
                        if any(all(placement[i].intersection(cover) for i in query)
                               for cover in itertools.combinations(machines, k)))
                   for query in self.history if item is None or item in query)


# Each oracle gives the least data that a placement within the rules must move, with or without
# even zones, or infinity if it knows none.

def by_flow(cluster, even):
    """For items of size 1, and no limits."""
    flow, bonus, bonuses = Flow(), 10**4, 0
    zones = cluster.live_zones()
    for item, count in cluster.due.items():
        least, most = (count // len(zones), -(-count // len(zones))) if even else (1, count + 1)
        bonuses += min(count, least * len(zones))
        flow.add("source", item, count, 0)
        for zone in zones:
            flow.add(item, (item, zone), least, -bonus)
            flow.add(item, (item, zone), most - least, 0)
        for m in cluster.live:
            flow.add((item, cluster.zone[m]), m, 1, int(m not in cluster.start[item]))
    for m in cluster.live:
        flow.add(m, "sink", cluster.limit(m, cluster.stored_due()), 0)
    amount, cost = flow.solve()
    cost += bonus * bonuses
    return cost if amount == cluster.stored_due() and cost < bonus else math.inf


def by_search(cluster, even):
    """Tries every placement without spare replicas."""
    caps = cluster.caps()
    choices = []
    for item, count in cluster.due.items():
        size = cluster.size[item]
        choices.append([
            (size * len(machines - cluster.start[item]),
             [size * (m in machines) for m in cluster.live] +
             [item in items and m in machines for items, m, _ in caps])
            for machines in map(set, itertools.combinations(cluster.live, count))
            if cluster.zones_hold(machines) and cluster.pinned(item) <= machines
            and not (even and cluster.zone_gap(machines) > 1)])

    @functools.cache
    def fewest(placed, rooms):
        if min(rooms) < 0:
            return math.inf
        if placed == len(choices):
            return 0
        return min((moved + fewest(placed + 1, tuple(r - u for r, u in zip(rooms, uses)))
                    for moved, uses in choices[placed]), default=math.inf)

    return fewest(0, tuple([cluster.limit(m, cluster.stored_due()) for m in cluster.live] +
                           [most for _, _, most in caps]))


def by_nothing(cluster, even):
    return math.inf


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


def matching(patterns, names):
    return [name for name in names if any(fnmatchcase(name, p) for p in patterns.split())]


def write(path, table):
    with open(path, "w") as file:
        file.writelines(f"{key}\t{value}\n" for key, value in table.items())
    return path


def place(*flags):
    command = ["place", "--plain", *flags]
    if "--export=moves" not in flags:
        with open("command", "w") as file:
            print(shlex.join(command), file=file)
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0 or (result.returncode == 1 and not result.stdout), result.stderr
    return result


def rows(result):
    return [line.split("\t") for line in result.stdout.splitlines()]


def check_export(cluster, new):
    write("new", {i: " ".join(sorted(ms)) for i, ms in new.items()})
    now = {i: set(ms) for i, ms in cluster.start.items()}
    for item, old, to in rows(place("--from", "old", *cluster.tables, "--export=moves", "new")):
        held = len({cluster.zone[m] for m in now[item]})
        assert to not in now[item] and (not old or old in now[item])
        now[item] = (now[item] - {old}) | ({to} - {""})
        at_end = len({cluster.zone[m] for m in new[item]})
        assert len({cluster.zone[m] for m in now[item]}) >= min(held, at_end), item
    assert now == new


def can_be_done(cluster, oracle, even):
    fewest = oracle(cluster, even)
    return fewest < math.inf and cluster.may_move(fewest)


def solve(cluster, tally, oracle=by_nothing):
    """Follows the advice of a refusal, and returns the placement if there is one."""
    result = cluster.place()
    if result.returncode:
        tally["refused"] += 1
        assert not can_be_done(cluster, oracle, even=False), "needless: " + result.stderr
        advice = re.search(r"; (?:--imbalance (\S+) (?:with )?)?(?:--max-moves (\S+) )?would do",
                           result.stderr)
        if not advice:
            assert re.search(r"limits:\d+: |'[^']+'", result.stderr), "no culprit: " + result.stderr
            return None
        cluster.imbalance = advice[1] or cluster.imbalance
        cluster.max_moves = advice[2] or cluster.max_moves
        result = cluster.place()
        assert not result.returncode, "the advice did not help: " + result.stderr

    new = {item: set(machines.split()) for item, machines in rows(result)}
    assert list(new) == list(cluster.start)
    assert not cluster.broken_rule(new), "broken: " + cluster.broken_rule(new)
    assert ("uneven" in result.stderr) != cluster.is_even(new), "the note on uneven zones"
    assert cluster.is_even(new) or not can_be_done(cluster, oracle, even=True), "needlessly uneven"
    check_export(cluster, new)
    tally["placed"] += 1
    return new


def check_fewest(seed, tally):
    cluster = Cluster(seed, sized=False)
    if seed % 3 == 0:
        cluster.set_replicas()
    if seed % 4 == 0:
        cluster.set_capacities({m: cluster.rng.randint(1, 3) for m in cluster.zone})
    new = solve(cluster, tally, by_flow)
    if new and cluster.is_even(new) and not cluster.added and not cluster.max_moves:
        assert cluster.moved(new) == by_flow(cluster, even=True), "not the fewest moves"


def check_sized(seed, tally):
    solve(Cluster(seed, sized=True), tally)


def check_together(seed, tally):
    cluster = Cluster(seed, sized=seed % 2)
    cluster.add_rules()
    if seed % 3:
        cluster.add_history()
        cluster.flags += cluster.rng.choice([[], ["--max-share=now", "--max-reads=now"]])
    solve(cluster, tally)


def check_exhaustive(seed, tally):
    cluster = Cluster(seed, sized=seed % 2, machines=(2, 4), items=(3, 6))
    cluster.add_rules()
    if seed % 3 == 0:
        cluster.add_history()
    new = solve(cluster, tally, by_search)
    if new and cluster.spare == "0":
        assert by_search(cluster, cluster.is_even(new)) <= cluster.moved(new), "the search is wrong"


def check_planted(seed, tally):
    """The rules are drawn around a random placement, so they can be kept."""
    cluster = Cluster(seed, sized=seed % 2)
    rng = cluster.rng
    cluster.set_replicas()
    answer = {}
    for item, count in cluster.due.items():
        chosen = answer[item] = set()
        while len(chosen) < count:
            held = Counter(cluster.zone[m] for m in chosen)
            chosen.add(min((m for m in cluster.live if m not in chosen), key=lambda m: (
                held[cluster.zone[m]], rng.random() - 0.3 * (m in cluster.start[item]))))
    limits = [(items, m, sum(m in answer[i] for i in matching(items, answer)))
              for items in ("a/*", "b/*", "c/*") for m in cluster.live if rng.random() < 0.7]
    limits += [(item, m, "keep") for item in answer
               for m in sorted(answer[item] & cluster.start[item]) if rng.random() < 0.1]
    cluster.set_limits(limits or [("*", "*", 1000)])
    cluster.set_capacities({m: cluster.fill(answer, m) + 1 for m in cluster.live})
    cluster.imbalance, cluster.max_moves = "0.2", None
    if not cluster.broken_rule(answer):
        uneven = not cluster.is_even(answer)
        solve(cluster, tally, lambda _, even: math.inf if even and uneven else 0)


def check_history(seed, tally):
    cluster = Cluster(seed, sized=seed % 2)
    cluster.add_history()
    new = solve(cluster, tally)
    if not new or cluster.added:
        return
    if not cluster.broken_rule(cluster.start) and cluster.is_even(cluster.start):
        assert cluster.span(new) < cluster.span(cluster.start) or new == cluster.start
        tally["improved"] += new != cluster.start
    for item, old in cluster.start.items():
        ways_back = [{m} for m in old - new[item]] + [set()]
        for to, back in itertools.product(new[item] - old, ways_back):
            undone = {**new, item: new[item] - {to} | back}
            leaves = [sum(cluster.zone[m] == cluster.zone[end] for m in new[item] - {to})
                      for end in [to, *back]]
            is_filled = 2 * cluster.fill(undone, to) > cluster.stored_due() * cluster.share(to) + 1
            if (not cluster.broken_rule(undone) and is_filled and leaves[-1] <= leaves[0]
                    and cluster.zone_gap(undone[item]) <= max(1, cluster.zone_gap(new[item]))):
                assert cluster.span(undone, item) > cluster.span(new, item), (item, to, back)


def check_from_nothing(seed, tally):
    cluster = Cluster(seed, sized=seed % 2)
    cluster.add_history()
    cluster.zone = {f"m{i}": cluster.zone[m] for i, m in enumerate(cluster.live)}
    cluster.capacity = dict.fromkeys(cluster.zone, 1)
    cluster.live, cluster.max_moves = list(cluster.zone), None
    cluster.set_replicas()
    cluster.start = {i: set() for i in cluster.start}
    if seed % 3 == 0:
        cluster.set_capacities({m: cluster.rng.randint(2, 3) for m in cluster.zone})
        cluster.set_limits([limit for limit in [cluster.random_limit()] if limit[2] != "keep"])
    write("zones", cluster.zone)
    write("old", {i: "" for i in cluster.start})
    cluster.place = lambda: place(
        "--strategy=workload", f"-m{len(cluster.live)}", *cluster.tables, *cluster.flags,
        "--imbalance", cluster.imbalance, *["--max-share=0.4"] * (seed % 5 == 0), "old")
    solve(cluster, tally)


def main():
    tally = Counter()
    seeds = range(int(sys.argv[2]), int(sys.argv[3]) + 1)
    for seed in seeds:
        try:
            globals()["check_" + sys.argv[1]](seed, tally)
        except AssertionError as error:
            tally["failed"] += 1
            print(f"seed {seed}: {str(error).strip()}")
    print(dict(tally))
    refuses = tally["refused"] or sys.argv[1] == "planted"
    sys.exit(bool(tally["failed"]) or tally["placed"] < len(seeds) / 3 or not refuses)


main()
