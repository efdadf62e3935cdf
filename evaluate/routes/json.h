/* Parses a route in JSON, which says which machine serves each item. */
#pragma once

#include "common/base/error.h"
#include "common/formats/name.h"

/* The names point into the line. A zeroed route is ready for use. */
struct json_route {
    struct mention {
        enum role { MACHINE, SERVED_ITEM, UNSERVED_ITEM } role;
        struct name name; /* a served item follows its machine */
    } * mentions;
    size_t count, capacity;
};

/* `line` ends with a line feed, and its escapes are undone in place. Keys may come in any order,
 * and all but "machines" and "unserved" are ignored. */
MUST_CHECK bool json_route_parse(struct json_route *route, char *line, struct position at,
                                 struct error *error);
