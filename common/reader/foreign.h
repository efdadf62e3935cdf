/* Names a file of another kind than was expected, and the way to convert it. */
#pragma once

#include "common/reader/reader.h"
#include "common/reader/row.h"

/* `rows` are the first rows of `head`, and at least one. */
MUST_CHECK bool check_kind(enum kind kind, const struct block *head, const struct row *rows,
                           size_t count, struct error *error);
