/* Turns the text of queries into lists of item ids, in which no id repeats. */
#pragma once

#include "common/formats/names.h"
#include "common/formats/record.h"
#include "common/io/lines.h"

/* Where a query stood in its block. */
struct origin {
    uint64_t line;
    struct name text; /* as write_items would give it; empty if the line is written otherwise */
};

/* Zero it, then set `known` or leave it NULL. */
struct queries {
    struct lists lists;
    const struct names *known; /* these items keep their ids */
    struct names others;       /* the rest follow them, in order of appearance */

    struct origin *origins; /* for the queries of the last block */
    size_t origins_capacity;
    struct record record;
    uint64_t *seen; /* a bit for each id; all clear between queries */
    size_t seen_capacity;
};

static inline size_t queries_known_count(const struct queries *queries)
{
    return queries->known ? queries->known->count : 0;
}

/* One more than the largest id. */
static inline size_t queries_item_count(const struct queries *queries)
{
    return queries_known_count(queries) + queries->others.count;
}

static inline struct name queries_item(const struct queries *queries, uint32_t id)
{
    size_t known = queries_known_count(queries);
    return id < known ? name_at(queries->known, id) : name_at(&queries->others, id - known);
}

/* Appends the queries of a block. After a failure, those before the bad line are there. */
MUST_CHECK bool queries_parse(struct queries *queries, struct block *block, struct error *error);

/* Appends one query, such as a field of a record. Its names need not lie in a buffer. */
MUST_CHECK bool queries_add(struct queries *queries, struct field items, struct error *error);

/* The names of `items`, with spaces between. */
void write_items(struct buffer *out, const struct queries *queries, struct list items);

/* Forgets the queries and the other items, and keeps the memory. */
void queries_clear(struct queries *queries);
void queries_free(struct queries *queries);
