#include "place/rules/draft.h"

#include "common/cli/cli.h"

#include <assert.h>
#include <stdlib.h>

/* Shares are taken in billionths, since 1.05 * 6000 must not round up to 6301. */
enum { WHOLE = 1000000000 };

static __uint128_t billionths(double share, uint64_t of)
{
    return (__uint128_t)(uint64_t)(share * WHOLE + 0.5) * of;
}

/* The machine's part of an amount, rounded up. It takes two steps so as not to overflow. */
static __uint128_t part_for(const struct draft *draft, size_t machine, __uint128_t amount)
{
    uint64_t capacity = capacity_of(draft->rules, machine), total = draft->total_capacity;
    return amount / total * capacity + (amount % total * capacity + total - 1) / total;
}

struct draft draft_new(const struct rules *rules, const struct lists *replicas)
{
    struct draft draft = {
        .rules = rules,
        .sets = cli_allocate(rules->items, sizeof *draft.sets),
        .pool = cli_allocate(replicas->total + 1, sizeof *draft.pool),
        .pool_capacity = replicas->total + 1,
        .rooms = cli_allocate(rules->with_drained, sizeof *draft.rooms),
        .held = cli_allocate(rules->limits.group_count * rules->with_drained, sizeof *draft.held),
        .machine_marks = cli_allocate(rules->with_drained, sizeof *draft.machine_marks),
        .zone_counts = cli_allocate(rules->with_drained, sizeof *draft.zone_counts),
    };
    for (size_t item = 0; item < rules->items; item++) {
        struct list start = start_of(rules, item);
        draft.due += size_of(rules, item) * replicas_due(rules, item);
        draft.started += size_of(rules, item) * start.count;
        for (size_t k = 0; k < start.count; k++)
            draft.rooms[start.ids[k]].start_fill += size_of(rules, item);
    }
    for (size_t machine = 0; machine < rules->machines; machine++)
        draft.total_capacity += capacity_of(rules, machine);
    for (size_t machine = 0; machine < rules->machines; machine++)
        draft.rooms[machine].share =
            (uint64_t)((part_for(&draft, machine, (__uint128_t)draft.due * WHOLE) + WHOLE / 2) /
                       WHOLE);
    draft.max_stored = draft.due + (uint64_t)(billionths(rules->spare, draft.due) / WHOLE);
    draft.max_moved = rules->max_moves == NO_LIMIT
                          ? UNLIMITED
                          : (uint64_t)(billionths(rules->max_moves, draft.started) / WHOLE);
    draft_load(&draft, replicas);
    return draft;
}

void draft_free(struct draft *draft)
{
    free(draft->sets);
    free(draft->pool);
    free(draft->rooms);
    free(draft->held);
    free(draft->machine_marks);
    free(draft->zone_counts);
}

static void enlarge(struct draft *draft, struct replica_set *set, size_t capacity)
{
    cli_check_memory(RESERVE(draft->pool, draft->pool_capacity, draft->pool_size + capacity + 1));
    memmove(draft->pool + draft->pool_size, draft->pool + set->first,
            set->count * sizeof *draft->pool);
    set->first = draft->pool_size;
    set->capacity = (uint32_t)capacity;
    draft->pool_size += capacity;
}

static uint32_t *held_on(const struct draft *draft, uint32_t group, uint32_t machine)
{
    return &draft->held[group * draft->rules->with_drained + machine];
}

static void add(struct draft *draft, uint32_t item, uint32_t machine)
{
    assert(!list_has(draft_replicas(draft, item), machine));
    const struct rules *rules = draft->rules;
    struct replica_set *set = &draft->sets[item];
    if (set->count == set->capacity)
        enlarge(draft, set, 2 * (size_t)set->count + 1);
    draft->pool[set->first + set->count++] = machine;

    draft->rooms[machine].fill += size_of(rules, item);
    draft->stored += size_of(rules, item);
    draft->moved += move_size(rules, item, machine);
    struct list groups = groups_of(&rules->limits, item);
    for (size_t i = 0; i < groups.count; i++)
        draft->over_caps += ++*held_on(draft, groups.ids[i], machine) >
                            bound_on(&rules->limits, groups.ids[i], machine).max;
}

static void drop(struct draft *draft, uint32_t item, uint32_t machine)
{
    assert(list_has(draft_replicas(draft, item), machine));
    const struct rules *rules = draft->rules;
    uint32_t *at = draft->pool + draft->sets[item].first, *last = at + --draft->sets[item].count;
    while (*at != machine)
        at++;
    for (; at < last; at++)
        at[0] = at[1];

    draft->rooms[machine].fill -= size_of(rules, item);
    draft->stored -= size_of(rules, item);
    draft->moved -= move_size(rules, item, machine);
    struct list groups = groups_of(&rules->limits, item);
    for (size_t i = 0; i < groups.count; i++)
        draft->over_caps -= (*held_on(draft, groups.ids[i], machine))-- >
                            bound_on(&rules->limits, groups.ids[i], machine).max;
}

void draft_move(struct draft *draft, uint32_t item, uint32_t from, uint32_t to)
{
    if (from != NO_ID)
        drop(draft, item, from);
    if (to != NO_ID)
        add(draft, item, to);
}

