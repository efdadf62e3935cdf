/* The paper's placement: every set of machines is equally likely for an item. With zones, each
 * replica is as likely on one machine as on any other that they allow. */
#include "place/strategy/strategy.h"

#include "common/base/random.h"
#include "common/cli/cli.h"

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

/* Each replica is drawn from the zones that have none yet, for as long as there are such zones. */
static void draw_by_zone(const struct rules *rules, struct random *random, bool *zone_taken,
                         uint32_t *machines)
{
    for (size_t i = 0; i < rules->replicas; i++) {
        do
            machines[i] = random_below(random, rules->machines);
        while (i < rules->zone_count ? zone_taken[rules->zones[machines[i]]]
                                     : list_has((struct list){machines, i}, machines[i]));
        zone_taken[rules->zones[machines[i]]] = true;
    }
    for (size_t i = 0; i < rules->replicas; i++)
        zone_taken[rules->zones[machines[i]]] = false;
}

void place_random(const struct request *request, struct lists *replicas)
{
    const struct rules *rules = &request->rules;
    bool *taken = cli_allocate(rules->machines, sizeof *taken);
    for (size_t item = 0; item < rules->items; item++) {
        struct random random = {.key = item_key(request, item)};
        uint32_t *machines = lists_extend(replicas, rules->replicas);
        if (rules->zone_count < rules->machines)
            draw_by_zone(rules, &random, taken, machines);
        else
            draw_any(rules, &random, taken, machines);
    }
    free(taken);
}
