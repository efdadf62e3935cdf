#include "place/strategy/quota.h"

#include "common/cli/cli.h"

#include <stdlib.h>

struct quota quota_new(const struct rules *rules)
{
    struct quota quota = {rules, .extra = rules->replicas,
                          .in_zone = cli_allocate(rules->zone_count, sizeof *quota.in_zone)};

    /* How many zones have more than 0 machines, more than 1, and so on. */
    size_t *larger = cli_allocate(rules->machines + 1, sizeof *larger);
    for (size_t machine = 0; machine < rules->machines; machine++)
        larger[quota.in_zone[rules->zones[machine]]++]++;
    while (quota.extra && quota.extra >= larger[quota.level])
        quota.extra -= larger[quota.level++];
    memset(quota.in_zone, 0, rules->zone_count * sizeof *quota.in_zone);
    free(larger);
    return quota;
}

void quota_free(struct quota *quota)
{
    free(quota->in_zone);
}

void quota_start(struct quota *quota, uint32_t *machines)
{
    while (quota->count)
        quota->in_zone[quota->rules->zones[quota->machines[--quota->count]]] = 0;
    quota->machines = machines;
    quota->extra_used = 0;
}

void quota_offer(struct quota *quota, uint32_t machine)
{
    size_t *in_zone = &quota->in_zone[quota->rules->zones[machine]];
    size_t most = quota->level + (quota->extra_used < quota->extra);
    if (*in_zone >= (quota->count < quota->rules->zone_count ? 1 : most) ||
        list_has((struct list){quota->machines, quota->count}, machine))
        return;
    quota->extra_used += (*in_zone)++ == quota->level;
    quota->machines[quota->count++] = machine;
}
