#include "place/workload/ranking.h"

#include "common/cli/cli.h"

#include <stdlib.h>

static void play(struct ranked *nodes, size_t node)
{
    struct ranked left = nodes[2 * node], right = nodes[2 * node + 1];
    nodes[node] =
        (struct ranked){MAX(left.room, right.room), left.zone == right.zone ? left.zone : NO_ID};
}

struct ranking ranking_new(const struct draft *draft, room_function *room)
{
    const struct rules *rules = draft->rules;
    size_t count = rules->machines;
    struct ranking ranking = {draft, room, cli_allocate(2 * count, sizeof *ranking.nodes),
                              cli_allocate(count, sizeof *ranking.leaves)};
    uint64_t *keys = cli_allocate(count, sizeof *keys);
    for (size_t machine = 0; machine < count; machine++)
        keys[machine] = (uint64_t)rules->zones[machine] << 32 | machine;
    sort_words(keys, count);
    for (size_t i = 0; i < count; i++) {
        uint32_t machine = (uint32_t)keys[i];
        ranking.leaves[machine] = count + i;
        ranking.nodes[count + i] =
            (struct ranked){room(draft, machine), rules->zones[machine], machine};
    }
    for (size_t node = count - 1; node; node--)
        play(ranking.nodes, node);
    free(keys);
    return ranking;
}

void ranking_free(struct ranking *ranking)
{
    free(ranking->nodes);
    free(ranking->leaves);
}

void ranking_update(struct ranking *ranking, uint32_t machine)
{
    if (machine >= ranking->draft->rules->machines)
        return;
    size_t node = ranking->leaves[machine];
    ranking->nodes[node].room = ranking->room(ranking->draft, machine);
    while (node /= 2)
        play(ranking->nodes, node);
}

uint32_t roomiest(const struct ranking *ranking, int64_t least, enum verdict worst)
{
    const struct draft *draft = ranking->draft;
    const struct ranked *nodes = ranking->nodes;
    uint32_t best = NO_ID;
    size_t stack[64] = {1};
    for (size_t depth = !draft->focus.pinned; depth;) {
        size_t at = stack[--depth];
        struct ranked node = nodes[at];
        if (node.room < least ||
            (node.zone != NO_ID && count_in_zone(draft, node.zone) > draft->focus.crowd))
            continue;
        if (at < draft->rules->machines) {
            size_t better = 2 * at + (nodes[2 * at + 1].room > nodes[2 * at].room);
            stack[depth++] = better ^ 1;
            stack[depth++] = better;
        } else if (may_hold(draft, node.machine) <= worst) {
            best = node.machine;
            least = node.room + 1;
        }
    }
    return best;
}
