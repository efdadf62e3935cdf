/* The methods, compiled for the instruction set that lanes.h picks. */
#include "common/kernel/machine_masks.h"

const struct kernel KERNEL = {
    KERNEL_NAME,
    .machine_masks = {machine_greedy, machine_pruned_greedy, machine_prune, machine_smallest},
    .item_masks = {item_greedy, item_pruned_greedy, item_prune, item_smallest},
    .subsets = try_subsets,
    .cover_few_masks = cover_few_masks,
};
