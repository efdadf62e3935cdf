/* The evidence on a row that may be a header, and the columns that follow from it. A set of
 * columns is a word with a bit for each, so the rules are written as operations on sets. */
#pragma once

#include "common/base/bits.h"
#include "common/reader/head.h"

/* What a cell can be. */
enum fact {
    IS_FILLED,   /* neither empty nor a null */
    IS_KNOWN,    /* a name that the caller knows, or a list that starts with one */
    IS_NUMBER,   /* 12 */
    IS_QUANTITY, /* 12, 1.5gb, 2024-05-01 */
    IS_FLAG,     /* true, p, leader */
    IS_LABEL,    /* box 1, node west */
    IS_ARRAY,    /* [a,b] */
    HAS_MARK,    /* a comma, a semicolon or a bar */
    HAS_DIGIT,
    FACTS
};

struct table {
    char separator;
    size_t width;
    struct name headings[MAX_COLUMNS];
    struct heading words[MAX_COLUMNS];
    uint64_t headed, roles[ROLES], ranks[RANKS], plural;
    uint64_t numbered, known; /* headings with a digit; that are known names */
    uint64_t like_data;       /* headings that the rows below show to be names */

    size_t rows;
    uint64_t some[FACTS], all[FACTS]; /* of the cells that are filled */
    uint64_t full, repeating;         /* no cell is empty; two are the same */
    size_t distinct[MAX_COLUMNS];
    unsigned signs;
    uint64_t spill_line; /* the first with cells beyond the last heading, or 0 */
    bool strays;         /* ragged rows are few, and are left out of all this evidence */

    struct name cells[HEAD_ROWS][MAX_COLUMNS];  /* without quotes; empty for a null */
    uint8_t first_like[HEAD_ROWS][MAX_COLUMNS]; /* the first row that has the same cell */
};

/* Takes this row of the head for the headings. */
void table_read(struct table *table, const struct head *head, size_t row, char separator);

/* How the columns stand to one of them. */
struct relations {
    uint64_t coarser, finer; /* their cell follows from its cell; its cell from theirs */
    uint64_t richer;         /* have at least as many different cells */
    uint64_t siblings;       /* their headings differ from its own only by a number */
    uint64_t kin;            /* have a machine word, and a name that is akin to one of its own */
    bool shuffled;           /* a later word of one of its cells starts another, as in lists */
};

struct relations relations_of(const struct table *table, size_t column);

/* As in `document,shard`, where the shards are the machines. */
static inline bool maps_to_shards(const struct table *table)
{
    return table->headed == 3 && table->roles[ROLE_ITEM] == 3 &&
           equals(table->words[1].word, "shard");
}

/* Tells the roles from the evidence. False if they are in doubt. */
bool choose_columns(struct columns *columns, const struct table *table, enum kind kind);

/* Follows a list such as "topic+partition,3". False if the table lacks one of its columns.
 * A zeroed table stands for a file without a header. */
bool name_columns(struct columns *columns, const struct table *table, enum kind kind,
                  const char *list);
