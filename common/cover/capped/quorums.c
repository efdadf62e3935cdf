/* Turns quorums into plain items. A cover has K of an item's R replicas exactly when it meets every
 * R - K + 1 of them, so each such subset becomes an item. */
#include "common/cover/exact/instance.h"
#include "common/cover/search.h"

/* That may make so many times the replicas. More pays only where the items outnumber the machines:
 * there the relaxation is weak, and the search of a core wins. */
enum { MAX_GROWTH = 2, MAX_DENSE_GROWTH = 10 };

/* For each replica that it writes. */
enum { EXPAND_TICKS = 20 };

/* How many ways there are to leave out `some` of `all`, or else some number above `most`. */
static size_t binomial(size_t all, size_t some, size_t most)
{
    size_t ways = 1;
    for (size_t i = 0; i < MIN(some, all - some) && ways <= most; i++)
        ways = ways * (all - i) / (i + 1);
    return ways;
}

static struct item *add_subsets(const struct item *item, struct item *items, uint32_t **ids)
{
    size_t size = item->replicas.count - item->extra;
    for (uint64_t subset = bit(size) - 1; !(subset >> item->replicas.count);
         subset = next_subset(subset)) {
        *items++ = (struct item){{*ids, size}, draw(item->salt, subset), item->id};
        for (uint64_t rest = subset; rest; rest = all_but_first(rest))
            *(*ids)++ = item->replicas.ids[first_bit(rest)];
    }
    return items;
}

/* It comes after a sweep, whose instance has counted the distinct items and the machines. */
void expand_quorums(struct search *search)
{
    const struct item *first = search->problem.items, *end = first + search->problem.count;
    struct arena *arena = &search->engine->arena;
    bool dense = search->instance->items.count > search->instance->machines.count;
    size_t most = (dense ? MAX_DENSE_GROWTH : MAX_GROWTH) * replicas_in(&search->problem);
    size_t count = 0, total = 0;
    most = MIN(most, UINT32_MAX / 2);
    for (const struct item *item = first; item < end && total <= most; item++) {
        size_t replicas = item->replicas.count, ways = binomial(replicas, item->extra, most);
        count += ways;
        total += item->extra && replicas >= MASK_BITS ? most + 1 : ways * (replicas - item->extra);
    }
    if (total > most)
        return;

    struct problem *plain = ALLOCATE(arena, struct problem, 1);
    struct item *items = ALLOCATE(arena, struct item, count);
    uint32_t *ids = ALLOCATE(arena, uint32_t, total);
    arena->failed |= !workspace_reserve(&search->engine->workspace, count, total);
    if (arena->failed)
        return;
    *plain = (struct problem){items, count, search->problem.key};
    for (const struct item *item = first; item < end; item++) {
        if (item->extra)
            items = add_subsets(item, items, &ids);
        else
            *items++ = *item;
    }
    assert(items == plain->items + count);
    charge(&search->work, EXPAND_TICKS * total);
    search->plain = plain;
    search->instance = NULL;
}
