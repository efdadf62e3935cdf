#include "genqueries/searches/catalog.h"

#include "common/formats/text.h"

#include <stdlib.h>

static bool add_member(struct catalog *catalog, uint32_t id, struct member member)
{
    struct entry *entry = &catalog->entries[id];
    if (!RESERVE(entry->members, entry->capacity, entry->member_count + 1))
        return false;
    entry->members[entry->member_count++] = member;
    return true;
}

/* The id of the name. A new one gets an entry of this kind. NO_ID if memory ran out. */
static uint32_t add_entry(struct catalog *catalog, struct name name, enum entry_kind kind)
{
    size_t known = catalog->names.count;
    if (!RESERVE(catalog->entries, catalog->capacity, known + 1))
        return NO_ID;
    catalog->entries[known] = (struct entry){kind};
    uint32_t id = names_add(&catalog->names, name);
    bool new_index = id == known && (kind == INDEX || kind == LOST);
    return !new_index || add_member(catalog, id, (struct member){id, NO_ID}) ? id : NO_ID;
}

/* Splits at the last `separator`, and leaves the head in `text`. The tail is empty without one. */
static struct name cut_last(struct name *text, char separator)
{
    const char *found = memrchr(text->text, separator, text->size);
    struct name whole = *text;
    text->size = found ? (size_t)(found - text->text) : text->size;
    return skip(whole, text->size + (found != NULL));
}

/* The stream of an index named .ds-STREAM-000001, or in Elasticsearch .ds-STREAM-2026.01.31-000001.
 * Empty for any other index. */
static struct name stream_of(struct name index)
{
    struct name generation = cut_last(&index, '-');
    if (!name_starts_with(index, ".ds-") || generation.size < 6 || !is_number(generation))
        return name_of("");
    struct name stream = skip(index, strlen(".ds-")), undated = stream;
    struct name date = cut_last(&undated, '-');
    return date.size == 10 && count_of(date, '.') == 2 && made_of(date, "0123456789.") ? undated
                                                                                       : stream;
}

static bool add_streams(struct catalog *catalog, const struct names *items)
{
    for (uint32_t item = 0; item < items->count; item++) {
        struct name index = name_at(items, item);
        if (!equals(cut_last(&index, '/'), "0") || !stream_of(index).size)
            continue;
        uint32_t stream = add_entry(catalog, stream_of(index), DATA_STREAM);
        if (stream == NO_ID ||
            (catalog->entries[stream].kind == DATA_STREAM &&
             !add_member(catalog, stream,
                         (struct member){names_find(&catalog->names, index), NO_ID})))
            return false;
    }
    return true;
}

/* An index of N items is whole if they are its shards 0 to N - 1. */
static bool find_shards(struct catalog *catalog, const struct names *items)
{
    uint32_t *next = catalog->shards = calloc(items->count + 1, sizeof *next);
    struct buffer item = {0};
    bool ok = next;
    for (uint32_t id = 0; ok && id < catalog->names.count; id++) {
        struct entry *index = &catalog->entries[id];
        index->shards = next;
        for (uint32_t shard = 0; shard < index->shard_count; shard++, next++) {
            item.size = 0;
            buffer_printf(&item, "%s/%u", name_at(&catalog->names, id).text, shard);
            *next = item.failed ? NO_ID : names_find(items, (struct name){item.bytes, item.size});
            if (*next == NO_ID)
                index->shards = NULL;
        }
        ok = !item.failed;
    }
    buffer_free(&item);
    return ok;
}

bool catalog_add_indices(struct catalog *catalog, const struct names *items, const char *path,
                         struct error *error)
{
    for (uint32_t item = 0; item < items->count; item++) {
        struct name index = name_at(items, item);
        if (!is_number(cut_last(&index, '/')) || !index.size)
            return FAIL_AT(error, (struct position){path},
                           "item '%.*s' is not INDEX/SHARD, as place --import elasticsearch "
                           "writes them",
                           SHOWN(name_at(items, item)));
        uint32_t id = add_entry(catalog, index, INDEX);
        if (id == NO_ID)
            return OUT_OF_MEMORY(error);
        catalog->entries[id].shard_count++;
    }
    return (find_shards(catalog, items) && add_streams(catalog, items)) || OUT_OF_MEMORY(error);
}

