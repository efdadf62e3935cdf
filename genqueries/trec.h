/* Queries from a search engine's results: the items of a search are the shards that hold its best
 * documents. */
#pragma once

#include "common/formats/names.h"
#include "common/reader/reader.h"

/* Zero it and set `top`. Read the shards and then the run, and free it even after a failure. */
struct trec {
    size_t top; /* how many shards a search keeps; at least 1 */
    void (*progress)(const char *what, uint64_t done); /* hears of each line; may be NULL */

    struct names documents, shards, topics;
    uint32_t *shard_of;       /* by document */
    struct ranking *rankings; /* by topic while the run is read, and then in order of its name */
    size_t shard_of_capacity, ranking_count, rankings_capacity;
};

/* Records of a document and its shard, from a reader of KIND_SHARDS. */
MUST_CHECK bool trec_read_shards(struct trec *trec, struct reader *reader, struct error *error);

/* A whole TREC run, from a reader of KIND_TEXT. The order of its lines does not matter. */
MUST_CHECK bool trec_read_run(struct trec *trec, struct reader *reader, struct error *error);

/* The record of one search, best shard first. `index` is below `ranking_count`. */
void trec_write_query(struct buffer *out, const struct trec *trec, size_t index);

void trec_free(struct trec *trec);
