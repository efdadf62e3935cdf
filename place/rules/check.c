#include "place/rules/check.h"

#include "common/cli/cli.h"

#include <math.h>
#include <stdlib.h>

/* Sums of sizes are compared as doubles, so they may be off by this share. */
static const double ROUNDING = 1e-14;

/* How one item's replicas lie in the zones. */
struct spread {
    size_t zones, fewest, most;
};

/* `counts` has an entry for each machine, and is all zero before and after. */
static struct spread spread_of(const struct rules *rules, struct list machines, size_t *counts)
{
    struct spread spread = {.fewest = machines.count};
    for (size_t k = 0; k < machines.count; k++)
        counts[rules->zones[machines.ids[k]]]++;
    for (size_t k = 0; k < machines.count; k++) {
        size_t *count = &counts[rules->zones[machines.ids[k]]];
        if (*count)
            spread = (struct spread){spread.zones + 1, MIN(spread.fewest, *count),
                                     MAX(spread.most, *count)};
        *count = 0;
    }
    spread.fewest = spread.zones < rules->zone_count ? 0 : spread.fewest;
    return spread;
}

size_t count_uneven(const struct rules *rules, const struct lists *replicas, uint32_t *first)
{
    size_t *counts = cli_allocate(rules->with_drained, sizeof *counts), uneven = 0;
    for (uint32_t item = 0; item < rules->items; item++) {
        struct spread spread = spread_of(rules, list_at(replicas, item), counts);
        if (spread.most > spread.fewest + 1 && !uneven++)
            *first = item;
    }
    free(counts);
    return uneven;
}

static bool has_due_replicas(const struct rules *rules, uint32_t item, struct list machines)
{
    for (size_t k = 0; k < machines.count; k++)
        if (machines.ids[k] >= rules->machines ||
            list_has((struct list){machines.ids, k}, machines.ids[k]))
            return false;
    size_t due = replicas_due(rules, item);
    return machines.count == due || (machines.count > due && rules->spare > 0);
}

/* The last line that bans or pins the item, or NULL. */
static const struct limit *line_about(const struct limits *limits, uint32_t item)
{
    for (size_t i = limits->count; i--;) {
        const struct limit *line = &limits->lines[i];
        if ((line->bound.keep || !line->bound.max) &&
            list_has(groups_of(limits, item), line->group))
            return line;
    }
    return NULL;
}

static struct breach check_items(const struct rules *rules, const struct lists *replicas)
{
    size_t *counts = cli_allocate(rules->with_drained, sizeof *counts);
    struct breach breach = {0};
    for (uint32_t item = 0; !breach.rule && item < rules->items; item++) {
        struct list machines = list_at(replicas, item);
        if (!has_due_replicas(rules, item, machines))
            breach = (struct breach){OF_REPLICAS, item, .line = line_about(&rules->limits, item)};
        else if (spread_of(rules, machines, counts).zones < MIN(machines.count, rules->zone_count))
            breach = (struct breach){OF_ZONES, item, .line = line_about(&rules->limits, item)};
    }
    free(counts);
    return breach;
}

/* What became of one group on one machine. */
struct tally {
    uint32_t held;
    uint32_t departed; /* an item that was there at the start and is not now, plus one */
};

/* Fills in a tally for each machine. */
static void tally_group(const struct rules *rules, const struct lists *replicas, struct list items,
                        struct tally *tallies)
{
    memset(tallies, 0, rules->with_drained * sizeof *tallies);
    for (size_t i = 0; i < items.count; i++) {
        struct list machines = list_at(replicas, items.ids[i]),
                    start = start_of(rules, items.ids[i]);
        for (size_t k = 0; k < machines.count; k++)
            tallies[machines.ids[k]].held++;
        for (size_t k = 0; k < start.count; k++)
            if (!list_has(machines, start.ids[k]))
                tallies[start.ids[k]].departed = items.ids[i] + 1;
    }
}

static int by_group(uint32_t left, uint32_t right, const void *all)
{
    const struct limit *lines = all;
    return (lines[left].group > lines[right].group) - (lines[left].group < lines[right].group);
}

