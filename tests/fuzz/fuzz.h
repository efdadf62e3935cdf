/* What the fuzzers share. Each has many parsers try the same bytes, so its seeds are plain
 * files. */
#pragma once

#include "common/reader/load.h"
#include "tests/support/feed.h"

#undef NDEBUG
#include <assert.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static inline struct reader *open_as(const char *const *paths, enum kind kind)
{
    struct error error;
    struct reader *reader = reader_open(paths, (struct reading){kind}, &error);
    assert(reader);
    return reader;
}

/* The one that the seeds were made for. */
static inline const struct placement *seed_placement(void)
{
    static struct placement placement;
    struct error error;
    if (!placement.digests)
        assert(placement_load(&placement, "data/plan-1.placement", (struct reading){0}, &error));
    return &placement;
}
