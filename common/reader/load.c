/* A placement is read a block at a time, so that the names of many lines are looked up together. */
#include "common/reader/load.h"

#include "common/base/array.h"

#include <stdlib.h>

/* Enough lines to overlap their cache misses, and few enough to stay in the cache. */
enum { MAX_ROWS = 256 };

struct rows {
    size_t count;
    struct name items[MAX_ROWS];
    size_t ends[MAX_ROWS]; /* of each row's machines */
    uint64_t lines[MAX_ROWS];
    struct record record; /* holds the machines of them all */
    uint32_t *machines;
    size_t machines_capacity;
};

static bool split_row(struct rows *rows, char **text, struct error *error)
{
    struct record *record = &rows->record;
    if (!record_split(record, text, error))
        return false;
    if (!record->fields)
        return true;
    if (record->fields > 2 || record_field(record, 0).count != 1)
        return FAIL_AT(error, record->at, "expected one item, a tab, and its machines");

    /* The last machine takes the item's place. */
    struct name *item = &record->names[record->bounds[0]];
    rows->items[rows->count] = *item;
    *item = record->names[--record->count];
    rows->lines[rows->count] = record->at.line;
    rows->ends[rows->count++] = record->count;
    return true;
}

static bool add_rows(struct placement *placement, struct rows *rows, struct error *error)
{
    struct record *record = &rows->record;
    uint32_t items[MAX_ROWS];
    if (!RESERVE(rows->machines, rows->machines_capacity, record->count + 1) ||
        !names_add_all(&placement->items, rows->items, rows->count, items) ||
        !names_add_all(&placement->machines, record->names, record->count, rows->machines))
        return OUT_OF_MEMORY(error);
    for (size_t row = 0, first = 0; row < rows->count; first = rows->ends[row++]) {
        struct list machines = {rows->machines + first, rows->ends[row] - first};
        struct position at = {record->at.file, rows->lines[row]};
        if (!placement_add_ids(placement, items[row], machines, at, error))
            return false;
    }
    rows->count = record->count = 0;
    return true;
}

static bool add_block(struct placement *placement, struct rows *rows, struct block *block,
                      struct error *error)
{
    char *text = block->text.bytes, *end = text + block->text.size;
    for (rows->record.at = block->at; text < end; rows->record.at.line++) {
        if (!split_row(rows, &text, error))
            return false;
        if ((rows->count == MAX_ROWS || text == end) && !add_rows(placement, rows, error))
            return false;
    }
    return true;
}

bool placement_read(struct placement *placement, struct reader *reader, struct error *error)
{
    struct block block = {0};
    struct rows rows = {0};
    enum read status;
    do
        status = reader_block(reader, &block, error);
    while (status == READ_OK && add_block(placement, &rows, &block, error));
    record_free(&rows.record);
    free(rows.machines);
    buffer_free(&block.text);
    return status == READ_END && placement_finish(placement, error);
}

bool placement_load(struct placement *placement, const char *path, struct reading reading,
                    struct error *error)
{
    const char *paths[] = {path, NULL};
    reading.kind = KIND_PLACEMENT;
    struct reader *reader = reader_open(paths, reading, error);
    bool ok = reader && placement_read(placement, reader, error);
    reader_close(reader);
    return ok;
}

bool queries_read(struct queries *queries, struct reader *reader, struct error *error)
{
    struct block block = {0};
    enum read status;
    do
        status = reader_block(reader, &block, error);
    while (status == READ_OK && queries_parse(queries, &block, error));
    buffer_free(&block.text);
    return status == READ_END;
}
