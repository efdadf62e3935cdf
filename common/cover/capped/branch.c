/* Branch and bound on an assignment. All machines start open, and each in turn is kept for good, or
 * else closed. A branch ends when the reads no longer fit the open machines, or by this bound.
 *
 * It is that of relax.h, where an item pays its price once for each read, and a machine collects
 * the prices of only its `cap` dearest items. The prices follow the subgradient: up for an item
 * that too few of the profitable machines collect from, and down for one that too many do. */
#include "common/cover/capped/multicover.h"

#include "common/cover/exact/reduce.h"
#include "common/cover/exact/relax.h"

#include <string.h>

/* A node starts from the prices of its parent, so it needs few passes. */
enum { ROOT_PASSES = 150, NODE_PASSES = 12 };
enum { ITEM_TICKS = 30, REPLICA_TICKS = 10, MACHINE_TICKS = 12, SORT_TICKS = 70 };

#define MAX_PRICE (64 * ONE)

struct branching {
    struct multicover *multicover;
    struct assignment *assignment;
    const struct instance *instance;
    struct attempt attempt;
    size_t max_bytes;
    bool capped;

    bool *kept;
    size_t kept_count;
    uint32_t *decided; /* the machines that were kept or closed on the way to this node */
    size_t decided_count;

    /* One per item. */
    int32_t *trial;  /* the prices of this pass */
    int32_t *lacks;  /* the subgradient */
    uint64_t *order; /* price, then item; ascending */

    /* One per machine. */
    int64_t *trial_costs, *costs; /* reduced costs: of this pass, and of the best */
    uint32_t *counts;
};

static bool is_undecided(const struct branching *tree, uint32_t machine)
{
    return tree->assignment->open[machine] & !tree->kept[machine];
}

static void decide(struct branching *tree, uint32_t machine, bool keep)
{
    if (!is_undecided(tree, machine))
        return;
    tree->decided[tree->decided_count++] = machine;
    tree->kept[machine] = keep;
    tree->kept_count += keep;
    set_open(tree->assignment, machine, keep);
}

static void undo(struct branching *tree, size_t decided_count)
{
    while (tree->decided_count > decided_count) {
        uint32_t machine = tree->decided[--tree->decided_count];
        tree->kept_count -= tree->kept[machine];
        tree->kept[machine] = false;
        set_open(tree->assignment, machine, true);
    }
}

static void sort_by_price(struct branching *tree)
{
    size_t count = tree->instance->items.count;
    for (uint32_t item = 0; item < count; item++)
        tree->order[item] = (uint64_t)tree->trial[item] << 32 | item;
    if (!tree->capped)
        return;
    sort_words(tree->order, count);
    charge(tree->attempt.work, SORT_TICKS * count);
}

/* Returns the bound at the trial prices, and sets the trial costs and the subgradient. */
static int64_t evaluate(struct branching *tree)
{
    const struct instance *instance = tree->instance;
    size_t items = instance->items.count, machines = instance->machines.count;
    uint32_t *room = tree->counts, cap = (uint32_t)tree->assignment->cap;
    int64_t *costs = tree->trial_costs, bound = 0;
    sort_by_price(tree);
    for (size_t machine = 0; machine < machines; machine++) {
        costs[machine] = ONE;
        room[machine] = cap;
    }
    for (size_t at = items; at--;) {
        uint32_t item = (uint32_t)tree->order[at];
        struct list replicas = neighbours(&instance->items, item);
        int64_t price = tree->trial[item];
        bound += price * instance->needs[item];
        for (size_t i = 0; i < replicas.count; i++) {
            bool fits = room[replicas.ids[i]];
            room[replicas.ids[i]] -= fits;
            costs[replicas.ids[i]] -= price * fits;
        }
    }
    for (size_t machine = 0; machine < machines; machine++) {
        bool taken = tree->kept[machine] | (tree->assignment->open[machine] & (costs[machine] < 0));
        bound += costs[machine] * taken;
        room[machine] = cap * taken;
    }
    for (size_t at = items; at--;) {
        uint32_t item = (uint32_t)tree->order[at];
        struct list replicas = neighbours(&instance->items, item);
        int32_t lack = (int32_t)instance->needs[item];
        for (size_t i = 0; i < replicas.count; i++) {
            bool fits = room[replicas.ids[i]];
            room[replicas.ids[i]] -= fits;
            lack -= fits;
        }
        tree->lacks[item] = tree->trial[item] ? lack : MAX(lack, 0);
    }
    charge(tree->attempt.work,
           ITEM_TICKS * items + REPLICA_TICKS * replica_count(instance) + MACHINE_TICKS * machines);
    return bound;
}

