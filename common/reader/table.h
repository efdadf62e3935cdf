/* The evidence on a row that may be a header: what its words say, and what the columns below it
 * hold. A set of columns is a word with a bit for each. */
#pragma once

#include "common/formats/text.h"
#include "common/formats/words.h"
#include "common/reader/head.h"

/* What a cell can be. */
enum fact {
    IS_KNOWN,    /* a name that the caller knows, or a list that starts with one */
    IS_NUMBER,   /* 12 */
    IS_QUANTITY, /* 12, 1.5gb, 2024-05-01 */
    IS_FLAG,     /* true, p, leader */
    IS_LABEL,    /* box 1, node west */
    HAS_MARK,    /* a comma, a semicolon or a bar */
    IS_ARRAY,    /* [a,b] */
    FACTS
};

struct table {
    char separator;
    size_t width, rows;
    struct name headings[MAX_COLUMNS];
    struct heading words[MAX_COLUMNS];
    uint64_t headed, roles[ROLES], ranks[RANKS], plural;
    uint64_t numbered, known; /* headings with a digit; that are known names */
    uint64_t like_data;       /* headings that the rows below show to be names */

    uint64_t some[FACTS], all[FACTS]; /* of the cells that are not empty */
    uint64_t filled;                  /* in some row */
    uint64_t spill_line;              /* the first with cells beyond the last heading, or 0 */
    unsigned signs;

    /* If at most a third of the rows of queries are ragged, these leave them out. */
    uint64_t full, digits; /* every row has a cell there; one with a digit */
    bool spills;

    struct name cells[HEAD_ROWS][MAX_COLUMNS]; /* without quotes; empty for a null */
};

/* Takes this row of the head for the headings. */
void table_read(struct table *table, const struct head *head, size_t row, char separator);

/* Whether rows that agree in the first column agree in the second. */
bool determines(const struct table *table, size_t first, size_t second);

size_t count_distinct(const struct table *table, size_t column);

static inline bool repeats(const struct table *table, size_t column)
{
    return count_distinct(table, column) < table->rows;
}

/* Whether the last heading is `items`. */
static inline bool lists_items(const struct table *table)
{
    return table->plural >> (table->width - 1) &&
           equals(table->words[table->width - 1].word, "item");
}

/* As in `document,shard`, where the shards are the machines. */
static inline bool maps_to_shards(const struct table *table)
{
    return table->headed == 3 && table->roles[ROLE_ITEM] == 3 &&
           equals(table->words[1].word, "shard");
}

/* Whether the columns have a name in common, or names that are akin. */
bool share_names(const struct table *table, size_t first, size_t second);

/* Whether the second or third word of one cell is the first word of another, as happens in lists.
 */
bool shuffles_words(const struct table *table, size_t column);
