#include "place/workload/mend.h"

#include "common/cli/cli.h"
#include "place/workload/chain.h"

#include <stdlib.h>

/* Packing is NP-hard, so the search for room ends after this much work for each item, plus a
 * tenth of a second's worth, or after this many random moves. */
enum { WORK_PER_ITEM = 200, WORK = 20000000, MAX_KICKS = 2000 };

struct mending {
    struct draft *draft;
    const struct demand *demand;
    uint32_t *order; /* the items, largest first, and then rarest first */
};

static int by_size_and_rate(const void *a, const void *b, void *context)
{
    const struct mending *mending = context;
    const struct rules *rules = mending->draft->rules;
    const float *rates = mending->demand->rates;
    uint32_t left = *(const uint32_t *)a, right = *(const uint32_t *)b;
    if (size_of(rules, left) != size_of(rules, right))
        return size_of(rules, left) > size_of(rules, right) ? -1 : 1;
    if (rates[left] != rates[right])
        return rates[left] < rates[right] ? -1 : 1;
    return (left > right) - (left < right);
}

static struct mending mending_new(struct draft *draft, const struct demand *demand)
{
    struct mending mending = {draft, demand, cli_allocate(demand->items, sizeof(uint32_t))};
    for (uint32_t item = 0; item < demand->items; item++)
        mending.order[item] = item;
    qsort_r(mending.order, demand->items, sizeof *mending.order, by_size_and_rate, &mending);
    return mending;
}

static int64_t room_on(const struct draft *draft, uint32_t machine)
{
    return (int64_t)fill_limit(draft, machine) - (int64_t)draft->fills[machine];
}

/* The machine with most room that the zones allow for the replica on `from`, among those where it
 * counts at most `max_size` against the moves. NO_ID if there is none. */
static uint32_t roomiest(struct draft *draft, uint32_t item, uint32_t from, uint64_t max_size)
{
    uint32_t best = NO_ID;
    draft_focus(draft, item, from);
    for (uint32_t to = 0; to < draft->rules->machines; to++)
        if (to != from && (best == NO_ID || room_on(draft, to) > room_on(draft, best)) &&
            zones_allow(draft, to) && move_size(draft->rules, item, to) <= max_size)
            best = to;
    return best;
}

static uint64_t fair_share(const struct draft *draft)
{
    return (draft->due + draft->rules->machines / 2) / draft->rules->machines;
}

/* The emptiest machine from `first` on that could take the replica and hold at most `max_fill`. */
static uint32_t emptiest(struct draft *draft, uint32_t item, uint32_t from, uint32_t first,
                         uint64_t max_fill, uint64_t max_moved)
{
    const struct rules *rules = draft->rules;
    uint64_t moved = draft->moved - move_size(rules, item, from);
    uint32_t best = NO_ID;
    draft_focus(draft, item, from);
    for (uint32_t to = first; to < rules->machines; to++)
        if (draft->fills[to] + size_of(rules, item) <= max_fill &&
            (best == NO_ID || draft->fills[to] < draft->fills[best]) && zones_allow(draft, to) &&
            moved + move_size(rules, item, to) <= max_moved)
            best = to;
    return best;
}

/* Of the replicas that share a zone, the one whose machine has least room. */
static uint32_t most_crowded(struct draft *draft, uint32_t item)
{
    struct list replicas = draft_replicas(draft, item);
    uint32_t worst = NO_ID;
    for (size_t k = 0; k < replicas.count; k++) {
        uint32_t machine = replicas.ids[k];
        draft_focus(draft, item, machine);
        if (draft->zone_marks[draft->rules->zones[machine]] == draft->mark &&
            (worst == NO_ID || room_on(draft, machine) < room_on(draft, worst)))
            worst = machine;
    }
    return worst;
}

/* Removes replicas until putting the missing ones in new zones would satisfy the rules. */
static void remove_misplaced(struct draft *draft, uint32_t item)
{
    const struct rules *rules = draft->rules;
    for (size_t k = draft_replicas(draft, item).count; k--;)
        if (draft_replicas(draft, item).ids[k] >= rules->machines)
            draft_remove(draft, item, draft_replicas(draft, item).ids[k]);

    draft_focus(draft, item, NO_ID);
    size_t due = replicas_due(rules, item);
    size_t zones_lacking = MIN(due, rules->zone_count) - draft->zones_held;
    while (due - draft_replicas(draft, item).count < zones_lacking)
        draft_remove(draft, item, most_crowded(draft, item));
}

static void replace_misplaced(const struct mending *mending)
{
    struct draft *draft = mending->draft;
    for (size_t i = 0; i < draft->rules->items; i++)
        remove_misplaced(draft, mending->order[i]);
    for (size_t i = 0; i < draft->rules->items; i++) {
        uint32_t item = mending->order[i];
        while (draft_replicas(draft, item).count < replicas_due(draft->rules, item))
            draft_add(draft, item, roomiest(draft, item, NO_ID, UNLIMITED));
    }
}

/* Moves replicas of the item from overfull machines to where there is room. One that is larger
 * than the excess moves only if it may `overshoot`. */
static void shed_item(struct draft *draft, uint32_t item, bool free_only, bool overshoot)
{
    uint64_t size = size_of(draft->rules, item);
    for (size_t k = draft_replicas(draft, item).count; size && k--;) {
        uint32_t from = draft_replicas(draft, item).ids[k];
        if (-room_on(draft, from) < (overshoot ? 1 : (int64_t)size))
            continue;
        uint64_t max_size = free_only ? move_size(draft->rules, item, from) : size;
        uint32_t to = roomiest(draft, item, from, max_size);
        if (to != NO_ID && has_room(draft, to, size))
            draft_move(draft, item, from, to);
    }
}

