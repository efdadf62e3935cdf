/* The routers that do not look for a small cover. A tally's size marks a machine as taken. */
#include "common/base/bits.h"
#include "common/base/limits.h"
#include "common/cover/greedy/greedy.h"

static void take(struct workspace *workspace, struct cover *cover, uint32_t machine)
{
    cover->machines[cover->span] = machine;
    cover->span += !workspace->tallies[machine].size;
    workspace->tallies[machine].size = 1;
}

static void clear_marks(struct workspace *workspace, const struct cover *cover)
{
    for (size_t i = 0; i < cover->span; i++)
        workspace->tallies[cover->machines[i]].size = 0;
}

static uint32_t random_replica(const struct problem *problem, const struct item *item)
{
    return top_replica(problem->key, item->salt, item->replicas);
}

/* A machine adds an item exactly when it is the first of that item's replicas to answer. */
void baseline(const struct problem *problem, struct workspace *workspace, struct cover *cover)
{
    cover->span = 0;
    for (size_t item = 0; item < problem->count; item++)
        take(workspace, cover, top_replica(problem->key, 0, problem->items[item].replicas));
    clear_marks(workspace, cover);
}

/* The last machine to count is the one that the slowest item waits for. */
void baseline_all(const struct problem *problem, struct workspace *workspace, struct cover *cover)
{
    const struct item *end = problem->items + problem->count;
    uint64_t last = UINT64_MAX;
    for (const struct item *item = problem->items; item < end; item++) {
        uint32_t first = top_replica(problem->key, 0, item->replicas);
        last = MIN(last, replica_rank(problem->key, 0, first));
    }
    cover->span = 0;
    for (const struct item *item = problem->items; item < end; item++)
        for (size_t r = 0; r < item->replicas.count; r++)
            if (replica_rank(problem->key, 0, item->replicas.ids[r]) >= last)
                take(workspace, cover, item->replicas.ids[r]);
    clear_marks(workspace, cover);
}

/* The items come up in a random order, and those that are covered by then are passed over. */
void better_baseline(const struct problem *problem, struct workspace *workspace,
                     struct cover *cover)
{
    uint64_t *order = workspace->ranked, index_bits = bit(bit_length(MAX_ITEMS)) - 1;
    for (size_t item = 0; item < problem->count; item++)
        order[item] = (item_rank(problem->key, problem->items[item].salt) & ~index_bits) | item;
    sort_words(order, problem->count);

    cover->span = 0;
    for (size_t turn = 0; turn < problem->count; turn++) {
        const struct item *item = &problem->items[order[turn] & index_bits];
        uint32_t taken = 0;
        for (size_t i = 0; i < item->replicas.count; i++)
            taken |= workspace->tallies[item->replicas.ids[i]].size;
        if (!taken)
            take(workspace, cover, random_replica(problem, item));
    }
    clear_marks(workspace, cover);
}

void any_replica(const struct problem *problem, struct workspace *workspace, struct cover *cover)
{
    cover->span = 0;
    for (size_t item = 0; item < problem->count; item++)
        take(workspace, cover, random_replica(problem, &problem->items[item]));
    clear_marks(workspace, cover);
}
