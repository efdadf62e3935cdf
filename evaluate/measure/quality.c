#include "evaluate/measure/quality.h"

#include "common/formats/queries.h"

#include <stdlib.h>

struct stream {
    struct queries queries;
    struct names clusters;
    struct lists cluster_of; /* a list of one for each query */
};

static bool add_query(struct stream *stream, const struct record *record, struct error *error)
{
    struct field cluster = record_field(record, 0), items = record_field(record, 1);
    if (record->fields != 2 || cluster.count != 1 || !items.count)
        return FAIL_AT(error, record->at, "expected a cluster, a tab and items");
    uint32_t id = names_add(&stream->clusters, cluster.names[0]);
    if (id == NO_ID || !lists_add(&stream->cluster_of, (struct list){&id, 1}))
        return OUT_OF_MEMORY(error);
    return queries_add(&stream->queries, items, error);
}

static bool read_stream(struct stream *stream, struct reader *reader, struct error *error)
{
    struct record record = {0};
    enum read status;
    do
        status = reader_record(reader, &record, error);
    while (status == READ_OK && add_query(stream, &record, error));
    record_free(&record);
    return status == READ_END;
}

/* Returns its average probability. `mentions` has a zero for each item, before and after. */
static double measure_cluster(const struct lists *queries, struct list members, uint32_t *mentions,
                              uint64_t *probabilities)
{
    for (size_t m = 0; m < members.count; m++) {
        struct list query = list_at(queries, members.ids[m]);
        for (size_t i = 0; i < query.count; i++)
            mentions[query.ids[i]]++;
    }
    double all = 0, weighted = 0;
    for (size_t m = 0; m < members.count; m++) {
        struct list query = list_at(queries, members.ids[m]);
        for (size_t i = 0; i < query.count; i++) {
            uint64_t count = mentions[query.ids[i]];
            if (!count)
                continue;
            mentions[query.ids[i]] = 0;
            probabilities[(count * PROBABILITY_BINS - 1) / members.count]++;
            all += (double)count;
            weighted += (double)(count * count);
        }
    }
    return weighted / (all * (double)members.count);
}

static bool measure(struct quality *quality, const struct stream *stream)
{
    struct lists members = {0};
    uint32_t *mentions = calloc(queries_item_count(&stream->queries) + 1, sizeof *mentions);
    quality->queries = stream->queries.lists.count;
    quality->count = stream->clusters.count;
    quality->by_size = calloc(quality->queries + 1, sizeof *quality->by_size);
    quality->formed = calloc(quality->queries + 1, sizeof *quality->formed);
    bool ready = mentions && quality->by_size && quality->formed &&
                 lists_invert(&stream->cluster_of, quality->count, &members);
    for (size_t c = 0; ready && c < quality->count; c++) {
        struct list cluster = list_at(&members, c);
        quality->largest = MAX(quality->largest, cluster.count);
        quality->by_size[cluster.count].clusters++;
        quality->by_size[cluster.count].sum +=
            measure_cluster(&stream->queries.lists, cluster, mentions, quality->probabilities);
    }
    for (size_t q = 0; ready && q < quality->queries; q++) /* clusters are numbered as they form */
        quality->formed[q + 1] = MAX(quality->formed[q], stream->cluster_of.ids[q] + 1);
    lists_free(&members);
    free(mentions);
    return ready;
}

bool quality_read(struct quality *quality, struct reader *reader, struct error *error)
{
    struct stream stream = {0};
    bool done =
        read_stream(&stream, reader, error) && (measure(quality, &stream) || OUT_OF_MEMORY(error));
    queries_free(&stream.queries);
    names_free(&stream.clusters);
    lists_free(&stream.cluster_of);
    return done;
}

void quality_free(struct quality *quality)
{
    free(quality->by_size);
    free(quality->formed);
}
