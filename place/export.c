#include "place/export.h"

#include "common/cli/cli.h"
#include "place/migration/wave.h"

#include <inttypes.h>
#include <stdlib.h>

static void write_table(const struct migration *migration)
{
    struct buffer line = {0};
    for (size_t i = 0; i < migration->count; i++) {
        struct move move = migration->moves[i];
        write_name(&line, name_at(&migration->items, move.item));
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
static void note_uneven_indices(const struct migration *migration)
{
    struct names indices = {0};
    size_t *copies = cli_allocate(migration->old_items, sizeof *copies); /* SIZE_MAX once noted */
    for (uint32_t item = 0; item < migration->old_items; item++) {
        uint64_t shard;
        struct name index = split_shard(name_at(&migration->items, item), &shard);
        size_t known = indices.count, count = list_at(&migration->old, item).count;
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

static void check_reroute(const struct migration *migration)
{
    note_uneven_indices(migration);
    for (size_t i = 0; i < migration->count; i++)
        if (migration->moves[i].from == NO_ID || migration->moves[i].to == NO_ID)
            cli_fail("the number of replicas of '%.*s' changes, and a reroute can only move them",
                     SHOWN(name_at(&migration->items, migration->moves[i].item)));
}

static void write_reroute(const struct migration *migration)
{
    struct buffer line = {0};
    buffer_add_string(&line, "{\"commands\": [\n");
    for (size_t i = 0; i < migration->count; i++) {
        struct move move = migration->moves[i];
        uint64_t shard;
        buffer_add_string(&line, "  {\"move\": {\"index\": ");
        write_json_name(&line, split_shard(name_at(&migration->items, move.item), &shard));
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
    {"moves", NULL, write_table},
    {"elasticsearch", check_reroute, write_reroute},
    {0},
};

/* An item needs a size if it has a replica at either end. */
static uint64_t *load_sizes(const struct migration *migration, const char *path)
{
    struct lists replicas = {0};
    for (size_t item = 0; item < migration->items.count; item++) {
        struct list old = list_at(&migration->old, item);
        cli_check_memory(lists_add(&replicas, old.count ? old : list_at(&migration->new, item)));
    }
    uint64_t *sizes = read_sizes(path, &migration->items, &replicas);
    lists_free(&replicas);
    return sizes;
}

void export_moves(const struct export_format *format, const char *old_path, const char *new_path,
                  struct table_paths tables, uint64_t wave)
{
    struct migration migration = migration_load(old_path, new_path, tables.zones);
    uint64_t *sizes = tables.sizes ? load_sizes(&migration, tables.sizes) : NULL;
    struct limits limits = read_limits(tables.limits, &migration.items, &migration.machines);
    if (tables.capacities) /* only to be checked: a wave measures each machine against itself */
        free(read_capacities(tables.capacities, &migration.machines, 0, false));
    size_t all = migration.count;
    if (format->check)
        format->check(&migration);
    if (wave || limits.count)
        keep_next_wave(&migration, (struct wave_rules){wave, sizes, &limits});
    format->write(&migration);

    if (wave && all)
        cli_note("this wave makes %zu of the %zu moves that remain", migration.count, all);
    else if (wave)
        cli_note("no move remains: the goal is reached");
    free(sizes);
    limits_free(&limits);
    migration_free(&migration);
}
