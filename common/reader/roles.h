/* Which columns of a table are read, and how. */
#pragma once

#include "common/reader/table.h"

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
