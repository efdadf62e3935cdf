/* Splits one row of a file into the `key` and the `values` of its layout, both in minspan's own
 * form. They start empty. */
#pragma once

#include "common/reader/layout.h"

/* The key is the item, and the values are its machines. */
MUST_CHECK bool split_placement(struct layout *layout, struct row row, struct error *error);

/* The values are the items. In long form they go to `long_form` as well, under the key. */
MUST_CHECK bool split_query(struct layout *layout, struct row row, struct error *error);

/* By the layout's separator, with each cell going where `columns` says. */
MUST_CHECK bool split_columns(struct layout *layout, const struct columns *columns, struct row row,
                              struct error *error);

/* These add to a list of names those cells that hold one. */
MUST_CHECK bool add_cell(struct buffer *names, struct name cell, struct position at,
                         struct error *error);
MUST_CHECK bool add_cells(struct buffer *names, struct name text, char separator,
                          struct position at, struct error *error);

static inline struct name name_in_buffer(const struct buffer *buffer)
{
    return (struct name){buffer->bytes, buffer->size};
}
