/* A binary heap of machines, with the lowest score on top, and of those the lowest stamp. */
#pragma once

#include "common/cover/arena.h"

#include <stdint.h>

struct heap_entry {
    int64_t score;
    uint64_t stamp;
    uint32_t machine;
};

struct heap {
    struct heap_entry *entries;
    uint32_t *places; /* of each machine that is in it */
    uint32_t count;
};

static inline struct heap heap_new(size_t machines, struct arena *arena)
{
    return (struct heap){ALLOCATE(arena, struct heap_entry, machines),
                         ALLOCATE(arena, uint32_t, machines)};
}

static inline bool goes_above(struct heap_entry a, struct heap_entry b)
{
    return a.score < b.score + (a.stamp < b.stamp);
}

static inline void heap_set(struct heap *heap, uint32_t place, struct heap_entry entry)
{
    heap->entries[place] = entry;
    heap->places[entry.machine] = place;
}

/* Puts `entry` at `place`, or as far above it as it belongs. */
static inline void heap_raise(struct heap *heap, uint32_t place, struct heap_entry entry)
{
    for (; place && goes_above(entry, heap->entries[(place - 1) / 2]); place = (place - 1) / 2)
        heap_set(heap, place, heap->entries[(place - 1) / 2]);
    heap_set(heap, place, entry);
}

/* A new entry mostly belongs near the bottom, so the hole goes all the way down first. */
static inline void heap_replace_top(struct heap *heap, struct heap_entry entry)
{
    uint32_t place = 0;
    for (uint32_t child; (child = 2 * place + 1) < heap->count; place = child) {
        child +=
            child + 1 < heap->count && goes_above(heap->entries[child + 1], heap->entries[child]);
        heap_set(heap, place, heap->entries[child]);
    }
    heap_raise(heap, place, entry);
}

static inline void heap_push(struct heap *heap, struct heap_entry entry)
{
    heap_raise(heap, heap->count++, entry);
}

static inline void heap_pop(struct heap *heap)
{
    heap_replace_top(heap, heap->entries[--heap->count]);
}