/* The table of aliases has no blank cells: nothing is written as a dash. */
enum { MAX_CELLS = 8 };

struct alias_row {
    struct name cells[MAX_CELLS + 1]; /* the last one is empty */
    size_t count;
};

/* Which cells hold what. A count of 0 stands for the default columns. */
struct alias_columns {
    size_t alias, index, routing, count;
};

static struct alias_row split_row(struct line line)
{
    struct alias_row row = {.cells[MAX_CELLS] = name_of("")};
    for (struct name rest = {line.text, line.size}, cell; (cell = cut_word(&rest)).size;)
        if (row.count++ < MAX_CELLS)
            row.cells[row.count - 1] = cell;
    return row;
}

static size_t find_cell(const struct alias_row *row, const char *titles)
{
    for (size_t i = 0; i < MIN(row->count, MAX_CELLS); i++)
        if (is_one_of(row->cells[i], titles))
            return i;
    return MAX_CELLS;
}

static bool read_header(const struct alias_row *row, struct alias_columns *columns)
{
    struct alias_columns found = {find_cell(row, "alias a"), find_cell(row, "index i idx"),
                                  find_cell(row, "routing.search rs routingSearch"), row->count};
    if (found.alias == MAX_CELLS || found.index == MAX_CELLS || find_cell(row, "- *") != MAX_CELLS)
        return false;
    *columns = found;
    return true;
}

/* Older versions have no sixth column, is_write_index. */
static bool fit_default_columns(const struct alias_row *row, struct alias_columns *columns)
{
    *columns = (struct alias_columns){0, 1, row->count == 2 ? MAX_CELLS : 4, row->count};
    if (row->count == 2)
        return !contains(row->cells[0], "\"");
    return (row->count == 5 || (row->count == 6 && is_one_of(row->cells[5], "- true false"))) &&
           is_one_of(row->cells[2], "- *");
}

static bool add_alias(struct catalog *catalog, const struct alias_row *row,
                      struct alias_columns columns, struct position at, struct error *error)
{
    if (columns.count ? row->count != columns.count : !fit_default_columns(row, &columns))
        return FAIL_AT(error, at, "expected a row of GET _cat/aliases?v, as plain text");

    struct name routing = row->cells[columns.routing];
    bool routed = routing.size && !equals(routing, "-");
    struct member member = {add_entry(catalog, row->cells[columns.index], LOST),
                            routed ? names_add(&catalog->routings, routing) : NO_ID};
    uint32_t alias = add_entry(catalog, row->cells[columns.alias], ALIAS);
    if (alias == NO_ID || member.index == NO_ID || (routed && member.routing == NO_ID))
        return OUT_OF_MEMORY(error);
    if (catalog->entries[alias].kind != ALIAS || catalog->entries[member.index].kind == ALIAS)
        return FAIL_AT(error, at, "one name is both an alias and an index");
    if (catalog->entries[member.index].kind != DATA_STREAM)
        return add_member(catalog, alias, member) || OUT_OF_MEMORY(error);

    const struct entry *stream = &catalog->entries[member.index];
    for (size_t i = 0; i < stream->member_count; i++)
        if (!add_member(catalog, alias, (struct member){stream->members[i].index, member.routing}))
            return OUT_OF_MEMORY(error);
    return true;
}

bool catalog_read_aliases(struct catalog *catalog, struct reader *reader, struct error *error)
{
    struct alias_columns columns = {0};
    struct line line;
    enum read status;
    while ((status = reader_line(reader, &line, error)) == READ_OK) {
        struct alias_row row = split_row(line);
        bool pasted = contains((struct name){line.text, line.size}, "_cat/");
        if (row.count && !pasted && *row.cells[0].text != '#' && !read_header(&row, &columns) &&
            !add_alias(catalog, &row, columns, line.at, error))
            return false;
    }
    return status == READ_END;
}

void catalog_free(struct catalog *catalog)
{
    for (size_t id = 0; id < catalog->names.count; id++)
        free(catalog->entries[id].members);
    free(catalog->entries);
    free(catalog->shards);
    names_free(&catalog->names);
    names_free(&catalog->routings);
}
