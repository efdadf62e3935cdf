/* Scratch memory that is handed out and taken back like a stack, and kept from query to query.
 *
 * Running out of memory yields NULL and sets `failed`, which stays set, so a function asks for all
 * its arrays and checks once. */
#pragma once

#include "common/base/compiler.h"

#include <stdbool.h>
#include <stddef.h>

/* How far an arena is filled. Assign an earlier level to take back all that came after it. */
struct level {
    struct chunk *chunk;
    size_t used;  /* of that chunk */
    size_t total; /* of all chunks */
};

struct arena {
    struct chunk *first;
    struct level level;
    bool failed;
};

#define ALLOCATE(arena, type, count) ((type *)arena_allocate(arena, (count) * sizeof(type)))
#define ZEROED(arena, type, count) ((type *)arena_zeroed(arena, (count) * sizeof(type)))

MUST_CHECK bool arena_start(struct arena *arena, size_t bytes);
void *arena_allocate(struct arena *arena, size_t bytes);
void *arena_zeroed(struct arena *arena, size_t bytes);
void arena_clear(struct arena *arena);
void arena_free(struct arena *arena);
