/* The search that a line of a log asks of OpenSearch or Elasticsearch. */
#pragma once

#include "common/formats/text.h"

/* What became of a line. */
enum outcome {
    SEARCH,
    BLANK,
    OTHER_REQUEST,

    /* Why a search, or what may be one, has no known shards. */
    UNKNOWN_FORM,
    BAD_ESCAPE,
    LONG_PATH,
    MULTI_SEARCH,
    DATE_MATH,
    REMOTE_CLUSTER,
    NOT_OPEN,
    NO_SUCH_INDEX,
    MISSING_SHARDS,
    NO_SHARDS,
    OUTCOMES
};

/* The texts are decoded, and the first three are lists with commas. */
struct request {
    struct name indices, routing, shards;
    bool has_routing, has_shards;
    bool ignore_unavailable, allow_no_indices;
    bool expand_open, expand_hidden; /* which indices a wildcard matches */
};

/* Decodes in place, so the request points into the line. */
enum outcome request_parse(struct request *request, char *line, size_t size);
