/* Which columns of a table are read, and how. */
#pragma once

#include "common/reader/reader.h"
#include "common/reader/table.h"

/* A row has a key and values: an item and its machines, or a query and its items. */
struct columns {
    struct pick {
        uint8_t column;
        bool key;
        bool joins_next;    /* the two cells make one name */
        bool lists, spaced; /* a cell is a list; spaces alone may split it */
    } picks[MAX_COLUMNS];
    size_t count;
    size_t width;  /* of a row; 0 if it is of no account */
    bool open_end; /* cells beyond the width continue the last column */
};

/* What each kind of file holds. Its subject is the column that holds known names. */
struct contents {
    const char *name, *keys, *values;
    enum role subject, partner;
    const char *remedy; /* for a table whose roles cannot be told */
};

extern const struct contents contents[];

/* Tells the roles from the evidence. False if they are in doubt. */
bool choose_columns(struct columns *columns, const struct table *table, enum kind kind);

/* Follows a list such as "topic+partition,3". False if the table lacks one of its columns.
 * A zeroed table stands for a file without a header. */
bool name_columns(struct columns *columns, const struct table *table, enum kind kind,
                  const char *list);
