#include "place/workload/mend.h"

#include "common/base/random.h"
#include "common/cli/cli.h"
#include "place/workload/chain.h"
#include "place/workload/ranking.h"

#include <stdlib.h>

/* Packing is NP-hard, so the search for room ends after this much work for each item, plus a
 * tenth of a second's worth, or after this many random moves. */
enum { WORK_PER_ITEM = 100, WORK = 10000000, MAX_KICKS = 2000 };

#define ANY_ROOM (INT64_MIN + 1)

struct mending {
    struct draft *draft;
    const uint32_t *order;
    struct ranking all, added;
    struct chain_finder chains;
};

struct rated {
    const struct rules *rules;
    const float *rates;
};

static int by_size_and_rate(uint32_t left, uint32_t right, const void *context)
{
    const struct rated *items = context;
    if (size_of(items->rules, left) != size_of(items->rules, right))
        return size_of(items->rules, left) > size_of(items->rules, right) ? -1 : 1;
    return (items->rates[left] > items->rates[right]) - (items->rates[left] < items->rates[right]);
}

uint32_t *order_for_moving(const struct rules *rules, const float *rates)
{
    uint32_t *order = cli_allocate(rules->items, sizeof *order);
    for (uint32_t item = 0; item < rules->items; item++)
        order[item] = item;
    sort_ids_by(order, rules->items, by_size_and_rate, &(struct rated){rules, rates});
    return order;
}

static int64_t below_limit(const struct draft *draft, uint32_t machine)
{
    return (int64_t)draft->rooms[machine].limit - (int64_t)draft->rooms[machine].fill;
}

static int64_t below_cap(const struct draft *draft, uint32_t machine)
{
    return (int64_t)draft->rooms[machine].cap - (int64_t)draft->rooms[machine].fill;
}

/* Only an added machine is owed its share. */
static int64_t below_share(const struct draft *draft, uint32_t machine)
{
    const struct room *room = &draft->rooms[machine];
    return machine < draft->rules->first_added ? 0 : (int64_t)room->share - (int64_t)room->fill;
}

static struct mending mending_new(struct draft *draft, const uint32_t *order, room_function *room)
{
    return (struct mending){draft, order, ranking_new(draft, room),
                            ranking_new(draft, below_share)};
}

static void mending_free(struct mending *mending)
{
    ranking_free(&mending->all);
    ranking_free(&mending->added);
    chain_finder_free(&mending->chains);
}

static void move(struct mending *mending, uint32_t item, uint32_t from, uint32_t to)
{
    draft_move(mending->draft, item, from, to);
    ranking_update(&mending->all, from);
    ranking_update(&mending->all, to);
    ranking_update(&mending->added, from);
    ranking_update(&mending->added, to);
}

static void follow_chain(struct mending *mending, uint32_t last, bool backwards)
{
    for (struct step step; last != NO_ID; last = step.before) {
        step = mending->chains.steps[last];
        move(mending, step.item, backwards ? step.to : step.from, backwards ? step.from : step.to);
    }
}

/* A machine for the replica in focus, in a zone that has as few of the others as possible and
 * fewer than `crowd`. It may be too full. NO_ID if there is none. */
static uint32_t find_home(struct mending *mending, size_t crowd)
{
    struct focus *focus = &mending->draft->focus;
    uint32_t to = NO_ID;
    for (focus->crowd = 0; to == NO_ID && focus->crowd < crowd; focus->crowd++) {
        to = roomiest(&mending->all, ANY_ROOM, NO_ROOM);
        to = to != NO_ID ? to : roomiest(&mending->all, ANY_ROOM, GROUP_FULL);
    }
    return to;
}

/* Focuses on the replica that the item would miss least: one in its fullest zone, there one that is
 * over a cap, and then one on a full machine. Returns how many others its zone has, or -1 if every
 * replica is pinned. */
