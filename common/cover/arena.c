#include "common/cover/arena.h"

#include "common/base/array.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* The sanitizer sees only whole chunks, unless it is told where each array ends. */
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
enum { GAP = 32 };
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(start, size) ((void)0)
enum { GAP = 0 };
#endif

enum { LARGE_CHUNK = 1 << 20 };

struct chunk {
    struct chunk *next;
    size_t size;
    _Alignas(uint64_t) char bytes[];
};

/* Large chunks get huge pages, since faulting in small ones can cost more than a default budget. */
static struct chunk *chunk_new(size_t bytes)
{
    struct chunk *chunk = bytes > LARGE_CHUNK ? table_allocate(1, bytes) : malloc(bytes);
    if (chunk)
        *chunk = (struct chunk){NULL, bytes - sizeof *chunk};
    return chunk;
}

bool arena_start(struct arena *arena, size_t bytes)
{
    arena->first = chunk_new(bytes);
    arena_clear(arena);
    return arena->first;
}

void *arena_allocate(struct arena *arena, size_t bytes)
{
    struct level *level = &arena->level;
    size_t room = bytes + -bytes % sizeof(uint64_t) + GAP;
    while (room > level->chunk->size - level->used) {
        struct chunk *chunk = level->chunk;
        if (!chunk->next)
            chunk->next = chunk_new(sizeof *chunk + MAX(room, 2 * chunk->size + sizeof *chunk));
        if (!chunk->next) {
            arena->failed = true;
            return NULL;
        }
        *level = (struct level){chunk->next, 0, level->total};
    }
    char *start = level->chunk->bytes + level->used;
    level->used += room;
    level->total += room;
    ASAN_POISON_MEMORY_REGION(start, room);
    ASAN_UNPOISON_MEMORY_REGION(start, bytes);
    return start;
}

void *arena_zeroed(struct arena *arena, size_t bytes)
{
    void *start = arena_allocate(arena, bytes);
    return start ? memset(start, 0, bytes) : NULL;
}

void arena_clear(struct arena *arena)
{
    arena->level = (struct level){arena->first};
    arena->failed = false;
}

void arena_free(struct arena *arena)
{
    for (struct chunk *chunk = arena->first, *next; chunk; chunk = next) {
        next = chunk->next;
        free(chunk);
    }
    *arena = (struct arena){0};
}
