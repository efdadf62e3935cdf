/* Adds to a catalog what the server's tables say. Each takes a reader of KIND_TEXT. */
#pragma once

#include "common/reader/reader.h"
#include "genqueries/searches/catalog.h"

/* The settings of the indices, as genqueries(1) describes them under --indices. */
MUST_CHECK bool read_indices(struct catalog *catalog, struct reader *reader, struct error *error);

/* The output of GET _cat/aliases. The catalog's data streams must be complete. */
MUST_CHECK bool read_aliases(struct catalog *catalog, struct reader *reader, struct error *error);
