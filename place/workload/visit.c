#include "place/workload/visit.h"

#include <math.h>

enum {
    RANDOM_CANDIDATES = 6, /* machines that a visit tries beside those of the evidence */
    MAX_MOVES = 4,         /* replicas that a visit tries to move, and to add */
};

/* The best of several machines draws about this much of the noise, so doing without gets as much.
 */
static const float NOISE_OF_BEST_CHOICE = 0.8F;

/* Scarce moves go to those that look best, and where hot items keep all items company, many look
 * good by chance. So a limit on moves multiplies the prior weight, by this much for each of those
 * odds. */
static const float SELECTION_BIAS = 4;

struct visitor visitor_new(const struct request *request, const struct demand *demand,
                           struct draft *draft, struct random *random)
{
    float bias = draft->max_moved == UNLIMITED ? 0 : SELECTION_BIAS * demand->chance_odds;
    return (struct visitor){
        .demand = demand,
        .draft = draft,
        .random = random,
        .evidence = evidence_new(demand, draft, random),
        .traffic = traffic_new(demand, draft->rules->machines),
        .costs = costs_new(request, demand, draft),
        .prior_weight = demand->prior_weight * (1 + bias),
    };
}

void visitor_free(struct visitor *visitor)
{
    evidence_free(&visitor->evidence);
    traffic_free(&visitor->traffic);
    costs_free(&visitor->costs);
}

static float random_fraction(struct random *random)
{
    return (float)(random_word(random) >> 40) * 0x1p-24F;
}

/* Once the search is strict, only a return to the start may overfill a machine, and only while too
 * much has moved. */
static bool may_enter(const struct visitor *visitor, uint32_t item, uint32_t from, uint32_t to)
{
    const struct draft *draft = visitor->draft;
    enum verdict verdict = may_hold(draft, to);
    if (!visitor->strict || verdict > NO_ROOM)
        return verdict <= NO_ROOM;
    uint64_t before = draft->moved + move_size(draft->rules, item, from);
    uint64_t after = draft->moved + move_size(draft->rules, item, to);
    if (before > draft->max_moved && after < before)
        return true;
    return verdict == ALLOWED && after <= MAX(before, draft->max_moved);
}

/* What the item gains by doing without the replica that was on `from`. */
static double profit_of_none(const struct visitor *visitor, uint32_t item, uint32_t from)
{
    const struct draft *draft = visitor->draft;
    if (from != NO_ID && !may_drop(draft))
        return -INFINITY;

    /* To drop a replica lowers the limit on every machine, so a strict search does so only if it
     * must. */
    bool affordable = draft->stored + size_of(draft->rules, item) <= draft->max_stored;
    if (visitor->strict && affordable && from != NO_ID)
        return -INFINITY;
    if (visitor->strict && !affordable && from == NO_ID)
        return INFINITY;
    return cost_of_spare(&visitor->costs, item);
}

/* For one more replica of the item, in place of that on `from`. Either may be NO_ID. */
static uint32_t best_machine(struct visitor *visitor, uint32_t item, uint32_t from)
{
    const struct rules *rules = visitor->draft->rules;
    struct list others = draft_replicas(visitor->draft, item);
    float rate = visitor->demand->rates[item],
          trust = trust_in(visitor->demand, item, visitor->prior_weight);
    float smoothing = (float)replicas_due(rules, item) / (float)(others.count + 1);
    double move_cost = rules->start ? cost_of_move(&visitor->costs, item) : 0;

    /* A count varies by about its square root, so this stirs hot and rare items alike. */
    float noise = visitor->noise * sqrtf(rate * MAX(trust, 0.1F));
    double best_profit = profit_of_none(visitor, item, from) + noise * NOISE_OF_BEST_CHOICE;
    uint32_t best = best_profit == -INFINITY ? from : NO_ID;
    for (size_t i = 0; i < visitor->evidence.listed_count; i++) {
        uint32_t to = visitor->evidence.listed[i];
        if (to != from && !may_enter(visitor, item, from, to))
            continue;
        float saving = trust * own_saving(&visitor->evidence.candidates[to], smoothing) +
                       (1 - trust) * general_saving(&visitor->traffic, item, others, to);
        double profit = rate * saving - (move_size(rules, item, to) ? move_cost : 0);
        if (profit + noise > best_profit)
            profit -= cost_on_machine(&visitor->costs, item, to);
        if (profit + noise > best_profit)
            profit += noise * random_fraction(visitor->random);
        if (profit > best_profit) {
            best_profit = profit;
            best = to;
        }
    }
    visitor->evidence.work += visitor->evidence.listed_count * (others.count + 1) / 2;
    return best;
}

/* Moves the item's replica on `from`, drops it, or adds one if `from` is NO_ID. Returns whether
 * anything changed. */
static bool reconsider(struct visitor *visitor, uint32_t item, uint32_t from)
{
    struct draft *draft = visitor->draft;
    size_t replicas = draft_replicas(draft, item).count + (from == NO_ID);
    if (from != NO_ID) {
        draft_move(draft, item, from, NO_ID);
        visitor->evidence.candidates[from].holds = false;
        costs_count(&visitor->costs, item, replicas, from, -1);
    }
    uint32_t to = from;
    if (from == NO_ID || draft->rooms[from].fill >= draft->rooms[from].floor) {
        draft_focus(draft, item, from);
        evidence_weigh(&visitor->evidence);
        to = best_machine(visitor, item, from);
    }
    if (to != NO_ID) {
        draft_move(draft, item, NO_ID, to);
        visitor->evidence.candidates[to].holds = true;
        costs_count(&visitor->costs, item, replicas, to, 1);
    }
    if ((from == NO_ID) != (to == NO_ID))
        draft_update_caps(draft);
    return to != from;
}

void visit_item(struct visitor *visitor, uint32_t item)
{
    struct draft *draft = visitor->draft;
    const struct rules *rules = draft->rules;
    size_t count = draft_replicas(draft, item).count;
    if (!count)
        return;
    evidence_gather(&visitor->evidence, item);
    for (size_t i = 0; i < RANDOM_CANDIDATES; i++)
        evidence_list(&visitor->evidence, random_below(visitor->random, rules->machines));
    for (size_t k = 0; k < start_of(rules, item).count; k++)
        if (start_of(rules, item).ids[k] < rules->machines)
            evidence_list(&visitor->evidence, start_of(rules, item).ids[k]);

    /* A replica goes to the end of the list when it has had its turn. */
    bool changed = false;
    for (size_t i = 0; i < MIN(count, MAX_MOVES); i++)
        changed |= reconsider(visitor, item, draft_replicas(draft, item).ids[0]);
    for (size_t i = 0; rules->spare > 0 && i < MAX_MOVES && reconsider(visitor, item, NO_ID); i++)
        changed = true;
    if (changed)
        evidence_outdate(&visitor->evidence, item);
}
