/* The even split of a problem's items among a cover, by the flow of assignment.c. */
#include "common/solver/assignment.h"
#include "common/solver/state.h"

#include <assert.h>

bool split_evenly(struct solver *solver, const struct problem *problem, struct list cover,
                  uint32_t *places)
{
    assert(are_clear(problem, solver->marks));
    struct arena *arena = &solver->arena;
    struct instance instance;
    struct assignment assignment;
    struct work work = {0};
    arena_clear(arena);
    size_t *firsts = ALLOCATE(arena, size_t, problem->count), reads = 0;
    if (!firsts || !instance_of(problem, KEEP_TWINS, solver->marks, arena, &instance))
        return false;
    for (size_t item = 0; item < problem->count; item++) {
        firsts[item] = reads;
        reads += 1 + problem->items[item].extra;
    }
    if (!assignment_start(&assignment, &instance, reads / MAX(cover.count, 1), arena, &work))
        return false;

    for (uint32_t place = 0; place < cover.count; place++)
        solver->marks[cover.ids[place]] = place + 1;
    for (uint32_t machine = 0; machine < instance.machines.count; machine++)
        set_open(&assignment, machine, solver->marks[instance.names[machine]]);
    assign_at_least_cap(&assignment);
    for (uint32_t item = 0; item < instance.items.count; item++) {
        struct list readers = readers_of(&assignment, item);
        for (size_t i = 0; i < readers.count; i++)
            places[firsts[instance.origins[item]] + i] =
                solver->marks[instance.names[readers.ids[i]]] - 1;
    }
    for (size_t place = 0; place < cover.count; place++)
        solver->marks[cover.ids[place]] = 0;
    return true;
}
