/* The scratch space of the plain cover algorithms, which then need no allocation of their own. */
#pragma once

#include "common/cover/problem.h"

/* A machine's part in the problem at hand. All zero between problems. */
struct tally {
    uint32_t size;  /* how many items it holds that still matter */
    uint32_t bonus; /* what breaks a tie in size */
    uint32_t links; /* the first link to its items; 0 if it has none */
    uint32_t next;  /* the next machine of its size, plus one; 0 after the last */
};

/* An entry in a machine's list of items. */
struct link {
    uint32_t item, next;
};

struct workspace {
    struct tally *tallies; /* one per machine */
    struct link *links;    /* one per replica, from 1 on */
    uint32_t *holders;     /* up to one per replica */
    uint64_t *ranked;      /* up to one per replica */
    uint64_t *spare;       /* the same */
    uint32_t *counts;      /* one per item */
    uint32_t *heads;       /* one per item, and one more */
    size_t links_capacity, holders_capacity, ranked_capacity, spare_capacity, counts_capacity,
        heads_capacity;
};

/* Takes a zeroed workspace. */
MUST_CHECK bool workspace_start(struct workspace *workspace, size_t machines);

/* Makes room for any problem up to these sizes. */
MUST_CHECK bool workspace_reserve(struct workspace *workspace, size_t items, size_t replicas);

void workspace_free(struct workspace *workspace);

/* Lists each machine's items in its tally, and returns how many machines that put in `holders`. */
size_t link_items(const struct problem *problem, struct workspace *workspace);
void unlink_items(struct workspace *workspace, size_t holder_count);
