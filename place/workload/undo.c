#include "place/workload/undo.h"

#include "common/base/bits.h"
#include "common/cli/cli.h"
#include "place/workload/free_machines.h"

#include <stdlib.h>

/* A move that has saved this many machines more than it has cost is not in doubt. */
enum { CLEAR_GAIN = 12 };

/* An item is audited again when one of its queries has changed, or one in this many. */
enum { MENTIONS_PER_CHANGE = 64 };

/* The moves that are left stay after this much work, plus this much for each mention. */
enum { WORK = 100000000, WORK_PER_MENTION = 200 };

struct move {
    uint32_t item, from, to; /* `from` is NO_ID for a spare replica */
};

struct audit {
    const struct demand *demand;
    struct draft *draft;
    struct cover_finder finder;
    uint8_t *spans;  /* of each query; 0 if it is not known */
    uint64_t *masks; /* for each item: its machines modulo 64, which rule out most others */

    /* For each item: how many of its queries may change before its next audit. */
    uint32_t *changes_left;

    struct move *undone;
    size_t undone_count;
};

static void apply(struct draft *draft, uint32_t item, uint32_t from, uint32_t to)
{
    draft_move(draft, item, from, to);
    if (from == NO_ID || to == NO_ID)
        draft_update_caps(draft);
}

static void update_mask(struct audit *audit, uint32_t item)
{
    struct list replicas = draft_replicas(audit->draft, item);
    audit->masks[item] = bits_of(replicas.ids, replicas.count);
}

static void change(struct audit *audit, uint32_t item, uint32_t from, uint32_t to)
{
    apply(audit->draft, item, from, to);
    update_mask(audit, item);
    struct list mentions = list_at(&audit->demand->mentions, item);
    audit->changes_left[item] = 0;
    for (size_t i = 0; i < mentions.count; i++) {
        struct list query = list_at(&audit->demand->queries, mentions.ids[i]);
        audit->spans[mentions.ids[i]] = 0;
        for (size_t j = 0; j < query.count; j++)
            audit->changes_left[query.ids[j]] -= audit->changes_left[query.ids[j]] > 0;
    }
}

/* Only where it holds another item of the query can a machine save anything. */
static bool has_company(const struct audit *audit, size_t q, uint32_t item, uint32_t machine)
{
    struct list query = list_at(&audit->demand->queries, q);
    for (size_t i = 0; i < query.count; i++)
        if (audit->masks[query.ids[i]] & bit(machine) && query.ids[i] != item &&
            list_has(draft_replicas(audit->draft, query.ids[i]), machine))
            return true;
    return false;
}

/* How many more machines the query would need without the move: -1, 0 or 1. */
static int saving(struct audit *audit, size_t q, struct move move)
{
    struct list query = list_at(&audit->demand->queries, q);
    if (!audit->spans[q])
        audit->spans[q] = (uint8_t)smallest_span(&audit->finder, query, query.count);
    draft_move(audit->draft, move.item, move.to, move.from);
    size_t without = smallest_span(&audit->finder, query, audit->spans[q] + 1U);
    draft_move(audit->draft, move.item, move.from, move.to);
    return (without > audit->spans[q]) - (without < audit->spans[q]);
}

/* Stops as soon as the queries that are left could not take the gain away. */
static bool gains(struct audit *audit, struct move move)
{
    struct list mentions = list_at(&audit->demand->mentions, move.item);
    size_t saved = 0, lost = 0, at_risk = 0;
    audit->finder.work += 8 * mentions.count;
    for (size_t i = 0; i < mentions.count; i++)
        at_risk += has_company(audit, mentions.ids[i], move.item, move.from);
    for (size_t i = 0; i < mentions.count && saved <= lost + MIN(at_risk, lost + CLEAR_GAIN); i++) {
        bool risky = has_company(audit, mentions.ids[i], move.item, move.from);
        if (risky || has_company(audit, mentions.ids[i], move.item, move.to)) {
            int saves = saving(audit, mentions.ids[i], move);
            saved += saves > 0;
            lost += saves < 0;
        }
        at_risk -= risky;
    }
    return saved > lost;
}

