/* The two routers that honour quorums and caps. */
#pragma once

#include "common/cover/search.h"

/* Gives each task a smallest cover, or the best that the budget finds. */
MUST_CHECK bool cover_optimally(struct engine *engine, struct tasks tasks);

/* Gives each task a greedy cover with no spare machine. */
MUST_CHECK bool cover_greedily(struct engine *engine, struct tasks tasks);

/* The stages that take one query at a time. A search without a task must have its problem. */
MUST_CHECK bool search_smallest(struct search *search);
