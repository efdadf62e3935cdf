#include "place/tables.h"

#include "common/cli/cli.h"

#include <float.h>
#include <stdlib.h>

/* The most that the sizes may add up to. It leaves room for 2^12 replicas of everything. */
static const double MAX_TOTAL = 0x1p50;

/* A table as the number of each key's value. NO_ID stands for no value. */
struct column {
    const char *key, *value; /* what to call them */
    uint32_t *ids;
    struct names values;
};

static double parse_size(struct name text, struct position at)
{
    char *end;
    double size = strtod(text.text, &end);
    if (end != text.text + text.size || !(size <= DBL_MAX) || strpbrk(text.text, "xX"))
        cli_fail_at(at, "'%.*s' is no size: give plain numbers, all in one unit", SHOWN(text));
    if (size < 0)
        cli_fail_at(at, "the size '%.*s' is negative", SHOWN(text));
    return size;
}

static void read_column(struct column *column, const char *path, enum kind kind,
                        const struct names *keys)
{
    struct reader *reader = cli_open_table((const char *[]){path, NULL}, kind, keys);
    struct record record = {0};
    column->ids = cli_allocate(keys->count, sizeof *column->ids);
    memset(column->ids, 0xff, keys->count * sizeof *column->ids);
    while (cli_read_record(reader, &record)) {
        struct field key = record_field(&record, 0), value = record_field(&record, 1);
        if (record.fields > 2 || key.count != 1 || value.count > 1)
            cli_fail_at(record.at, "expected one %s, a tab, and its %s", column->key,
                        column->value);
        uint32_t id = names_find(keys, key.names[0]);
        if (id == NO_ID || !value.count)
            continue;
        uint32_t number = names_add(&column->values, value.names[0]);
        cli_check_memory(number != NO_ID);
        if (kind == KIND_SIZES)
            parse_size(name_at(&column->values, number), record.at);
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
                           const struct lists *replicas)
{
    size_t lacking = 0, first = 0;
    for (size_t id = keys->count; id--;) {
        if (column->ids[id] == NO_ID && (!replicas || list_at(replicas, id).count)) {
            lacking++;
            first = id;
        }
    }
    if (lacking)
        cli_fail("%s: %s '%.*s' has no %s (%zu of %zu have none)", path, column->key,
                 SHOWN(name_at(keys, first)), column->value, lacking, keys->count);
}

uint32_t *read_zones(const char *path, const struct names *machines)
{
    uint32_t *zones = cli_allocate(machines->count, sizeof *zones);
    for (uint32_t machine = 0; machine < machines->count; machine++)
        zones[machine] = machine;
    if (!path)
        return zones;

    struct column column = {"machine", "zone"};
    struct names ordered = {0};
    read_column(&column, path, KIND_ZONES, machines);
    require_values(&column, path, machines, NULL);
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

uint64_t *read_sizes(const char *path, const struct names *items, const struct lists *replicas)
{
    struct column column = {"item", "size"};
    read_column(&column, path, KIND_SIZES, items);
    require_values(&column, path, items, replicas);
    double *given = cli_allocate(items->count, sizeof *given);
    for (size_t item = 0; item < items->count; item++)
        if (column.ids[item] < column.values.count && (!replicas || list_at(replicas, item).count))
            given[item] = strtod(name_at(&column.values, column.ids[item]).text, NULL);

    uint64_t *sizes = cli_allocate(items->count, sizeof *sizes);
    double scale = choose_unit(given, items->count);
    for (size_t item = 0; item < items->count; item++)
        sizes[item] = (uint64_t)(given[item] * scale + 0.5);
    free(given);
    names_free(&column.values);
    free(column.ids);
    return sizes;
}
