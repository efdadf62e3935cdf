#include "place/tables.h"

#include "common/cli/cli.h"

#include <float.h>
#include <inttypes.h>
#include <stdlib.h>

/* The most that the sizes may add up to. It leaves room for 2^12 replicas of everything. */
static const double MAX_TOTAL = 0x1p50;

enum { MAX_HINTS = 5 };

/* A table as the number of each key's value. NO_ID stands for no value. */
struct column {
    const char *key, *value; /* what to call them */
    bool hint;
    uint32_t *ids;
    struct names values;
};

static void check_amount(const struct column *column, struct name text, struct position at)
{
    char *end;
    double amount = strtod(text.text, &end);
    if (end != text.text + text.size || !(amount <= DBL_MAX) || strpbrk(text.text, "xX"))
        cli_fail_at(at, "'%.*s' is no %s: give plain numbers, all in one unit", SHOWN(text),
                    column->value);
    if (amount < 0)
        cli_fail_at(at, "the %s '%.*s' is negative", column->value, SHOWN(text));
}

static void read_column(struct column *column, const char *path, enum kind kind,
                        const struct names *keys)
{
    struct reader *reader = cli_open_table((const char *[]){path, NULL}, kind, keys);
    struct record record = {0};
    size_t strangers = 0;
    column->ids = cli_allocate(keys->count, sizeof *column->ids);
    memset(column->ids, 0xff, keys->count * sizeof *column->ids);
    while (cli_read_record(reader, &record)) {
        struct field key = record_field(&record, 0), value = record_field(&record, 1);
        if (record.fields > 2 || key.count != 1 || value.count > 1)
            cli_fail_at(record.at, "expected one %s, a tab, and its %s", column->key,
                        column->value);
        uint32_t id = names_find(keys, key.names[0]);
        if (id == NO_ID && column->hint) {
            cli_note("%s:%" PRIu64
                     ": the placement has no machine '%.*s'; if it is new, give --add",
                     record.at.file, record.at.line, SHOWN(key.names[0]));
            column->hint = ++strangers < MAX_HINTS;
        }
        if (id == NO_ID || !value.count)
            continue;
        uint32_t number = names_add(&column->values, value.names[0]);
        cli_check_memory(number != NO_ID);
        if (kind != KIND_ZONES)
            check_amount(column, name_at(&column->values, number), record.at);
        if (column->ids[id] != NO_ID && column->ids[id] != number)
            cli_fail_at(record.at, "%s '%.*s' has another %s already, '%.*s'", column->key,
                        SHOWN(key.names[0]), column->value,
                        SHOWN(name_at(&column->values, column->ids[id])));
        column->ids[id] = number;
    }
    record_free(&record);
    reader_close(reader);
}

static void require_values(const struct column *column, const char *path, const struct names *keys,
                           size_t needed, const struct lists *replicas)
{
    size_t lacking = 0, first = 0;
    for (size_t id = needed; id--;) {
        if (column->ids[id] == NO_ID && (!replicas || list_at(replicas, id).count)) {
            lacking++;
            first = id;
        }
    }
    if (lacking)
        cli_fail("%s: %s '%.*s' has no %s (%zu of %zu have none)", path, column->key,
                 SHOWN(name_at(keys, first)), column->value, lacking, needed);
}

uint32_t *read_zones(const char *path, const struct names *machines, bool hint)
{
    uint32_t *zones = cli_allocate(machines->count, sizeof *zones);
    for (uint32_t machine = 0; machine < machines->count; machine++)
        zones[machine] = machine;
    if (!path)
        return zones;

    struct column column = {"machine", "zone", hint};
    struct names ordered = {0};
    read_column(&column, path, KIND_ZONES, machines);
    require_values(&column, path, machines, machines->count, NULL);
    for (size_t machine = 0; machine < machines->count; machine++) {
        zones[machine] = names_add(&ordered, name_at(&column.values, column.ids[machine]));
        cli_check_memory(zones[machine] != NO_ID);
    }
    names_free(&ordered);
    names_free(&column.values);
    free(column.ids);
    return zones;
}

/* Whole numbers stay as they are, unless they are huge. Others are scaled by a power of ten. */
static double choose_unit(const double *sizes, size_t count)
{
    double total = 0, scale = 1;
    bool whole = true;
    for (size_t i = 0; i < count; i++) {
        total += sizes[i] / MAX_TOTAL;
        whole &= sizes[i] >= MAX_TOTAL || sizes[i] == (double)(uint64_t)sizes[i];
    }
    while (!whole && total * scale < 1 && scale < MAX_TOTAL)
        scale *= 10;
    while (total * scale > 1)
        scale /= 10;
    return scale;
}

/* The column's values as whole numbers, and 0 for none. Frees the column. */
static uint64_t *take_amounts(struct column *column, size_t count)
{
    double *given = cli_allocate(count, sizeof *given);
    for (size_t id = 0; id < count; id++)
        if (column->ids[id] < column->values.count)
            given[id] = strtod(name_at(&column->values, column->ids[id]).text, NULL);

    uint64_t *amounts = cli_allocate(count, sizeof *amounts);
    double scale = choose_unit(given, count);
    for (size_t id = 0; id < count; id++)
        amounts[id] = (uint64_t)(given[id] * scale + 0.5);
    free(given);
    names_free(&column->values);
    free(column->ids);
    return amounts;
}

uint64_t *read_sizes(const char *path, const struct names *items, const struct lists *replicas)
{
    struct column column = {"item", "size"};
    read_column(&column, path, KIND_SIZES, items);
    require_values(&column, path, items, items->count, replicas);
    for (size_t item = 0; replicas && item < items->count; item++)
        column.ids[item] = list_at(replicas, item).count ? column.ids[item] : NO_ID;
    return take_amounts(&column, items->count);
}

uint64_t *read_capacities(const char *path, const struct names *machines, size_t needed, bool hint)
{
    struct column column = {"machine", "capacity", hint};
    read_column(&column, path, KIND_CAPACITIES, machines);
    require_values(&column, path, machines, needed, NULL);
    uint64_t *capacities = take_amounts(&column, machines->count), total = 0;
    for (size_t machine = 0; machine < machines->count; machine++) {
        if (machine < needed && !capacities[machine])
            cli_fail("%s: machine '%.*s' has a capacity of 0; to empty it, give --drain", path,
                     SHOWN(name_at(machines, machine)));
        total += machine < needed ? capacities[machine] : 0;
        capacities[machine] = capacities[machine] ? capacities[machine] : total / MAX(needed, 1);
    }
    return capacities;
}
