/* Reads routes and checks each against the placement. It shares no code with the routers, so that
 * a fault in them cannot hide itself. */
#pragma once

#include "common/placement/placement.h"
#include "evaluate/routes/backlog.h"

/* Valid until the next one is read. */
struct checked_route {
    struct position at;
    size_t span, holders;
    struct list machines; /* those that the placement knows, each once */
    struct field items;   /* the served ones, then the others */
    struct list served;   /* the ids of the first of `items`; NO_ID for an unknown one */
    bool valid, unserved;
};

struct checker {
    const struct placement *placement;
    struct reader *reader;
    struct error fault; /* what is wrong with the first invalid route; empty if none is */

    struct backlog backlog;
    size_t next;             /* in the backlog */
    uint64_t number;         /* of the route, from 1 */
    uint64_t *asked, *holds; /* for each machine, the last route of which that was true */
};

/* Free the checker even after a failure. The reader stays the caller's. */
MUST_CHECK bool checker_start(struct checker *checker, const struct placement *placement,
                              struct reader *reader, struct error *error);

/* An invalid route is no failure: a line that is no route is. */
MUST_CHECK enum read checker_next(struct checker *checker, struct checked_route *route,
                                  struct error *error);

void checker_free(struct checker *checker);
