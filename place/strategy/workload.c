/* Placement by workload: the start, or a first draft from a clustering of the history, is mended
 * to keep the rules and then improved by local search. The parts are in place/workload/, and
 * docs/placement.md gives the method. */
#include "place/strategy/strategy.h"

#include "common/cli/cli.h"
#include "place/workload/coarsen.h"
#include "place/workload/forced.h"
#include "place/workload/measure.h"
#include "place/workload/mend.h"
#include "place/workload/order.h"
#include "place/workload/report.h"
#include "place/workload/search.h"
#include "place/workload/undo.h"

#include <stdlib.h>

struct keyed {
    uint64_t key;
    struct name name;
    uint32_t id;
};

static int compare_keys(const void *a, const void *b)
{
    const struct keyed *left = a, *right = b;
    if (left->key != right->key)
        return left->key < right->key ? -1 : 1;
    return name_compare(left->name, right->name);
}

/* A request with its items numbered by their names. Ids follow the order in which the items were
 * listed, and that must have no say. */
struct renumbered {
    struct request request;
    uint32_t *numbers; /* of the old ids */
    struct names items;
    uint64_t *sizes;
    struct lists start, groups, history;
};

static void renumber(struct renumbered *new, const struct request *old)
{
    size_t count = old->items->count;
    struct keyed *sorted = cli_allocate(count, sizeof *sorted);
    for (uint32_t id = 0; id < count; id++)
        sorted[id] = (struct keyed){item_key(old, id), name_at(old->items, id), id};
    qsort(sorted, count, sizeof *sorted, compare_keys);

    new->numbers = cli_allocate(count, sizeof *new->numbers);
    new->sizes = cli_allocate(count, sizeof *new->sizes);
    for (uint32_t number = 0; number < count; number++) {
        uint32_t id = sorted[number].id;
        new->numbers[id] = number;
        new->sizes[number] = size_of(&old->rules, id);
        cli_check_memory(names_add(&new->items, sorted[number].name) == number);
        if (old->rules.start)
            cli_check_memory(lists_add(&new->start, list_at(old->rules.start, id)));
        cli_check_memory(lists_add(&new->groups, groups_of(&old->rules.limits, id)));
    }
    for (size_t q = 0; q < old->history->count; q++)
        cli_check_memory(lists_add(&new->history, list_at(old->history, q)));
    for (size_t i = 0; i < new->history.total; i++)
        new->history.ids[i] = new->numbers[new->history.ids[i]];
    free(sorted);

    new->request =
        (struct request){&new->items, old->machines, &new->history, old->rules, old->seed};
    new->request.rules.sizes = old->rules.sizes ? new->sizes : NULL;
    new->request.rules.start = old->rules.start ? &new->start : NULL;
    new->request.rules.limits.groups = new->groups;
}

static void renumbered_free(struct renumbered *renumbered)
{
    free(renumbered->numbers);
    names_free(&renumbered->items);
    free(renumbered->sizes);
    lists_free(&renumbered->start);
    lists_free(&renumbered->groups);
    lists_free(&renumbered->history);
}

/* The draft with just the moves that the rules force, and the shares of added machines. */
static struct draft first_draft(const struct request *request, const struct demand *demand,
                                struct random *random)
{
    const struct rules *rules = &request->rules;
    struct lists fresh = rules->start ? (struct lists){0} : lay_out(rules, demand, random);
    uint32_t *order = order_for_moving(rules, demand->rates);
    struct draft draft = force_rules(request, rules->start ? rules->start : &fresh, order);
    even_out(&draft, order, !request->history->count);
    lists_free(&fresh);
    free(order);

    /* An added machine keeps its share, and no other is left with less than half of it. */
    for (size_t machine = 0; machine < rules->machines; machine++) {
        struct room *room = &draft.rooms[machine];
        room->floor =
            MIN(room->fill, machine < rules->first_added ? (room->share + 1) / 2 : room->share);
    }
    return draft;
}

