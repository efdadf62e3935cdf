/* Folding, which settles one machine of the span before it is known which.
 *
 * Let an item be on just two machines, `small` and `large`, and let `small` hold just one other
 * item, the `link`. Some smallest cover has exactly one of the two: with both, `small` could give
 * way to another machine of the link. If the rest of that cover has a machine of the link, `large`
 * does all that `small` would. If not, it must be `small`, and the rest covers the items of
 * `large`.
 *
 * So the rest must cover the link or all the items of `large`. That is to say, each of those items
 * gains the link's machines, and the two machines, their item and the link go. With two replicas
 * for each item, this is the folding of a vertex of degree two in vertex cover. */
#include "common/cover/exact/reduce.h"

enum { SCAN_TICKS = 8, COPY_TICKS = 32 };

/* An item's fate is one of these, or else the link whose machines it gains. */
#define UNTOUCHED UINT32_MAX
#define GONE (UINT32_MAX - 1)

struct fold {
    uint32_t small, large, pair, link;
};

struct folding {
    struct remainder *remainder;
    struct arena *arena;
    uint32_t *fates;   /* one per item */
    uint32_t *numbers; /* one per machine: GONE, or at last its new number */
    size_t gained;     /* replicas */
};

static bool find_fold(const struct instance *instance, uint32_t small, struct fold *fold)
{
    struct list items = neighbours(&instance->machines, small);
    for (size_t i = 0; items.count == 2 && i < 2; i++) {
        struct list pair = neighbours(&instance->items, items.ids[i]);
        if (pair.count == 2) {
            *fold =
                (struct fold){small, pair.ids[pair.ids[0] == small], items.ids[i], items.ids[!i]};
            return true;
        }
    }
    return false;
}

/* Makes the fold, unless it meets an earlier one or would make the instance much larger. A link
 * that is on `large` too, or on `small` alone, is for the other rules, which may have been cut
 * short. */
static void try_fold(struct folding *folding, struct fold fold)
{
    const struct instance *instance = &folding->remainder->instance;
    struct list items = neighbours(&instance->machines, fold.large);
    struct list link = neighbours(&instance->items, fold.link);
    size_t gained = (items.count - 1) * (link.count - 1), lost = items.count + link.count + 1;
    if (gained > 2 * lost || link.count < 2 || folding->fates[fold.link] != UNTOUCHED)
        return;
    for (size_t i = 0; i < items.count; i++)
        if (folding->fates[items.ids[i]] != UNTOUCHED || items.ids[i] == fold.link)
            return;
    uint32_t *unless = ALLOCATE(folding->arena, uint32_t, link.count);
    if (!unless)
        return;

    size_t count = 0;
    for (size_t i = 0; i < link.count; i++)
        if (link.ids[i] != fold.small)
            unless[count++] = instance->names[link.ids[i]];
    add_step(folding->remainder, folding->arena,
             (struct step){.machine = instance->names[fold.small],
                           .other = instance->names[fold.large],
                           .unless = {unless, count}});
    for (size_t i = 0; i < items.count; i++)
        folding->fates[items.ids[i]] = fold.link;
    folding->fates[fold.pair] = folding->fates[fold.link] = GONE;
    folding->numbers[fold.small] = folding->numbers[fold.large] = GONE;
    folding->gained += gained;
}

/* Writes the new numbers of the machines in either list, and returns where they end. */
static uint32_t *merge(struct list a, struct list b, const uint32_t *numbers, uint32_t *end)
{
    for (size_t i = 0, k = 0; i < a.count || k < b.count;) {
        uint32_t from_a = i < a.count ? a.ids[i] : UINT32_MAX;
        uint32_t from_b = k < b.count ? b.ids[k] : UINT32_MAX;
        i += from_a <= from_b;
        k += from_b <= from_a;
        *end = numbers[MIN(from_a, from_b)];
        end += *end != GONE;
    }
    return end;
}

static bool rebuild(const struct folding *folding)
{
    struct instance from = folding->remainder->instance, *to = &folding->remainder->instance;
    if (!instance_start(to, folding->arena, from.items.count, from.machines.count,
                        replica_count(&from) + folding->gained))
        return false;
    for (uint32_t machine = 0; machine < from.machines.count; machine++)
        if (folding->numbers[machine] != GONE)
            folding->numbers[machine] = copy_machine(to, &from, machine);
    for (uint32_t item = 0; item < from.items.count; item++) {
        uint32_t fate = folding->fates[item];
        if (fate == GONE)
            continue;
        struct list gained = fate == UNTOUCHED ? (struct list){0} : neighbours(&from.items, fate);
        end_item(to,
                 merge(neighbours(&from.items, item), gained, folding->numbers, next_replicas(to)),
                 from.prices[item]);
    }
    instance_finish(to);
    return true;
}

bool fold(struct remainder *remainder, struct arena *arena, struct work *work)
{
    const struct instance *instance = &remainder->instance;
    struct folding folding = {remainder, arena, ALLOCATE(arena, uint32_t, instance->items.count),
                              ZEROED(arena, uint32_t, instance->machines.count)};
    if (arena->failed)
        return false;
    for (uint32_t item = 0; item < instance->items.count; item++)
        folding.fates[item] = UNTOUCHED;

    size_t steps = remainder->steps;
    struct fold found;
    for (uint32_t machine = 0; machine < instance->machines.count; machine++)
        if (find_fold(instance, machine, &found))
            try_fold(&folding, found);
    charge(work, SCAN_TICKS * (size_t)instance->machines.count);
    if (remainder->steps == steps)
        return false;
    charge(work, COPY_TICKS * replica_count(instance));
    return rebuild(&folding);
}
