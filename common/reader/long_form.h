/* Queries in long form. The rows of a query need not be together, so the whole file is gathered
 * before any query is given. Each then stands on the line of its first row. */
#pragma once

#include "common/formats/names.h"
#include "common/io/lines.h"

/* A zeroed one is empty. Names are kept as minspan writes them. */
struct long_form {
    struct names queries, items;
    struct pair_query *each;
    struct pair *pairs;
    size_t each_capacity, count, capacity;
    size_t given;         /* queries */
    struct position next; /* the line to give next */
};

/* `items` is any number of names with spaces between. */
MUST_CHECK bool long_form_add(struct long_form *table, struct name query, struct name items,
                              struct position at, struct error *error);

/* Replaces the text of the block with the next queries. */
MUST_CHECK enum read long_form_read(struct long_form *table, struct block *block,
                                    struct error *error);

void long_form_free(struct long_form *table);
