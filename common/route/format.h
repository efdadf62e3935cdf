/* Writes routes, as records or as JSON Lines. */
#pragma once

#include "common/formats/queries.h"
#include "common/route/router.h"

enum { LABEL_SIZE = 31 };

/* A machine's name as it is written, and a space, ready to be copied in one move. */
struct label {
    char text[LABEL_SIZE];
    unsigned char size;
};

struct formatter {
    const struct placement *placement;
    struct router *router;
    bool json;
    struct label *labels;
    bool has_long_names; /* which fit no label */

    /* For one query. */
    uint32_t *places;
    size_t places_capacity;
    struct lists requests;
};

/* Takes a zeroed formatter, and the router whose routes it will write. Free it even after a
 * failure. */
MUST_CHECK bool formatter_start(struct formatter *formatter, const struct placement *placement,
                                struct router *router, bool json);
void formatter_free(struct formatter *formatter);

/* A list of items for each machine of the cover, and a last one of those unserved. It is valid
 * until the formatter is next used. NULL if memory ran out. */
const struct lists *requests_of(struct formatter *formatter, struct list query, struct list cover);

/* Appends a line for each query. `queries->known` must be the placement's items, and `origins`
 * either NULL or those of all the queries. */
void format_routes(struct formatter *formatter, const struct queries *queries,
                   const struct routes *routes, struct buffer *out);
