#include "common/route/algorithms.h"

#include "common/cover/smallest.h"

const struct algorithm algorithms[] = {
    {"optimal", .cover = cover_optimally, .limits_covers = true, .proves = true},
    {"gcpa", .needs_plan = true},
    {"greedy", .cover = cover_greedily, .limits_covers = true},
    {"ngreedy", .plain = ngreedy},
    {"baseline", .plain = baseline},
    {"baseline-all", .plain = baseline_all},
    {"better-baseline", .plain = better_baseline},
    {"any-replica", .plain = any_replica, .ranks_replicas = true},
    {0},
};

const struct algorithm *algorithm_named(const char *name)
{
    for (const struct algorithm *algorithm = algorithms; algorithm->name; algorithm++)
        if (!strcmp(algorithm->name, name))
            return algorithm;
    return NULL;
}
