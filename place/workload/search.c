/* The search visits one item at a time, and moves each of its replicas to the machine where it is
 * worth most above its prices. Noise, which fades as the search goes on, lets it climb out of poor
 * placements. */
#include "place/workload/search.h"

#include "common/cli/cli.h"
#include "place/workload/measure.h"
#include "place/workload/mend.h"
#include "place/workload/price.h"
#include "place/workload/undo.h"
#include "place/workload/worth.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

enum {
    /* The search ends after this much work, which takes a few seconds, or within these limits. */
    WORK = 120000000,
    MIN_SWEEPS = 10,
    MAX_SWEEPS = 300,

    FIRST_STEEPNESS = 6,
    LAST_STEEPNESS = 30,
    ADJUSTMENTS = 8,      /* of the prices, in a sweep */
    SETTLING_SWEEPS = 15, /* after which prices drift at half their first pace */
    CLOSING_ROUNDS = 40,

    RANDOM_CANDIDATES = 6, /* machines that a visit tries beside those of the evidence */
    MAX_MOVES = 4,         /* replicas that a visit tries to move, and to add */
};

/* As shares of the mean rate, which is the most that room can be worth to a typical item. */
static const double FIRST_LEVEL = 0.02, LOWEST_LEVEL = 1e-4;

/* The span that a query may lose for a machine that is less busy by the mean load. So small that it
 * only decides between machines of about equal worth. */
static const double LOAD_COST = 0.01;

struct machine_price {
    struct price room;
    double next_item; /* the price of room for an item of the mean size */
    double load;      /* the sum of its replicas' loads */
    double toll;
};

struct search {
    const struct request *request;
    const struct demand *demand;
    struct draft *draft;
    struct random *random;
    struct evidence evidence;
    struct traffic traffic;

    struct machine_price *machines;
    struct price moves, spare;
    double per_size; /* one over the mean size */
    double *shares;

    uint32_t *turns; /* the items, in the order of their visits */
    float noise;
    bool strict; /* no step may pass a limit */
};

static float random_fraction(struct random *random)
{
    return (float)(random_word(random) >> 40) * 0x1p-24F;
}

static double in_items(const struct search *search, uint64_t size)
{
    return (double)size * search->per_size;
}

static double price_of_room(const struct search *search, uint32_t machine, double more)
{
    return price_of(&search->machines[machine].room, more,
                    in_items(search, search->draft->fills[machine]),
                    in_items(search, fill_limit(search->draft, machine)));
}

static void add_load(struct search *search, uint32_t machine, double load)
{
    search->machines[machine].load += load;
    search->machines[machine].next_item = price_of_room(search, machine, 1);
}

/* Once the search is strict, only a return to the start may overfill a machine, and only while too
 * much has moved. */
static bool may_enter(const struct search *search, uint32_t item, uint32_t from, uint32_t to)
{
    const struct draft *draft = search->draft;
    if (!zones_allow(draft, to))
        return false;
    if (!search->strict || to == from)
        return true;
    uint64_t before = draft->moved + (from == NO_ID ? 0 : move_size(draft->rules, item, from));
    uint64_t after = draft->moved + move_size(draft->rules, item, to);
    if (before > draft->max_moved && after < before)
        return true;
    return has_room(draft, to, size_of(draft->rules, item)) &&
           after <= MAX(before, draft->max_moved);
}

/* What it brings to do without the replica that was on `from`: the price of spare storage. */
static double profit_of_none(const struct search *search, uint32_t item, uint32_t from)
{
    const struct draft *draft = search->draft;
    size_t count = draft_replicas(draft, item).count;
    uint64_t size = size_of(draft->rules, item);
    if (count < replicas_due(draft->rules, item) ||
        draft->zones_held < MIN(count, draft->rules->zone_count))
        return -INFINITY;
    if (search->strict && draft->stored + size > draft->max_stored && from == NO_ID)
        return INFINITY;

    /* Fewer replicas would lower the limit on every machine. */
    if (search->strict && draft->stored + size <= draft->max_stored && from != NO_ID)
        return -INFINITY;
    return price_of(&search->spare, in_items(search, size),
                    in_items(search, draft->stored - draft->due),
                    in_items(search, draft->max_stored - draft->due));
}

