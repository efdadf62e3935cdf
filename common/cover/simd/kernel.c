/* The techniques, compiled for the instruction set that lanes.h picks. */
#include "common/cover/simd/item_masks.h"
#include "common/cover/simd/leave_out.h"
#include "common/cover/simd/machine_masks.h"
#include "common/cover/simd/subsets.h"
#include "common/cover/simd/take_or_ban.h"
#include "common/cover/simd/walk.h"

/* Among more items than this, nearly every machine is shared. */
enum { MANY_ITEMS = 3 * MASK_BITS };

/* An unshared replica covers nothing else, so any shared one of its item can stand in for it. */
static void shuffle_core(struct core *core)
{
    uint64_t *masks = core->items, once = 0, twice = 0, trading[SHUFFLE_STAGES];
    const size_t count = core->count;
    end_masks(masks, count);
    for (size_t i = 0; i < MIN(vectors_for(count) * LANES, MANY_ITEMS); i++) {
        twice |= once & masks[i];
        once |= masks[i];
    }
    twice = count > MANY_ITEMS ? UINT64_MAX : twice;
    UNROLLED
    for (size_t stage = 0; stage < SHUFFLE_STAGES; stage++)
        trading[stage] = traders(core->key, stage);
    lanes machines = {0};
    for (lanes *item = (lanes *)masks; item < (lanes *)masks + vectors_for(count); item++) {
        lanes shuffled = prefer(*item, spread(twice));
        UNROLLED
        for (size_t stage = 0; stage < SHUFFLE_STAGES; stage++)
            shuffled = TRADED(shuffled, trading[stage], stage);
        machines |= *item = shuffled;
    }
    core->size = count_bits(core->machines = union_of(machines));
    size_t density = 0;
    for (size_t i = 0; count > FEW_ITEMS && i < count; i++)
        density += density_of(count_bits(masks[i]));
    core->density = density;
}

const struct kernel KERNEL = {
    .name = KERNEL_NAME,
    .greedy_on_machine_masks = greedy_on_machine_masks,
    .greedy_on_long_masks = greedy_on_long_masks,
    .greedy_on_item_masks = greedy_on_item_masks,
    .subsets_of_cluster = subsets_of_cluster,
    .subsets_of_shared = subsets_of_shared,
    .forced_machines = forced_machines,
    .dominant_machines = dominant_machines,
    .shuffle_core = shuffle_core,
    .subsets = subsets_of_core,
    .walk = walk,
    .leave_out = leave_out,
    .take_or_ban = take_or_ban,
};
