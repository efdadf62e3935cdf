/* The textbook greedy, with the paper's `sets_of_size`: for each size, a list of the machines that
 * hold that many uncovered items. And pruning, on the same lists. */
#include "common/cover/greedy/greedy.h"

#include <string.h>

/* The higher wins a tie: the bonus counts first, then chance. */
static uint64_t merit(const struct problem *problem, const struct tally *tallies, uint32_t machine)
{
    uint64_t bonus = MIN(tallies[machine].bonus, UINT64_MAX >> MERIT_BITS);
    return bonus << MERIT_BITS | machine_merit(problem->key, machine);
}

static void file_by_size(struct tally *tallies, uint32_t *sets_of_size, uint32_t machine)
{
    uint32_t *head = &sets_of_size[tallies[machine].size];
    tallies[machine].next = *head;
    *head = machine + 1;
}

static void take(const struct problem *problem, struct workspace *workspace, uint32_t machine)
{
    uint32_t *covered = workspace->counts;
    for (uint32_t at = workspace->tallies[machine].links; at; at = workspace->links[at].next) {
        uint32_t item = workspace->links[at].item;
        if (covered[item])
            continue;
        covered[item] = true;
        struct list replicas = problem->items[item].replicas;
        for (size_t i = 0; i < replicas.count; i++)
            workspace->tallies[replicas.ids[i]].size--;
    }
}

/* Takes the machines of this size, the best first. One that has shrunk moves to its new list only
 * here, which spares a move for each item that it lost. */
static void take_size(const struct problem *problem, struct workspace *workspace, uint32_t size,
                      struct cover *cover)
{
    struct tally *tallies = workspace->tallies;
    size_t count = 0;
    for (uint32_t next = workspace->heads[size]; next; next = tallies[next - 1].next)
        workspace->ranked[count++] = merit(problem, tallies, next - 1);
    sort_words(workspace->ranked, count);
    while (count--) {
        uint32_t machine = machine_of_merit(workspace->ranked[count]);
        if (tallies[machine].size == size)
            take(problem, workspace, cover->machines[cover->span++] = machine);
        else
            file_by_size(tallies, workspace->heads, machine);
    }
}

static uint32_t best_replica(const struct problem *problem, const struct tally *tallies,
                             struct list replicas)
{
    uint64_t best = 0;
    for (size_t i = 0; i < replicas.count; i++) {
        uint64_t own = merit(problem, tallies, replicas.ids[i]);
        best = MAX(best, own);
    }
    return machine_of_merit(best);
}

/* Leaves the items linked, and returns how many holders they have. */
static size_t link_and_take(const struct problem *problem, const struct item *others,
                            size_t other_count, struct workspace *workspace, struct cover *cover)
{
    struct tally *tallies = workspace->tallies;
    uint32_t *sets_of_size = workspace->heads, *covered = workspace->counts, largest = 0;
    memset(sets_of_size, 0, (problem->count + 1) * sizeof *sets_of_size);
    memset(covered, 0, problem->count * sizeof *covered);

    size_t holder_count = link_items(problem, workspace);
    for (size_t i = 0; i < holder_count; i++) {
        file_by_size(tallies, sets_of_size, workspace->holders[i]);
        largest = MAX(largest, tallies[workspace->holders[i]].size);
    }
    for (size_t other = 0; other < other_count; other++) {
        for (size_t i = 0; i < others[other].replicas.count; i++) {
            struct tally *tally = &tallies[others[other].replicas.ids[i]];
            tally->bonus += tally->size > 0;
        }
    }

    cover->span = 0;
    for (uint32_t size = largest; size > 1; size--)
        take_size(problem, workspace, size, cover);

    /* The items that are left share no machine. */
    for (size_t item = 0; item < problem->count; item++)
        if (!covered[item])
            cover->machines[cover->span++] =
                best_replica(problem, tallies, problem->items[item].replicas);
    return holder_count;
}

/* From here on, the workspace's `counts` has how many machines of the cover hold each item. */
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
static void drop_spare(const struct problem *problem, struct workspace *workspace,
                       struct cover *cover)
{
    uint64_t *spare = workspace->spare;
    size_t count = 0, kept = 0;
    memset(workspace->counts, 0, problem->count * sizeof *workspace->counts);
    for (size_t i = 0; i < cover->span; i++)
        count_machine(workspace, cover->machines[i], 1);
    for (size_t i = 0; i < cover->span; i++) {
        uint32_t machine = cover->machines[i];
        if (!is_spare(workspace, machine))
            cover->machines[kept++] = machine;
        else if (workspace->tallies[machine].links)
            spare[count++] =
                items_on(workspace, machine) << MERIT_BITS | machine_merit(problem->key, machine);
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

void better_greedy(const struct problem *problem, const struct item *others, size_t other_count,
                   struct workspace *workspace, struct cover *cover)
{
    unlink_items(workspace, link_and_take(problem, others, other_count, workspace, cover));
}

void ngreedy(const struct problem *problem, struct workspace *workspace, struct cover *cover)
{
    better_greedy(problem, NULL, 0, workspace, cover);
}

void pruned_greedy(const struct problem *problem, struct workspace *workspace, struct cover *cover)
{
    size_t holders = link_and_take(problem, NULL, 0, workspace, cover);
    drop_spare(problem, workspace, cover);
    unlink_items(workspace, holders);
}

void prune(const struct problem *problem, struct workspace *workspace, struct cover *cover)
{
    size_t holders = link_items(problem, workspace);
    drop_spare(problem, workspace, cover);
    unlink_items(workspace, holders);
}
