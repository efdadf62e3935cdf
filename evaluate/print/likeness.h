/* Whether two routings did the same work. If not, the smaller span may be that of the one that left
 * something out. */
#pragma once

#include "evaluate/print/table.h"
#include "evaluate/routes/gather.h"

enum likeness {
    ALIKE,
    UNTOLD, /* the counts agree, but a summary of format 1 has no digests */
    OTHER_ITEMS_SERVED,
    OTHER_QUERIES,
};

enum likeness likeness_of(const struct summary *summary, const struct summary *first);

/* The cell `comparable` of TSV and JSON. */
void add_comparable(struct table *table, enum likeness likeness);

/* Unless they are alike, says how the routing `name`, from `file`, differs from `first`: on
 * standard error, and in a report for a person. */
void tell_unlike(enum likeness likeness, struct name name, const char *file, struct name first,
                 enum format format);

/* The same for each summary against the first. */
void tell_all_unlike(const struct summaries *summaries, enum format format);
