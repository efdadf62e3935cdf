#include "place/migration/migration.h"

#include "common/cli/cli.h"
#include "place/tables.h"

#include <stdlib.h>

struct machine_set {
    uint32_t *ids;
    size_t count;
};

/* One item on its way. */
struct pairing {
    const uint32_t *zones;
    struct machine_set leaving, entering; /* not yet in a move */
    int *in_zone;                         /* its replicas in each zone; all 0 between items */
};

static void add_names(struct names *to, const struct names *from)
{
    for (size_t id = 0; id < from->count; id++)
        cli_check_memory(names_add(to, name_at(from, id)) != NO_ID);
}

/* A placement's replicas, by the migration's ids. */
static struct lists renumber(const struct migration *migration, const struct placement *placement)
{
    struct lists lists = {0};
    cli_check_memory(lists_reserve(&lists, migration->items.count, placement->replicas.total));
    for (size_t item = 0; item < migration->items.count; item++) {
        struct name name = name_at(&migration->items, item);
        struct list replicas = replicas_of(placement, names_find(&placement->items, name));
        uint32_t *ids = lists_extend(&lists, replicas.count);
        for (size_t r = 0; r < replicas.count; r++)
            ids[r] =
                names_find(&migration->machines, name_at(&placement->machines, replicas.ids[r]));
        sort_ids(ids, replicas.count);
    }
    return lists;
}

static void find_only_in(struct list a, struct list b, struct machine_set *only)
{
    only->count = 0;
    for (size_t i = 0; i < a.count; i++)
        if (index_in(b, a.ids[i]) == NO_ID)
            only->ids[only->count++] = a.ids[i];
}

static uint32_t take(struct machine_set *set, size_t index)
{
    uint32_t id = set->ids[index];
    memmove(set->ids + index, set->ids + index + 1, (--set->count - index) * sizeof id);
    return id;
}

enum way { LEAVE = -1, ENTER = 1 };

/* The machine to leave is in the fullest zone, and the one to enter is in the emptiest. */
static uint32_t take_best(struct pairing *pairing, enum way way)
{
    struct machine_set *set = way == ENTER ? &pairing->entering : &pairing->leaving;
    const uint32_t *zones = pairing->zones;
    if (!set->count)
        return NO_ID;
    size_t best = 0;
    for (size_t i = 1; i < set->count; i++)
        if (way * pairing->in_zone[zones[set->ids[i]]] <
            way * pairing->in_zone[zones[set->ids[best]]])
            best = i;
    pairing->in_zone[zones[set->ids[best]]] += way;
    return take(set, best);
}

static void add_move(struct migration *migration, struct move move)
{
    cli_check_memory(RESERVE(migration->moves, migration->capacity, migration->count + 1));
    migration->moves[migration->count++] = move;
}

/* Moves within a zone come first, so the others leave no zone that they enter. */
static void pair_up(struct migration *migration, uint32_t item, struct pairing *pairing)
{
    struct machine_set *leaving = &pairing->leaving, *entering = &pairing->entering;
    const uint32_t *zones = pairing->zones;
    for (size_t i = leaving->count; i--;) {
        size_t j = 0;
        while (j < entering->count && zones[entering->ids[j]] != zones[leaving->ids[i]])
            j++;
        if (j < entering->count)
            add_move(migration, (struct move){item, take(leaving, i), take(entering, j)});
    }
    while (leaving->count || entering->count) {
        uint32_t from = take_best(pairing, LEAVE);
        add_move(migration, (struct move){item, from, take_best(pairing, ENTER)});
    }
}

static void find_moves(struct migration *migration)
{
    size_t machines = migration->machines.count;
    struct pairing pairing = {migration->zones,
                              {cli_allocate(machines, sizeof(uint32_t))},
                              {cli_allocate(machines, sizeof(uint32_t))},
                              cli_allocate(machines, sizeof(int))};
    for (uint32_t item = 0; item < migration->items.count; item++) {
        struct list old = list_at(&migration->old, item), new = list_at(&migration->new, item);
        find_only_in(old, new, &pairing.leaving);
        find_only_in(new, old, &pairing.entering);
        for (size_t r = 0; r < old.count; r++)
            pairing.in_zone[migration->zones[old.ids[r]]]++;
        pair_up(migration, item, &pairing);
        for (size_t r = 0; r < new.count; r++)
            pairing.in_zone[migration->zones[new.ids[r]]]--;
    }
    free(pairing.leaving.ids);
    free(pairing.entering.ids);
    free(pairing.in_zone);
}

struct migration migration_load(const char *old_path, const char *new_path, const char *zones_path)
{
    static struct placement old, new; /* cli_load_placement keeps a pointer to their items */
    struct migration migration = {0};
    cli_load_placement(&old, old_path);
    cli_load_placement(&new, new_path);
    if (!new.items.count)
        cli_fail("%s: the new placement has no items", new_path);
    add_names(&migration.machines, &old.machines);
    add_names(&migration.machines, &new.machines);
    add_names(&migration.items, &old.items);
    add_names(&migration.items, &new.items);
    migration.old_items = old.items.count;
    migration.old = renumber(&migration, &old);
    migration.new = renumber(&migration, &new);
    placement_free(&old);
    placement_free(&new);

    migration.zones = read_zones(zones_path, &migration.machines, false);
    find_moves(&migration);
    return migration;
}

void migration_free(struct migration *migration)
{
    names_free(&migration->items);
    names_free(&migration->machines);
    lists_free(&migration->old);
    lists_free(&migration->new);
    free(migration->zones);
    free(migration->moves);
}
