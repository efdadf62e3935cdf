#include "common/gcpa/plan_file.h"

#include "common/base/array.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#define MAGIC "minspan-plan"
#define FINGERPRINT "%016" PRIx64

enum { VERSION = 1 };

void write_plan_start(const struct plan_writer *writer, struct buffer *out)
{
    buffer_printf(out, MAGIC "\t%d\nplacement\t" FINGERPRINT "\n", VERSION,
                  placement_fingerprint(writer->placement));
}

void write_plan_cluster(struct plan_writer *writer, const struct g_parts *parts, struct buffer *out)
{
    buffer_printf(out, "cluster\t%" PRIu32 "\n", parts->queries);
    for (size_t index = 0; index < parts->items.count; index++) {
        struct g_part part = g_part_at(parts, index);
        buffer_add_string(out, "part\t");
        write_names(out, &writer->placement->machines, part.machines);
        buffer_add_char(out, '\t');
        write_names(out, &writer->placement->items, part.items);
        for (size_t i = 0; i < part.items.count; i++)
            buffer_printf(out, "%c%" PRIu32, i ? ' ' : '\t', part.depths[i]);
        buffer_add_char(out, '\n');
    }
    writer->clusters++;
    writer->parts += parts->items.count;
}

void write_plan_end(const struct plan_writer *writer, struct buffer *out)
{
    buffer_printf(out, "end\t%zu\t%zu\n", writer->clusters, writer->parts);
}

struct parser {
    struct plan *plan;
    struct records records;
    struct error *error;
    struct record record;
    struct g_parts parts; /* of the cluster at hand */
    size_t part_count;    /* in all */
    uint32_t *ids;        /* for each name of the record */
    size_t ids_capacity;
};

#define REFUSE(parser, ...) FAIL_AT((parser)->error, (parser)->record.at, __VA_ARGS__)

static bool advance(struct parser *parser)
{
    enum read status = parser->records.next(parser->records.from, &parser->record, parser->error);
    if (status == READ_END)
        return REFUSE(parser, "the plan is cut short: it has no end line");
    return status == READ_OK;
}

static bool line_is(const struct parser *parser, const char *keyword, size_t fields)
{
    const struct record *record = &parser->record;
    return record->fields == fields && record_field(record, 0).count == 1 &&
           name_equals(record->names[0], name_of(keyword));
}

static bool number_in(const struct parser *parser, size_t index, uint64_t *number)
{
    struct field field = record_field(&parser->record, index);
    return field.count == 1 && name_to_number(field.names[0], number);
}

static bool read_start(struct parser *parser)
{
    uint64_t version;
    if (!advance(parser))
        return false;
    if (!line_is(parser, MAGIC, 2) || !number_in(parser, 1, &version))
        return REFUSE(parser, "this is not a plan; gcpa makes one");
    if (version != VERSION)
        return REFUSE(parser, "the plan has version %" PRIu64 "; this minspan reads version %d",
                      version, VERSION);

    char expected[sizeof "0123456789abcdef"];
    snprintf(expected, sizeof expected, FINGERPRINT,
             placement_fingerprint(parser->plan->placement));
    if (!advance(parser))
        return false;
    if (!line_is(parser, "placement", 2) || parser->record.count != 2)
        return REFUSE(parser, "expected the fingerprint of the placement");
    return name_equals(parser->record.names[1], name_of(expected)) ||
           REFUSE(parser, "the plan was made for another placement; run gcpa again");
}

static bool find_all(struct parser *parser, const struct names *names, struct field field,
                     uint32_t *ids)
{
    names_find_all(names, field.names, field.count, ids);
    for (size_t i = 0; i < field.count; i++)
        if (ids[i] == NO_ID)
            return REFUSE(parser, "'%.*s' is not in the placement", SHOWN(field.names[i]));
    return true;
}

/* Both lists are in ascending order. */
static bool meet(struct list a, struct list b)
{
    for (size_t i = 0, j = 0; i < a.count && j < b.count; a.ids[i] < b.ids[j] ? i++ : j++)
        if (a.ids[i] == b.ids[j])
            return true;
    return false;
}

