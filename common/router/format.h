/* Writes routes, as records or as JSON Lines. */
#pragma once

#include "common/record/queries.h"
#include "common/router/router.h"

enum { LABEL_SIZE = 31 };

/* A machine's name as it is written, and a space, ready to be copied in one move. */
struct label {
    char text[LABEL_SIZE];
    unsigned char size;
};

struct formatter {
    const struct placement *placement;
    uint64_t seed;
    bool json;
    struct label *labels;
    bool has_long_names; /* which fit no label */

    /* For one query: each item's place in the cover, and the items of each place as a chain. */
    uint32_t *places, *heads, *next;
    size_t places_capacity, heads_capacity, next_capacity;
};

/* Takes a zeroed formatter. Free it even after a failure. */
MUST_CHECK bool formatter_start(struct formatter *formatter, const struct placement *placement,
                                uint64_t seed, bool json);
void formatter_free(struct formatter *formatter);

/* Appends a line for each query. `queries->known` must be the placement's items, and `origins`
 * either NULL or those of all the queries. */
void format_routes(struct formatter *formatter, const struct queries *queries,
                   const struct routes *routes, struct buffer *out);
