/* What is known of a stream of routes, in whole numbers that add up exactly. A summary needs no
 * placement to be read, and a zeroed one is empty. */
#pragma once

#include "evaluate/measure/histogram.h"
#include "evaluate/routes/checker.h"

enum total {
    QUERIES,
    INVALID,
    UNSERVED, /* queries */
    HOLDERS,
    TIMED_QUERIES,
    ROUTE_NS,
    UNSERVED_WITH_REPLICAS, /* items */
    UNSERVED_WITHOUT_REPLICAS,
    TOTALS
};

/* What each version of the counts added to the one before. */
enum version { FIRST_VERSION = 1, WITH_DIGESTS, WITH_READS, NEWEST_VERSION = WITH_READS };

/* The queries that a machine received, or that asked for an item. */
struct demand {
    uint64_t queries;
    uint64_t reads;    /* of a machine, in PARTS_OF_READ */
    uint64_t replicas; /* of an item */
};

struct demands {
    struct names names;
    struct demand *each;
    size_t capacity;
};

struct summary {
    struct buffer name;
    bool labelled;    /* the user chose the name */
    const char *file; /* the first that it came from */
    uint64_t fingerprint, quorum;
    uint64_t totals[TOTALS];
    struct digests digests;
    enum version version; /* of its oldest part; the first has no totals of items either */
    struct histogram spans;
    struct demands machines; /* all of the placement's, in its order */
    bool has_items;
    struct demands items; /* those that were served */
};

static inline struct name summary_name(const struct summary *summary)
{
    return (struct name){summary->name.bytes, summary->name.size};
}

MUST_CHECK bool summary_rename(struct summary *summary, struct name name);

/* Finds a name's entry, or adds a zeroed one. NULL if memory ran out. */
MUST_CHECK struct demand *demands_at(struct demands *demands, struct name name);

/* Fills an empty summary with all the routes that a checker has left. It counts the items if
 * `has_items` is set, and calls `progress`, unless that is NULL, now and then. */
MUST_CHECK bool summary_tally(struct summary *summary, struct checker *checker,
                              void (*progress)(const char *what, uint64_t done, uint64_t total),
                              struct error *error);

/* Adds `part`, which is of the same placement and quorum, to `sum`. */
MUST_CHECK bool summary_add(struct summary *sum, const struct summary *part, struct error *error);

enum load { REQUESTS, READS };

/* NaN for reads that were not counted. */
double summary_load(const struct summary *summary, size_t machine, enum load load);

/* Over all machines, idle ones too. */
struct peak {
    double most, mean;
    size_t machine, idle;
};

struct peak summary_peak(const struct summary *summary, enum load load);

void summary_free(struct summary *summary);
