/* Sorting the items by their lists of queries brings each data part together. */
#include "common/gcpa/data_parts.h"

#include <stdlib.h>

struct entry {
    struct list queries;
    uint32_t item;
};

static int compare_queries(struct list a, struct list b)
{
    if (a.count != b.count)
        return a.count > b.count ? -1 : 1;
    for (size_t i = 0; i < a.count; i++)
        if (a.ids[i] != b.ids[i])
            return a.ids[i] < b.ids[i] ? -1 : 1;
    return 0;
}

static int compare_entries(const void *left, const void *right)
{
    const struct entry *a = left, *b = right;
    int order = compare_queries(a->queries, b->queries);
    return order ? order : (a->item > b->item) - (a->item < b->item);
}

bool data_parts_find(struct data_parts *parts, const struct lists *queries, size_t item_count)
{
    struct lists *items = &parts->items;
    lists_clear(items);
    lists_clear(&parts->queries);
    if (!lists_invert(queries, item_count, &parts->queries) ||
        !lists_reserve(items, item_count, item_count))
        return false;
    struct entry *entries = calloc(item_count + 1, sizeof *entries);
    if (!entries)
        return false;
    for (uint32_t item = 0; item < item_count; item++)
        entries[item] = (struct entry){list_at(&parts->queries, item), item};
    qsort(entries, item_count, sizeof *entries, compare_entries);

    /* The spare entry has no queries, so it ends the last part. */
    for (size_t i = 0; i < item_count; i++) {
        items->ids[items->total++] = entries[i].item;
        if (compare_queries(entries[i].queries, entries[i + 1].queries))
            items->first[++items->count] = items->total;
    }
    free(entries);
    return true;
}

void data_parts_free(struct data_parts *parts)
{
    lists_free(&parts->items);
    lists_free(&parts->queries);
}