static int64_t focus_on_worst(struct draft *draft, uint32_t item)
{
    struct list replicas = draft_replicas(draft, item);
    int64_t worst_rank = -2;
    uint32_t worst = NO_ID;
    for (size_t k = 0; k < replicas.count; k++) {
        uint32_t machine = replicas.ids[k];
        draft_focus(draft, item, machine);
        int64_t rank = 2 * (int64_t)count_in_zone(draft, draft->rules->zones[machine]) +
                       is_over_cap(draft, item, machine);
        if (!draft->focus.pinned &&
            (rank > worst_rank ||
             (rank == worst_rank && below_limit(draft, machine) < below_limit(draft, worst)))) {
            worst_rank = rank;
            worst = machine;
        }
    }
    draft_focus(draft, item, worst);
    return worst_rank / 2;
}

void drop_misplaced(struct draft *draft)
{
    const struct rules *rules = draft->rules;
    for (uint32_t item = 0; item < rules->items; item++) {
        for (size_t k = draft_replicas(draft, item).count; k--;) {
            uint32_t machine = draft_replicas(draft, item).ids[k];
            if (machine >= rules->machines || is_banned(&rules->limits, item, machine))
                draft_move(draft, item, machine, NO_ID);
        }
        while (draft_replicas(draft, item).count > replicas_due(rules, item) &&
               focus_on_worst(draft, item) >= 0)
            draft_move(draft, item, draft->focus.from, NO_ID);
    }
    draft_update_caps(draft);
}

/* A move that makes the item's zones more even, if `evenly`, or else that gives it another zone.
 * Its `to` is NO_ID if there is none. */
static struct step find_spreading(struct mending *mending, uint32_t item, bool evenly)
{
    struct draft *draft = mending->draft;
    draft_focus(draft, item, NO_ID);
    int64_t crowd = draft->focus.fullest_zone > 1 ? focus_on_worst(draft, item) : 0;
    return (struct step){item, draft->focus.from,
                         crowd > 0 ? find_home(mending, evenly ? (size_t)crowd : 1) : NO_ID};
}

/* Gives the item its due of replicas and of zones, whatever that does to the machines. */
static void complete(struct mending *mending, uint32_t item, bool evenly)
{
    struct draft *draft = mending->draft;
    for (size_t count = draft_replicas(draft, item).count; count < replicas_due(draft->rules, item);
         count++) {
        draft_focus(draft, item, NO_ID);
        move(mending, item, NO_ID, find_home(mending, draft->focus.fullest_zone + 1));
    }
    for (struct step step; (step = find_spreading(mending, item, evenly)).to != NO_ID;)
        move(mending, item, step.from, step.to);
}

/* A machine of the start that may take the replica in focus back, or NO_ID. */
static uint32_t find_way_back(const struct draft *draft)
{
    struct list start = start_of(draft->rules, draft->focus.item);
    for (size_t k = 0; k < start.count; k++)
        if (may_hold(draft, start.ids[k]) == ALLOWED)
            return start.ids[k];
    return NO_ID;
}

/* The ways to take a replica off a machine that has too much, in the order in which they are tried.
 * A cap counts items, so the smallest go. Added machines must get their share anyway. Then go
 * the largest items that are within a machine's excess, and the smallest that ends it. */
enum way { OVER_CAP, TO_ADDED, WITHIN_EXCESS, ANY_SIZE, BY_CHAIN, WAYS };

static bool shed_replica(struct mending *mending, uint32_t item, uint32_t from, enum way way)
{
    struct draft *draft = mending->draft;
    int64_t size = (int64_t)size_of(draft->rules, item);
    if (way == BY_CHAIN) {
        uint32_t last = find_chain(&mending->chains, item, from);
        follow_chain(mending, last, false);
        return last != NO_ID;
    }
    if (way == OVER_CAP ? !is_over_cap(draft, item, from)
                        : way != ANY_SIZE && (!size || -below_limit(draft, from) < size))
        return false;
    draft_focus(draft, item, from);
    uint32_t to = mending->chains.free_only && !move_size(draft->rules, item, from)
                      ? find_way_back(draft)
                      : roomiest(way == TO_ADDED ? &mending->added : &mending->all, size, ALLOWED);
    if (to != NO_ID)
        move(mending, item, from, to);
    return to != NO_ID;
}

