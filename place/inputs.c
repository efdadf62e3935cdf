#include "place/inputs.h"

#include "common/base/limits.h"
#include "common/cli/cli.h"
#include "common/io/utf8.h"

#include <stdio.h>
#include <stdlib.h>

static uint32_t add_name(struct names *names, struct name name)
{
    uint32_t id = names_add(names, name);
    cli_check_memory(id != NO_ID);
    return id;
}

static void add_numbered(struct names *names, const char *prefix, size_t count)
{
    for (size_t number = 0; number < count; number++) {
        char text[32];
        snprintf(text, sizeof text, "%s%zu", prefix, number);
        add_name(names, name_of(text));
        cli_progress("names", number, count);
    }
}

void number_machines(struct inputs *inputs, size_t count)
{
    struct rules *rules = &inputs->request.rules;
    add_numbered(&inputs->machines, "m", count);
    rules->first_added = rules->machines = rules->with_drained = count;
    inputs->request.machines = &inputs->machines;
    inputs->request.items = &inputs->items;
}

void number_items(struct inputs *inputs, size_t count)
{
    add_numbered(&inputs->items, "", count);
}

/* Keeps the names and not the queries, so a log of any length fits in memory. */
void collect_items(struct inputs *inputs, const char *const *paths)
{
    struct reader *reader = cli_open(paths, KIND_QUERIES);
    struct queries queries = {0};
    struct block block = {0};
    struct error error;
    for (uint64_t done = 0; cli_read_block(reader, &block); lists_clear(&queries.lists)) {
        cli_check(queries_parse(&queries, &block, &error), &error);
        cli_progress("queries", done += queries.lists.count, 0);
    }
    inputs->items = queries.others;
    queries.others = (struct names){0};
    queries_free(&queries);
    buffer_free(&block.text);
    reader_close(reader);
}

/* Refuses a name that a file could not hold. */
static void parse_machines(const char *flag, const char *list, struct names *names)
{
    if (list && strpbrk(list, "\r\n"))
        cli_usage_error("%s: a name cannot hold a line break; put commas between the names", flag);
    cli_parse_list(list ? list : "", names);
    for (size_t id = 0; id < names->count; id++) {
        struct name name = name_at(names, id);
        uint32_t code;
        if (name.size > MAX_NAME)
            cli_usage_error("%s: a name is longer than %d bytes", flag, MAX_NAME);
        for (size_t at = 0, size; at < name.size; at += size)
            if (!(size = utf8_read(name.text + at, name.size - at, &code)))
                cli_usage_error("%s: '%.*s' is not UTF-8", flag, SHOWN(name));
    }
}

static void name_machines(struct inputs *inputs, const char *add, const char *drain)
{
    struct rules *rules = &inputs->request.rules;
    const struct names *present = &inputs->from.machines;
    struct names added = {0}, drained = {0};
    parse_machines("--add", add, &added);
    parse_machines("--drain", drain, &drained);
    for (size_t i = 0; i < drained.count; i++)
        if (names_find(present, name_at(&drained, i)) == NO_ID)
            cli_usage_error("--drain: the placement has no machine '%.*s'",
                            SHOWN(name_at(&drained, i)));

    for (size_t i = 0; i < present->count; i++)
        if (names_find(&drained, name_at(present, i)) == NO_ID)
            add_name(&inputs->machines, name_at(present, i));
    rules->first_added = inputs->machines.count;
    for (size_t i = 0; i < added.count; i++) {
        if (names_find(present, name_at(&added, i)) != NO_ID)
            cli_usage_error("--add: the placement has a machine '%.*s' already",
                            SHOWN(name_at(&added, i)));
        add_name(&inputs->machines, name_at(&added, i));
    }
    rules->machines = inputs->machines.count;
    for (size_t i = 0; i < present->count; i++)
        add_name(&inputs->machines, name_at(present, i));
    rules->with_drained = inputs->machines.count;
    if (rules->with_drained > MAX_MACHINES)
        cli_usage_error("--add: there would be more than %d machines", MAX_MACHINES);
    names_free(&added);
    names_free(&drained);
}

