/* The paper's placement: every set of machines is equally likely for an item. With zones, each
 * replica is as likely on one machine as on any other that they allow. */
#include "place/strategy/strategy.h"

#include "common/base/random.h"
#include "common/cli/cli.h"
#include "place/strategy/quota.h"

#include <stdlib.h>

/* Floyd's sampling, which needs one draw for each replica however few machines are left. */
static void draw_any(const struct rules *rules, struct random *random, bool *taken,
                     uint32_t *machines)
{
    for (size_t i = 0; i < rules->replicas; i++) {
        size_t last = rules->machines - rules->replicas + i;
        uint32_t machine = random_below(random, last + 1);
        machines[i] = taken[machine] ? (uint32_t)last : machine;
        taken[machines[i]] = true;
    }
    for (size_t i = 0; i < rules->replicas; i++)
        taken[machines[i]] = false;
}

static void draw_by_zone(struct quota *quota, struct random *random, uint32_t *machines)
{
    for (quota_start(quota, machines); quota->count < quota->rules->replicas;)
        quota_offer(quota, random_below(random, quota->rules->machines));
}

void place_random(const struct request *request, struct lists *replicas)
{
    const struct rules *rules = &request->rules;
    bool *taken = cli_allocate(rules->machines, sizeof *taken);
    struct quota quota = quota_new(rules);
    for (size_t item = 0; item < rules->items; item++) {
        struct random random = {.key = item_key(request, item)};
        uint32_t *machines = lists_extend(replicas, rules->replicas);
        if (rules->zone_count < rules->machines)
            draw_by_zone(&quota, &random, machines);
        else
            draw_any(rules, &random, taken, machines);
    }
    free(taken);
    quota_free(&quota);
}
