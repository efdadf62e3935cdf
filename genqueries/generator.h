/* Synthetic queries. Each depends on the settings and its own number alone, so any part of the
 * sequence can be made without the rest. */
#pragma once

#include "common/base/error.h"
#include "common/base/random.h"
#include "genqueries/graph.h"

enum { MAX_EXPONENT = 10 };

struct generator;

struct model {
    const char *name;
    bool (*prepare)(struct generator *, struct error *); /* may be NULL */
    void (*draw)(struct generator *, struct random *, size_t length);
};

/* Ends with a row that has no name. */
extern const struct model models[];

/* Zero it and fill in the settings, with 1 <= min_length <= max_length <= items. */
struct generator {
    const struct model *model;
    uint64_t items, min_length, max_length, seed;
    double np;       /* of model er */
    double exponent; /* of model zipf, up to MAX_EXPONENT */
    double drift;    /* the share of the items that trade places in each DRIFT_PERIOD */

    uint32_t *query;
    uint64_t *met; /* a bit for each item; all clear between queries */

    struct graph graph;
    struct lists starts; /* list k: the vertices in components of k, or of more if k is the last */
};

/* Free the generator even after a failure. */
MUST_CHECK bool generator_start(struct generator *generator, struct error *error);

/* Items in ascending order. Valid until the next call. */
struct list generate_query(struct generator *generator, uint64_t number);

void generator_free(struct generator *generator);
