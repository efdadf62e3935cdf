/* Reads routes and checks each against the placement. It shares no code with the routers, so that
 * a fault in them cannot hide itself. */
#pragma once

#include "common/placement/placement.h"
#include "evaluate/routes/backlog.h"

/* Hashes of a query's set of items, and of that with the set that is served. Neither depends on the
 * placement or on any order, and the sum of those of many routes stands for them all. Summaries
 * hold such sums, so to change the hash is to change their format. */
struct digests {
    uint64_t asked, served;
};

/* Reads are counted in parts, so that their sums are exact. Up to 16 machines share a read without
 * a remainder. Summaries hold these parts. */
enum { PARTS_OF_READ = 720720 };

/* Valid until the next one is read. A name that the route repeats counts once. */
struct checked_route {
    struct position at;
    size_t span, holders;
    struct list machines, served;  /* those that the placement knows */
    size_t unserved_with_replicas; /* with enough for the quorum */
    size_t unserved_without_replicas;
    struct digests digests;
    bool valid;
};

struct checker {
    const struct placement *placement;
    uint64_t quorum;
    struct reader *reader;
    struct error fault; /* what is wrong with the first invalid route; empty if none is */
    uint64_t *reads;    /* of each machine so far, in parts */

    struct backlog backlog;
    size_t next;             /* in the backlog */
    uint64_t number;         /* of the route, from 1 */
    uint64_t *asked, *holds; /* for each machine, the last route of which that was true */
    struct seen_item *items; /* for each item of the placement */
    struct names unknown;    /* the route's other items */
    uint32_t *copies;        /* the route's machines that hold the item in hand */
    uint64_t *shares; /* [n]: the parts that each gets, if n machines of a route hold an item */
    uint64_t *pairs;  /* of an item and the machine that serves it, for a JSON route */
    size_t pairs_capacity;
};

/* Free the checker even after a failure. The reader stays the caller's. */
MUST_CHECK bool checker_start(struct checker *checker, const struct placement *placement,
                              uint64_t quorum, struct reader *reader, struct error *error);

/* An invalid route is no failure: a line that is no route is. */
MUST_CHECK enum read checker_next(struct checker *checker, struct checked_route *route,
                                  struct error *error);

void checker_free(struct checker *checker);
