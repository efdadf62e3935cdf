/* Mirrored replica groups: the machines of a group all hold the same items. Machines that do not
 * make up a whole group hold nothing. */
#include "place/strategy/strategy.h"

#include "common/base/random.h"
#include "common/cli/cli.h"

void place_groups(const struct request *request, struct lists *replicas)
{
    size_t size = request->rules.replicas;
    size_t groups = request->rules.machines / size, idle = request->rules.machines % size;
    if (idle)
        cli_note("%zu groups of %zu leave %zu of the machines empty", groups, size, idle);
    for (size_t item = 0; item < request->rules.items; item++) {
        size_t group = scale(item_key(request, item), groups);
        uint32_t *machines = lists_extend(replicas, size);
        for (size_t i = 0; i < size; i++)
            machines[i] = (uint32_t)(group * size + i);
    }
}
