/* The first rows of a file, and the steps by which tell_layout reads them. */
#pragma once

#include "common/reader/layout.h"

/* A header is among the opening rows. */
enum { OPENING_ROWS = 10, HEAD_ROWS = 100 };

struct head {
    const struct reading *reading;
    struct error *error;
    struct rows text;
    bool whole, cut; /* the text is the whole file; it was cut at MAX_HEAD */
    struct row rows[HEAD_ROWS];
    size_t count;
    size_t first; /* of the rows that are data */
};

/* Refuses a file of another kind than was expected, and names the way to convert it. */
MUST_CHECK bool check_kind(struct layout *layout, const struct head *head);

/* The same for another of minspan's streams in the place of queries, once the rest is told. */
MUST_CHECK bool check_stream(const struct layout *layout, const struct head *head);

/* Finds the header, if there is one, and the columns to read. Refuses a table in doubt. */
MUST_CHECK bool tell_header(struct layout *layout, struct head *head);
