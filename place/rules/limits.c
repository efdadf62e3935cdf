#include "place/rules/limits.h"

#include "common/cli/cli.h"
#include "place/rules/patterns.h"

#include <stdlib.h>

#define EXPECTED "expected ITEMS, MACHINES and MAX, with tabs between them"

/* The distinct fields of one column, each as a list of patterns. */
struct column {
    struct names fields, patterns;
    struct lists lists;
};

/* Returns the number of the field, which is the same for the same patterns. */
static uint32_t add_field(struct column *column, struct field field)
{
    uint32_t *ids = cli_allocate(field.count, sizeof *ids);
    for (size_t i = 0; i < field.count; i++)
        cli_check_memory((ids[i] = names_add(&column->patterns, field.names[i])) != NO_ID);
    struct buffer text = {0};
    write_names(&text, &column->patterns, (struct list){ids, field.count});
    cli_check_memory(!text.failed);
    uint32_t number = names_add(&column->fields, (struct name){text.bytes, text.size});
    cli_check_memory(
        number < column->lists.count ||
        (number != NO_ID && lists_add(&column->lists, (struct list){ids, field.count})));
    buffer_free(&text);
    free(ids);
    return number;
}

/* Lists for each name the fields that match it, and frees the column. */
static struct lists match_fields(struct column *column, const struct names *names)
{
    struct lists patterns = match_patterns(&column->patterns, names), users = {0}, matches = {0};
    cli_check_memory(lists_invert(&column->lists, column->patterns.count, &users));
    uint32_t *fields = cli_allocate(users.total, sizeof *fields);
    uint64_t *seen = cli_allocate(column->lists.count / 64 + 1, sizeof *seen);
    for (size_t id = 0; id < names->count; id++) {
        size_t count = 0;
        for (size_t i = 0; i < list_at(&patterns, id).count; i++) {
            struct list more = list_at(&users, list_at(&patterns, id).ids[i]);
            memcpy(fields + count, more.ids, more.count * sizeof *fields);
            count += more.count;
        }
        cli_check_memory(lists_reserve(&matches, 1, count));
        lists_add_distinct(&matches, (struct list){fields, count}, seen);
    }
    free(fields);
    free(seen);
    lists_free(&patterns);
    lists_free(&users);
    names_free(&column->fields);
    names_free(&column->patterns);
    lists_free(&column->lists);
    return matches;
}

static struct bound parse_bound(struct name text, struct position at)
{
    uint64_t max;
    if (name_equals(text, name_of("keep")))
        return (struct bound){NO_CAP, .keep = true};
    if (!name_to_number(text, &max))
        cli_fail_at(at, "'%.*s' is no limit: give a whole number, or keep", SHOWN(text));
    return (struct bound){MIN(max, NO_CAP) & NO_CAP};
}

static void read_lines(struct limits *limits, const char *path, struct column *items,
                       struct column *machines)
{
    const char *paths[] = {path, NULL};
    struct reader *reader = cli_open(paths, KIND_TEXT);
    struct record record = {0};
    struct error error;
    for (struct line line; cli_read_line(reader, &line); record.count = 0) {
        record.at = line.at;
        if (!record_split(&record, &line.text, &error))
            cli_fail("%s; " EXPECTED, error.text);
        if (!record.count)
            continue;
        struct field fields[3];
        bool spaced = record.fields == 1 && record.count == LENGTH(fields); /* and not tabbed */
        for (size_t i = 0; i < LENGTH(fields); i++)
            fields[i] = spaced ? (struct field){record.names + i, 1} : record_field(&record, i);
        if (!fields[0].count || !fields[1].count || fields[2].count != 1 ||
            record.count != fields[0].count + fields[1].count + 1)
            cli_fail_at(record.at, EXPECTED);
        cli_check_memory(RESERVE(limits->lines, limits->capacity, limits->count + 1));
        limits->lines[limits->count++] =
            (struct limit){record.at, add_field(items, fields[0]), add_field(machines, fields[1]),
                           parse_bound(fields[2].names[0], record.at)};
    }
    record_free(&record);
    reader_close(reader);
}

static void combine_bounds(struct limits *limits)
{
    limits->bounds = cli_allocate(limits->group_count * limits->machines, sizeof *limits->bounds);
    for (size_t i = 0; i < limits->group_count * limits->machines; i++)
        limits->bounds[i].max = NO_CAP;
    for (size_t i = 0; i < limits->count; i++) {
        struct limit line = limits->lines[i];
        struct list tier = list_at(&limits->tiers, line.tier);
        for (size_t k = 0; k < tier.count; k++) {
            struct bound *bound = &limits->bounds[line.group * limits->machines + tier.ids[k]];
            if (line.bound.max < bound->max)
                bound->max = line.bound.max;
            bound->keep |= line.bound.keep;
        }
    }
}

struct limits read_limits(const char *path, const struct names *items, const struct names *machines)
{
    struct limits limits = {.machines = machines->count};
    struct column groups = {0}, tiers = {0};
    if (path)
        read_lines(&limits, path, &groups, &tiers);
    if (!limits.count)
        return limits;

    size_t tier_count = tiers.lists.count;
    limits.group_count = groups.lists.count;
    limits.groups = match_fields(&groups, items);
    struct lists tiers_of = match_fields(&tiers, machines);
    cli_check_memory(lists_invert(&tiers_of, tier_count, &limits.tiers));
    lists_free(&tiers_of);
    combine_bounds(&limits);
    return limits;
}

void limits_free(struct limits *limits)
{
    free(limits->lines);
    lists_free(&limits->groups);
    lists_free(&limits->tiers);
    free(limits->bounds);
}

void require_matches(const struct limits *limits)
{
    bool *matched = cli_allocate(limits->group_count, sizeof *matched);
    for (size_t i = 0; i < limits->groups.total; i++)
        matched[limits->groups.ids[i]] = true;
    for (size_t i = 0; i < limits->count; i++) {
        struct limit line = limits->lines[i];
        if (!matched[line.group])
            cli_fail_at(line.at, "this line matches no item");
        if (!list_at(&limits->tiers, line.tier).count)
            cli_fail_at(line.at, "this line matches no machine; --add names a new one");
    }
    free(matched);
}
