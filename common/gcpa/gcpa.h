/* The paper's General Cluster Processing Algorithm (GCPA), which covers each item of a cluster
 * once.
 *
 * A data part is a set of items that are in exactly the same queries; its depth is how many those
 * are. Data parts are covered from the deepest on. The machines that cover one, and all the items
 * of the cluster that they are the first to cover, make a G-part. */
#pragma once

#include "common/gcpa/g_parts.h"
#include "common/placement/placement.h"

/* GCPA_BG covers a data part by BetterGreedy with respect to the queries that have it. */
enum gcpa_cover { GCPA_BG, GCPA_G };

struct gcpa;

/* NULL if memory ran out. */
struct gcpa *gcpa_new(const struct placement *placement, enum gcpa_cover cover, uint64_t seed);
void gcpa_free(struct gcpa *gcpa);

/* Replaces `parts` by those of the cluster made of the `members` of `queries`. False if memory ran
 * out, and then `gcpa` can only be freed. */
MUST_CHECK bool gcpa_process(struct gcpa *gcpa, const struct lists *queries, struct list members,
                             struct g_parts *parts);
