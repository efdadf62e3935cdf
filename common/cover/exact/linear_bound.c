/* A lower bound in linear time. Let each read pay 1/d, where d is the most reads that any machine
 * of its item can serve. No machine then collects more than 1, and a cover collects everything. */
#include "common/cover/exact/instance.h"
#include "common/cover/search.h"

size_t linear_bound(const struct problem *problem, size_t cap, uint32_t *sizes)
{
    const uint64_t whole = UINT64_C(1) << 32;
    const struct item *end = problem->items + problem->count;
    uint64_t paid = 0, quorum = 0;
    assert(cap && are_clear(problem, sizes));
    for (const struct item *item = problem->items; item < end; item++)
        for (size_t i = 0; i < item->replicas.count; i++)
            sizes[item->replicas.ids[i]]++;
    for (const struct item *item = problem->items; item < end; item++) {
        uint32_t most = 1;
        for (size_t i = 0; i < item->replicas.count; i++)
            most = MAX(most, sizes[item->replicas.ids[i]]);
        paid += (1 + item->extra) * (whole / MIN(most, cap));
        quorum = MAX(quorum, 1 + item->extra);
    }
    for (const struct item *item = problem->items; item < end; item++)
        for (size_t i = 0; i < item->replicas.count; i++)
            sizes[item->replicas.ids[i]] = 0;
    return MAX((paid + whole - 1) / whole, quorum);
}

void bound_linearly(struct search *search)
{
    offer_bound(search, linear_bound(&search->problem, NO_CAP, search->engine->marks));
}
