/* A block passes through three loops, each short enough to run well: split every line, look up
 * every name, and drop repeats. */
#include "common/formats/queries.h"

#include "common/base/array.h"
#include "common/base/limits.h"

#include <stdlib.h>

enum { MARKS = 4096 };

/* Gives ids to the names that have none, and makes `seen` reach them. */
static bool number_others(struct queries *queries, struct field names, uint32_t *ids,
                          struct error *error)
{
    for (size_t i = 0; i < names.count; i++) {
        if (ids[i] != NO_ID)
            continue;
        uint32_t id = names_add(&queries->others, names.names[i]);
        if (id == NO_ID)
            return OUT_OF_MEMORY(error);
        if (queries->others.count > MAX_ITEMS)
            return FAIL_AT(error, queries->record.at, "more than %d items", MAX_ITEMS);
        ids[i] = (uint32_t)queries_known_count(queries) + id;
    }

    size_t old = queries->seen_capacity;
    if (!RESERVE(queries->seen, queries->seen_capacity, queries_item_count(queries) / 64 + 1))
        return OUT_OF_MEMORY(error);
    memset(queries->seen + old, 0, (queries->seen_capacity - old) * sizeof *queries->seen);
    return true;
}

/* Leaves the names in `record`, and the end of each query's names in `ends`: the entries of
 * `lists.first` that the queries will take. */
static bool split_lines(struct queries *queries, struct block *block, size_t *count,
                        struct error *error)
{
    struct record *record = &queries->record;
    struct lists *lists = &queries->lists;
    char *text = block->text.bytes, *end = text + block->text.size;
    record->count = 0;
    for (record->at = block->at; text < end; record->at.line++) {
        const char *line = text;
        if (!record_split(record, &text, error))
            return false;
        if (!record->fields && !block->empty_queries)
            continue;
        if (record->fields > 1)
            return FAIL_AT(error, record->at, "a tab in a query");
        if (!RESERVE(queries->origins, queries->origins_capacity, *count + 1) ||
            !RESERVE(lists->first, lists->first_capacity, lists->count + *count + 2))
            return OUT_OF_MEMORY(error);

        size_t size = record->fields && record->tidy ? (size_t)(text - line) - 1 : 0;
        queries->origins[*count] = (struct origin){record->at.line, {line, size}};
        lists->first[lists->count + ++*count] = record->count;
    }
    return true;
}

/* Marks a slot for each id, and says whether two of them met. Old marks need no clearing, which
 * makes this quicker than the exact test. */
static bool may_repeat(struct list query, uint16_t marks[MARKS], uint16_t mark)
{
    bool met = false;
    for (size_t i = 0; i < query.count; i++) {
        uint16_t *slot = &marks[query.ids[i] % MARKS];
        met |= *slot == mark;
        *slot = mark;
    }
    return met;
}

/* Adds the `count` queries whose ids follow those of `lists`. */
static void drop_repeats(struct queries *queries, size_t count)
{
    struct lists *lists = &queries->lists;
    const uint32_t *ids = lists->ids + lists->total;
    uint16_t marks[MARKS] = {0};
    for (size_t q = 0, start = 0; q < count; q++) {
        struct list query = {ids + start, lists->first[lists->count + 1] - start};
        bool in_place = query.ids == lists->ids + lists->total;
        if (in_place && !may_repeat(query, marks, (uint16_t)(q + 1)))
            lists_extend(lists, query.count);
        else if (!lists_add_distinct(lists, query, queries->seen))
            queries->origins[q].text.size = 0;
        start += query.count;
    }
}

bool queries_parse(struct queries *queries, struct block *block, struct error *error)
{
    struct lists *lists = &queries->lists;
    size_t count = 0;
    bool whole = split_lines(queries, block, &count, error);
    if (!count)
        return whole;

    struct field names = {queries->record.names, lists->first[lists->count + count]};
    if (!lists_reserve(lists, count, names.count))
        return OUT_OF_MEMORY(error);
    uint32_t *ids = lists->ids + lists->total;
    names_find_all(queries->known ? queries->known : &queries->others, names.names, names.count,
                   ids);
    if (!number_others(queries, names, ids, error))
        return false;

    drop_repeats(queries, count);
    return whole;
}

bool queries_add(struct queries *queries, struct field items, struct error *error)
{
    if (!lists_reserve(&queries->lists, 1, items.count))
        return OUT_OF_MEMORY(error);
    uint32_t *ids = queries->lists.ids + queries->lists.total;
    for (size_t i = 0; i < items.count; i++)
        ids[i] = queries->known ? names_find(queries->known, items.names[i]) : NO_ID;
    if (!number_others(queries, items, ids, error))
        return false;
    lists_add_distinct(&queries->lists, (struct list){ids, items.count}, queries->seen);
    return true;
}

void write_items(struct buffer *out, const struct queries *queries, struct list items)
{
    for (size_t i = 0; i < items.count; i++) {
        if (i)
            buffer_add_char(out, ' ');
        write_name_plainly(out, queries_item(queries, items.ids[i]));
    }
}

void queries_clear(struct queries *queries)
{
    lists_clear(&queries->lists);
    names_clear(&queries->others);
}

void queries_free(struct queries *queries)
{
    lists_free(&queries->lists);
    names_free(&queries->others);
    record_free(&queries->record);
    free(queries->origins);
    free(queries->seen);
    *queries = (struct queries){0};
}
