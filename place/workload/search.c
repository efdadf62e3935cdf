/* The search visits one item at a time. Noise, which fades as it goes on, lets it climb out of poor
 * placements, and prices that grow ever steeper bring it within the limits. */
#include "place/workload/search.h"

#include "common/cli/cli.h"
#include "place/workload/measure.h"
#include "place/workload/mend.h"
#include "place/workload/visit.h"

#include <assert.h>
#include <stdlib.h>

enum {
    /* The search ends after this much work, which takes a few seconds, or within these limits. To
     * reach GOOD_SWEEPS it may do OVERTIME times the work. */
    WORK = 120000000,
    OVERTIME = 3,
    MIN_SWEEPS = 10,
    GOOD_SWEEPS = 14,
    MAX_SWEEPS = 300,

    FIRST_STEEPNESS = 6,
    LAST_STEEPNESS = 30,
    ADJUSTMENTS = 8,      /* of the prices, in a sweep */
    SETTLING_SWEEPS = 15, /* after which prices drift at half their first pace */

    /* At the end, to come within the limits, and within those on load. */
    CLOSING_ROUNDS = 40,
    LOAD_ROUNDS = 12,
};

struct search {
    struct visitor visitor;
    uint32_t *turns; /* the items, in the order of their visits */
    size_t items;
};

static void sweep(struct search *search, unsigned steepness, double pace)
{
    size_t items = search->items, period = items / ADJUSTMENTS + 1;
    traffic_survey(&search->visitor.traffic, &search->visitor.evidence.finder);
    if (search->visitor.costs.loads.active)
        load_prices_adjust(&search->visitor.costs.loads, pace);
    random_shuffle(search->visitor.random, search->turns, items);
    for (size_t i = 0; i < items; i++) {
        if (i % period == 0)
            costs_adjust(&search->visitor.costs, steepness, pace);
        visit_item(&search->visitor, search->turns[i]);
    }
}

static double work_done(const struct search *search)
{
    return (double)(search->visitor.evidence.work + search->visitor.evidence.finder.work) / WORK;
}

/* Ends with few limits passed, and those by little. */
static void anneal(struct search *search, struct effort effort)
{
    double done = 0, pace = 1;
    for (unsigned sweeps = 1; done < 1; sweeps++) {
        cli_progress("parts of the search", (uint64_t)(100 * done), 100);
        pace = (double)SETTLING_SWEEPS / (SETTLING_SWEEPS + sweeps);
        search->visitor.noise = effort.noise * (float)(1 - done);
        sweep(search, FIRST_STEEPNESS + (unsigned)((LAST_STEEPNESS - FIRST_STEEPNESS) * done),
              pace);

        double work = work_done(search) / effort.work;
        done = MAX(MIN(work, (double)sweeps / GOOD_SWEEPS), work / OVERTIME);
        done = MAX(MIN(done, (double)sweeps / MIN_SWEEPS), (double)sweeps / MAX_SWEEPS);
    }
    search->visitor.noise = 0;
    sweep(search, 2 * LAST_STEEPNESS, pace);
    sweep(search, 4 * LAST_STEEPNESS, pace);
}

/* Whether the item has a replica that counts against a limit which is passed. */
static bool has_excess(const struct draft *draft, uint32_t item)
{
    struct list replicas = draft_replicas(draft, item);
    bool excess =
        draft->stored > draft->max_stored && replicas.count > replicas_due(draft->rules, item);
    for (size_t k = 0; k < replicas.count; k++)
        excess |=
            is_overfull(draft, replicas.ids[k]) ||
            (draft->moved > draft->max_moved && move_size(draft->rules, item, replicas.ids[k]));
    return excess;
}

/* Raises the price of each limit that is passed until it is kept, so that the replicas which lose
 * least give way. */
static void close_limits(struct search *search)
{
    struct draft *draft = search->visitor.draft;
    search->visitor.strict = true;
    for (unsigned round = 0; round < CLOSING_ROUNDS && !draft_keeps_limits(draft); round++) {
        costs_raise(&search->visitor.costs, 1.25 + round / 8.0);
        for (size_t i = 0; i < search->items; i++)
            if (has_excess(draft, search->turns[i]))
                visit_item(&search->visitor, search->turns[i]);
    }
}

static bool is_on_busy_machine(const struct load_prices *prices, uint32_t item)
{
    struct list machines = draft_replicas(prices->draft, item);
    for (size_t k = 0; k < machines.count; k++)
        if (prices->machines[machines.ids[k]].usage > 1)
            return true;
    return false;
}

/* The same for the limits on load, which may be out of reach: the best draft on the way stays. */
static void close_loads(struct search *search)
{
    struct draft *draft = search->visitor.draft;
    struct load_prices *prices = &search->visitor.costs.loads;
    struct best best = {0};
    for (unsigned round = 0;; round++) {
        keep_better(&best, draft, load_prices_adjust(prices, 0));
        if (round == LOAD_ROUNDS || overload_of(draft->rules, best.measured) == 1)
            break;
        load_prices_raise(prices);
        for (size_t i = 0; i < search->items; i++)
            if (is_on_busy_machine(prices, search->turns[i]))
                visit_item(&search->visitor, search->turns[i]);
    }
    restore_best(&best, draft);
}

double improve_draft(const struct request *request, const struct demand *demand,
                     struct draft *draft, struct random *random, struct effort effort)
{
    struct lists before = {0};
    draft_save(draft, &before);
    struct search search = {visitor_new(request, demand, draft, random),
                            cli_allocate(demand->items, sizeof *search.turns), demand->items};
    for (uint32_t item = 0; item < demand->items; item++)
        search.turns[item] = item;
    anneal(&search, effort);
    close_limits(&search);
    double spent = work_done(&search);

    /* Prices cannot find a way that takes several moves at once. */
    if (!draft_keeps_limits(draft)) {
        visitor_free(&search.visitor);
        uint32_t *order = order_for_moving(draft->rules, demand->rates);
        mend(draft, order, true);
        free(order);
        if (!draft_keeps_limits(draft))
            draft_load(draft, &before);
        search.visitor = visitor_new(request, demand, draft, random);
        search.visitor.strict = true;
    }
    sweep(&search, LAST_STEEPNESS, 0);
    if (limits_load(draft->rules))
        close_loads(&search);
    assert(draft_keeps_limits(draft));

    visitor_free(&search.visitor);
    free(search.turns);
    lists_free(&before);
    return spent;
}
