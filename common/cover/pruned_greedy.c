/* Greedy and pruning for queries of any length. Greedy makes the same choices as ngreedy, but looks
 * only at the machines that hold two or more items, and ranks them once.
 *
 * The workspace's `counts` has how many machines of the cover hold each item. */
#include "common/cover/cover.h"

#include <string.h>

static void count_machine(struct workspace *workspace, uint32_t machine, int change)
{
    const struct link *links = workspace->links;
    for (uint32_t at = workspace->tallies[machine].links; at; at = links[at].next)
        workspace->counts[links[at].item] += (uint32_t)change;
}

static bool is_spare(const struct workspace *workspace, uint32_t machine)
{
    const struct link *links = workspace->links;
    for (uint32_t at = workspace->tallies[machine].links; at; at = links[at].next)
        if (workspace->counts[links[at].item] == 1)
            return false;
    return true;
}

static uint64_t items_on(const struct workspace *workspace, uint32_t machine)
{
    uint64_t count = 0;
    for (uint32_t at = workspace->tallies[machine].links; at; at = workspace->links[at].next)
        count++;
    return MIN(count, UINT64_MAX >> MERIT_BITS);
}

/* Of the spare machines, the one that holds the fewest items goes first: it is the least likely to
 * make another one spare by staying. A machine that is needed stays needed. */
static void drop_spare_machines(uint64_t key, struct workspace *workspace, struct cover *cover)
{
    uint64_t *spare = workspace->spare;
    size_t count = 0, kept = 0;
    for (size_t i = 0; i < cover->span; i++) {
        uint32_t machine = cover->machines[i];
        if (!is_spare(workspace, machine))
            cover->machines[kept++] = machine;
        else if (workspace->tallies[machine].links)
            spare[count++] =
                items_on(workspace, machine) << MERIT_BITS | machine_merit(key, machine);
    }
    sort_words(spare, count);
    for (size_t i = 0; i < count; i++) {
        uint32_t machine = machine_of_merit(spare[i]);
        if (is_spare(workspace, machine))
            count_machine(workspace, machine, -1);
        else
            cover->machines[kept++] = machine;
    }
    cover->span = kept;
}

void prune(const struct problem *problem, struct workspace *workspace, struct cover *cover)
{
    size_t holders = link_items(problem, workspace);
    memset(workspace->counts, 0, problem->count * sizeof *workspace->counts);
    for (size_t i = 0; i < cover->span; i++)
        count_machine(workspace, cover->machines[i], 1);
    drop_spare_machines(problem->key, workspace, cover);
    unlink_items(workspace, holders);
}

static size_t bucket_of(uint64_t merit, size_t buckets)
{
    return scale(~merit << (64 - MERIT_BITS), buckets);
}

/* Lists in `ranked` the merits of the machines that hold two or more items, the best first. They
 * are spread evenly, so dealing them into buckets leaves little for the insertion sort. */
static size_t rank_shared(const struct problem *problem, struct workspace *workspace,
                          size_t holders)
{
    uint64_t *merits = workspace->spare, *ranked = workspace->ranked;
    uint32_t *starts = workspace->heads;
    size_t count = 0;
    for (size_t i = 0; i < holders; i++)
        count += workspace->tallies[merits[count] = workspace->holders[i]].size > 1;
    const size_t buckets = MIN(2 * count, problem->count);
    memset(starts, 0, (buckets + 1) * sizeof *starts);
    for (size_t i = 0; i < count; i++) {
        merits[i] = machine_merit(problem->key, (uint32_t)merits[i]);
        starts[bucket_of(merits[i], buckets) + 1]++;
    }
    for (uint32_t b = 0, sum = 0; b < buckets; b++)
        starts[b] = sum += starts[b];
    for (size_t i = 0; i < count; i++)
        ranked[starts[bucket_of(merits[i], buckets)]++] = merits[i];
    for (size_t i = 1; i < count; i++) { /* mends most of the disorder, without branches */
        uint64_t before = ranked[i - 1], merit = ranked[i];
        ranked[i - 1] = MAX(before, merit);
        ranked[i] = MIN(before, merit);
    }
    for (size_t i = 1; i < count; i++) {
        uint64_t merit = ranked[i];
        size_t at = i;
        for (; at && ranked[at - 1] < merit; at--)
            ranked[at] = ranked[at - 1];
        ranked[at] = merit;
    }
    return count;
}

/* Sets aside the items that it newly covers first, so that no branch depends on which they are. */
static void take(const struct problem *problem, struct workspace *workspace, uint32_t machine)
{
    const struct link *links = workspace->links;
    struct tally *tallies = workspace->tallies;
    uint32_t *covered = workspace->heads, *counts = workspace->counts;
    size_t count = 0;
    const size_t size = tallies[machine].size;
    for (uint32_t at = tallies[machine].links; at; at = links[at].next) {
        covered[count] = links[at].item;
        count += !counts[links[at].item]++;
    }
    for (size_t i = 0; i < size; i++) {
        struct list replicas = problem->items[covered[i]].replicas;
#pragma GCC unroll 3
        for (size_t r = 0; r < replicas.count; r++)
            tallies[replicas.ids[r]].size--;
    }
}

/* Takes the machines that still hold `size` open items, the best first. Leaves in `ranked` those
 * that held two or more when it passed them, and returns the most that one of them held. */
static uint32_t take_size(const struct problem *problem, struct workspace *workspace, uint32_t size,
                          size_t *count, struct cover *cover)
{
    const struct tally *tallies = workspace->tallies;
    uint64_t *ranked = workspace->ranked, *kept = ranked;
    uint32_t next = 0;
    for (const uint64_t *end = ranked + *count; ranked < end; ranked++) {
        uint32_t machine = machine_of_merit(*kept = *ranked), own = tallies[machine].size;
        if (own == size) {
            take(problem, workspace, cover->machines[cover->span++] = machine);
        } else {
            kept += own > 1;
            next = MAX(next, own);
        }
    }
    *count = (size_t)(kept - workspace->ranked);
    return next;
}

void pruned_greedy(const struct problem *problem, struct workspace *workspace, struct cover *cover)
{
    size_t holders = link_items(problem, workspace);
    size_t shared = rank_shared(problem, workspace, holders);
    memset(workspace->counts, 0, problem->count * sizeof *workspace->counts);
    cover->span = 0;
    for (uint32_t size = UINT32_MAX; size > 1;)
        size = take_size(problem, workspace, size, &shared, cover);

    size_t chosen = cover->span, open = 0;
    for (uint32_t item = 0; item < problem->count; item++) {
        workspace->heads[open] = item;
        open += !workspace->counts[item];
    }
    for (size_t i = 0; i < open; i++)
        cover->machines[chosen + i] =
            top_merit(problem->key, problem->items[workspace->heads[i]].replicas);
    for (size_t i = 0; i < open; i++)
        count_machine(workspace, cover->machines[chosen + i], 1);

    /* Each of those last machines has an item of its own. */
    drop_spare_machines(problem->key, workspace, cover);
    memmove(cover->machines + cover->span, cover->machines + chosen,
            open * sizeof *cover->machines);
    cover->span += open;
    unlink_items(workspace, holders);
}
