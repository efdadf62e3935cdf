/* A first draft from nothing. The items are lined up so that those which are asked for together
 * stand close together, and so that every stretch of the line has about the same load. */
#pragma once

#include "place/strategy/request.h"
#include "place/workload/demand.h"

/* Gives each item its distinct machines, and looks at no other rule. */
struct lists lay_out(const struct rules *rules, const struct demand *demand, struct random *random);
