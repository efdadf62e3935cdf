/* Tells a header from data, by the rules under "Headers" in minspan-formats(5). */
#pragma once

#include "common/reader/layout.h"

/* Looks through the first rows of a file, of which the first may be the line that --header skips
 * last, and adopts the header if there is one. Fails if its roles are in doubt. */
MUST_CHECK bool header_find(struct layout *layout, const struct row *rows, size_t count,
                            struct error *error);

/* Fails if a row of queries that came too late for header_find is a header. */
MUST_CHECK bool header_check_late(const struct layout *layout, struct row row, struct error *error);

/* Whether it is worth a wait for the rows below this row of queries. */
bool may_be_header(const struct layout *layout, struct name row);
