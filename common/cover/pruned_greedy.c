/* Greedy and pruning on an index of each machine's items, for queries of any length. Greedy makes
 * the same choices as ngreedy.
 *
 * A tally's `links` and `next` are where the machine's items start and end in `holders`. */
#include "common/cover/cover.h"

#include <string.h>

static struct list items_on(const struct workspace *workspace, uint32_t machine)
{
    struct tally tally = workspace->tallies[machine];
    return (struct list){workspace->holders + tally.links, tally.next - tally.links};
}

/* Lists in `ranked` the machines that hold an item, and returns their number. */
static size_t index_items(const struct problem *problem, struct workspace *workspace)
{
    struct tally *tallies = workspace->tallies;
    uint64_t *machines = workspace->ranked;
    size_t count = 0;
    for (size_t item = 0; item < problem->count; item++) {
        struct list replicas = problem->items[item].replicas;
        for (size_t r = 0; r < replicas.count; r++) {
            machines[count] = replicas.ids[r];
            count += !tallies[replicas.ids[r]].size++;
        }
    }
    for (uint32_t i = 0, used = 0; i < count; i++) {
        struct tally *tally = &tallies[machines[i]];
        tally->links = tally->next = used;
        used += tally->size;
    }
    for (uint32_t item = 0; item < problem->count; item++) {
        struct list replicas = problem->items[item].replicas;
        for (size_t r = 0; r < replicas.count; r++)
            workspace->holders[tallies[replicas.ids[r]].next++] = item;
    }
    memset(workspace->counts, 0, problem->count * sizeof *workspace->counts);
    return count;
}

static void clear_index(struct workspace *workspace, size_t count)
{
    for (size_t i = 0; i < count; i++)
        workspace->tallies[machine_of_merit(workspace->ranked[i])] = (struct tally){0};
}

/* `counts` has how many machines of the cover hold each item. */
static void count_machine(struct workspace *workspace, uint32_t machine, int change)
{
    struct list items = items_on(workspace, machine);
    for (size_t i = 0; i < items.count; i++)
        workspace->counts[items.ids[i]] += (uint32_t)change;
}

static bool is_spare(const struct workspace *workspace, uint32_t machine)
{
    struct list items = items_on(workspace, machine);
    for (size_t i = 0; i < items.count; i++)
        if (workspace->counts[items.ids[i]] == 1)
            return false;
    return true;
}

/* Of the spare machines, the one that holds the fewest items goes first: it is the least likely to
 * make another one spare by staying. A machine that is needed stays needed. */
static void drop_spare_machines(uint64_t key, struct workspace *workspace, struct cover *cover)
{
    uint64_t *spare = workspace->spare;
    size_t count = 0, kept = 0;
    for (size_t i = 0; i < cover->span; i++) {
        uint32_t machine = cover->machines[i];
        uint64_t size = MIN(items_on(workspace, machine).count, UINT64_MAX >> MERIT_BITS);
        if (!is_spare(workspace, machine))
            cover->machines[kept++] = machine;
        else if (size)
            spare[count++] = size << MERIT_BITS | machine_merit(key, machine);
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
    size_t count = index_items(problem, workspace);
    for (size_t i = 0; i < cover->span; i++)
        count_machine(workspace, cover->machines[i], 1);
    drop_spare_machines(problem->key, workspace, cover);
    clear_index(workspace, count);
}

/* Sets aside the items that it newly covers first, so that no branch depends on which they are. */
static void take(const struct problem *problem, struct workspace *workspace, uint32_t machine)
{
    struct list items = items_on(workspace, machine);
    uint32_t *covered = workspace->heads;
    size_t count = 0;
    for (size_t i = 0; i < items.count; i++) {
        covered[count] = items.ids[i];
        count += !workspace->counts[items.ids[i]]++;
    }
    for (size_t i = 0; i < count; i++) {
        struct list replicas = problem->items[covered[i]].replicas;
        for (size_t r = 0; r < replicas.count; r++)
            workspace->tallies[replicas.ids[r]].size--;
    }
}

/* Takes the machines that still hold `size` open items, the best first. Leaves in `shared` those
 * that held two or more when it passed them, and returns the most that one of them held. */
static uint32_t take_size(const struct problem *problem, struct workspace *workspace, uint32_t size,
                          size_t *shared_count, struct cover *cover)
{
    const struct tally *tallies = workspace->tallies;
    uint64_t *shared = workspace->spare, *fullest = shared + *shared_count;
    size_t count = 0, kept = 0;
    uint32_t next = 0;
    for (size_t i = 0; i < *shared_count; i++) {
        uint64_t merit = fullest[count] = shared[kept] = shared[i];
        uint32_t own = tallies[machine_of_merit(merit)].size;
        count += own == size;
        kept += own > 1;
        next = MAX(next, MIN(own, size - 1));
    }
    sort_words(fullest, count);
    while (count--)
        if (tallies[machine_of_merit(fullest[count])].size == size)
            take(problem, workspace,
                 cover->machines[cover->span++] = machine_of_merit(fullest[count]));
    *shared_count = kept;
    return next;
}

void pruned_greedy(const struct problem *problem, struct workspace *workspace, struct cover *cover)
{
    size_t count = index_items(problem, workspace), shared = 0;
    for (size_t i = 0; i < count; i++) {
        workspace->spare[shared] = workspace->ranked[i];
        shared += workspace->tallies[workspace->ranked[i]].size > 1;
    }
    for (size_t i = 0; i < shared; i++)
        workspace->spare[i] = machine_merit(problem->key, (uint32_t)workspace->spare[i]);

    cover->span = 0;
    for (uint32_t size = UINT32_MAX; size > 1;)
        size = take_size(problem, workspace, size, &shared, cover);
    size_t chosen = cover->span, open = 0;
    for (uint32_t item = 0; item < problem->count; item++) {
        workspace->heads[open] = item;
        open += !workspace->counts[item];
    }
    for (size_t i = 0; i < open; i++) {
        struct list replicas = problem->items[workspace->heads[i]].replicas;
        count_machine(workspace, cover->machines[chosen + i] = top_merit(problem->key, replicas),
                      1);
    }

    /* Each of those last machines has an item of its own. */
    drop_spare_machines(problem->key, workspace, cover);
    memmove(cover->machines + cover->span, cover->machines + chosen,
            open * sizeof *cover->machines);
    cover->span += open;
    clear_index(workspace, count);
}
