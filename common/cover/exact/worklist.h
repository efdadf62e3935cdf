/* A stack that has each number at most once. */
#pragma once

#include "common/cover/arena.h"

#include <stdint.h>

struct worklist {
    uint32_t *ids;
    bool *listed;
    size_t count;
};

/* For the numbers below `count`. */
static inline struct worklist worklist_new(size_t count, struct arena *arena)
{
    return (struct worklist){ALLOCATE(arena, uint32_t, count + 1), ZEROED(arena, bool, count)};
}

/* With no branch, since the condition is seldom predictable. */
static inline void worklist_add_if(struct worklist *list, uint32_t id, bool condition)
{
    list->ids[list->count] = id;
    list->count += condition & !list->listed[id];
    list->listed[id] |= condition;
}

static inline uint32_t worklist_pop(struct worklist *list)
{
    uint32_t id = list->ids[--list->count];
    list->listed[id] = false;
    return id;
}
