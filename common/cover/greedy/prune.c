/* Pruning on lists. The workspace's `counts` has how many machines of the cover hold each item. */
#include "common/cover/greedy/greedy.h"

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

void pruned_greedy(const struct problem *problem, struct workspace *workspace, struct cover *cover)
{
    ngreedy(problem, workspace, cover);
    prune(problem, workspace, cover);
}