void draft_load(struct draft *draft, const struct lists *replicas)
{
    for (uint32_t item = 0; item < draft->rules->items; item++) {
        struct replica_set *set = &draft->sets[item];
        struct list machines = list_at(replicas, item);
        while (set->count)
            drop(draft, item, draft->pool[set->first]);
        if (set->capacity < machines.count)
            enlarge(draft, set, machines.count);
        for (size_t k = 0; k < machines.count; k++)
            add(draft, item, machines.ids[k]);
    }
    draft_update_caps(draft);
}

void draft_save(const struct draft *draft, struct lists *replicas)
{
    lists_clear(replicas);
    for (size_t item = 0; item < draft->rules->items; item++)
        cli_check_memory(lists_add(replicas, draft_replicas(draft, item)));
}

void draft_update_caps(struct draft *draft)
{
    const struct rules *rules = draft->rules;
    uint64_t stored = rules->spare > 0 ? MAX(draft->stored, draft->due) : draft->due, cap = 0;
    __uint128_t most = billionths(1 + rules->imbalance, stored);
    for (size_t machine = 0; machine < rules->machines; machine++) {
        struct room *room = &draft->rooms[machine];
        if (!machine || capacity_of(rules, machine) != capacity_of(rules, machine - 1))
            cap = (uint64_t)MIN((part_for(draft, machine, most) + WHOLE - 1) / WHOLE, stored);
        room->cap = cap;
        room->limit = draft->max_moved == UNLIMITED ? cap : MAX(cap, room->start_fill);
    }
}

static bool is_pinned(const struct rules *rules, uint32_t item, uint32_t machine)
{
    struct list groups = groups_of(&rules->limits, item);
    for (size_t i = 0; i < groups.count; i++)
        if (bound_on(&rules->limits, groups.ids[i], machine).keep)
            return list_has(start_of(rules, item), machine);
    return false;
}

void draft_focus(struct draft *draft, uint32_t item, uint32_t from)
{
    const struct rules *rules = draft->rules;
    struct list replicas = draft_replicas(draft, item);
    struct focus focus = {item, from, from != NO_ID && is_pinned(rules, item, from)};
    draft->mark++;
    for (size_t k = 0; k < replicas.count; k++) {
        uint32_t machine = replicas.ids[k], zone = rules->zones[machine];
        if (machine == from)
            continue;
        uint32_t count = count_in_zone(draft, zone) + 1;
        draft->machine_marks[machine] = draft->mark;
        draft->zone_counts[zone] = (struct zone_count){draft->mark, count};
        focus.zones_held += count == 1;
        focus.fullest_zone = MAX(focus.fullest_zone, count);
    }

    if (focus.zones_held >= rules->zone_count) {
        focus.crowd = focus.fullest_zone;
        for (uint32_t zone = 0; !draft->allows_uneven && zone < rules->zone_count; zone++)
            focus.crowd = MIN(focus.crowd, count_in_zone(draft, zone));
    }
    if (from != NO_ID)
        focus.crowd = MAX(focus.crowd, count_in_zone(draft, rules->zones[from]));
    draft->focus = focus;
}

uint32_t full_group(const struct draft *draft, uint32_t item, uint32_t machine, uint32_t leaving)
{
    const struct limits *limits = &draft->rules->limits;
    struct list groups = groups_of(limits, item);
    for (size_t i = 0; i < groups.count; i++) {
        uint32_t group = groups.ids[i];
        bool vacated = leaving != NO_ID && list_has(groups_of(limits, leaving), group);
        if (*held_on(draft, group, machine) - vacated >= bound_on(limits, group, machine).max)
            return group;
    }
    return NO_ID;
}

bool has_room(const struct draft *draft, uint32_t item, uint32_t machine, uint32_t leaving)
{
    const struct room *room = &draft->rooms[machine];
    uint64_t size = size_of(draft->rules, item);
    uint64_t vacated = leaving == NO_ID ? 0 : size_of(draft->rules, leaving);
    return size <= vacated || room->fill + size - vacated <= room->limit;
}

enum verdict may_hold(const struct draft *draft, uint32_t machine)
{
    const struct rules *rules = draft->rules;
    const struct focus *focus = &draft->focus;
    if (focus->pinned || machine >= rules->machines || machine == focus->from ||
        draft->machine_marks[machine] == draft->mark ||
        count_in_zone(draft, rules->zones[machine]) > focus->crowd ||
        is_banned(&rules->limits, focus->item, machine))
        return FORBIDDEN;
    if (full_group(draft, focus->item, machine, NO_ID) != NO_ID)
        return GROUP_FULL;
    return has_room(draft, focus->item, machine, NO_ID) ? ALLOWED : NO_ROOM;
}

bool may_drop(const struct draft *draft)
{
    const struct focus *focus = &draft->focus;
    struct list replicas = draft_replicas(draft, focus->item);
    size_t others = replicas.count - list_has(replicas, focus->from);
    return !focus->pinned && others >= replicas_due(draft->rules, focus->item) &&
           count_in_zone(draft, draft->rules->zones[focus->from]) + 1 >= focus->fullest_zone;
}

bool draft_fits(const struct draft *draft)
{
    for (uint32_t machine = 0; machine < draft->rules->machines; machine++)
        if (is_overfull(draft, machine))
            return false;
    return !draft->over_caps;
}

bool draft_keeps_limits(const struct draft *draft)
{
    return draft->moved <= draft->max_moved && draft->stored <= draft->max_stored &&
           draft_fits(draft);
}
