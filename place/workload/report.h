/* What place says of its result. */
#pragma once

#include "place/strategy/request.h"

/* The closing note: the figures before and after, and warnings of load. */
void report(const struct request *request, const struct lists *replicas);
