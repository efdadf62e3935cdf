/* An index of the items finds the pairs that share one, at a cost of the square of each item's
 * queries. That is too much for an item that half of the queries hold. So the few hottest items
 * stay out of the index and become a mask for each query. All pairs are first counted by their
 * masks alone, a class of equal masks at a time; then each pair that the index finds is moved up by
 * the other items that it shares. Where that would still take too many steps, it is done on a
 * random sample of the queries. */
#include "evaluate/measure/intersections.h"

#include "common/base/bits.h"
#include "common/base/random.h"
#include "common/cli/cli.h"

#include <math.h>
#include <stdlib.h>

enum { HOT_ITEMS = 12, MASKS = 1 << HOT_ITEMS };

/* A step is one item, not a hot one, that one pair shares. This many take about as long as reading
 * 100,000 queries, and are enough for the paper's 50,000. evaluate(1) states both limits. */
enum { MOST_STEPS = 10000000, SMALLEST_SAMPLE = 100 };

struct census {
    const struct lists *queries;
    struct lists index;  /* the queries of each item */
    const uint16_t *hot; /* for each item, its bit if it is hot, or else 0 */
    uint16_t *masks;     /* for each query */
    uint64_t *sizes;

    /* For the query in hand: what it shares with each earlier one, and with which it shares any. */
    uint32_t *shared, *met;
};

/* Gives the hottest items their bits, and returns the steps that the others would take. */
static double choose_hot_items(const struct lists *queries, size_t item_count, uint16_t *hot)
{
    uint32_t *mentions = cli_allocate(item_count + 1, sizeof *mentions);
    for (size_t i = 0; i < queries->total; i++)
        mentions[queries->ids[i]]++;
    for (size_t rank = 0; rank < HOT_ITEMS; rank++) {
        size_t hottest = item_count;
        for (size_t item = 0; item < item_count; item++)
            if (mentions[item] > mentions[hottest])
                hottest = item;
        hot[hottest] = (uint16_t)bit(rank);
        mentions[hottest] = 0;
    }
    double steps = 0;
    for (size_t item = 0; item < item_count; item++)
        steps += (double)pairs_among(mentions[item]);
    free(mentions);
    return steps;
}

/* Every set of `size` queries is as likely as any other. The seed is fixed, and so is the report.
 */
static void draw_sample(const struct lists *queries, size_t size, struct lists *sample)
{
    struct random random = random_start(1, 0);
    for (size_t q = 0; sample->count < size; q++)
        if (random_below(&random, queries->count - q) < size - sample->count)
            cli_check_memory(lists_add(sample, list_at(queries, q)));
}

static void count_by_masks(struct census *census)
{
    uint64_t classes[MASKS] = {0};
    for (size_t q = 0; q < census->queries->count; q++) {
        struct list query = list_at(census->queries, q);
        for (size_t i = 0; i < query.count; i++)
            census->masks[q] |= census->hot[query.ids[i]];
        classes[census->masks[q]]++;
    }
    for (size_t a = 0; a < MASKS; a++) {
        if (!classes[a])
            continue;
        census->sizes[count_bits(a)] += pairs_among(classes[a]);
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

static void count_all_pairs(const struct lists *queries, size_t item_count, const uint16_t *hot,
                            struct histogram *sizes)
{
    size_t longest = 0;
    for (size_t q = 0; q < queries->count; q++)
        longest = MAX(longest, list_at(queries, q).count);
    cli_check_memory(histogram_extend(sizes, longest + 1));
    struct census census = {
        .queries = queries,
        .hot = hot,
        .masks = cli_allocate(queries->count, sizeof *census.masks),
        .sizes = sizes->counts,
        .shared = cli_allocate(queries->count, sizeof *census.shared),
        .met = cli_allocate(queries->count, sizeof *census.met),
    };
    cli_check_memory(lists_invert(queries, item_count, &census.index));

    count_by_masks(&census);
    for (size_t q = 0; q < queries->count; q++) {
        add_other_items(&census, q);
        cli_progress("queries compared", q, queries->count);
    }

    lists_free(&census.index);
    free(census.masks);
    free(census.shared);
    free(census.met);
}

/* Rounds the running sum, so that the counts add up to `total` exactly. */
static void scale_up(struct histogram *sizes, uint64_t total)
{
    uint64_t counted = histogram_total(sizes), sum = 0, scaled_sum = 0;
    for (size_t size = 0; counted && size < sizes->size; size++) {
        sum += sizes->counts[size];
        sizes->counts[size] = (uint64_t)((__uint128_t)sum * total / counted) - scaled_sum;
        scaled_sum += sizes->counts[size];
    }
}

size_t count_intersections(const struct lists *queries, size_t item_count, bool all_pairs,
                           struct histogram *sizes)
{
    uint16_t *hot = cli_allocate(item_count + 1, sizeof *hot);
    double steps = choose_hot_items(queries, item_count, hot);
    size_t compared = queries->count;
    if (!all_pairs && steps > MOST_STEPS && compared > SMALLEST_SAMPLE) {
        struct lists sample = {0};
        compared = (size_t)fmax(SMALLEST_SAMPLE, (double)compared * sqrt(MOST_STEPS / steps));
        draw_sample(queries, compared, &sample);
        count_all_pairs(&sample, item_count, hot, sizes);
        scale_up(sizes, pairs_among(queries->count));
        lists_free(&sample);
    } else {
        count_all_pairs(queries, item_count, hot, sizes);
    }
    free(hot);
    return compared;
}
