#include "common/cover/greedy/workspace.h"

#include "common/base/array.h"

#include <stdlib.h>

bool workspace_start(struct workspace *workspace, size_t machines)
{
    workspace->tallies = calloc(machines + 1, sizeof *workspace->tallies);
    return workspace->tallies;
}

bool workspace_reserve(struct workspace *workspace, size_t items, size_t replicas)
{
    return replicas < UINT32_MAX &&
           RESERVE(workspace->links, workspace->links_capacity, replicas + 1) &&
           RESERVE(workspace->holders, workspace->holders_capacity, replicas + 1) &&
           RESERVE(workspace->ranked, workspace->ranked_capacity, replicas + 1) &&
           RESERVE(workspace->spare, workspace->spare_capacity, replicas + 1) &&
           RESERVE(workspace->counts, workspace->counts_capacity, items + 1) &&
           RESERVE(workspace->heads, workspace->heads_capacity, items + 1);
}

void workspace_free(struct workspace *workspace)
{
    free(workspace->tallies);
    free(workspace->links);
    free(workspace->holders);
    free(workspace->ranked);
    free(workspace->spare);
    free(workspace->counts);
    free(workspace->heads);
    *workspace = (struct workspace){0};
}

size_t link_items(const struct problem *problem, struct workspace *workspace)
{
    struct link *links = workspace->links;
    uint32_t *holders = workspace->holders, used = 0;
    size_t holder_count = 0;
    for (uint32_t item = 0; item < problem->count; item++) {
        struct list replicas = problem->items[item].replicas;
        for (size_t i = 0; i < replicas.count; i++) {
            struct tally *tally = &workspace->tallies[replicas.ids[i]];
            holders[holder_count] = replicas.ids[i];
            holder_count += !tally->size++;
            links[++used] = (struct link){item, tally->links};
            tally->links = used;
        }
    }
    return holder_count;
}

void unlink_items(struct workspace *workspace, size_t holder_count)
{
    for (size_t i = 0; i < holder_count; i++)
        workspace->tallies[workspace->holders[i]] = (struct tally){0};
}
