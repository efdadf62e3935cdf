/* What evaluate reads: routes, counts and clusters. The counts of any routes read back. */
#include "evaluate/measure/quality.h"
#include "evaluate/routes/counts.h"
#include "tests/fuzz/fuzz.h"

/* Whether the file holds summaries and nothing else. */
static bool add_counts(const char *const *paths)
{
    struct error error;
    struct reader *reader = open_as(paths, KIND_TEXT);
    struct summary sum = {0};
    struct position at;
    enum read status = counts_read(&sum, reader, &at, &error);
    for (bool added = true; status == READ_OK && added;) {
        struct summary part = {0};
        status = counts_read(&part, reader, &at, &error);
        added = status == READ_OK && summary_add(&sum, &part, &error);
        summary_free(&part);
    }
    summary_free(&sum);
    reader_close(reader);
    return status == READ_END;
}

static void read_clusters(const char *const *paths)
{
    struct error error;
    struct quality quality = {0};
    struct reader *reader = open_as(paths, KIND_CLUSTERS);
    if (quality_read(&quality, reader, &error))
        assert(quality.count <= quality.queries);
    quality_free(&quality);
    reader_close(reader);
}

static void count_routes(const char *const *paths, uint64_t quorum, struct buffer *counts)
{
    struct error error;
    struct checker checker;
    struct summary summary = {.has_items = true};
    struct reader *reader = open_as(paths, KIND_ROUTES);
    assert(checker_start(&checker, seed_placement(), quorum, reader, &error));
    if (summary_tally(&summary, &checker, NULL, &error) && summary_rename(&summary, name_of("x")))
        counts_write(counts, &summary);
    summary_free(&summary);
    checker_free(&checker);
    reader_close(reader);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    const char *const *paths = feed_file(bytes, size);
    struct buffer counts = {0};
    add_counts(paths);
    read_clusters(paths);
    count_routes(paths, 1 + size % 2, &counts);
    assert(!counts.size || add_counts(feed_file(counts.bytes, counts.size)));
    buffer_free(&counts);
    return 0;
}