/* Polyak's step: as far as would add `gain` to the bound if it kept rising as it does here. */
static bool move_prices(struct branching *tree, int64_t gain)
{
    int64_t squares = 0;
    for (size_t item = 0; item < tree->instance->items.count; item++)
        squares += (int64_t)tree->lacks[item] * tree->lacks[item];
    int64_t step = squares ? MIN(gain / squares, ONE) : 0;
    for (size_t item = 0; item < tree->instance->items.count; item++) {
        int64_t price = tree->trial[item] + step * tree->lacks[item];
        tree->trial[item] = (int32_t)MIN(MAX(price, 0), MAX_PRICE);
    }
    return step;
}

/* Improves `prices`, sets the costs that go with them, and returns their bound. */
static int64_t raise_bound(struct branching *tree, int32_t *prices, int64_t goal, size_t passes)
{
    size_t patience = 1 + passes / 12; /* so many passes in vain halve the step */
    size_t bytes = tree->instance->items.count * sizeof *prices, idle = 0;
    int64_t best = INT64_MIN;
    memcpy(tree->trial, prices, bytes);
    for (size_t pass = 1;; pass++) {
        int64_t bound = evaluate(tree);
        if (bound > best) {
            best = bound;
            memcpy(prices, tree->trial, bytes);
            memcpy(tree->costs, tree->trial_costs,
                   tree->instance->machines.count * sizeof *tree->costs);
        } else {
            idle++;
        }
        if (best > goal || pass == passes || exhausted(tree->attempt.work) ||
            !move_prices(tree, (goal + ONE - bound) >> idle / patience))
            return best;
    }
}

static void keep_forced(struct branching *tree)
{
    for (uint32_t item = 0; item < tree->instance->items.count; item++) {
        struct list readers = readers_of(tree->assignment, item);
        for (size_t i = 0; is_tight(tree->assignment, item) && i < readers.count; i++)
            decide(tree, readers.ids[i], true);
    }
}

/* High for a machine that has many items, and that the relaxation is unsure of. */
static int64_t branching_score(const struct branching *tree, uint32_t machine)
{
    int64_t size = (int64_t)neighbours(&tree->instance->machines, machine).count;
    return size * (ONE - MIN(MAX(tree->costs[machine], -tree->costs[machine]), ONE));
}

/* Decides the machines whose cost, either way, is above the slack, and returns NO_MACHINE if there
 * were any. Or else it returns the one to branch on. */
static uint32_t decide_by_cost(struct branching *tree, int64_t slack)
{
    size_t before = tree->decided_count;
    uint32_t best = NO_MACHINE;
    for (uint32_t machine = 0; machine < tree->instance->machines.count; machine++) {
        int64_t cost = tree->costs[machine];
        if (cost > slack || -cost > slack)
            decide(tree, machine, cost < 0);
        if (is_undecided(tree, machine) &&
            (best == NO_MACHINE || branching_score(tree, machine) > branching_score(tree, best)))
            best = machine;
    }
    return tree->decided_count == before ? best : NO_MACHINE;
}

/* All covers with `machine` have been seen. Any with a machine that it can stand in for is no
 * better than one of those. */
static void close_with_dominated(struct branching *tree, uint32_t machine)
{
    const struct instance *instance = tree->instance;
    struct list items = neighbours(&instance->machines, machine);
    memset(tree->counts, 0, instance->machines.count * sizeof *tree->counts);
    for (size_t i = 0; i < items.count; i++) {
        struct list replicas = neighbours(&instance->items, items.ids[i]);
        for (const uint32_t *other = replicas.ids; other < replicas.ids + replicas.count; other++)
            if (++tree->counts[*other] == neighbours(&instance->machines, *other).count)
                decide(tree, *other, false);
    }
}

