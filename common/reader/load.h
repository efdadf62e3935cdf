/* Reads whole files into memory. */
#pragma once

#include "common/formats/queries.h"
#include "common/placement/placement.h"
#include "common/reader/reader.h"

/* These two fill a zeroed placement, and finish it. Free it even after a failure. */
MUST_CHECK bool placement_read(struct placement *placement, struct reader *reader,
                               struct error *error);
MUST_CHECK bool placement_load(struct placement *placement, const char *path,
                               struct reading reading, struct error *error);

/* Appends all that is left in a reader. */
MUST_CHECK bool queries_read(struct queries *queries, struct reader *reader, struct error *error);
