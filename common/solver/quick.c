/* The quick way for a problem of any size. Only machines that hold two or more open items matter.
 * An item with none of them costs a machine of its own, and one that has a single one can do with
 * that. Once so few are left that each can have a bit, the search on masks takes over.
 *
 * A tally's size counts the machine's open items. Its bonus says that it is taken, or is its
 * index among the shared ones plus one.
 */
#include "common/solver/solver.h"

#include <assert.h>

/* The most items that go to the search on masks. */
enum { QUICK_ITEMS = 128 };

/* A longer search gains from a good cover to beat, and must not use up the work for finding one. */
enum { SEARCH_TICKS = 400 * TICKS_PER_UNIT, ITEM_TICKS = 150 };

/* The open items, by their indexes, and in the workspace's `holders` their shared machines. */
struct open_items {
    const struct problem *problem;
    struct workspace *workspace;
    uint32_t *indexes;
    size_t count, shared;
};

static struct list replicas_at(const struct open_items *open, size_t i)
{
    return open->problem->items[open->indexes[i]].replicas;
}

static void count_items(struct open_items *open)
{
    struct tally *tallies = open->workspace->tallies;
    uint32_t *holders = open->workspace->holders;
    size_t shared = 0;
    for (size_t i = 0; i < open->count; i++) {
        struct list replicas = replicas_at(open, i);
        for (size_t r = 0; r < replicas.count; r++) {
            assert(!tallies[replicas.ids[r]].bonus);
            shared += ++tallies[holders[shared] = replicas.ids[r]].size == 2;
        }
    }
    open->shared = shared;
}

/* Takes the forced machines, drops their items, and leaves all sizes zero. */
static void take_forced_machines(struct open_items *open, struct cover *cover)
{
    struct tally *tallies = open->workspace->tallies;
    size_t span = cover->span, kept = 0;
    for (size_t i = 0; i < open->count; i++) {
        struct list replicas = replicas_at(open, i);
        uint64_t lot = item_rank(open->problem->key, open->problem->items[open->indexes[i]].salt);
        uint64_t shared = 0, best = replicas.ids[scale(lot, replicas.count)];
        for (size_t r = 0; r < replicas.count; r++) {
            bool is_shared = tallies[replicas.ids[r]].size > 1;
            shared += is_shared;
            best = choose(is_shared, replicas.ids[r], best);
        }
        cover->machines[span] = (uint32_t)best;
        span += (shared < 2) & !tallies[best].bonus;
        tallies[best].bonus |= shared < 2;
    }
    for (size_t i = 0; i < open->count; i++) {
        struct list replicas = replicas_at(open, i);
        uint32_t covered = 0;
        for (size_t r = 0; r < replicas.count; r++) {
            covered |= tallies[replicas.ids[r]].bonus;
            tallies[replicas.ids[r]].size = 0;
        }
        open->indexes[kept] = open->indexes[i];
        kept += !covered;
    }
    for (; cover->span < span; cover->span++)
        tallies[cover->machines[cover->span]].bonus = 0;
    open->count = kept;
}

/* Sorts the items, so that the search sees nothing of the order in which they came. */
static bool cover_masks(uint64_t *items, size_t count, struct work *work, struct mask_cover *best)
{
    sort_words(items, count);
    charge(work, ITEM_TICKS * count);
    struct work share = lend(work, MIN(work->left / 4, SEARCH_TICKS));
    struct attempt attempt = attempt_start(&share, share.left / 4);
    bool complete = search_masks(items, count, &attempt, 1, best);
    take_back(work, share);
    return complete;
}

/* The shared machines get their bits in a random order. */
static bool cover_open_items(const struct open_items *open, struct kernel_at_hand kernel,
                             struct work *work, struct cover *cover)
{
    struct tally *tallies = open->workspace->tallies;
    uint32_t *shared = open->workspace->holders, order[64];
    uint64_t items[SEARCH_LEVELS * QUICK_ITEMS];
    sort_ids(shared, open->shared);
    random_order(open->problem->key, order, open->shared);
    uint64_t bits[64 + 1] = {0};
    for (uint32_t i = 0; i < open->shared; i++)
        bits[tallies[shared[i]].bonus = i + 1] = bit(order[i]);
    size_t count = 0;
    for (size_t i = 0; i < open->count; i++) {
        struct list replicas = replicas_at(open, i);
        uint64_t mask = 0;
        for (size_t r = 0; r < replicas.count; r++)
            mask |= bits[tallies[replicas.ids[r]].bonus];
        if (mask)
            items[count++] = mask;
        else
            cover->machines[cover->span++] = top_merit(open->problem->key, replicas);
    }
    struct mask_cover best = {0, open->shared + 1, kernel};
    if (!cover_masks(items, count, work, &best))
        return false;
    for (size_t i = 0; i < open->shared; i++) {
        cover->machines[cover->span] = shared[i];
        cover->span += best.mask >> order[i] & 1;
    }
    return true;
}

/* Rounds that gain little are not repeated, so they take linear time together. A short query has
 * had its rounds in the kernel. */
bool solve_quickly(const struct problem *problem, struct workspace *workspace,
                   struct kernel_at_hand kernel, struct work *work, struct cover *cover)
{
    struct open_items open = {problem, workspace, workspace->counts, problem->count};
    for (uint32_t i = 0; i < open.count; i++)
        open.indexes[i] = i;
    cover->span = 0;
    for (bool gains = open.count > MASK_BITS; gains && open.count;) {
        size_t before = open.count;
        count_items(&open);
        take_forced_machines(&open, cover);
        gains = open.count < before - before / 16;
    }
    if (open.count > QUICK_ITEMS)
        return false;
    count_items(&open);
    bool proven = open.shared <= MASK_BITS && cover_open_items(&open, kernel, work, cover);
    for (size_t i = 0; i < open.count; i++)
        for (size_t r = 0; r < replicas_at(&open, i).count; r++)
            workspace->tallies[replicas_at(&open, i).ids[r]] = (struct tally){0};
    cover->bound = cover->span;
    return proven;
}