/* Offers the result of one search to `best`, and returns the work that it took. */
static double search_once(const struct request *request, const struct demand *demand,
                          struct draft *draft, struct random *random, struct best *best)
{
    /* With more replicas, clusters fit the history better but later queries no better. */
    const struct rules *rules = &request->rules;
    double spent = rules->replicas == 1 && !rules->start && !rules->limits.count
                       ? improve_by_levels(request, demand, draft, random)
                       : improve_draft(request, demand, draft, random, (struct effort){1, 0.4F});

    /* Moves that save no span may be what keeps the limits on load. */
    if (rules->start && limits_load(rules)) {
        undo_gainless_moves(demand, draft, true);
        keep_better(best, draft, measure_draft(request, draft, NULL));
    }
    if (rules->start)
        undo_gainless_moves(demand, draft, false);
    keep_better(best, draft, measure_draft(request, draft, NULL));
    return spent;
}

/* The aims of a search after one that gave nothing. If the first draft keeps the limits on load,
 * they lie further below them. If not, they also hold each load to that of the start. */
static struct request with_lower_aims(struct request request, const struct best *best)
{
    const double margin = 0.85;
    bool kept = overload_of(&request.rules, best->measured) == 1;
    for (enum load load = 0; load < LOADS; load++) {
        double *aim = &request.rules.max_load[load], at_start = best->start->peak.of[load];
        if (*aim == NO_LIMIT)
            *aim = kept ? NO_LIMIT : at_start;
        else
            *aim = kept ? margin * *aim : MIN(*aim, at_start);
    }
    return request;
}

/* On a small input one unlucky step can decide a search, and another costs next to nothing.
 * A limit on load that is not met yet is worth more work. */
static void improve(const struct request *request, const struct demand *demand, struct draft *draft,
                    struct random *random)
{
    const unsigned max_searches = 4;
    const struct lists *start = request->rules.start;
    struct measure at_start =
        start ? measure(request, start, FOR_SEARCH, NULL) : (struct measure){0};
    struct best best = {.start = start ? &at_start : NULL};
    struct lists first = {0};
    draft_save(draft, &first);
    if (start)
        keep_better(&best, draft, measure_draft(request, draft, NULL));
    double spent = 0, least_work = 0.1;
    for (unsigned searches = 0; searches < max_searches && spent < least_work; searches++) {
        draft_load(draft, &first);
        spent += search_once(request, demand, draft, random, &best);
        least_work = overload_of(&request->rules, best.measured) > 1 ? 0.5 : 0.1;
    }
    if (start && limits_load(&request->rules) && best.wins == 1) {
        struct request cautious = with_lower_aims(*request, &best);
        draft_load(draft, &first);
        search_once(&cautious, demand, draft, random, &best);
    }
    restore_best(&best, draft);
    lists_free(&first);
}

static struct lists find_placement(const struct request *request)
{
    struct random random = random_start(request->seed, 0);
    struct demand demand = demand_new(request->history, request->rules.items, &random);
    struct draft draft = first_draft(request, &demand, &random);
    if (request->history->total)
        improve(request, &demand, &draft, &random);
    struct lists replicas = {0};
    draft_save(&draft, &replicas);
    draft_free(&draft);
    demand_free(&demand);
    return replicas;
}

/* Gives the value `now` its meaning. */
static struct request with_loads_known(struct request request)
{
    double *max_load = request.rules.max_load;
    for (enum load load = 0; load < LOADS; load++)
        if (max_load[load] == AS_AT_START)
            max_load[load] =
                measure(&request, request.rules.start, ANY_REPLICA, NULL).peak.of[load];
    return request;
}

void place_workload(const struct request *given, struct lists *replicas)
{
    if (!given->items->count)
        return;
    struct request request = with_loads_known(*given);
    struct renumbered renumbered = {0};
    renumber(&renumbered, &request);
    struct lists found = find_placement(&renumbered.request);
    for (size_t id = 0; id < request.rules.items; id++)
        cli_check_memory(lists_add(replicas, list_at(&found, renumbered.numbers[id])));
    lists_free(&found);
    renumbered_free(&renumbered);
    verify(&request, replicas);
    report(&request, replicas);
}