/* Returns whether anything moved. */
static bool shed(struct mending *mending)
{
    struct draft *draft = mending->draft;
    size_t items = draft->rules->items;
    bool moved = false;
    for (enum way way = 0; way < WAYS && !draft_fits(draft); way++) {
        bool smallest_first = draft->rules->sizes && way != TO_ADDED && way != WITHIN_EXCESS;
        if (way == BY_CHAIN)
            list_contents(&mending->chains);
        for (size_t i = 0; i < items && (way != BY_CHAIN || mending->chains.work_left > 0); i++) {
            uint32_t item = mending->order[smallest_first ? items - 1 - i : i];
            for (size_t k = draft_replicas(draft, item).count; k--;) {
                uint32_t from = draft_replicas(draft, item).ids[k];
                moved |= is_in_excess(draft, item, from) && shed_replica(mending, item, from, way);
            }
        }
    }
    return moved;
}

static void renew_work(struct mending *mending)
{
    mending->chains.work_left = WORK + WORK_PER_ITEM * (int64_t)mending->draft->rules->items;
}

/* Forces a replica that is in excess on some machine, which may be able to shed several for it. */
static void kick(struct mending *mending, struct random *random)
{
    struct draft *draft = mending->draft;
    const struct rules *rules = draft->rules;
    for (size_t tries = 0; tries < rules->items; tries++) {
        uint32_t item = random_below(random, rules->items);
        struct list replicas = draft_replicas(draft, item);
        uint32_t from = replicas.count ? replicas.ids[random_below(random, replicas.count)] : NO_ID;
        if (from == NO_ID || !is_in_excess(draft, item, from))
            continue;
        uint32_t to = random_below(random, rules->machines);
        draft_focus(draft, item, from);
        if (may_hold(draft, to) != FORBIDDEN) {
            move(mending, item, from, to);
            return;
        }
    }
}

/* A replica that has moved already can move again for nothing, so those are tried first. */
static void bring_within_limits(struct mending *mending, bool evenly, bool persist)
{
    struct draft *draft = mending->draft;
    struct chain_finder *chains = &mending->chains;
    for (int round = 0; round < 4; round += evenly ? 2 : 1) {
        chains->free_only = round < 2;
        draft->allows_uneven = round % 2;
        for (renew_work(mending); shed(mending) && chains->work_left > 0;)
            continue;
    }
    struct random random = random_start(0, 0);
    renew_work(mending);
    for (int kicks = 0; persist && kicks < MAX_KICKS && chains->work_left > 0 && !draft_fits(draft);
         kicks++) {
        kick(mending, &random);
        shed(mending);
    }
}

/* A later move can make an earlier one needless. Returns whether there was such a one. */
static bool undo_needless(struct mending *mending)
{
    struct draft *draft = mending->draft;
    uint64_t before = draft->moved;
    for (size_t i = 0; i < draft->rules->items; i++) {
        uint32_t item = mending->order[i];
        for (size_t k = draft_replicas(draft, item).count; k--;) {
            uint32_t from = draft_replicas(draft, item).ids[k];
            if (!move_size(draft->rules, item, from))
                continue;
            draft_focus(draft, item, from);
            uint32_t to = find_way_back(draft);
            if (to != NO_ID)
                move(mending, item, from, to);
        }
    }
    return draft->moved < before;
}

/* Makes the item's zones more even, if room and moves can be found for that. */
static bool try_spreading(struct mending *mending, uint32_t item)
{
    struct step step = find_spreading(mending, item, true);
    if (step.to == NO_ID)
        return false;
    move(mending, item, step.from, step.to);
    struct list others = list_at(&mending->chains.contents, step.to);
    uint32_t last = NO_ID;
    for (size_t i = 0; is_in_excess(mending->draft, item, step.to) && last == NO_ID &&
                       i < others.count && mending->chains.work_left > 0;
         i++)
        if (list_has(draft_replicas(mending->draft, others.ids[i]), step.to))
            last = find_chain(&mending->chains, others.ids[i], step.to);
    follow_chain(mending, last, false);
    if (draft_keeps_limits(mending->draft))
        return true;
    follow_chain(mending, last, true);
    move(mending, item, step.to, step.from);
    return false;
}

