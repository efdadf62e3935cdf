/* Within a cluster, items are numbered from 0: an item's number is its index in `items`. */
#include "common/gcpa/gcpa.h"

#include "common/base/array.h"
#include "common/cover/greedy/greedy.h"
#include "common/gcpa/data_parts.h"

#include <stdlib.h>

struct gcpa {
    const struct placement *placement;
    enum gcpa_cover cover;
    uint64_t seed;
    uint32_t *numbers; /* for each item of the placement, plus one; all 0 between clusters */

    struct item *items;
    size_t count, items_capacity, replica_count;
    struct lists queries; /* of numbers */
    struct data_parts data_parts;
    struct workspace index; /* links each machine to its items */
    struct workspace workspace;

    /* Each has room for all the items of the cluster. */
    struct item *listed;
    uint32_t *covered; /* whether some G-part has the item */
    uint32_t *marks;   /* the last data part that listed it */
    uint32_t *machines, *part_items, *part_depths;
    size_t room;
};

struct gcpa *gcpa_new(const struct placement *placement, enum gcpa_cover cover, uint64_t seed)
{
    struct gcpa *gcpa = malloc(sizeof *gcpa);
    if (!gcpa)
        return NULL;
    *gcpa = (struct gcpa){.placement = placement, .cover = cover, .seed = seed};
    gcpa->numbers = calloc(placement->items.count + 1, sizeof *gcpa->numbers);
    if (gcpa->numbers && workspace_start(&gcpa->index, placement->machines.count) &&
        workspace_start(&gcpa->workspace, placement->machines.count))
        return gcpa;
    gcpa_free(gcpa);
    return NULL;
}

void gcpa_free(struct gcpa *gcpa)
{
    if (!gcpa)
        return;
    lists_free(&gcpa->queries);
    data_parts_free(&gcpa->data_parts);
    workspace_free(&gcpa->index);
    workspace_free(&gcpa->workspace);
    free(gcpa->numbers);
    free(gcpa->items);
    free(gcpa->listed);
    free(gcpa->covered);
    free(gcpa);
}

static bool add_query(struct gcpa *gcpa, struct list query)
{
    struct lists *queries = &gcpa->queries;
    if (!lists_reserve(queries, 1, query.count) ||
        !RESERVE(gcpa->items, gcpa->items_capacity, gcpa->count + query.count))
        return false;
    for (size_t i = 0; i < query.count; i++) {
        struct item item = item_of(gcpa->placement, query.ids[i]);
        if (!item.replicas.count)
            continue;
        if (!gcpa->numbers[item.id]) {
            gcpa->items[gcpa->count++] = item;
            gcpa->numbers[item.id] = (uint32_t)gcpa->count;
            gcpa->replica_count += item.replicas.count;
        }
        queries->ids[queries->total++] = gcpa->numbers[item.id] - 1;
    }
    lists_extend(queries, 0);
    return true;
}

static bool make_room(struct gcpa *gcpa)
{
    if (gcpa->count >= gcpa->room) {
        size_t room = gcpa->room = 2 * gcpa->count + 1;
        free(gcpa->listed);
        free(gcpa->covered);
        gcpa->listed = calloc(room, sizeof *gcpa->listed);
        gcpa->covered = calloc(room, 5 * sizeof *gcpa->covered);
        if (!gcpa->listed || !gcpa->covered)
            return false;
        gcpa->marks = gcpa->covered + room;
        gcpa->machines = gcpa->marks + room;
        gcpa->part_items = gcpa->machines + room;
        gcpa->part_depths = gcpa->part_items + room;
    }
    memset(gcpa->covered, 0, gcpa->count * sizeof *gcpa->covered);
    memset(gcpa->marks, 0, gcpa->count * sizeof *gcpa->marks);
    return workspace_reserve(&gcpa->index, gcpa->count, gcpa->replica_count) &&
           workspace_reserve(&gcpa->workspace, gcpa->count, gcpa->replica_count);
}

static size_t list_item(struct gcpa *gcpa, uint32_t number, uint32_t mark, size_t count)
{
    if (gcpa->marks[number] != mark)
        gcpa->listed[count++] = gcpa->items[number];
    gcpa->marks[number] = mark;
    return count;
}

/* Q1 is what is left of the data part, and Q2 the union of its queries. */
static struct cover cover_data_part(struct gcpa *gcpa, struct data_part part, uint32_t mark)
{
    struct cover cover = {.machines = gcpa->machines};
    size_t count = 0;
    for (size_t i = 0; i < part.items.count; i++)
        if (!gcpa->covered[part.items.ids[i]])
            count = list_item(gcpa, part.items.ids[i], mark, count);
    if (!count)
        return cover;

    size_t with_others = count;
    for (size_t q = 0; gcpa->cover == GCPA_BG && q < part.queries.count; q++) {
        struct list query = list_at(&gcpa->queries, part.queries.ids[q]);
        for (size_t i = 0; i < query.count; i++)
            with_others = list_item(gcpa, query.ids[i], mark, with_others);
    }

    uint64_t salts = 0;
    for (size_t i = 0; i < count; i++)
        salts += gcpa->listed[i].salt;
    struct problem problem = {gcpa->listed, count, query_key(gcpa->seed, salts)};
    better_greedy(&problem, gcpa->listed + count, with_others - count, &gcpa->workspace, &cover);
    sort_ids(cover.machines, cover.span);
    return cover;
}

/* A machine is taken only once, since it leaves none of its items uncovered. */
static struct g_part make_g_part(struct gcpa *gcpa, struct cover cover)
{
    const struct workspace *index = &gcpa->index;
    size_t count = 0;
    for (size_t i = 0; i < cover.span; i++) {
        for (uint32_t at = index->tallies[cover.machines[i]].links; at;
             at = index->links[at].next) {
            uint32_t number = index->links[at].item;
            if (gcpa->covered[number])
                continue;
            gcpa->covered[number] = true;
            gcpa->part_items[count] = gcpa->items[number].id;
            gcpa->part_depths[count++] = (uint32_t)list_at(&gcpa->data_parts.queries, number).count;
        }
    }
    return (struct g_part){
        {cover.machines, cover.span}, {gcpa->part_items, count}, gcpa->part_depths};
}

bool gcpa_split(struct gcpa *gcpa, const struct lists *queries, struct list members)
{
    gcpa->count = gcpa->replica_count = 0;
    lists_clear(&gcpa->queries);
    for (size_t i = 0; i < members.count; i++)
        if (!add_query(gcpa, list_at(queries, members.ids[i])))
            return false;
    for (size_t number = 0; number < gcpa->count; number++)
        gcpa->numbers[gcpa->items[number].id] = 0;
    return make_room(gcpa) && data_parts_find(&gcpa->data_parts, &gcpa->queries, gcpa->count);
}

bool gcpa_cover_parts(struct gcpa *gcpa, struct g_parts *parts)
{
    g_parts_clear(parts);
    parts->queries = (uint32_t)gcpa->queries.count;
    size_t holders = link_items(&(struct problem){gcpa->items, gcpa->count, 0}, &gcpa->index);
    for (uint32_t i = 0; i < gcpa->data_parts.items.count; i++) {
        struct cover cover = cover_data_part(gcpa, data_part_at(&gcpa->data_parts, i), i + 1);
        if (cover.span && !g_parts_add(parts, make_g_part(gcpa, cover)))
            return false;
    }
    unlink_items(&gcpa->index, holders);
    return true;
}
