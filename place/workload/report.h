/* What place says of its result. */
#pragma once

#include "place/strategy/request.h"

/* The closing note: the figures before and after, and whether the limit on shares was kept. */
void report(const struct request *request, const struct lists *replicas);
