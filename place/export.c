#include "place/export.h"

#include "common/cli/cli.h"
#include "place/strategy/request.h"
#include "place/tables.h"

#include <inttypes.h>
#include <stdlib.h>

struct migration {
    struct placement old, new;
    struct names machines; /* of both */
    uint32_t *zones;

    struct move {
        struct name item;
        uint32_t from, to; /* NO_ID for an added replica, and for a dropped one */
    } * moves;
    size_t count, capacity;
};

/* Ids in `migration.machines`. */
struct machine_set {
    uint32_t *ids;
    size_t count;
};

/* The machines that hold the item in `a` and not in `b`. */
static void find_only_in(const struct migration *migration, struct name item,
                         const struct placement *a, const struct placement *b,
                         struct machine_set *only)
{
    struct list in_a = replicas_of(a, names_find(&a->items, item)),
                in_b = replicas_of(b, names_find(&b->items, item));
    only->count = 0;
    for (size_t i = 0; i < in_a.count; i++) {
        struct name machine = name_at(&a->machines, in_a.ids[i]);
        if (!list_has(in_b, names_find(&b->machines, machine)))
            only->ids[only->count++] = names_find(&migration->machines, machine);
    }
}

static uint32_t take(struct machine_set *set, size_t index)
{
    if (index >= set->count)
        return NO_ID;
    uint32_t id = set->ids[index];
    memmove(set->ids + index, set->ids + index + 1, (--set->count - index) * sizeof id);
    return id;
}

static void add_move(struct migration *migration, struct name item, uint32_t from, uint32_t to)
{
    cli_check_memory(RESERVE(migration->moves, migration->capacity, migration->count + 1));
    migration->moves[migration->count++] = (struct move){item, from, to};
}

/* Moves within a zone come first. The others then leave no zone that they enter, so zones that hold
 * before and after also hold between any two moves. */
static void pair_up(struct migration *migration, struct name item, struct machine_set *left,
                    struct machine_set *entered)
{
    for (size_t i = left->count; i--;) {
        size_t j = 0;
        while (j < entered->count &&
               migration->zones[entered->ids[j]] != migration->zones[left->ids[i]])
            j++;
        if (j < entered->count)
            add_move(migration, item, take(left, i), take(entered, j));
    }
    while (left->count || entered->count)
        add_move(migration, item, take(left, 0), take(entered, 0));
}

static void find_moves(struct migration *migration)
{
    const struct placement *old = &migration->old, *new = &migration->new;
    struct machine_set left = {cli_allocate(old->machines.count, sizeof(uint32_t))},
                       entered = {cli_allocate(new->machines.count, sizeof(uint32_t))};
    for (size_t i = 0; i < old->items.count + new->items.count; i++) {
        bool is_old = i < old->items.count;
        struct name item =
            is_old ? name_at(&old->items, i) : name_at(&new->items, i - old->items.count);
        if (!is_old && names_find(&old->items, item) != NO_ID)
            continue;
        find_only_in(migration, item, old, new, &left);
        find_only_in(migration, item, new, old, &entered);
        pair_up(migration, item, &left, &entered);
    }
    free(left.ids);
    free(entered.ids);
}

static void write_table(const struct migration *migration)
{
    struct buffer line = {0};
    for (size_t i = 0; i < migration->count; i++) {
        struct move move = migration->moves[i];
        write_name(&line, move.item);
        buffer_add_char(&line, '\t');
        write_names(&line, &migration->machines, (struct list){&move.from, move.from != NO_ID});
        buffer_add_char(&line, '\t');
        write_names(&line, &migration->machines, (struct list){&move.to, move.to != NO_ID});
        buffer_add_char(&line, '\n');
        cli_write(&line);
    }
    buffer_free(&line);
}

/* Returns the index, and sets the shard's number. */
static struct name split_shard(struct name item, uint64_t *shard)
{
    size_t end = item.size;
    while (end && item.text[end - 1] != '/')
        end--;
    if (end < 2 || !name_to_number((struct name){item.text + end, item.size - end}, shard))
        cli_fail("item '%.*s' is no shard: expected INDEX/NUMBER, as --import elasticsearch gives",
                 SHOWN(item));
    return (struct name){item.text, end - 1};
}

/* The import lists only the copies that can be read, so a missing one shows in no other way. */
static void note_uneven_indices(const struct placement *placement)
{
    struct names indices = {0};
    size_t *copies = cli_allocate(placement->items.count, sizeof *copies); /* SIZE_MAX once noted */
    for (uint32_t item = 0; item < placement->items.count; item++) {
        uint64_t shard;
        struct name index = split_shard(name_at(&placement->items, item), &shard);
        size_t known = indices.count, count = replicas_of(placement, item).count;
        uint32_t id = names_add(&indices, index);
        cli_check_memory(id != NO_ID);
        if (id == known)
            copies[id] = MAX(count, 1);
        if (copies[id] != count && copies[id] != SIZE_MAX) {
            cli_note("index '%.*s' is not green: some of its shards lack copies. Wait for green "
                     "and import again, or the cluster will not end as planned",
                     SHOWN(index));
            copies[id] = SIZE_MAX;
        }
    }
    names_free(&indices);
    free(copies);
}

static void write_reroute(const struct migration *migration)
{
    note_uneven_indices(&migration->old);
    for (size_t i = 0; i < migration->count; i++)
        if (migration->moves[i].from == NO_ID || migration->moves[i].to == NO_ID)
            cli_fail("the number of replicas of '%.*s' changes, and a reroute can only move them",
                     SHOWN(migration->moves[i].item));

    struct buffer line = {0};
    buffer_add_string(&line, "{\"commands\": [\n");
    for (size_t i = 0; i < migration->count; i++) {
        struct move move = migration->moves[i];
        uint64_t shard;
        buffer_add_string(&line, "  {\"move\": {\"index\": ");
        write_json_name(&line, split_shard(move.item, &shard));
        buffer_printf(&line, ", \"shard\": %" PRIu64 ", \"from_node\": ", shard);
        write_json_name(&line, name_at(&migration->machines, move.from));
        buffer_add_string(&line, ", \"to_node\": ");
        write_json_name(&line, name_at(&migration->machines, move.to));
        buffer_add_string(&line, i + 1 < migration->count ? "}},\n" : "}}\n");
        cli_write(&line);
    }
    buffer_add_string(&line, "]}\n");
    cli_write(&line);
    buffer_free(&line);
}

const struct export_format export_formats[] = {
    {"moves", write_table},
    {"elasticsearch", write_reroute},
    {0},
};

static void add_names(struct names *to, const struct names *from)
{
    for (size_t id = 0; id < from->count; id++)
        cli_check_memory(names_add(to, name_at(from, id)) != NO_ID);
}

void export_moves(const struct export_format *format, const char *old_path, const char *new_path,
                  struct table_paths tables, uint64_t wave)
{
    if (wave)
        cli_usage_error("--wave is not built yet");
    struct migration migration = {0};
    cli_load_placement(&migration.old, old_path);
    cli_load_placement(&migration.new, new_path);
    if (!migration.new.items.count)
        cli_fail("%s: the new placement has no items", new_path);
    add_names(&migration.machines, &migration.old.machines);
    add_names(&migration.machines, &migration.new.machines);
    migration.zones = read_zones(tables.zones, &migration.machines, false);
    find_moves(&migration);
    format->write(&migration);

    placement_free(&migration.old);
    placement_free(&migration.new);
    names_free(&migration.machines);
    free(migration.zones);
    free(migration.moves);
}
