#include "place/workload/draft.h"

#include "common/cli/cli.h"

#include <assert.h>
#include <stdlib.h>

/* Shares are taken in billionths, since 1.05 * 6000 must not round up to 6301. */
enum { WHOLE = 1000000000 };

static __uint128_t billionths(double share, uint64_t of)
{
    return (__uint128_t)(uint64_t)(share * WHOLE + 0.5) * of;
}

struct draft draft_new(const struct rules *rules, const struct lists *replicas)
{
    struct draft draft = {
        .rules = rules,
        .sets = cli_allocate(rules->items, sizeof(struct replica_set)),
        .pool = cli_allocate(replicas->total + 1, sizeof(uint32_t)),
        .pool_capacity = replicas->total + 1,
        .fills = cli_allocate(rules->with_drained, sizeof(uint64_t)),
        .start_fills = cli_allocate(rules->with_drained, sizeof(uint64_t)),
        .min_fills = cli_allocate(rules->machines, sizeof(uint64_t)),
        .zone_marks = cli_allocate(rules->zone_count, sizeof(uint64_t)),
        .machine_marks = cli_allocate(rules->machines, sizeof(uint64_t)),
    };
    for (size_t item = 0; item < rules->items; item++) {
        draft.due += size_of(rules, item) * replicas_due(rules, item);
        for (size_t k = 0; rules->start && k < replicas_due(rules, item); k++)
            draft.start_fills[list_at(rules->start, item).ids[k]] += size_of(rules, item);
    }
    draft.max_stored = draft.due + (uint64_t)(billionths(rules->spare, draft.due) / WHOLE);
    draft.max_moved = rules->max_moves == NO_LIMIT
                          ? UNLIMITED
                          : (uint64_t)(billionths(rules->max_moves, draft.due) / WHOLE);
    draft_load(&draft, replicas);
    return draft;
}

void draft_free(struct draft *draft)
{
    free(draft->sets);
    free(draft->pool);
    free(draft->fills);
    free(draft->start_fills);
    free(draft->min_fills);
    free(draft->zone_marks);
    free(draft->machine_marks);
}

static void make_room(struct draft *draft, struct replica_set *set, size_t capacity)
{
    cli_check_memory(RESERVE(draft->pool, draft->pool_capacity, draft->pool_size + capacity + 1));
    memmove(draft->pool + draft->pool_size, draft->pool + set->first,
            set->count * sizeof *draft->pool);
    set->first = draft->pool_size;
    set->capacity = (uint32_t)capacity;
    draft->pool_size += capacity;
}

void draft_load(struct draft *draft, const struct lists *replicas)
{
    memset(draft->fills, 0, draft->rules->with_drained * sizeof *draft->fills);
    draft->stored = draft->moved = draft->pool_size = 0;
    for (uint32_t item = 0; item < draft->rules->items; item++) {
        struct list machines = list_at(replicas, item);
        draft->sets[item] = (struct replica_set){0};
        make_room(draft, &draft->sets[item], machines.count);
        for (size_t k = 0; k < machines.count; k++)
            draft_add(draft, item, machines.ids[k]);
    }
    draft_update_max_fill(draft);
}

void draft_save(const struct draft *draft, struct lists *replicas)
{
    lists_clear(replicas);
    for (size_t item = 0; item < draft->rules->items; item++)
        cli_check_memory(lists_add(replicas, draft_replicas(draft, item)));
}

void draft_add(struct draft *draft, uint32_t item, uint32_t machine)
{
    assert(!list_has(draft_replicas(draft, item), machine));
    struct replica_set *set = &draft->sets[item];
    if (set->count == set->capacity)
        make_room(draft, set, 2 * (size_t)set->count + 1);
    draft->pool[set->first + set->count++] = machine;
    draft->fills[machine] += size_of(draft->rules, item);
    draft->stored += size_of(draft->rules, item);
    draft->moved += move_size(draft->rules, item, machine);
}

/* The others keep their order, and an added replica comes last. */
void draft_remove(struct draft *draft, uint32_t item, uint32_t machine)
{
    assert(list_has(draft_replicas(draft, item), machine));
    uint32_t *at = draft->pool + draft->sets[item].first, *last = at + --draft->sets[item].count;
    while (*at != machine)
        at++;
    for (; at < last; at++)
        at[0] = at[1];
    draft->fills[machine] -= size_of(draft->rules, item);
    draft->stored -= size_of(draft->rules, item);
    draft->moved -= move_size(draft->rules, item, machine);
}

void draft_move(struct draft *draft, uint32_t item, uint32_t from, uint32_t to)
{
    draft_remove(draft, item, from);
    draft_add(draft, item, to);
}

void draft_update_max_fill(struct draft *draft)
{
    __uint128_t divisor = (__uint128_t)WHOLE * draft->rules->machines;
    __uint128_t most = billionths(1 + draft->rules->imbalance, draft->stored);
    draft->max_fill = (uint64_t)MIN((most + divisor - 1) / divisor, draft->stored);
}

uint32_t first_overfull(const struct draft *draft)
{
    for (uint32_t machine = 0; machine < draft->rules->machines; machine++)
        if (is_overfull(draft, machine))
            return machine;
    return NO_ID;
}

bool draft_keeps_limits(const struct draft *draft)
{
    return draft->moved <= draft->max_moved && draft->stored <= draft->max_stored &&
           first_overfull(draft) == NO_ID;
}

void draft_focus(struct draft *draft, uint32_t item, uint32_t except)
{
    struct list replicas = draft_replicas(draft, item);
    draft->mark++;
    draft->zones_held = 0;
    for (size_t k = 0; k < replicas.count; k++) {
        uint32_t machine = replicas.ids[k], zone = draft->rules->zones[machine];
        assert(machine < draft->rules->machines);
        if (machine != except) {
            draft->zones_held += draft->zone_marks[zone] != draft->mark;
            draft->zone_marks[zone] = draft->machine_marks[machine] = draft->mark;
        }
    }
}
