/* The table of placement strategies. */
#include "place/strategy/strategy.h"

#include "common/base/random.h"

const struct strategy strategies[] = {
    {"random", place_random, .keeps_zones = true},
    {"groups", place_groups},
    {"ring", place_ring, .keeps_zones = true},
    {"workload", place_workload, .keeps_zones = true, .searches = true},
    {0},
};

uint64_t item_key(const struct request *request, size_t item)
{
    return draw(mix(request->seed), name_hash(name_at(request->items, item)));
}