/* For one more replica of the item, in place of that on `from`. Either may be NO_ID. */
static uint32_t best_machine(struct search *search, uint32_t item, uint32_t from)
{
    const struct demand *demand = search->demand;
    const struct draft *draft = search->draft;
    const struct rules *rules = draft->rules;
    struct list others = draft_replicas(draft, item);
    float rate = demand->rates[item], trust = trust_in(demand, item);
    double size = in_items(search, size_of(rules, item));
    double mean_load = demand->total_load * in_items(search, draft->due) / (double)rules->items /
                       (double)rules->machines;
    double load_cost = LOAD_COST * demand->loads[item] / mean_load;
    double move_price = price_of(&search->moves, size, in_items(search, draft->moved),
                                 in_items(search, draft->max_moved));
    double visits = (rate + demand->loads[item]) / (double)(others.count + 1);
    float smoothing = (float)replicas_due(rules, item) / (float)(others.count + 1);

    /* A count varies by about its square root, so this stirs hot and rare items alike. */
    float noise = search->noise * sqrtf(rate * MAX(trust, 0.1F));
    double best_profit = profit_of_none(search, item, from) + noise * 0.8;
    uint32_t best = best_profit == -INFINITY ? from : NO_ID;
    for (size_t i = 0; i < search->evidence.listed_count; i++) {
        uint32_t to = search->evidence.listed[i];
        const struct candidate *candidate = &search->evidence.candidates[to];
        const struct machine_price *machine = &search->machines[to];
        if (!may_enter(search, item, from, to))
            continue;
        float saving = trust * own_saving(candidate, smoothing) +
                       (1 - trust) * general_saving(&search->traffic, item, others, to);
        double profit = rate * saving - load_cost * machine->load - visits * machine->toll;
        profit -= move_size(rules, item, to) ? move_price : 0;
        if (profit + noise <= best_profit)
            continue;
        profit -= rules->sizes ? price_of_room(search, to, size) : machine->next_item;
        if (profit + noise > best_profit)
            profit += noise * random_fraction(search->random);
        if (profit > best_profit) {
            best_profit = profit;
            best = to;
        }
    }
    search->evidence.work += search->evidence.listed_count * (others.count + 1) / 2;
    return best;
}

/* Moves the item's replica on `from`, drops it, or adds one if `from` is NO_ID. Returns whether
 * anything changed. */
static bool reconsider(struct search *search, uint32_t item, uint32_t from)
{
    struct draft *draft = search->draft;
    double load = search->demand->loads[item];
    if (from != NO_ID) {
        draft_remove(draft, item, from);
        search->evidence.candidates[from].holds = false;
        add_load(search, from, -load);
    }
    uint32_t to = from;
    if (from == NO_ID || draft->fills[from] >= draft->min_fills[from]) {
        draft_focus(draft, item, NO_ID);
        evidence_weigh(&search->evidence);
        to = best_machine(search, item, from);
    }
    if (to != NO_ID) {
        draft_add(draft, item, to);
        search->evidence.candidates[to].holds = true;
        add_load(search, to, load);
    }
    if ((from == NO_ID) != (to == NO_ID))
        draft_update_max_fill(draft);
    return to != from;
}

static void visit(struct search *search, uint32_t item)
{
    struct draft *draft = search->draft;
    const struct rules *rules = draft->rules;
    size_t count = draft_replicas(draft, item).count;
    if (!count)
        return;
    evidence_gather(&search->evidence, item);
    for (size_t i = 0; i < RANDOM_CANDIDATES; i++)
        evidence_list(&search->evidence, random_below(search->random, rules->machines));
    for (size_t k = 0; rules->start && k < replicas_due(rules, item); k++)
        if (list_at(rules->start, item).ids[k] < rules->machines)
            evidence_list(&search->evidence, list_at(rules->start, item).ids[k]);

    /* A replica goes to the end of the list when it has had its turn. */
    bool changed = false;
    for (size_t i = 0; i < MIN(count, MAX_MOVES); i++)
        changed |= reconsider(search, item, draft_replicas(draft, item).ids[0]);
    for (size_t i = 0; rules->spare > 0 && i < MAX_MOVES && reconsider(search, item, NO_ID); i++)
        changed = true;
    if (changed)
        evidence_outdate(&search->evidence, item);
}

static void adjust_prices(struct search *search, unsigned steepness, double pace)
{
    const struct draft *draft = search->draft;
    for (uint32_t machine = 0; machine < draft->rules->machines; machine++) {
        price_adjust(&search->machines[machine].room, in_items(search, draft->fills[machine]),
                     in_items(search, fill_limit(draft, machine)), steepness, pace);
        add_load(search, machine, 0);
    }
    if (draft->max_moved != UNLIMITED)
        price_adjust(&search->moves, in_items(search, draft->moved),
                     in_items(search, draft->max_moved), steepness, pace);
    price_adjust(&search->spare, in_items(search, draft->stored - draft->due),
                 in_items(search, draft->max_stored - draft->due), steepness, pace);
}

static void adjust_tolls(struct search *search, double pace)
{
    const struct rules *rules = search->draft->rules;
    if (rules->max_share == NO_LIMIT)
        return;
    struct lists replicas = {0};
    draft_save(search->draft, &replicas);
    measure(search->request, &replicas, search->request->history, search->shares);
    for (size_t machine = 0; machine < rules->machines; machine++) {
        double excess = search->shares[machine] / (rules->max_share * 0.95) - 1;
        double *toll = &search->machines[machine].toll;
        *toll = MAX(0, *toll + pace * 0.3 * MIN(excess, 1));
    }
    lists_free(&replicas);
}

