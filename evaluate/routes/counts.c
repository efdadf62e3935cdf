#include "evaluate/routes/counts.h"

#include "common/base/limits.h"

#include <inttypes.h>

#define MAGIC "minspan-counts"

enum { TOTALS_OF_FORMAT_1 = ROUTE_NS + 1, MOST_NUMBERS = 2 };

static const char *const total_keys[TOTALS] = {
    [QUERIES] = "queries",
    [INVALID] = "invalid",
    [UNSERVED] = "unserved",
    [HOLDERS] = "holders",
    [TIMED_QUERIES] = "timed_queries",
    [ROUTE_NS] = "route_ns",
    [UNSERVED_WITH_REPLICAS] = "unserved_with_replicas",
    [UNSERVED_WITHOUT_REPLICAS] = "unserved_without_replicas",
};

static size_t total_count(const struct summary *summary)
{
    return summary->version == FIRST_VERSION ? TOTALS_OF_FORMAT_1 : TOTALS;
}

/* What follows a name's queries on its line. NULL if nothing does. */
static uint64_t *second_count(const struct summary *summary, struct demand *demand, bool of_item)
{
    if (of_item)
        return &demand->replicas;
    return summary->version >= WITH_READS ? &demand->reads : NULL;
}

static void write_demands(struct buffer *out, const struct summary *summary, bool of_items)
{
    const struct demands *demands = of_items ? &summary->items : &summary->machines;
    buffer_printf(out, "%s\t%zu\n", of_items ? "items" : "machines", demands->names.count);
    for (size_t id = 0; id < demands->names.count; id++) {
        const uint64_t *second = second_count(summary, &demands->each[id], of_items);
        write_name(out, name_at(&demands->names, id));
        buffer_printf(out, "\t%" PRIu64, demands->each[id].queries);
        if (second)
            buffer_printf(out, "\t%" PRIu64, *second);
        buffer_add_char(out, '\n');
    }
}

void counts_write(struct buffer *out, const struct summary *summary)
{
    buffer_printf(out, MAGIC "\t%d\n%s\t", (int)summary->version,
                  summary->labelled ? "label" : "name");
    write_name(out, summary_name(summary));
    buffer_printf(out, "\nplacement\t%" PRIu64 "\n", summary->fingerprint);
    for (size_t i = 0; i < total_count(summary); i++)
        buffer_printf(out, "%s\t%" PRIu64 "\n", total_keys[i], summary->totals[i]);
    if (summary->version >= WITH_DIGESTS)
        buffer_printf(out, "quorum\t%" PRIu64 "\nasked\t%" PRIu64 "\nserved\t%" PRIu64 "\n",
                      summary->quorum, summary->digests.asked, summary->digests.served);
    for (size_t span = 0; span < summary->spans.size; span++)
        if (summary->spans.counts[span])
            buffer_printf(out, "span\t%zu\t%" PRIu64 "\n", span, summary->spans.counts[span]);
    write_demands(out, summary, false);
    if (summary->has_items)
        write_demands(out, summary, true);
    buffer_add_string(out, "end\n");
}

/* Every line is a name and some numbers. The parser holds the one that it looks at. */
struct parser {
    struct reader *reader;
    struct record record;
    uint64_t numbers[MOST_NUMBERS];
    struct error *error;
};

static bool advance(struct parser *parser)
{
    struct position last = parser->record.at;
    enum read status = reader_record(parser->reader, &parser->record, parser->error);
    return status == READ_OK ||
           (status == READ_END && FAIL_AT(parser->error, last, "the summary is cut short"));
}

static bool is_at(const struct parser *parser, const char *key)
{
    return name_equals(parser->record.names[0], name_of(key));
}

static bool damaged(const struct parser *parser, const char *why)
{
    return FAIL_AT(parser->error, parser->record.at, "the summary is damaged: %s", why);
}

static bool take_numbers(struct parser *parser, size_t count)
{
    bool fits = parser->record.count == 1 + count;
    for (size_t i = 0; fits && i < count; i++)
        fits = name_to_number(parser->record.names[1 + i], &parser->numbers[i]);
    return fits || damaged(parser, "a number is missing, spare or malformed");
}

static bool expect(struct parser *parser, const char *key, size_t count)
{
    if (!is_at(parser, key))
        return FAIL_AT(parser->error, parser->record.at, "the summary is damaged: expected '%s'",
                       key);
    return take_numbers(parser, count);
}

