#include "genqueries/searches/tables.h"

#include "common/formats/text.h"

/* These tables have no blank cells: nothing is written as a dash. */
enum { MAX_CELLS = 8 };

struct cells {
    struct name cells[MAX_CELLS + 1]; /* the last one is empty */
    size_t count;
};

/* Which cells hold what. A count of 0 stands for the default columns. */
struct alias_columns {
    size_t alias, index, routing, count;
};

static struct cells split_row(struct line line)
{
    struct cells row = {.cells[MAX_CELLS] = name_of("")};
    for (struct name rest = {line.text, line.size}, cell; (cell = cut_word(&rest)).size;)
        if (row.count++ < MAX_CELLS)
            row.cells[row.count - 1] = cell;
    return row;
}

static size_t find_cell(const struct cells *row, const char *titles)
{
    for (size_t i = 0; i < MIN(row->count, MAX_CELLS); i++)
        if (is_one_of(row->cells[i], titles))
            return i;
    return MAX_CELLS;
}

static bool read_header(const struct cells *row, struct alias_columns *columns)
{
    struct alias_columns found = {find_cell(row, "alias a"), find_cell(row, "index i idx"),
                                  find_cell(row, "routing.search rs routingSearch"), row->count};
    if (found.alias == MAX_CELLS || found.index == MAX_CELLS || find_cell(row, "- *") != MAX_CELLS)
        return false;
    *columns = found;
    return true;
}

/* Older versions have no sixth column, is_write_index. */
static bool fit_default_columns(const struct cells *row, struct alias_columns *columns)
{
    *columns = (struct alias_columns){0, 1, row->count == 2 ? MAX_CELLS : 4, row->count};
    if (row->count == 2)
        return !contains(row->cells[0], "\"");
    return (row->count == 5 || (row->count == 6 && is_one_of(row->cells[5], "- true false"))) &&
           is_one_of(row->cells[2], "- *");
}

static bool add_alias(struct catalog *catalog, const struct cells *row,
                      struct alias_columns columns, struct position at, struct error *error)
{
    if (columns.count ? row->count != columns.count : !fit_default_columns(row, &columns))
        return FAIL_AT(error, at, "expected a row of GET _cat/aliases?v, as plain text");

    struct name routing = row->cells[columns.routing];
    bool routed = routing.size && !equals(routing, "-");
    struct member member = {catalog_add_entry(catalog, row->cells[columns.index], LOST),
                            routed ? names_add(&catalog->routings, routing) : NO_ID};
    uint32_t alias = catalog_add_entry(catalog, row->cells[columns.alias], ALIAS);
    if (alias == NO_ID || member.index == NO_ID || (routed && member.routing == NO_ID))
        return OUT_OF_MEMORY(error);
    if (catalog->entries[alias].kind != ALIAS || catalog->entries[member.index].kind == ALIAS)
        return FAIL_AT(error, at, "one name is both an alias and an index");
    if (catalog->entries[member.index].kind != DATA_STREAM)
        return catalog_add_member(catalog, alias, member) || OUT_OF_MEMORY(error);

    const struct entry *stream = &catalog->entries[member.index];
    for (size_t i = 0; i < stream->member_count; i++)
        if (!catalog_add_member(catalog, alias,
                                (struct member){stream->members[i].index, member.routing}))
            return OUT_OF_MEMORY(error);
    return true;
}

bool read_aliases(struct catalog *catalog, struct reader *reader, struct error *error)
{
    struct alias_columns columns = {0};
    struct line line;
    enum read status;
    while ((status = reader_line(reader, &line, error)) == READ_OK) {
        struct cells row = split_row(line);
        bool pasted = contains((struct name){line.text, line.size}, "_cat/");
        if (row.count && !pasted && *row.cells[0].text != '#' && !read_header(&row, &columns) &&
            !add_alias(catalog, &row, columns, line.at, error))
            return false;
    }
    return status == READ_END;
}

enum setting { NAME, STATUS, HIDDEN, STREAM, SLOTS, PARTITION_SIZE, SETTINGS };

#define SETTINGS_HEADER "name status hidden stream routing_shards partition_size"

static bool set_routing(struct entry *index, const struct name *cells)
{
    uint64_t slots, size;
    if (!name_to_number(cells[SLOTS], &slots) || !name_to_number(cells[PARTITION_SIZE], &size) ||
        slots > INT32_MAX || !size || size > slots || slots % MAX(index->shard_count, 1))
        return false;
    index->routing = (struct routing){(uint32_t)slots, (uint32_t)size};
    return true;
}

static bool describe(struct catalog *catalog, const struct cells *row, struct position at,
                     struct error *error)
{
    const struct name *cells = row->cells;
    if (row->count != SETTINGS || !is_one_of(cells[STATUS], "open close stream") ||
        !is_one_of(cells[HIDDEN], "true false"))
        return FAIL_AT(error, at, "expected the columns '" SETTINGS_HEADER "'; see genqueries(1)");
    bool is_stream = equals(cells[STATUS], "stream");
    uint32_t id = catalog_add_entry(catalog, cells[NAME], is_stream ? DATA_STREAM : LOST);
    if (id == NO_ID)
        return OUT_OF_MEMORY(error);

    struct entry *entry = &catalog->entries[id];
    if (entry->described || is_stream != (entry->kind == DATA_STREAM))
        return FAIL_AT(error, at, "'%.*s' is listed twice, or as both an index and a data stream",
                       SHOWN(cells[NAME]));
    entry->described = true;
    entry->closed = equals(cells[STATUS], "close");
    entry->hidden = equals(cells[HIDDEN], "true");
    if (is_stream)
        return true;
    if (entry->shards && !set_routing(entry, cells))
        return FAIL_AT(error, at,
                       "routing_shards and partition_size do not fit the %u shards that '%.*s' has "
                       "in the placement",
                       entry->shard_count, SHOWN(cells[NAME]));
    return equals(cells[STREAM], "-") || catalog_join_stream(catalog, cells[STREAM], id) ||
           OUT_OF_MEMORY(error);
}

bool read_indices(struct catalog *catalog, struct reader *reader, struct error *error)
{
    struct line line;
    enum read status;
    while ((status = reader_line(reader, &line, error)) == READ_OK) {
        struct cells row = split_row(line);
        bool header = row.count == SETTINGS && equals(row.cells[STATUS], "status");
        if (row.count && *row.cells[0].text != '#' && !header &&
            !describe(catalog, &row, line.at, error))
            return false;
    }
    return status == READ_END;
}
