/* Finds the shards that a search reads, by the rules of OpenSearch 3.5. */
#pragma once

#include "genqueries/searches/catalog.h"
#include "genqueries/searches/request.h"

enum presence { NEVER, REMOVED, PRESENT };

/* A set of the catalog's entries. */
struct selection {
    uint32_t *ids; /* of those that have been in it */
    size_t count;
    enum presence *presence; /* by entry */
};

/* Which shards of an index a search reads. */
enum reach {
    UNREAD,
    WHOLE,      /* all, unless a routing turns up */
    BY_ALIAS,   /* those of its aliases' routings */
    BY_REQUEST, /* those of the request's routing */
    UNROUTED,   /* all, whatever its aliases say */
};

/* What a result may rest on, where an index is not described. */
enum assumption { OPEN_AND_VISIBLE, DEFAULT_ROUTING, RENAMED_IN_STREAM, ASSUMPTIONS };

struct resolver {
    const struct catalog *catalog;
    struct selection named;    /* what the expression comes to: indices, streams and aliases */
    struct selection visible;  /* the same without hidden ones */
    struct selection indices;  /* those behind `named` */
    enum reach *reach;         /* by entry */
    struct name culprit;       /* the name that made the last search fail, or empty */
    bool assumed[ASSUMPTIONS]; /* for the last search */

    /* The result: items of the placement, in ascending order. */
    uint32_t *items;
    size_t count;
    bool *taken; /* by item */
};

/* Returns false if memory ran out. Free it even then. */
MUST_CHECK bool resolver_start(struct resolver *resolver, const struct catalog *catalog,
                               size_t item_count);
void resolver_free(struct resolver *resolver);

/* SEARCH if the resolver now holds at least one item. */
enum outcome resolve(struct resolver *resolver, const struct request *request);
