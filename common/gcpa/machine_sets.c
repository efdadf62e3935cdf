/* On few machines a word is the mask of its set. On more, it says where the set lies in the pool,
 * above how many machines it has. */
#include "common/gcpa/machine_sets.h"

#include <stdlib.h>
#include <string.h>

/* A set is copied this many machines at a time. */
enum { STRIDE = 4 };

bool sets_add(struct machine_sets *sets, struct list machines, uint64_t *word)
{
    if (sets->machines <= MASK_BITS || !machines.count) {
        *word = bits_of(machines.ids, machines.count);
        return true;
    }
    if (!RESERVE(sets->pool, sets->capacity, sets->used + machines.count + STRIDE))
        return false;
    memcpy(sets->pool + sets->used, machines.ids, machines.count * sizeof *machines.ids);
    *word = sets->used << MACHINE_BITS | machines.count;
    sets->used += machines.count;
    return true;
}

void sets_free(struct machine_sets *sets)
{
    free(sets->pool);
}

static bool unite_masks(const struct engine *engine, const uint64_t *words, const struct task *task,
                        struct routes *routes, struct set_union *result)
{
    const struct digest *items = task->items;
    uint64_t machines = 0, least = UINT64_MAX;
    for (size_t i = 0; i < task->count; i++) {
        machines |= words[i];
        least = MIN(least, words[i] & items[i].mask);
    }
    if (!reserve_covers(routes, MASK_BITS + task->count))
        return false;
    result->span = list_mask(machines & ~engine->rules->down_mask, next_cover(routes));
    result->sorted = true;
    for (uint32_t i = 0; !least && i < task->count; i++) {
        result->open[result->open_count] = i;
        result->open_count += !(items[i].mask & machines);
    }
    return true;
}

/* Copies all the sets, and then drops the repeats. A machine is marked while it is in the union. */
static bool unite_lists(struct engine *engine, const struct machine_sets *sets,
                        const uint64_t *words, const struct task *task, struct routes *routes,
                        struct set_union *result)
{
    size_t total = 0, span = 0;
    uint64_t least = UINT64_MAX, *marks = kernel_words(engine->space);
    for (size_t i = 0; i < task->count; i++) {
        total += words[i] % bit(MACHINE_BITS);
        least = MIN(least, words[i]);
    }
    if (!reserve_covers(routes, total + task->count))
        return false;
    uint32_t *cover = next_cover(routes), *end = cover;
    for (size_t i = 0; total && i < task->count; i++) {
        size_t done = 0, count = words[i] % bit(MACHINE_BITS);
        do
            memcpy(end + done, sets->pool + (words[i] >> MACHINE_BITS) + done,
                   STRIDE * sizeof *end);
        while ((done += STRIDE) < count);
        end += count;
    }
    const bool some_down = engine->rules->down_count;
    for (const uint32_t *next = cover; next < end; next++) {
        uint32_t machine = cover[span] = *next;
        if (some_down && is_down(engine->rules, machine))
            continue;
        span += !marks[machine];
        marks[machine] = 1;
    }

    for (uint32_t i = 0; (!least || some_down) && i < task->count; i++) {
        struct list replicas = digest_replicas(&task->items[i]);
        uint64_t held = 0;
        for (size_t r = 0; r < replicas.count; r++)
            held |= marks[replicas.ids[r]];
        result->open[result->open_count] = i;
        result->open_count += !held;
    }
    for (size_t i = 0; i < span; i++)
        marks[cover[i]] = 0;
    result->span = span;
    result->sorted = false;
    return true;
}

bool unite_sets(struct engine *engine, const struct machine_sets *sets, const uint64_t *words,
                const struct task *task, struct routes *routes, struct set_union *result)
{
    result->open_count = 0;
    return sets->machines <= MASK_BITS ? unite_masks(engine, words, task, routes, result)
                                       : unite_lists(engine, sets, words, task, routes, result);
}
