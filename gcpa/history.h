/* Clustered queries, held whole: a cluster's queries may be anywhere in the stream. */
#pragma once

#include "common/reader/load.h"

/* Zero it, and set `queries.known`. Clusters are numbered in order of appearance. */
struct history {
    struct queries queries;
    struct lists clusters; /* for each query, a list of just its cluster */
    struct lists members;  /* for each cluster, its queries */
    struct position *positions;
    size_t positions_capacity;
};

MUST_CHECK bool history_read(struct history *history, struct reader *reader, struct error *error);
void history_free(struct history *history);
