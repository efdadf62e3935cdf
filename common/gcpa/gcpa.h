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

/* A cluster is processed in two steps, of which the paper times only the second. Both return false
 * if memory ran out, and then `gcpa` can only be freed. */

/* Finds the data parts of the cluster made of the `members` of `queries`. */
MUST_CHECK bool gcpa_split(struct gcpa *gcpa, const struct lists *queries, struct list members);

/* Replaces `parts` by the G-parts of the cluster that was just split. */
MUST_CHECK bool gcpa_cover_parts(struct gcpa *gcpa, struct g_parts *parts);
