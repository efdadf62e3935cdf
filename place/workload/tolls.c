#include "place/workload/tolls.h"

#include "common/cli/cli.h"
#include "place/workload/measure.h"

#include <stdlib.h>

enum { STEEPNESS = 6 };

/* The aim lies below the limit, since shares swing about it and later spans are longer. */
static const double HEADROOM = 0.95;

/* In machines of span for each mention. */
static const double FIRST_LEVEL = 0.3, LOWEST_LEVEL = 0.01, HIGHEST_LEVEL = 10;

/* In one adjustment: the part of a gap that a toll eases by, and the most that its level falls. */
static const double EASING = 0.4, FASTEST_FALL = 0.1;

/* No placement does better than to split the hottest item's queries evenly among its replicas. */
static double least_share(const struct request *request, const struct demand *demand)
{
    const struct rules *rules = &request->rules;
    double most = 0;
    for (size_t item = 0; item < rules->items; item++) {
        size_t replicas = rules->spare > 0 ? rules->machines : replicas_due(rules, item);
        most = MAX(most, replicas ? mentions_of(demand, item, replicas) : 0);
    }
    return most / (double)request->history->count;
}

struct tolls tolls_new(const struct request *request, const struct demand *demand,
                       const struct draft *draft)
{
    const struct rules *rules = draft->rules;
    struct tolls tolls = {
        .request = request,
        .demand = demand,
        .draft = draft,
        .machines = cli_allocate(rules->machines, sizeof *tolls.machines),
        .shares = cli_allocate(rules->with_drained, sizeof *tolls.shares),
        .active = limits_load(rules),
    };
    double least = least_share(request, demand);
    double leasts[] = {least,
                       MAX(1 / (double)rules->machines, least * (double)request->history->count /
                                                            (double)request->history->total)};
    for (enum load load = 0; load < LOADS; load++)
        tolls.aims[load] = rules->max_load[load] == NO_LIMIT
                               ? 1e9
                               : MAX(HEADROOM * rules->max_load[load], leasts[load]);
    for (size_t machine = 0; machine < rules->machines; machine++)
        tolls.machines[machine].price = (struct price){FIRST_LEVEL, LOWEST_LEVEL, STEEPNESS};
    return tolls;
}

void tolls_free(struct tolls *tolls)
{
    free(tolls->machines);
    free(tolls->shares);
}

/* `usage` is the machine's share over the aim. A toll tightens at once and eases slowly, since a
 * few hot items can draw most queries to one machine within a sweep. */
static void correct(const struct tolls *tolls, struct toll *toll, double usage, double pace)
{
    double bearable = MIN(tolls->aims[0] * (double)tolls->request->history->count,
                          tolls->aims[1] * tolls->demand->total_rate / 3); /* at one to a query */
    if (usage > 0)
        bearable = MAX(bearable, toll->mentions / usage);
    if (toll->bearable > 0 && bearable > toll->bearable)
        bearable = toll->bearable + pace * EASING * (bearable - toll->bearable);
    toll->bearable = bearable;

    double step = clamp(STEEPNESS * (usage - 1), -FASTEST_FALL, 1);
    toll->price.level = clamp(toll->price.level * (1 + pace * step), LOWEST_LEVEL, HIGHEST_LEVEL);
}

void tolls_adjust(struct tolls *tolls, double pace)
{
    const struct rules *rules = tolls->draft->rules;
    if (!tolls->active)
        return;
    struct lists replicas = {0};
    draft_save(tolls->draft, &replicas);
    measure(tolls->request, &replicas, BALANCED, tolls->shares);

    for (size_t machine = 0; machine < rules->machines; machine++)
        tolls->machines[machine].mentions = 0;
    for (size_t item = 0; item < rules->items; item++) {
        struct list machines = list_at(&replicas, item);
        for (size_t k = 0; k < machines.count; k++)
            tolls->machines[machines.ids[k]].mentions +=
                mentions_of(tolls->demand, item, machines.count);
    }
    lists_free(&replicas);

    for (size_t machine = 0; machine < rules->machines; machine++)
        correct(tolls, &tolls->machines[machine],
                tolls->machines[machine].usage = MAX(tolls->shares[machine].of[0] / tolls->aims[0],
                                                     tolls->shares[machine].of[1] / tolls->aims[1]),
                pace);
}

void tolls_raise(struct tolls *tolls)
{
    for (size_t machine = 0; machine < tolls->draft->rules->machines; machine++)
        tolls->machines[machine].price.level *= tolls->machines[machine].usage > 1 ? 2 : 1;
}

bool is_on_busy_machine(const struct tolls *tolls, uint32_t item)
{
    struct list machines = draft_replicas(tolls->draft, item);
    for (size_t k = 0; k < machines.count; k++)
        if (tolls->machines[machines.ids[k]].usage > 1)
            return true;
    return false;
}
