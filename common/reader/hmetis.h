/* The hMETIS format: a row of counts, `EDGES VERTICES [WEIGHTS]`, and then a row for each edge,
 * with vertices numbered from 1. Nothing marks it, so it is told by checking the rows against the
 * counts. */
#pragma once

#include "common/reader/row.h"

struct hmetis {
    struct position at; /* of the counts */
    uint64_t edges, vertices;
    bool edge_weights;      /* each edge starts with its weight */
    bool vertex_weights;    /* the edges are followed by a row for each vertex */
    uint64_t rows, largest; /* so far: the rows after the counts, and the largest vertex */
};

/* False if the row is no row of counts. */
bool hmetis_start(struct hmetis *hmetis, struct row row);

/* Counts the next row and gives its vertices. False if it does not fit the counts. */
bool hmetis_take(struct hmetis *hmetis, struct name row, struct name *vertices);

/* How many rows the counts announce. */
uint64_t hmetis_rows(const struct hmetis *hmetis);

/* Whether the rows so far are the whole file, and fit too well for chance. */
bool hmetis_is_certain(const struct hmetis *hmetis);

/* Fails if rows are missing. The message ends with `remedy`. */
MUST_CHECK bool hmetis_finish(const struct hmetis *hmetis, const char *remedy, struct error *error);
