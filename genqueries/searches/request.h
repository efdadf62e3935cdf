/* The search that a line of a log asks of OpenSearch or Elasticsearch. */
#pragma once

#include "common/formats/text.h"

/* What became of a line. */
enum outcome {
    SEARCH,
    BLANK,
    OTHER_REQUEST,
    OPENS_POINT_IN_TIME,
    REFUSED,

    /* Why a search, or what may be one, has no known shards. */
    UNKNOWN_FORM,
    BAD_ESCAPE,
    LONG_PATH,
    MULTI_SEARCH,
    POINT_IN_TIME,
    DATE_MATH,
    REMOTE_CLUSTER,
    NOT_OPEN,
    NO_SUCH_INDEX,
    CLOSED_INDEX,
    MISSING_SHARDS,
    NO_SHARDS,
    OUTCOMES
};

/* The texts are decoded, and the first three are lists with commas. */
struct request {
    struct name indices, routing, shards;
    bool has_routing, has_shards;
    bool ignore_unavailable, allow_no_indices;
    bool expand_open, expand_closed, expand_hidden; /* which indices a wildcard matches */
    bool may_be_point_in_time; /* it has nothing that a search by point in time may not have */
};

/* Decodes in place, so the request points into the text. */
enum outcome request_parse(struct request *request, char *text, size_t size);
