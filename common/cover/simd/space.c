#include "common/cover/simd/space.h"

#include <stdlib.h>
#include <string.h>

static void list_subsets(struct kernel_space *space)
{
    memset(space->meeting, 0, sizeof space->meeting);
    size_t index = 0;
    for (uint32_t size = 0; size <= LOW_MACHINES; size++)
        for (uint32_t subset = 0; subset < LOW_SUBSETS; subset++)
            if (count_bits(subset) == size) {
                space->size_at[index] = (uint8_t)size;
                space->subset_at[index++] = (uint8_t)subset;
            }
    space->size_at[LOW_SUBSETS] = UINT8_MAX;
    for (index = 0; index < LOW_SUBSETS; index++)
        for (uint32_t rest = space->subset_at[index]; rest; rest &= rest - 1)
            space->meeting[rest & -rest][index / 64] |= bit(index);
    for (uint32_t subset = 1; subset < LOW_SUBSETS; subset++)
        space->meeting[subset] =
            space->meeting[subset & -subset] | space->meeting[subset & (subset - 1)];
}

/* Most of it is never touched, unless a long query needs it. */
struct kernel_space *kernel_space_new(size_t machines)
{
    struct kernel_space *space = aligned_alloc(_Alignof(struct kernel_space), sizeof *space);
    if (!space)
        return NULL;
    space->machines = machines;
    space->marks = calloc(machines + 1, sizeof *space->marks);
    space->lots = calloc(machines + 1, sizeof *space->lots);
    if (!space->marks || !space->lots) {
        kernel_space_free(space);
        return NULL;
    }
    for (size_t machine = 0; machine < machines; machine++)
        space->lots[machine] = draw(0, machine) << LOT_SHIFT | bit(MACHINE_BITS) | machine;
    list_subsets(space);
    return space;
}

uint64_t *kernel_words(struct kernel_space *space)
{
    return space->marks;
}

void kernel_space_free(struct kernel_space *space)
{
    if (!space)
        return;
    free(space->marks);
    free(space->lots);
    free(space);
}
