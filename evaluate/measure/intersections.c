/* An index of the items finds the pairs that share one, at a cost of the square of each item's
 * queries. That is too much for an item that half of the queries hold. So the few hottest items
 * stay out of the index and become a mask for each query. All pairs are first counted by their
 * masks alone, a class of equal masks at a time; then each pair that the index finds is moved up by
 * the other items that it shares. */
#include "evaluate/measure/intersections.h"

#include "common/base/bits.h"
#include "common/cli/cli.h"

#include <stdlib.h>

enum { HOT_ITEMS = 12, MASKS = 1 << HOT_ITEMS };

struct census {
    const struct lists *queries;
    struct lists index; /* the queries of each item */
    bool *hot;          /* for each item */
    uint16_t *masks;    /* for each query */
    uint64_t *sizes;

    /* For the query in hand: what it shares with each earlier one, and with which it shares any. */
    uint32_t *shared, *met;
};

static void mark_hottest(struct census *census, size_t rank)
{
    struct list hottest = {0};
    size_t chosen = 0;
    for (size_t item = 0; item < census->index.count; item++) {
        if (!census->hot[item] && list_at(&census->index, item).count > hottest.count) {
            hottest = list_at(&census->index, item);
            chosen = item;
        }
    }
    census->hot[chosen] = true;
    for (size_t i = 0; i < hottest.count; i++)
        census->masks[hottest.ids[i]] |= (uint16_t)bit(rank);
}

static void count_by_masks(struct census *census)
{
    uint64_t classes[MASKS] = {0};
    for (size_t q = 0; q < census->queries->count; q++)
        classes[census->masks[q]]++;
    for (size_t a = 0; a < MASKS; a++) {
        if (!classes[a])
            continue;
        census->sizes[count_bits(a)] += classes[a] * (classes[a] - 1) / 2;
        for (size_t b = 0; b < a; b++)
            census->sizes[count_bits(a & b)] += classes[a] * classes[b];
    }
}

static void add_other_items(struct census *census, size_t q)
{
    struct list query = list_at(census->queries, q);
    size_t met = 0;
    for (size_t i = 0; i < query.count; i++) {
        if (census->hot[query.ids[i]])
            continue;
        /* The list is in order and holds q, which ends the loop. */
        for (const uint32_t *other = list_at(&census->index, query.ids[i]).ids; *other < q;
             other++) {
            census->met[met] = *other;
            met += !census->shared[*other]++;
        }
    }
    for (size_t i = 0; i < met; i++) {
        uint32_t other = census->met[i], hot = count_bits(census->masks[q] & census->masks[other]);
        census->sizes[hot]--;
        census->sizes[hot + census->shared[other]]++;
        census->shared[other] = 0;
    }
}

void count_intersections(const struct lists *queries, size_t item_count, struct histogram *sizes)
{
    size_t longest = 0;
    for (size_t q = 0; q < queries->count; q++)
        longest = MAX(longest, list_at(queries, q).count);
    cli_check_memory(histogram_extend(sizes, longest + 1));
    struct census census = {
        .queries = queries,
        .hot = cli_allocate(item_count, sizeof *census.hot),
        .masks = cli_allocate(queries->count, sizeof *census.masks),
        .sizes = sizes->counts,
        .shared = cli_allocate(queries->count, sizeof *census.shared),
        .met = cli_allocate(queries->count, sizeof *census.met),
    };
    cli_check_memory(lists_invert(queries, item_count, &census.index));

    for (size_t rank = 0; rank < HOT_ITEMS; rank++)
        mark_hottest(&census, rank);
    count_by_masks(&census);
    for (size_t q = 0; q < queries->count; q++) {
        add_other_items(&census, q);
        cli_progress("queries compared", q, queries->count);
    }

    lists_free(&census.index);
    free(census.hot);
    free(census.masks);
    free(census.shared);
    free(census.met);
}