static bool read_number(struct parser *parser, const char *key, uint64_t *number)
{
    if (!expect(parser, key, 1))
        return false;
    *number = parser->numbers[0];
    return advance(parser);
}

static bool read_version(struct parser *parser, struct summary *summary)
{
    struct position at = parser->record.at;
    uint64_t version;
    if (!is_at(parser, MAGIC))
        return FAIL_AT(parser->error, at, "not a summary: make one with evaluate --format counts");
    if (!read_number(parser, MAGIC, &version))
        return false;
    if (version < FIRST_VERSION || version > NEWEST_VERSION)
        return FAIL_AT(parser->error, at,
                       "the summary is of version %" PRIu64 ", and this reads 1 to %d", version,
                       NEWEST_VERSION);
    summary->version = (enum version)version;
    return true;
}

static bool read_name(struct parser *parser, struct summary *summary)
{
    summary->labelled = is_at(parser, "label");
    if (parser->record.count != 2 || !(summary->labelled || is_at(parser, "name")))
        return damaged(parser, "expected its name");
    if (!summary_rename(summary, parser->record.names[1]))
        return OUT_OF_MEMORY(parser->error);
    return advance(parser);
}

static bool read_totals(struct parser *parser, struct summary *summary)
{
    uint64_t *totals = summary->totals;
    for (size_t i = 0; i < total_count(summary); i++)
        if (!read_number(parser, total_keys[i], &totals[i]))
            return false;
    return MAX(totals[INVALID], totals[UNSERVED]) <= totals[QUERIES] ||
           damaged(parser, "a count exceeds that of the queries");
}

static bool read_quorum_and_digests(struct parser *parser, struct summary *summary)
{
    summary->quorum = 1;
    if (summary->version < WITH_DIGESTS)
        return true;
    return read_number(parser, "quorum", &summary->quorum) &&
           (summary->quorum || damaged(parser, "the quorum is 0")) &&
           read_number(parser, "asked", &summary->digests.asked) &&
           read_number(parser, "served", &summary->digests.served);
}

static bool read_spans(struct parser *parser, struct summary *summary)
{
    uint64_t left = summary->totals[QUERIES];
    while (left) {
        if (!expect(parser, "span", 2))
            return false;
        uint64_t span = parser->numbers[0], count = parser->numbers[1];
        if (span > MAX_MACHINES || !count || count > left)
            return damaged(parser, "the spans do not add up to the queries");
        if (!histogram_add(&summary->spans, span, count))
            return OUT_OF_MEMORY(parser->error);
        left -= count;
        if (!advance(parser))
            return false;
    }
    return true;
}

static bool read_demands(struct parser *parser, struct summary *summary, bool of_items)
{
    struct demands *demands = of_items ? &summary->items : &summary->machines;
    uint64_t count;
    if (!read_number(parser, of_items ? "items" : "machines", &count))
        return false;
    for (size_t id = 0; id < count; id++) {
        struct demand *demand = demands_at(demands, parser->record.names[0]);
        if (!demand)
            return OUT_OF_MEMORY(parser->error);
        uint64_t *second = second_count(summary, demand, of_items);
        if (!take_numbers(parser, second ? 2 : 1))
            return false;
        demand->queries = parser->numbers[0];
        if (second)
            *second = parser->numbers[1];
        if (demands->names.count == id)
            return damaged(parser, "a name is listed twice");
        if (demand->queries > summary->totals[QUERIES] || (of_items && !demand->replicas))
            return damaged(parser, "a count is out of range");
        if (!advance(parser))
            return false;
    }
    return true;
}

static bool read_summary(struct parser *parser, struct summary *summary)
{
    if (!read_version(parser, summary) || !read_name(parser, summary) ||
        !read_number(parser, "placement", &summary->fingerprint) || !read_totals(parser, summary) ||
        !read_quorum_and_digests(parser, summary) || !read_spans(parser, summary) ||
        !read_demands(parser, summary, false))
        return false;
    summary->has_items = is_at(parser, "items");
    return (!summary->has_items || read_demands(parser, summary, true)) && expect(parser, "end", 0);
}

enum read counts_read(struct summary *summary, struct reader *reader, struct position *at,
                      struct error *error)
{
    struct parser parser = {.reader = reader, .error = error};
    enum read status = reader_record(reader, &parser.record, error);
    *at = parser.record.at;
    if (status == READ_OK && !read_summary(&parser, summary))
        status = READ_FAILED;
    record_free(&parser.record);
    return status;
}