void load_start(struct inputs *inputs, const char *path, const char *add, const char *drain)
{
    const struct placement *from = &inputs->from;
    struct rules *rules = &inputs->request.rules;
    cli_load_placement(&inputs->from, path);
    if (!from->machines.count)
        cli_fail("%s: the placement has no replicas", path);
    name_machines(inputs, add, drain);
    if (rules->replicas > rules->machines)
        cli_fail("%zu replicas need as many machines, not %zu", rules->replicas, rules->machines);
    for (uint32_t item = 0, lost = 0; item < from->items.count; item++) {
        struct list machines = replicas_of(from, item);
        if (rules->replicas && !machines.count && !lost++)
            cli_note("item '%.*s' has no replica to copy from: its data must come from elsewhere",
                     SHOWN(name_at(&from->items, item)));
        if (!rules->replicas && machines.count > rules->machines)
            cli_fail("--drain leaves %zu of the machines, and item '%.*s' needs %zu",
                     rules->machines, SHOWN(name_at(&from->items, item)), machines.count);
        cli_check_memory(lists_reserve(&inputs->start, 1, machines.count));
        uint32_t *ids = lists_extend(&inputs->start, machines.count);
        for (size_t k = 0; k < machines.count; k++)
            ids[k] = names_find(&inputs->machines, name_at(&from->machines, machines.ids[k]));
    }
    rules->start = &inputs->start;
    inputs->request.machines = &inputs->machines;
    inputs->request.items = &from->items;
}

/* Leaves out the items that the start lacks or has no replica of, and queries of those alone. */
static void keep_served(struct inputs *inputs, struct queries *queries, const char *path)
{
    if (queries->others.count)
        cli_note("%s: ignoring %zu of its items, which the placement lacks, such as '%.*s'", path,
                 queries->others.count, SHOWN(name_at(&queries->others, 0)));
    for (size_t q = 0; q < queries->lists.count; q++) {
        uint32_t *ids = queries->lists.ids + queries->lists.first[q];
        size_t kept = 0;
        for (size_t i = 0; i < list_at(&queries->lists, q).count; i++)
            if (ids[i] < inputs->start.count && list_at(&inputs->start, ids[i]).count)
                ids[kept++] = ids[i];
        if (kept)
            cli_check_memory(lists_add(&inputs->history, (struct list){ids, kept}));
    }
}

/* From nothing, an item that only the history names is placed too. */
static void keep_all(struct inputs *inputs, struct queries *queries, const char *path)
{
    if (inputs->items.count && queries->others.count)
        cli_note("%s: also placing the items that only this history names: '%.*s' and %zu more",
                 path, SHOWN(name_at(&queries->others, 0)), queries->others.count - 1);
    for (size_t id = 0; id < queries->others.count; id++)
        add_name(&inputs->items, name_at(&queries->others, id));
    inputs->history = queries->lists;
    queries->lists = (struct lists){0};
}

void load_history(struct inputs *inputs, const char *path)
{
    if (path) {
        struct queries queries = {.known = inputs->request.items};
        cli_load_queries(&queries, (const char *[]){path, NULL});
        (inputs->request.rules.start ? keep_served : keep_all)(inputs, &queries, path);
        if (!inputs->history.count)
            cli_note("%s: no queries to learn from", path);
        queries_free(&queries);
    }
    inputs->request.history = &inputs->history;
    inputs->request.rules.items = inputs->request.items->count;
}

static void load_limits(struct inputs *inputs, const char *path)
{
    struct rules *rules = &inputs->request.rules;
    rules->limits = read_limits(path, inputs->request.items, &inputs->machines);
    require_matches(&rules->limits);
    for (size_t i = 0; !rules->start && i < rules->limits.count; i++)
        if (rules->limits.lines[i].bound.keep)
            cli_fail_at(rules->limits.lines[i].at, "keep needs a placement to start --from");
}

void load_tables(struct inputs *inputs, struct table_paths paths)
{
    struct rules *rules = &inputs->request.rules;
    rules->zones = inputs->zones = read_zones(paths.zones, &inputs->machines, rules->start);
    for (size_t machine = 0; machine < rules->machines; machine++)
        rules->zone_count = MAX(rules->zone_count, (size_t)rules->zones[machine] + 1);
    if (paths.sizes)
        rules->sizes = inputs->sizes =
            read_sizes(paths.sizes, inputs->request.items, rules->replicas ? NULL : rules->start);
    if (paths.capacities)
        rules->capacities = inputs->capacities =
            read_capacities(paths.capacities, &inputs->machines, rules->machines, rules->start);
    load_limits(inputs, paths.limits);
}

void inputs_free(struct inputs *inputs)
{
    placement_free(&inputs->from);
    names_free(&inputs->items);
    names_free(&inputs->machines);
    lists_free(&inputs->start);
    lists_free(&inputs->history);
    free(inputs->zones);
    free(inputs->sizes);
    free(inputs->capacities);
    limits_free(&inputs->request.rules.limits);
}
