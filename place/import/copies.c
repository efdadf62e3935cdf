#include "place/import/copies.h"

#include <stdlib.h>

struct copy {
    uint32_t item, index, node;
    bool search_replica;
    struct position at;
};

/* A dump lists a shard anew with each row of its primary, and in each table. */
struct shard {
    uint32_t primaries, tables, last_table;
};

struct node {
    uint32_t identity; /* its address and id */
    bool ends_line;
    size_t rows;
    struct position first;
};

static bool count_listing(struct copies *copies, uint32_t item, const struct copy_row *row)
{
    if (item == copies->shard_count) {
        if (!RESERVE(copies->shards, copies->shard_capacity, copies->shard_count + 1))
            return false;
        copies->shards[copies->shard_count++] = (struct shard){0, 1, row->table};
    }
    struct shard *shard = &copies->shards[item];
    shard->primaries += row->primary;
    shard->tables += shard->last_table != row->table;
    shard->last_table = row->table;
    return true;
}

static bool add_node(struct copies *copies, struct dump *dump, const struct copy_row *row,
                     uint32_t *id)
{
    size_t known = copies->node_names.count;
    uint32_t identity = dump_add_name(dump, &copies->identities, row->address, " ", row->node_id);
    if (identity == NO_ID)
        return false;
    *id = names_add(&copies->node_names, row->node);
    if (*id == NO_ID || !RESERVE(copies->nodes, copies->node_capacity, known + 1))
        return OUT_OF_MEMORY(dump->error);

    struct node *node = &copies->nodes[*id];
    if (*id == known)
        *node = (struct node){identity, row->node_ends_line, .first = dump->at};
    node->rows++;
    bool masked = contains(row->address, "x") || contains(row->address, "*");
    return node->identity == identity || masked ||
           DUMP_FAIL(dump,
                     "'%.*s' had another address or id before; give each node a name of its own, "
                     "and import one snapshot at a time",
                     SHOWN(row->node));
}

bool copies_add(struct copies *copies, struct dump *dump, const struct copy_row *row)
{
    if (!count_listing(copies, dump->item, row))
        return OUT_OF_MEMORY(dump->error);
    if (row->search_replica && names_find(&copies->with_search_replicas, row->index) == NO_ID) {
        dump_note(dump,
                  "index %.*s has search replicas, so only they are listed: by default, "
                  "searches go to no other copy",
                  SHOWN(row->index));
        if (names_add(&copies->with_search_replicas, row->index) == NO_ID)
            return OUT_OF_MEMORY(dump->error);
    }
    if (!row->readable)
        return true;

    struct copy copy = {dump->item, names_add(&copies->indices, row->index),
                        .search_replica = row->search_replica, .at = dump->at};
    if (copy.index == NO_ID || !RESERVE(copies->readable, copies->capacity, copies->count + 1))
        return OUT_OF_MEMORY(dump->error);
    if (!add_node(copies, dump, row, &copy.node))
        return false;
    copies->readable[copies->count++] = copy;
    return true;
}

static bool has_remark_sign(struct name name)
{
    static const char *const signs[] = {"  ", "<", " #", " //", " --", "←"};
    for (size_t i = 0; i < LENGTH(signs); i++)
        if (contains(name, signs[i]))
            return true;
    return false;
}

/* Whether the name is that of another node at the same address, and then something apart. */
static bool extends_another(const struct copies *copies, uint32_t id)
{
    struct name name = name_at(&copies->node_names, id);
    for (size_t size = 1; size < name.size; size++) {
        if (!strchr(" *!?(", name.text[size]))
            continue;
        uint32_t other = names_find(&copies->node_names, (struct name){name.text, size});
        if (other != NO_ID && copies->nodes[other].identity == copies->nodes[id].identity)
            return true;
    }
    return false;
}

/* A name may hold spaces, so only signs tell where it ends and someone's remark starts. */
static bool check_for_remarks(const struct copies *copies, struct dump *dump)
{
    for (uint32_t id = 0; id < copies->node_names.count; id++) {
        struct name name = name_at(&copies->node_names, id);
        if (!copies->nodes[id].ends_line)
            continue;
        dump->at = copies->nodes[id].first;
        if (has_remark_sign(name) || extends_another(copies, id))
            return DUMP_FAIL(dump,
                             "'%.*s' is more than a node's name; remove the remark. If it is a "
                             "name, save _cat/shards?v&h=node,index,shard,prirep,state,store",
                             SHOWN(name));
        if (contains(name, " ") && copies->nodes[id].rows == 1)
            dump_note(dump, "took '%.*s' for a node's name, though no other row has it",
                      SHOWN(name));
    }
    return true;
}

static int by_item_and_node(const void *left, const void *right)
{
    const struct copy *a = left, *b = right;
    if (a->item != b->item)
        return a->item < b->item ? -1 : 1;
    if (a->node != b->node)
        return a->node < b->node ? -1 : 1;
    return (a->at.line > b->at.line) - (a->at.line < b->at.line);
}

/* Takes the `count` rows that put one shard on one node. Each listing of the shard must have one.
 */
static bool add_replica(const struct copies *copies, struct dump *dump, const struct copy *copy,
                        size_t count)
{
    const struct shard *shard = &copies->shards[copy->item];
    struct name node = name_at(&copies->node_names, copy->node);
    size_t listings = MAX(shard->primaries, shard->tables);
    dump->item = copy->item;
    dump->at = copy[count - 1].at;
    if (count < listings)
        return dump_fail_listed_twice(dump);
    if (count > listings && shard->primaries)
        return DUMP_FAIL(dump,
                         "'%.*s' already has a copy of this shard; give each node a name of its "
                         "own, and import one snapshot at a time",
                         SHOWN(node));
    bool searched =
        copy->search_replica ||
        names_find(&copies->with_search_replicas, name_at(&copies->indices, copy->index)) == NO_ID;
    return !searched || dump_add_replica(dump, "", node);
}

bool copies_finish(struct copies *copies, struct dump *dump)
{
    if (!check_for_remarks(copies, dump))
        return false;
    const struct copy *all = copies->readable;
    if (copies->count)
        qsort(copies->readable, copies->count, sizeof *all, by_item_and_node);
    for (size_t first = 0, end = 0; first < copies->count; first = end) {
        while (end < copies->count && all[end].item == all[first].item &&
               all[end].node == all[first].node)
            end++;
        if (!add_replica(copies, dump, all + first, end - first))
            return false;
    }
    return true;
}

void copies_free(struct copies *copies)
{
    free(copies->readable);
    free(copies->shards);
    free(copies->nodes);
    names_free(&copies->indices);
    names_free(&copies->node_names);
    names_free(&copies->identities);
    names_free(&copies->with_search_replicas);
}