static struct breach check_lines(const struct rules *rules, const struct lists *replicas)
{
    const struct limits *limits = &rules->limits;
    struct tally *tallies = cli_allocate(rules->with_drained, sizeof *tallies);
    struct lists members = {0};
    cli_check_memory(lists_invert(&limits->groups, limits->group_count, &members));
    uint32_t *order = cli_allocate(limits->count, sizeof *order), tallied = NO_ID;
    for (uint32_t i = 0; i < limits->count; i++)
        order[i] = i;
    sort_ids_by(order, limits->count, by_group, limits->lines);

    struct breach breach = {0};
    for (size_t i = 0; breach.rule != OF_PIN && i < limits->count; i++) {
        const struct limit *line = &limits->lines[order[i]];
        if (line->group != tallied)
            tally_group(rules, replicas, list_at(&members, tallied = line->group), tallies);
        struct list tier = list_at(&limits->tiers, line->tier);
        for (size_t k = 0; k < tier.count; k++) {
            struct tally tally = tallies[tier.ids[k]];
            if (line->bound.keep && tally.departed)
                breach = (struct breach){OF_PIN, tally.departed - 1, tier.ids[k], line};
            else if (!breach.rule && tally.held > line->bound.max)
                breach = (struct breach){OF_CAP, .machine = tier.ids[k], .line = line};
        }
    }
    free(tallies);
    lists_free(&members);
    free(order);
    return breach;
}

/* Shares count to nine places. */
static double part(double share, double whole)
{
    return round(share * 1e9) * whole / 1e9;
}

static struct breach check_amounts(const struct rules *rules, const struct lists *replicas)
{
    uint64_t *fills = cli_allocate(rules->with_drained, sizeof *fills);
    uint64_t *start_fills = cli_allocate(rules->with_drained, sizeof *start_fills);
    uint64_t stored = 0, started = 0, due = 0, moved = 0, capacity = 0;
    uint32_t with_spare = 0;
    for (uint32_t item = 0; item < rules->items; item++) {
        struct list machines = list_at(replicas, item), start = start_of(rules, item);
        uint64_t size = size_of(rules, item);
        if (machines.count > replicas_due(rules, item))
            with_spare = item;
        due += size * replicas_due(rules, item);
        for (size_t k = 0; k < machines.count; k++, stored += size) {
            fills[machines.ids[k]] += size;
            moved += list_has(start, machines.ids[k]) ? 0 : size;
        }
        for (size_t k = 0; k < start.count; k++, started += size)
            start_fills[start.ids[k]] += size;
    }
    for (uint32_t machine = 0; machine < rules->machines; machine++)
        capacity += capacity_of(rules, machine);

    struct breach breach = {0};
    bool limits_moves = rules->max_moves != NO_LIMIT;
    if (limits_moves && (double)moved * (1 - ROUNDING) > part(rules->max_moves, (double)started))
        breach.rule = OF_MOVES;
    if ((double)stored * (1 - ROUNDING) > part(1 + rules->spare, (double)due))
        breach =
            (struct breach){OF_SPARE, with_spare, .line = line_about(&rules->limits, with_spare)};
    for (uint32_t machine = 0; breach.rule != OF_IMBALANCE && machine < rules->machines;
         machine++) {
        double fair = (double)stored * (double)capacity_of(rules, machine) / (double)capacity;
        double most = ceil(part(1 + rules->imbalance, fair) * (1 - ROUNDING));
        if ((double)fills[machine] * (1 - 2 * ROUNDING) > most &&
            !(limits_moves && fills[machine] <= start_fills[machine]))
            breach = (struct breach){OF_IMBALANCE, .machine = machine};
    }
    free(fills);
    free(start_fills);
    return breach;
}

struct breach find_breach(const struct rules *rules, const struct lists *replicas)
{
    struct breach breaches[] = {check_lines(rules, replicas), check_items(rules, replicas),
                                check_amounts(rules, replicas)};
    struct breach first = {0};
    for (size_t i = 0; i < LENGTH(breaches); i++)
        if (breaches[i].rule && (!first.rule || breaches[i].rule < first.rule))
            first = breaches[i];
    return first;
}
