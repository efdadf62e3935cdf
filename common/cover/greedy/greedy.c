/* The textbook greedy, with the paper's `sets_of_size`: for each size, a list of the machines that
 * hold that many uncovered items. */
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

void better_greedy(const struct problem *problem, const struct item *others, size_t other_count,
                   struct workspace *workspace, struct cover *cover)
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
    unlink_items(workspace, holder_count);
}

void ngreedy(const struct problem *problem, struct workspace *workspace, struct cover *cover)
{
    better_greedy(problem, NULL, 0, workspace, cover);
}
