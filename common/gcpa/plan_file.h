/* A plan as text. Fields are split by tabs:
 *
 *   minspan-plan  1                        the version of the format
 *   placement     FINGERPRINT              16 hexadecimal digits
 *   cluster       QUERIES                  how many it has; its G-parts follow
 *   part          MACHINES  ITEMS  DEPTHS  a depth for each item
 *   end           CLUSTERS  PARTS          how many of each there were */
#pragma once

#include "common/formats/records.h"
#include "common/gcpa/plan.h"

/* Zero it and set the placement. */
struct plan_writer {
    const struct placement *placement;
    size_t clusters, parts;
};

void write_plan_start(const struct plan_writer *writer, struct buffer *out);
void write_plan_cluster(struct plan_writer *writer, const struct g_parts *parts,
                        struct buffer *out);
void write_plan_end(const struct plan_writer *writer, struct buffer *out);

/* Adds the clusters of a file to a plan that was just started. A plan that is cut, made for another
 * placement, or wrong about where an item is, is refused. `file` is for messages. */
MUST_CHECK bool plan_read(struct plan *plan, struct records records, const char *file,
                          struct error *error);
