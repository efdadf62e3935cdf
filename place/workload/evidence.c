#include "place/workload/evidence.h"

#include "common/cli/cli.h"

#include <stdlib.h>

/* A sample of this many queries tells enough about a hot item. */
enum { MAX_CONSULTED = 1000 };

/* All that a visit needs of a query, in one place. */
struct cached_query {
    struct holder *holders;
    uint32_t count, capacity;
    uint8_t length; /* of the query; 0 if the holders are out of date */
};

struct evidence evidence_new(const struct demand *demand, const struct draft *draft,
                             struct random *random)
{
    return (struct evidence){
        .demand = demand,
        .finder = cover_finder_new(draft, random),
        .cache = cli_allocate(demand->queries.count, sizeof(struct cached_query)),
        .candidates = cli_allocate(draft->rules->machines, sizeof(struct candidate)),
        .listed = cli_allocate(draft->rules->machines + 1, sizeof(uint32_t)),
        .weights = cli_allocate(MAX_CONSULTED, sizeof(float)),
    };
}

void evidence_free(struct evidence *evidence)
{
    cover_finder_free(&evidence->finder);
    for (size_t q = 0; q < evidence->demand->queries.count; q++)
        free(evidence->cache[q].holders);
    free(evidence->cache);
    free(evidence->candidates);
    free(evidence->listed);
    free(evidence->weights);
    lists_free(&evidence->free_machines);
}

void evidence_list(struct evidence *evidence, uint32_t machine)
{
    evidence->listed[evidence->listed_count] = machine;
    evidence->listed_count += !evidence->candidates[machine].listed;
    evidence->candidates[machine].listed = true;
}

static struct cached_query holders_of(struct evidence *evidence, size_t q)
{
    struct cached_query *cached = &evidence->cache[q];
    if (cached->length)
        return *cached;
    struct list query = list_at(&evidence->demand->queries, q);
    cached->length = (uint8_t)query.count;
    cached->count = (uint32_t)find_free_machines(&evidence->finder, query);
    if (cached->count >= cached->capacity) {
        free(cached->holders);
        cached->capacity = cached->count + cached->count / 8 + 1;
        cached->holders = cli_allocate(cached->capacity, sizeof *cached->holders);
    }
    memcpy(cached->holders, evidence->finder.holders, cached->count * sizeof *cached->holders);
    return *cached;
}

static void consult(struct evidence *evidence, struct cached_query query, unsigned position,
                    float weight)
{
    struct lists *free_machines = &evidence->free_machines;
    float others = (float)(query.length - 1), unit = weight / (others * others);
    cli_check_memory(lists_reserve(free_machines, 1, query.count));
    size_t total = free_machines->total;
    for (size_t i = 0; i < query.count; i++) {
        struct holder holder = query.holders[i];
        struct candidate *candidate = &evidence->candidates[holder.machine];
        uint32_t is_free = holder.free_for >> position & 1, held = holder.held - candidate->holds;
        evidence_list(evidence, holder.machine);
        candidate->free += weight * (float)is_free;
        candidate->company += unit * (float)(held * held);
        free_machines->ids[total] = holder.machine;
        total += is_free;
    }
    evidence->weights[free_machines->count] = weight;
    free_machines->first[++free_machines->count] = free_machines->total = total;
    evidence->work += query.count;
}

void evidence_gather(struct evidence *evidence, uint32_t item)
{
    const struct demand *demand = evidence->demand;
    struct list replicas = draft_replicas(evidence->finder.draft, item);
    while (evidence->listed_count)
        evidence->candidates[evidence->listed[--evidence->listed_count]] = (struct candidate){0};
    lists_clear(&evidence->free_machines);
    for (size_t k = 0; k < replicas.count; k++) {
        evidence_list(evidence, replicas.ids[k]);
        evidence->candidates[replicas.ids[k]].holds = true;
    }

    struct list mentions = list_at(&demand->mentions, item);
    const uint8_t *positions = demand->positions + demand->mentions.first[item];
    size_t stride = mentions.count / MAX_CONSULTED + 1;
    float unit = (float)stride / demand->rates[item];
    for (size_t i = random_below(evidence->finder.random, stride); i < mentions.count; i += stride)
        consult(evidence, holders_of(evidence, mentions.ids[i]), positions[i],
                unit * demand->weights[mentions.ids[i]]);
}

void evidence_weigh(struct evidence *evidence)
{
    struct candidate *candidates = evidence->candidates;
    for (size_t i = 0; i < evidence->listed_count; i++)
        candidates[evidence->listed[i]].saving = 0;
    for (size_t q = 0; q < evidence->free_machines.count; q++) {
        struct list machines = list_at(&evidence->free_machines, q);
        bool served = false;
        for (size_t i = 0; i < machines.count; i++)
            served |= candidates[machines.ids[i]].holds;
        for (size_t i = 0; !served && i < machines.count; i++)
            candidates[machines.ids[i]].saving += evidence->weights[q];
    }
    evidence->work += evidence->free_machines.total / 4;
}

void evidence_outdate(struct evidence *evidence, uint32_t item)
{
    struct list mentions = list_at(&evidence->demand->mentions, item);
    for (size_t i = 0; i < mentions.count; i++)
        evidence->cache[mentions.ids[i]].length = 0;
}
