/* What place says of its result. */
#pragma once

#include "place/workload/measure.h"

/* The closing note: the figures before and after, and warnings of load.
 * `before` is the measure of the start, if there is one. */
void report(const struct request *request, const struct lists *replicas, struct measure before);