static bool read_part(struct parser *parser)
{
    const struct placement *placement = parser->plan->placement;
    const struct record *record = &parser->record;
    struct field machines = record_field(record, 1), items = record_field(record, 2),
                 depths = record_field(record, 3);
    if (!items.count || depths.count != items.count)
        return REFUSE(parser, "a part needs items, and a depth for each");
    if (!RESERVE(parser->ids, parser->ids_capacity, record->count))
        return OUT_OF_MEMORY(parser->error);

    uint32_t *item_ids = parser->ids + machines.count, *depth_values = item_ids + items.count;
    struct g_part part = {{parser->ids, machines.count}, {item_ids, items.count}, depth_values};
    if (!find_all(parser, &placement->machines, machines, parser->ids) ||
        !find_all(parser, &placement->items, items, item_ids))
        return false;
    sort_ids(parser->ids, machines.count);
    for (size_t i = 0; i < items.count; i++) {
        uint64_t depth;
        if (!name_to_number(depths.names[i], &depth) || !depth || depth > parser->parts.queries)
            return REFUSE(parser, "'%.*s' is no depth in this cluster", SHOWN(depths.names[i]));
        if (!meet(part.machines, replicas_of(placement, item_ids[i])))
            return REFUSE(parser, "no machine of the part holds '%.*s'", SHOWN(items.names[i]));
        depth_values[i] = (uint32_t)depth;
    }
    parser->part_count++;
    return g_parts_add(&parser->parts, part) || OUT_OF_MEMORY(parser->error);
}

static bool has_repeats(struct parser *parser, struct list items)
{
    memcpy(parser->ids, items.ids, items.count * sizeof *items.ids);
    sort_ids(parser->ids, items.count);
    for (size_t i = 1; i < items.count; i++)
        if (parser->ids[i] == parser->ids[i - 1])
            return true;
    return false;
}

/* Leaves the line after the cluster in `record`. */
static bool read_cluster(struct parser *parser)
{
    struct g_parts *parts = &parser->parts;
    struct position start = parser->record.at;
    uint64_t size;
    if (!number_in(parser, 1, &size) || !size || size >= UINT32_MAX)
        return REFUSE(parser, "expected the number of queries in the cluster");
    g_parts_clear(parts);
    parts->queries = (uint32_t)size;
    for (;;) {
        if (!advance(parser))
            return false;
        if (!line_is(parser, "part", 4))
            break;
        if (!read_part(parser))
            return false;
    }

    struct list items = {parts->items.ids, parts->items.total};
    if (!RESERVE(parser->ids, parser->ids_capacity, items.count))
        return OUT_OF_MEMORY(parser->error);
    if (items.count && has_repeats(parser, items))
        return FAIL_AT(parser->error, start, "an item is in this cluster twice");
    return plan_add_cluster(parser->plan, parts) || OUT_OF_MEMORY(parser->error);
}

static bool read_end(struct parser *parser)
{
    uint64_t clusters, parts;
    if (!line_is(parser, "end", 3) || !number_in(parser, 1, &clusters) ||
        !number_in(parser, 2, &parts))
        return REFUSE(parser, "expected a cluster, a part or the end; is the plan cut short?");
    if (clusters != parser->plan->cluster_count || parts != parser->part_count)
        return REFUSE(parser, "the counts of the end line are not those of the plan");
    enum read status = parser->records.next(parser->records.from, &parser->record, parser->error);
    if (status == READ_OK)
        return REFUSE(parser, "text follows the end of the plan");

    /* Room to learn as much again, so that routing does not soon stop for the table to grow. */
    struct pairs *covers = &parser->plan->covers;
    return status == READ_END &&
           (pairs_reserve(covers, MIN(covers->count, MAX_LEARNED)) || OUT_OF_MEMORY(parser->error));
}

bool plan_read(struct plan *plan, struct records records, const char *file, struct error *error)
{
    struct parser parser = {plan, records, error, .record.at.file = file};
    bool ok = read_start(&parser) && advance(&parser);
    while (ok && line_is(&parser, "cluster", 2))
        ok = read_cluster(&parser);
    ok = ok && read_end(&parser);
    record_free(&parser.record);
    g_parts_free(&parser.parts);
    free(parser.ids);
    return ok;
}