static void sweep(struct search *search, unsigned steepness, double pace)
{
    size_t items = search->demand->items, period = items / ADJUSTMENTS + 1;
    traffic_survey(&search->traffic, &search->evidence.finder);
    adjust_tolls(search, pace);
    random_shuffle(search->random, search->turns, items);
    for (size_t i = 0; i < items; i++) {
        if (i % period == 0)
            adjust_prices(search, steepness, pace);
        visit(search, search->turns[i]);
    }
}

/* Ends with few limits passed, and those by little. */
static void anneal(struct search *search)
{
    double done = 0, pace = 1;
    for (unsigned sweeps = 1; done < 1; sweeps++) {
        cli_progress("parts of the search", (uint64_t)(100 * done), 100);
        pace = (double)SETTLING_SWEEPS / (SETTLING_SWEEPS + sweeps);
        search->noise = 0.4F * (float)(1 - done);
        sweep(search, FIRST_STEEPNESS + (unsigned)((LAST_STEEPNESS - FIRST_STEEPNESS) * done),
              pace);

        done = (double)(search->evidence.work + search->evidence.finder.work) / WORK;
        done = MAX(MIN(done, (double)sweeps / MIN_SWEEPS), (double)sweeps / MAX_SWEEPS);
    }
    search->noise = 0;
    sweep(search, 2 * LAST_STEEPNESS, pace);
    sweep(search, 4 * LAST_STEEPNESS, pace);
}

/* Whether the item has a replica that counts against a limit which is passed. */
static bool is_in_excess(const struct draft *draft, uint32_t item)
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
    struct draft *draft = search->draft;
    search->strict = true;
    for (unsigned round = 0; round < CLOSING_ROUNDS && !draft_keeps_limits(draft); round++) {
        double rise = 1.25 + round / 8.0;
        search->moves.level *= draft->moved > draft->max_moved ? rise : 1;
        search->spare.level *= draft->stored > draft->max_stored ? rise : 1;
        for (uint32_t machine = 0; machine < draft->rules->machines; machine++) {
            search->machines[machine].room.level *= is_overfull(draft, machine) ? rise : 1;
            add_load(search, machine, 0);
        }
        for (size_t i = 0; i < search->demand->items; i++)
            if (is_in_excess(draft, search->turns[i]))
                visit(search, search->turns[i]);
    }
}

static struct search search_new(const struct request *request, const struct demand *demand,
                                struct draft *draft, struct random *random)
{
    const struct rules *rules = draft->rules;
    double mean_rate = demand->total_rate / (double)demand->items;
    struct search search = {
        .request = request,
        .demand = demand,
        .draft = draft,
        .random = random,
        .evidence = evidence_new(demand, draft, random),
        .traffic = traffic_new(demand, rules->machines),
        .machines = cli_allocate(rules->machines, sizeof *search.machines),
        .moves = {draft->max_moved == UNLIMITED ? 0.05 : mean_rate * 0.1, 0.05},
        .spare = {mean_rate * 0.2, mean_rate * LOWEST_LEVEL},
        .shares = cli_allocate(rules->with_drained, sizeof *search.shares),
        .turns = cli_allocate(demand->items, sizeof *search.turns),
    };
    size_t replicas = 0;
    for (uint32_t item = 0; item < demand->items; item++) {
        struct list machines = draft_replicas(draft, item);
        for (size_t k = 0; k < machines.count; k++)
            search.machines[machines.ids[k]].load += demand->loads[item];
        search.turns[item] = item;
        replicas += machines.count;
    }
    search.per_size = (double)replicas / (double)MAX(draft->stored, 1);
    for (size_t machine = 0; machine < rules->machines; machine++)
        search.machines[machine].room =
            (struct price){mean_rate * FIRST_LEVEL, mean_rate * LOWEST_LEVEL};
    return search;
}

static void search_free(struct search *search)
{
    evidence_free(&search->evidence);
    traffic_free(&search->traffic);
    free(search->machines);
    free(search->shares);
    free(search->turns);
}

void improve_draft(const struct request *request, const struct demand *demand, struct draft *draft,
                   struct random *random)
{
    struct lists before = {0};
    draft_save(draft, &before);
    struct search search = search_new(request, demand, draft, random);
    anneal(&search);
    close_limits(&search);
    search_free(&search);

    if (!draft_keeps_limits(draft))
        mend(draft, demand, true);
    if (!draft_keeps_limits(draft)) {
        draft_load(draft, &before);
    }
    search = search_new(request, demand, draft, random);
    search.strict = true;
    search.moves.level = search.moves.lowest;
    if (request->rules.max_share == NO_LIMIT)
        sweep(&search, LAST_STEEPNESS, 0);
    search_free(&search);
    assert(draft_keeps_limits(draft));
    lists_free(&before);
}
