#include "evaluate/routes/summary.h"

#include "common/base/array.h"

#include <math.h>
#include <stdlib.h>

enum { PROGRESS_STEP = 4096 };

bool summary_rename(struct summary *summary, struct name name)
{
    summary->name.size = 0;
    buffer_add(&summary->name, name.text, name.size);
    return !summary->name.failed;
}

struct demand *demands_at(struct demands *demands, struct name name)
{
    size_t count = demands->names.count;
    if (!RESERVE(demands->each, demands->capacity, count + 1))
        return NULL;
    demands->each[count] = (struct demand){0};
    uint32_t id = names_add(&demands->names, name);
    return id == NO_ID ? NULL : &demands->each[id];
}

static void demands_free(struct demands *demands)
{
    names_free(&demands->names);
    free(demands->each);
}

static bool list_machines(struct summary *summary, const struct placement *placement)
{
    for (size_t machine = 0; machine < placement->machines.count; machine++)
        if (!demands_at(&summary->machines, name_at(&placement->machines, machine)))
            return false;
    return true;
}

static bool list_items(struct summary *summary, const struct placement *placement,
                       const uint64_t *mentions)
{
    for (uint32_t item = 0; item < placement->items.count; item++) {
        size_t replicas = replicas_of(placement, item).count;
        if (!mentions[item] || !replicas)
            continue;
        struct demand *demand = demands_at(&summary->items, name_at(&placement->items, item));
        if (!demand)
            return false;
        *demand = (struct demand){.queries = mentions[item], .replicas = replicas};
    }
    return true;
}

static void add_digests(struct digests *sum, struct digests part)
{
    sum->asked += part.asked;
    sum->served += part.served;
}

static bool count_route(struct summary *summary, const struct checked_route *route,
                        uint64_t *mentions)
{
    summary->totals[QUERIES]++;
    summary->totals[INVALID] += !route->valid;
    summary->totals[UNSERVED] += route->unserved_with_replicas || route->unserved_without_replicas;
    summary->totals[UNSERVED_WITH_REPLICAS] += route->unserved_with_replicas;
    summary->totals[UNSERVED_WITHOUT_REPLICAS] += route->unserved_without_replicas;
    summary->totals[HOLDERS] += route->holders;
    add_digests(&summary->digests, route->digests);
    for (size_t i = 0; i < route->machines.count; i++)
        summary->machines.each[route->machines.ids[i]].queries++;
    for (size_t i = 0; mentions && i < route->served.count; i++)
        mentions[route->served.ids[i]]++;
    return histogram_add(&summary->spans, route->span, 1);
}

bool summary_tally(struct summary *summary, struct checker *checker,
                   void (*progress)(const char *what, uint64_t done, uint64_t total),
                   struct error *error)
{
    const struct placement *placement = checker->placement;
    uint64_t *mentions = NULL;
    summary->version = NEWEST_VERSION;
    summary->quorum = checker->quorum;
    if (!list_machines(summary, placement) ||
        (summary->has_items && !(mentions = calloc(placement->items.count + 1, sizeof *mentions))))
        return OUT_OF_MEMORY(error);

    struct checked_route route;
    enum read status;
    while ((status = checker_next(checker, &route, error)) == READ_OK &&
           count_route(summary, &route, mentions))
        if (progress && checker->number % PROGRESS_STEP == 0)
            progress("routes checked", checker->number, 0);
    summary->totals[TIMED_QUERIES] = checker->backlog.timing.queries;
    summary->totals[ROUTE_NS] = checker->backlog.timing.ns;
    for (size_t machine = 0; machine < placement->machines.count; machine++)
        summary->machines.each[machine].reads = checker->reads[machine];

    bool whole = status == READ_END && (!mentions || list_items(summary, placement, mentions));
    free(mentions);
    return whole || (status != READ_FAILED && OUT_OF_MEMORY(error));
}

static bool add_count(uint64_t *sum, uint64_t part, struct error *error)
{
    return !__builtin_add_overflow(*sum, part, sum) ||
           FAIL(error, "the counts are too large to add up");
}

static bool add_demands(struct demands *sum, const struct demands *part, struct error *error)
{
    for (size_t id = 0; id < part->names.count; id++) {
        struct demand *demand = demands_at(sum, name_at(&part->names, id));
        if (!demand)
            return OUT_OF_MEMORY(error);
        demand->queries += part->each[id].queries;
        demand->replicas = part->each[id].replicas;
        if (!add_count(&demand->reads, part->each[id].reads, error))
            return false;
    }
    return true;
}

/* A count of some queries cannot overflow unless that of all queries does. */
bool summary_add(struct summary *sum, const struct summary *part, struct error *error)
{
    for (size_t i = 0; i < TOTALS; i++)
        if (!add_count(&sum->totals[i], part->totals[i], error))
            return false;
    for (size_t span = 0; span < part->spans.size; span++)
        if (!histogram_add(&sum->spans, span, part->spans.counts[span]))
            return OUT_OF_MEMORY(error);
    add_digests(&sum->digests, part->digests);
    sum->version = MIN(sum->version, part->version);
    sum->has_items &= part->has_items;
    return add_demands(&sum->machines, &part->machines, error) &&
           add_demands(&sum->items, &part->items, error);
}

double summary_load(const struct summary *summary, size_t machine, enum load load)
{
    struct demand demand = summary->machines.each[machine];
    if (load == REQUESTS)
        return (double)demand.queries;
    return summary->version >= WITH_READS ? ratio(demand.reads, PARTS_OF_READ) : NAN;
}

struct peak summary_peak(const struct summary *summary, enum load load)
{
    struct peak peak = {0};
    double total = 0;
    for (size_t machine = 0; machine < summary->machines.names.count; machine++) {
        double its = summary_load(summary, machine, load);
        if (!machine || its > peak.most) {
            peak.most = its;
            peak.machine = machine;
        }
        peak.idle += its == 0;
        total += its;
    }
    peak.mean = total / (double)summary->machines.names.count;
    return peak;
}

void summary_free(struct summary *summary)
{
    buffer_free(&summary->name);
    histogram_free(&summary->spans);
    demands_free(&summary->machines);
    demands_free(&summary->items);
    *summary = (struct summary){0};
}