static void mend_once(struct draft *draft, const uint32_t *order, bool evenly, bool persist)
{
    const struct rules *rules = draft->rules;
    struct mending mending = mending_new(draft, order, below_limit);
    for (size_t i = 0; i < rules->items; i++)
        complete(&mending, order[i], evenly);
    mending.chains = chain_finder_new(draft);
    bring_within_limits(&mending, evenly, persist);
    while (undo_needless(&mending))
        continue;
    draft->allows_uneven = false;

    if (!evenly && draft_keeps_limits(draft)) {
        renew_work(&mending);
        list_contents(&mending.chains);
        for (size_t i = rules->items; i--;)
            while (try_spreading(&mending, order[i]))
                continue;
    }
    mending_free(&mending);
}

/* With few replicas, to lie in as many zones as possible is to be even. */
static bool may_be_uneven(const struct rules *rules)
{
    for (size_t item = 0; item < rules->items; item++)
        if (replicas_due(rules, item) > rules->zone_count + 1)
            return true;
    return false;
}

void mend(struct draft *draft, const uint32_t *order, bool persist)
{
    struct lists before = {0};
    if (may_be_uneven(draft->rules))
        draft_save(draft, &before);
    mend_once(draft, order, true, persist);
    if (before.count && !draft_keeps_limits(draft)) {
        draft_load(draft, &before);
        mend_once(draft, order, false, persist);
    }
    lists_free(&before);
}

/* A fill, scaled to a machine of the mean capacity. */
static double level_of(const struct draft *draft, uint32_t machine, uint64_t fill)
{
    const struct rules *rules = draft->rules;
    return (double)fill * ((double)draft->total_capacity /
                           ((double)rules->machines * (double)capacity_of(rules, machine)));
}

/* Takes the item off machines that stay at or above `level` without it. */
static void even_out_item(struct mending *mending, uint32_t item, uint64_t level, bool relieve)
{
    struct draft *draft = mending->draft;
    const struct rules *rules = draft->rules;
    uint64_t size = size_of(rules, item);
    for (size_t k = draft_replicas(draft, item).count; size && k--;) {
        uint32_t from = draft_replicas(draft, item).ids[k];
        uint64_t fill = draft->rooms[from].fill;
        if (level_of(draft, from, fill - size) < (double)level ||
            draft->moved - move_size(rules, item, from) + size > draft->max_moved)
            continue;
        draft_focus(draft, item, from);
        uint32_t to = roomiest(&mending->added, (int64_t)size, ALLOWED);
        if (to != NO_ID &&
            level_of(draft, to, draft->rooms[to].fill + size) >= level_of(draft, from, fill))
            to = NO_ID;
        if (to == NO_ID && relieve && below_cap(draft, from) < 0)
            to = roomiest(&mending->all, (int64_t)size, ALLOWED);
        if (to != NO_ID)
            move(mending, item, from, to);
    }
}

static bool is_lopsided(const struct draft *draft, bool relieve)
{
    for (uint32_t machine = 0; machine < draft->rules->machines; machine++)
        if ((relieve && below_cap(draft, machine) < 0) || below_share(draft, machine) > 0)
            return true;
    return false;
}

void even_out(struct draft *draft, const uint32_t *order, bool relieve)
{
    const struct rules *rules = draft->rules;
    uint64_t level = 0;
    for (uint32_t machine = 0; machine < rules->machines; machine++)
        level = MAX(level, (uint64_t)level_of(draft, machine, draft->rooms[machine].fill));

    struct mending mending = mending_new(draft, order, below_cap);
    while (level > draft->due / MAX(rules->machines, 1) / 2 && draft->moved < draft->max_moved &&
           is_lopsided(draft, relieve)) {
        level -= level / 64 + 1;
        for (size_t i = 0; i < rules->items; i++)
            even_out_item(&mending, order[i], level, relieve);
    }
    mending_free(&mending);
}
