/* Summaries as text, for `--format counts` and `--merge`. evaluate(1) defines the format. */
#pragma once

#include "evaluate/routes/summary.h"

/* In the newest format, unless a part of the summary lacks what that holds. */
void counts_write(struct buffer *out, const struct summary *summary);

/* Reads the next summary into an empty one, and sets `at` to its first line. Free the summary even
 * after a failure. */
MUST_CHECK enum read counts_read(struct summary *summary, struct reader *reader,
                                 struct position *at, struct error *error);