/* Returns whether all of this node's `share` of the tree was searched. */
static bool explore(struct branching *tree, const int32_t *inherited, double share)
{
    struct multicover *multicover = tree->multicover;
    struct arena *arena = multicover->arena;
    struct level level = arena->level;
    int32_t *prices = ALLOCATE(arena, int32_t, tree->instance->items.count);
    if (!prices || level.total > tree->max_bytes)
        return false;
    memcpy(prices, inherited, tree->instance->items.count * sizeof *prices);
    while (assign_all(tree->assignment)) {
        keep_if_smaller(multicover);
        keep_forced(tree);
        if (is_settled(multicover) || tree->kept_count >= multicover->best.span)
            break;
        if (hopeless(&tree->attempt))
            return false;
        size_t most = multicover->best.span - 1 - tree->kept_count;
        int64_t goal = (int64_t)(multicover->best.span - 1) * ONE;
        int64_t slack = most ? goal - raise_bound(tree, prices, goal, NODE_PASSES) : 0;
        if (slack < 0)
            break;
        for (size_t machine = 0; !most && machine < tree->instance->machines.count; machine++)
            tree->costs[machine] = ONE;
        uint32_t machine = decide_by_cost(tree, slack);
        if (machine == NO_MACHINE)
            continue;
        size_t decided_count = tree->decided_count;
        double part = share * share_with(most, tree->assignment->span - tree->kept_count);
        share -= part;
        decide(tree, machine, true);
        if (!explore(tree, prices, part))
            return false;
        undo(tree, decided_count);
        close_with_dominated(tree, machine);
    }
    tree->attempt.done += share;
    arena->level = level;
    return true;
}

/* At these prices the bound is at least the linear one. */
static void set_first_prices(struct branching *tree, int32_t *prices)
{
    const struct instance *instance = tree->instance;
    for (uint32_t item = 0; item < instance->items.count; item++) {
        struct list replicas = neighbours(&instance->items, item);
        size_t most = 1;
        for (size_t i = 0; i < replicas.count; i++)
            most = MAX(most, neighbours(&instance->machines, replicas.ids[i]).count);
        tree->capped |= most > tree->assignment->cap;
        prices[item] = (int32_t)(ONE / (int64_t)MAX(MIN(most, tree->assignment->cap), 1));
    }
}

void branch_on_machines(struct multicover *multicover, struct attempt attempt)
{
    if (is_settled(multicover) || exhausted(attempt.work))
        return;
    struct arena *arena = multicover->arena;
    const struct instance *instance = multicover->assignment.instance;
    size_t items = instance->items.count, machines = instance->machines.count;
    int32_t *prices = ALLOCATE(arena, int32_t, items);
    struct branching tree = {
        .multicover = multicover,
        .assignment = &multicover->assignment,
        .instance = instance,
        .attempt = attempt,
        .max_bytes = arena->level.total + MAX_COPIED_BYTES,
        .kept = ZEROED(arena, bool, machines),
        .decided = ALLOCATE(arena, uint32_t, machines),
        .trial = ALLOCATE(arena, int32_t, items),
        .lacks = ALLOCATE(arena, int32_t, items),
        .order = ALLOCATE(arena, uint64_t, items),
        .trial_costs = ALLOCATE(arena, int64_t, machines),
        .costs = ALLOCATE(arena, int64_t, machines),
        .counts = ALLOCATE(arena, uint32_t, machines),
    };
    if (arena->failed)
        return;
    open_only(multicover, NULL);
    set_first_prices(&tree, prices);
    int64_t goal = (int64_t)(multicover->best.span - 1) * ONE;
    int64_t bound = raise_bound(&tree, prices, goal, ROOT_PASSES);
    multicover->bound = MAX(multicover->bound, (size_t)((bound + ONE - 1) / ONE));
    if (!is_settled(multicover) && explore(&tree, prices, 1))
        multicover->bound = multicover->best.span;
}
