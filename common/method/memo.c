/* An open-addressed table by the problem's key. An entry's words are its cover, and then its items
 * in the order of their ids: the id, the quorum, the number of replicas, and those. When the table
 * or the words run out, all is forgotten, and the queries that recur soon come back. */
#include "common/method/memo.h"

#include <stdlib.h>
#include <string.h>

enum { SLOTS = 4096, MAX_ENTRIES = SLOTS / 2, WORDS = 1 << 21, ITEM_WORDS = 3 };

struct entry {
    uint64_t key;
    uint32_t first, items; /* no items: the slot is empty */
    uint32_t span, bound, note;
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

/* Each word has an item's id above its index. */
static const uint64_t *order_by_id(const struct problem *problem, struct workspace *workspace)
{
    for (size_t i = 0; i < problem->count; i++)
        workspace->ranked[i] = (uint64_t)problem->items[i].id << 32 | i;
    sort_words(workspace->ranked, problem->count);
    return workspace->ranked;
}

static bool has_items(const uint32_t *words, const struct problem *problem, const uint64_t *order)
{
    for (size_t i = 0; i < problem->count; i++) {
        const struct item *item = &problem->items[(uint32_t)order[i]];
        if (words[0] != item->id || words[1] != item->extra || words[2] != item->replicas.count)
            return false;
        words += ITEM_WORDS;
        for (size_t r = 0; r < item->replicas.count; r++)
            if (*words++ != item->replicas.ids[r])
                return false;
    }
    return true;
}

bool memo_recall(const struct memo *memo, const struct problem *problem,
                 struct workspace *workspace, struct cover *cover, uint32_t *note)
{
    const uint64_t *order = NULL;
    for (size_t at = problem->key; memo->entries && memo->slots[at % SLOTS].items; at++) {
        const struct entry *entry = &memo->slots[at % SLOTS];
        if (entry->key != problem->key || entry->items != problem->count)
            continue;
        order = order ? order : order_by_id(problem, workspace);
        const uint32_t *words = memo->words + entry->first;
        if (has_items(words + entry->span, problem, order)) {
            memcpy(cover->machines, words, entry->span * sizeof *words);
            cover->span = entry->span;
            cover->bound = entry->bound;
            *note = entry->note;
            return true;
        }
    }
    return false;
}

void memo_remember(struct memo *memo, const struct problem *problem, struct workspace *workspace,
                   const struct cover *cover, uint32_t note)
{
    size_t size = cover->span, at = problem->key;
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
        (uint32_t)cover->span, (uint32_t)cover->bound, note,
    };

    uint32_t *words = memo->words + memo->used;
    memcpy(words, cover->machines, cover->span * sizeof *words);
    words += cover->span;
    const uint64_t *order = order_by_id(problem, workspace);
    for (size_t i = 0; i < problem->count; i++) {
        const struct item *item = &problem->items[(uint32_t)order[i]];
        *words++ = item->id;
        *words++ = item->extra;
        *words++ = (uint32_t)item->replicas.count;
        for (size_t r = 0; r < item->replicas.count; r++)
            *words++ = item->replicas.ids[r];
    }
    memo->used += size;
}