/* What stands in the way of taking the move back. To drop a replica lowers every machine's cap. */
static enum verdict may_undo(struct draft *draft, struct move move)
{
    draft_focus(draft, move.item, move.to);
    if (move.from != NO_ID)
        return may_hold(draft, move.from);
    if (!may_drop(draft))
        return FORBIDDEN;
    apply(draft, move.item, move.to, NO_ID);
    bool fits = draft_fits(draft);
    apply(draft, move.item, NO_ID, move.to);
    return fits ? ALLOWED : NO_ROOM;
}

/* Undoes at most one move of the item. */
static void audit_item(struct audit *audit, uint32_t item, bool overfill)
{
    struct draft *draft = audit->draft;
    struct list start = list_at(draft->rules->start, item);
    uint64_t size = size_of(draft->rules, item);
    bool blocked = false;

    /* Each trial puts the replica at the end of the list. */
    for (size_t k = draft_replicas(draft, item).count; k--;) {
        uint32_t to = draft_replicas(draft, item).ids[k];
        for (size_t j = 0; j <= start.count && !list_has(start, to); j++) {
            struct move move = {item, j < start.count ? start.ids[j] : NO_ID, to};
            enum verdict verdict = may_undo(draft, move);
            if (verdict == FORBIDDEN)
                continue;
            if (draft->rooms[to].fill - size < draft->rooms[to].floor ||
                (verdict != ALLOWED && !overfill)) {
                blocked = true;
            } else if (!gains(audit, move)) {
                change(audit, item, to, move.from);
                audit->undone[audit->undone_count++] = move;
                return;
            }
        }
    }
    audit->changes_left[item] =
        blocked ? 0 : 1 + (uint32_t)(times_seen(audit->demand, item) / MENTIONS_PER_CHANGE);
}

/* Makes those moves again that were needed for room. At worst that is all of them. */
static void redo_needed(struct audit *audit)
{
    struct draft *draft = audit->draft;
    for (bool stuck = false; !draft_fits(draft);) {
        size_t count = audit->undone_count;
        for (size_t i = count; i--;) {
            struct move move = audit->undone[i];
            if (move.from == NO_ID ? stuck && !draft_fits(draft)
                                   : is_in_excess(draft, move.item, move.from)) {
                change(audit, move.item, move.from, move.to);
                audit->undone[i] = audit->undone[--audit->undone_count];
            }
        }
        stuck = count == audit->undone_count;
    }
}

void undo_gainless_moves(const struct demand *demand, struct draft *draft, bool keep_named)
{
    struct audit audit = {
        .demand = demand,
        .draft = draft,
        .finder = cover_finder_new(draft, NULL),
        .spans = cli_allocate(demand->queries.count, sizeof *audit.spans),
        .changes_left = cli_allocate(demand->items, sizeof *audit.changes_left),
        .masks = cli_allocate(demand->items, sizeof *audit.masks),
        .undone = cli_allocate(demand->items, sizeof *audit.undone),
    };
    for (uint32_t item = 0; item < demand->items; item++)
        update_mask(&audit, item);

    uint64_t max_work = WORK + WORK_PER_MENTION * demand->queries.total;

    /* Moves can block each other's way back, so machines may overfill while that pays. */
    for (bool overfill = true, again = true; again;) {
        audit.undone_count = 0;
        for (uint32_t item = 0; item < demand->items && audit.finder.work < max_work; item++)
            if (!audit.changes_left[item] && !(keep_named && demand->loads[item] > 0))
                audit_item(&audit, item, overfill);
        cli_progress("steps of checking the moves", audit.finder.work, 0);
        size_t tried = audit.undone_count;
        redo_needed(&audit);
        again = overfill || audit.undone_count;
        overfill &= audit.undone_count > tried / 8;
    }
    cover_finder_free(&audit.finder);
    free(audit.spans);
    free(audit.changes_left);
    free(audit.masks);
    free(audit.undone);
}
