#include "place/workload/undo.h"

#include "common/base/bits.h"
#include "common/cli/cli.h"
#include "place/workload/offers.h"

#include <stdlib.h>

/* A move that has saved this many machines more than it has cost is not in doubt. */
enum { CLEAR_GAIN = 12 };

struct move {
    uint32_t item, from, to; /* `from` is NO_ID for a spare replica */
};

struct audit {
    const struct demand *demand;
    struct draft *draft;
    struct offer_finder finder;
    uint8_t *spans; /* of each query; 0 if it is not known */
    bool *cleared;  /* for each item: its moves gain, and nothing in its queries has changed */
    struct move *undone;
    size_t undone_count;
};

static void apply(struct draft *draft, uint32_t item, uint32_t from, uint32_t to)
{
    if (from != NO_ID)
        draft_remove(draft, item, from);
    if (to != NO_ID)
        draft_add(draft, item, to);
    draft_update_max_fill(draft);
}

static void change(struct audit *audit, uint32_t item, uint32_t from, uint32_t to)
{
    apply(audit->draft, item, from, to);
    struct list mentions = list_at(&audit->demand->mentions, item);
    audit->cleared[item] = false;
    for (size_t i = 0; i < mentions.count; i++) {
        struct list query = list_at(&audit->demand->queries, mentions.ids[i]);
        audit->spans[mentions.ids[i]] = 0;
        for (size_t j = 0; j < query.count; j++)
            audit->cleared[query.ids[j]] = false;
    }
}

static bool gains(struct audit *audit, struct move move)
{
    struct list mentions = list_at(&audit->demand->mentions, move.item);
    int64_t saved = 0, lost = 0;
    for (size_t i = 0; i < mentions.count && saved < 2 * lost + CLEAR_GAIN; i++) {
        struct list query = list_at(&audit->demand->queries, mentions.ids[i]);
        uint8_t *span = &audit->spans[mentions.ids[i]];
        if (!*span)
            *span = (uint8_t)smallest_span(&audit->finder, query);
        apply(audit->draft, move.item, move.to, move.from);
        size_t without = smallest_span(&audit->finder, query);
        apply(audit->draft, move.item, move.from, move.to);
        saved += without > *span;
        lost += without < *span;
    }
    return saved > lost;
}

static bool zones_let_undo(struct draft *draft, struct move move)
{
    const struct rules *rules = draft->rules;
    size_t others = draft_replicas(draft, move.item).count - 1;
    draft_focus(draft, move.item, move.to);
    if (move.from == NO_ID)
        return others >= replicas_due(rules, move.item) &&
               draft->zones_held >= MIN(others, rules->zone_count);
    return move.from < rules->machines && zones_allow(draft, move.from);
}

static bool limits_let_undo(struct draft *draft, struct move move)
{
    if (move.from != NO_ID)
        return has_room(draft, move.from, size_of(draft->rules, move.item));
    apply(draft, move.item, move.to, NO_ID);
    bool kept = first_overfull(draft) == NO_ID;
    apply(draft, move.item, NO_ID, move.to);
    return kept;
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
            if (!zones_let_undo(draft, move))
                continue;
            if (draft->fills[to] - size < draft->min_fills[to] ||
                !(overfill || limits_let_undo(draft, move))) {
                blocked = true;
            } else if (!gains(audit, move)) {
                change(audit, item, to, move.from);
                audit->undone[audit->undone_count++] = move;
                return;
            }
        }
    }
    audit->cleared[item] = !blocked;
}

/* Makes those moves again that were needed for room. At worst that is all of them. */
static void redo_needed(struct audit *audit)
{
    struct draft *draft = audit->draft;
    for (bool stuck = false; first_overfull(draft) != NO_ID;) {
        size_t count = audit->undone_count;
        for (size_t i = count; i--;) {
            struct move move = audit->undone[i];
            if (move.from == NO_ID ? stuck && first_overfull(draft) != NO_ID
                                   : is_overfull(draft, move.from)) {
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
        .finder = offer_finder_new(draft, NULL),
        .spans = cli_allocate(demand->queries.count, sizeof *audit.spans),
        .cleared = cli_allocate(demand->items, sizeof *audit.cleared),
        .undone = cli_allocate(demand->items, sizeof *audit.undone),
    };

    /* Moves can block each other's way back, so the first rounds let machines overfill. */
    for (unsigned round = 0; round <= 3 || audit.undone_count; round++) {
        audit.undone_count = 0;
        for (uint32_t item = 0; item < demand->items; item++)
            if (!audit.cleared[item] && !(keep_named && demand->loads[item] > 0))
                audit_item(&audit, item, round < 3);
        redo_needed(&audit);
    }
    offer_finder_free(&audit.finder);
    free(audit.spans);
    free(audit.cleared);
    free(audit.undone);
}
