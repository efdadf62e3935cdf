/* Each cover either has a given machine or lacks it, so trying both misses none. A branch ends when
 * its bound shows that it cannot beat the best cover so far. Each node reduces a copy of what is
 * left, so that the work shrinks with it, and is searched as a core once it fits. */
#include "common/cover/exact/branch.h"

#include "common/cover/exact/reduce.h"
#include "common/cover/exact/relax.h"

#include <string.h>

/* Each node starts from the prices of its parent, so it needs few. */
enum { MAX_PASSES = 30 };

struct tree {
    struct engine *engine;
    struct arena *arena;
    struct attempt attempt;
    struct best_cover *best;
    size_t machines;  /* at the root */
    size_t max_bytes; /* in the arena: a path that needs more is too deep for its tree to be
                         finished */
};

/* The instance's numbers are random already, so the core needs no shuffle. */
static bool search_as_core(struct tree *tree, const struct remainder *node, double share)
{
    const struct instance *instance = &node->instance;
    struct best_cover *best = tree->best;
    struct core core = {core_room(tree->arena, instance->items.count), instance->items.count,
                        .span = MIN(best->span - node->steps, NO_CORE_SPAN)};
    if (!core.items)
        return false;
    memset(core.items + core.count, 0, MAX_LANES * sizeof *core.items);
    for (uint32_t item = 0; item < core.count; item++) {
        struct list replicas = neighbours(&instance->items, item);
        core.machines |= core.items[item] = bits_of(replicas.ids, replicas.count);
    }
    bool complete =
        tree->engine->kernel->take_or_ban(tree->engine->space, &core, &tree->attempt, share);
    if (core.span < MIN(best->span - node->steps, NO_CORE_SPAN)) {
        best->span = node->steps + core.span;
        memset(best->chosen, 0, tree->machines * sizeof *best->chosen);
        for (; core.best; core.best = all_but_first(core.best))
            best->chosen[instance->names[first_bit(core.best)]] = true;
        retrace(node, best->chosen);
    }
    return complete;
}

static bool decide(struct tree *tree, struct remainder *node, uint32_t machine,
                   void (*decision)(struct reduction *, uint32_t))
{
    struct reduction reduction;
    if (!reduction_start(&reduction, node, tree->arena, tree->attempt.work))
        return false;
    decision(&reduction, machine);
    return reduction_finish(&reduction);
}

/* One that the relaxation is unsure of, and that has many items with few other machines. */
static uint32_t branching_machine(const struct instance *instance)
{
    uint32_t best = 0;
    uint64_t best_score = 0;
    for (uint32_t machine = 0; machine < instance->machines.count; machine++) {
        struct list items = neighbours(&instance->machines, machine);
        uint64_t weight = 0;
        for (size_t i = 0; i < items.count; i++)
            weight += 1 + 4096 / (uint32_t)neighbours(&instance->items, items.ids[i]).count;
        int64_t fraction = instance->fractions[machine];
        uint64_t score = weight * (uint64_t)(ONE / 32 + fraction * (ONE - fraction) / ONE);
        best = score > best_score ? machine : best;
        best_score = MAX(score, best_score);
    }
    return best;
}

/* Returns whether all of this node's `share` of the tree was searched. */
static bool explore(struct tree *tree, struct remainder node, double share)
{
    struct arena *arena = tree->arena;
    for (bool open = true; open && node.steps < tree->best->span;) {
        if (node.instance.machines.count <= MASK_BITS && node.instance.items.count <= MAX_MASKS)
            return search_as_core(tree, &node, share);
        if (hopeless(&tree->attempt) || arena->level.total > tree->max_bytes)
            return false;
        int64_t goal = (int64_t)(tree->best->span - 1 - node.steps) * ONE;
        if (relax(&node.instance, goal, MAX_PASSES, arena, tree->attempt.work) > goal)
            break;
        uint32_t machine = branching_machine(&node.instance);
        struct level level = arena->level;
        struct remainder with = node;
        double part = share * share_with((size_t)(goal / ONE), node.instance.machines.count);
        share -= part;
        if (!decide(tree, &with, machine, take_machine) || !explore(tree, with, part))
            return false;
        arena->level = level;
        open = decide(tree, &node, machine, drop_machine);
    }
    tree->attempt.done += share;
    return !arena->failed;
}

bool branch_and_bound(struct engine *engine, const struct instance *instance,
                      struct attempt attempt, struct best_cover *best)
{
    struct arena *arena = &engine->arena;
    struct level level = arena->level;
    struct tree tree = {
        engine, arena, attempt, best, instance->machines.count, level.total + MAX_COPIED_BYTES};
    bool complete = explore(&tree, (struct remainder){*instance}, 1);
    arena->level = level;
    return complete;
}
