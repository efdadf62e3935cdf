/* An open-addressed table by the problem's key. An entry's words are its cover, an open-addressed
 * index of its items, and those: the id, the quorum, the number of replicas, and the replicas. When
 * the table or the words run out, all is forgotten, and the queries that recur soon come back. */
#include "common/cover/memo.h"

#include <stdlib.h>
#include <string.h>

enum { SLOTS = 4096, MAX_ENTRIES = SLOTS / 2, WORDS = 1 << 21, ITEM_WORDS = 3, CELLS_PER_ITEM = 3 };

struct entry {
    uint64_t key;
    uint32_t first, items; /* no items: the slot is empty */
    uint32_t span, bound;
    size_t cap;
};

struct memo {
    size_t entries, used;
    struct entry slots[SLOTS];
    uint32_t words[WORDS];
};

/* Its pages are not touched until they are needed. */
struct memo *memo_new(void)
{
    struct memo *memo = malloc(sizeof *memo);
    if (memo)
        memo_clear(memo);
    return memo;
}

void memo_free(struct memo *memo)
{
    free(memo);
}

void memo_clear(struct memo *memo)
{
    memo->entries = memo->used = 0;
}

static size_t first_cell(const struct problem *problem, const struct item *item)
{
    return scale(item->salt * GOLDEN, CELLS_PER_ITEM * problem->count);
}

/* Probing does not wrap around, so the index has room for every item beyond the last first cell. */
static size_t index_size(const struct problem *problem)
{
    return (CELLS_PER_ITEM + 1) * problem->count;
}

static bool is_item(const uint32_t *words, const struct item *item)
{
    if (words[0] != item->id || words[1] != item->extra || words[2] != item->replicas.count)
        return false;
    for (size_t r = 0; r < item->replicas.count; r++)
        if (words[ITEM_WORDS + r] != item->replicas.ids[r])
            return false;
    return true;
}

/* A cell says how far from the start of the index an item's words are, or is 0. */
static bool has_items(const uint32_t *index, const struct problem *problem)
{
    for (const struct item *item = problem->items; item < problem->items + problem->count; item++) {
        const uint32_t *cell = index + first_cell(problem, item);
        while (*cell && !is_item(index + *cell, item))
            cell++;
        if (!*cell)
            return false;
    }
    return true;
}

bool memo_has_key(const struct memo *memo, uint64_t key)
{
    for (size_t at = key; memo->entries && memo->slots[at % SLOTS].items; at++)
        if (memo->slots[at % SLOTS].key == key)
            return true;
    return false;
}

bool memo_recall(const struct memo *memo, const struct problem *problem, struct cover *cover,
                 size_t *cap)
{
    for (size_t at = problem->key; memo->entries && memo->slots[at % SLOTS].items; at++) {
        const struct entry *entry = &memo->slots[at % SLOTS];
        if (entry->key != problem->key || entry->items != problem->count)
            continue;
        const uint32_t *words = memo->words + entry->first;
        if (has_items(words + entry->span, problem)) {
            memcpy(cover->machines, words, entry->span * sizeof *words);
            cover->span = entry->span;
            cover->bound = entry->bound;
            *cap = entry->cap;
            return true;
        }
    }
    return false;
}

void memo_remember(struct memo *memo, const struct problem *problem, const struct cover *cover,
                   size_t cap)
{
    size_t size = cover->span + index_size(problem), at = problem->key;
    for (size_t i = 0; i < problem->count; i++)
        size += ITEM_WORDS + problem->items[i].replicas.count;
    if (size > WORDS)
        return;
    if (memo->entries == MAX_ENTRIES || memo->used + size > WORDS)
        memo_clear(memo);
    if (!memo->entries++)
        memset(memo->slots, 0, sizeof memo->slots);
    while (memo->slots[at % SLOTS].items)
        at++;
    memo->slots[at % SLOTS] = (struct entry){
        problem->key,          (uint32_t)memo->used,   (uint32_t)problem->count,
        (uint32_t)cover->span, (uint32_t)cover->bound, cap,
    };

    uint32_t *index = memo->words + memo->used + cover->span, *words = index + index_size(problem);
    memcpy(memo->words + memo->used, cover->machines, cover->span * sizeof *words);
    memset(index, 0, index_size(problem) * sizeof *index);
    for (const struct item *item = problem->items; item < problem->items + problem->count; item++) {
        uint32_t *cell = index + first_cell(problem, item);
        while (*cell)
            cell++;
        *cell = (uint32_t)(words - index);
        *words++ = item->id;
        *words++ = item->extra;
        *words++ = (uint32_t)item->replicas.count;
        for (size_t r = 0; r < item->replicas.count; r++)
            *words++ = item->replicas.ids[r];
    }
    memo->used += size;
}