/* Added machines must get their share anyway, so they are the first to take what others shed. */
static void shed_to_added(struct draft *draft, uint32_t item)
{
    uint64_t size = size_of(draft->rules, item);
    for (size_t k = draft_replicas(draft, item).count; size && k--;) {
        uint32_t from = draft_replicas(draft, item).ids[k], to = NO_ID;
        if (-room_on(draft, from) >= (int64_t)size)
            to = emptiest(draft, item, from, (uint32_t)draft->rules->first_added, fair_share(draft),
                          UNLIMITED);
        if (to != NO_ID)
            draft_move(draft, item, from, to);
    }
}

/* Each machine sheds the largest items that are within its excess, then the smallest that ends it,
 * and what is left by chains. */
static void shed(const struct mending *mending, struct chain_finder *chains)
{
    struct draft *draft = mending->draft;
    for (size_t i = 0; !chains->free_only && i < draft->rules->items; i++)
        shed_to_added(draft, mending->order[i]);
    for (size_t i = 0; i < draft->rules->items; i++)
        shed_item(draft, mending->order[i], chains->free_only, false);
    for (size_t i = draft->rules->items; i--;)
        shed_item(draft, mending->order[i], chains->free_only, true);
    for (uint32_t machine = 0; machine < draft->rules->machines; machine++)
        while (chains->work_left > 0 && is_overfull(draft, machine) &&
               relieve_by_chain(chains, machine))
            ;
}

/* Forces an item of an overfull machine on another, which may be able to shed several for it. */
static void kick(struct chain_finder *chains, struct random *random)
{
    struct draft *draft = chains->draft;
    uint32_t from = first_overfull(draft), to = random_below(random, draft->rules->machines);
    if (relieve_by_chain(chains, from))
        return;
    struct list items = list_at(&chains->contents, from);
    uint32_t item = items.ids[random_below(random, items.count)];
    draft_focus(draft, item, from);
    if (zones_allow(draft, to))
        draft_move(draft, item, from, to);
}

/* A later move can make an earlier one needless. */
static bool undo_needless(struct draft *draft, uint32_t item)
{
    for (size_t k = 0; k < draft_replicas(draft, item).count; k++) {
        uint32_t from = draft_replicas(draft, item).ids[k];
        uint32_t to = move_size(draft->rules, item, from) ? roomiest(draft, item, from, 0) : NO_ID;
        if (to != NO_ID && has_room(draft, to, size_of(draft->rules, item))) {
            draft_move(draft, item, from, to);
            return true;
        }
    }
    return false;
}

bool mend(struct draft *draft, const struct demand *demand, bool persist)
{
    struct mending mending = mending_new(draft, demand);
    struct chain_finder chains = chain_finder_new(draft);
    struct random random = random_start(0, 0);
    replace_misplaced(&mending);

    /* A replica that has moved already can move again for nothing, so those are tried first. */
    for (int round = 0; round < 2 + (persist ? MAX_KICKS : 0); round++) {
        if (round <= 2)
            chains.work_left = WORK + WORK_PER_ITEM * (int64_t)demand->items;
        if (first_overfull(draft) == NO_ID || chains.work_left <= 0)
            break;
        if (round >= 2)
            kick(&chains, &random);
        chains.free_only = round == 0;
        shed(&mending, &chains);
    }
    for (bool undone = true; undone;) {
        undone = false;
        for (size_t i = 0; i < demand->items; i++)
            undone |= undo_needless(draft, mending.order[i]);
    }
    chain_finder_free(&chains);
    free(mending.order);
    return first_overfull(draft) == NO_ID;
}

/* Takes the item off machines that stay at or above `level` without it. */
static void even_out_item(struct draft *draft, uint32_t item, uint64_t level, bool relieve)
{
    const struct rules *rules = draft->rules;
    uint64_t size = size_of(rules, item), fair = fair_share(draft);
    for (size_t k = draft_replicas(draft, item).count; size && k--;) {
        uint32_t from = draft_replicas(draft, item).ids[k], to = NO_ID;
        uint64_t fill = draft->fills[from];
        if (fill - size < level)
            continue;
        if (rules->first_added < rules->machines)
            to = emptiest(draft, item, from, (uint32_t)rules->first_added, MIN(fair, fill - 1),
                          draft->max_moved);
        if (to == NO_ID && relieve && fill > draft->max_fill)
            to = emptiest(draft, item, from, 0, draft->max_fill, draft->max_moved);
        if (to != NO_ID)
            draft_move(draft, item, from, to);
    }
}

static bool is_uneven(const struct draft *draft, bool relieve)
{
    for (size_t machine = 0; machine < draft->rules->machines; machine++)
        if ((relieve && draft->fills[machine] > draft->max_fill) ||
            (machine >= draft->rules->first_added && draft->fills[machine] < fair_share(draft)))
            return true;
    return false;
}

void even_out(struct draft *draft, const struct demand *demand, bool relieve)
{
    const struct rules *rules = draft->rules;
    uint64_t level = 0;
    for (size_t machine = 0; machine < rules->machines; machine++)
        level = MAX(level, draft->fills[machine]);

    struct mending mending = mending_new(draft, demand);
    while (level > fair_share(draft) / 2 && draft->moved < draft->max_moved &&
           is_uneven(draft, relieve)) {
        level -= level / 64 + 1;
        for (size_t i = 0; i < rules->items; i++)
            even_out_item(draft, mending.order[i], level, relieve);
    }
    free(mending.order);
}
