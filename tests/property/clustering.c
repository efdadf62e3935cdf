/* The choice of a cluster through the index, against trying every cluster. */
#include "common/gcpa/simple_entropy.h"
#include "tests/support/check.h"

#include <stdlib.h>

enum { MAX_LENGTH = 400 };

/* Each query is new, or an earlier one with some items changed. The hot items move half way. */
struct workload {
    uint32_t queries, items, length;
    uint32_t copied, changed; /* percentages, of queries and of a copy's items */
};

static uint32_t hot_item(struct random *random, uint32_t items)
{
    uint64_t octave = bit(1 + random_below(random, bit_length(items)));
    return random_below(random, MIN(octave, items));
}

static struct lists draw_queries(struct random *random, struct workload workload)
{
    struct lists queries = {0};
    uint64_t *seen = calloc(workload.items / 64 + 1, sizeof *seen);
    for (uint32_t q = 0; q < workload.queries; q++) {
        CHECK(lists_reserve(&queries, 1, workload.length));
        struct list model = {NULL, 1 + random_below(random, workload.length)};
        if (q && random_below(random, 100) < workload.copied)
            model = list_at(&queries, random_below(random, q));
        uint32_t ids[MAX_LENGTH], shift = q < workload.queries / 2 ? 0 : workload.items / 3;
        for (size_t i = 0; i < model.count; i++)
            ids[i] = model.ids && random_below(random, 100) >= workload.changed
                         ? model.ids[i]
                         : (hot_item(random, workload.items) + shift) % workload.items;
        lists_add_distinct(&queries, (struct list){ids, model.count}, seen);
    }
    free(seen);
    return queries;
}

static bool is_eligible(const struct clustering *clustering, uint32_t id, struct list query)
{
    CHECK(id < clustering->count);
    const struct cluster *cluster = &clustering->clusters[id];
    double common = 0;
    for (size_t i = 0; i < query.count; i++)
        common +=
            (double)member_of(cluster, query.ids[i])->depth / cluster->size >= clustering->theta1;
    return common / (double)query.count >= clustering->theta2 &&
           cluster->size != clustering->max_size;
}

static uint32_t obvious_choice(const struct clustering *clustering, struct list query)
{
    uint32_t best = NO_CLUSTER;
    int64_t least = INT64_MAX;
    for (uint32_t id = 0; id < clustering->count; id++) {
        if (is_eligible(clustering, id, query) && entropy_growth(clustering, id, query) < least) {
            least = entropy_growth(clustering, id, query);
            best = id;
        }
    }
    return best;
}

static void check_miss_cost(const struct cluster *cluster)
{
    int64_t cost = 0;
    for (size_t at = 0; at < cluster->slot_count; at++)
        cost +=
            entropy_step(cluster->size) - entropy_step(cluster->size - cluster->members[at].depth);
    CHECK(cost == cluster->miss_cost);
}

/* The cluster's current posting for the item, and the least growth that its column claims. */
static const struct posting *find_posting(const struct postings *postings, uint32_t id,
                                          uint32_t item, int64_t *column_growth)
{
    const struct item_postings *own = postings_of(postings, item);
    const struct posting *found = NULL;
    for (size_t cell = 0; cell < (own->grid ? GRID_ROWS * GRID_COLUMNS : 1); cell++) {
        const struct bucket *bucket = own->grid ? &own->grid[cell] : &own->bucket;
        for (size_t i = 0; i < bucket->count; i++) {
            if (bucket->postings[i].cluster == id && is_current(postings, &bucket->postings[i])) {
                found = &bucket->postings[i];
                *column_growth = least_growth_in_column(cell / GRID_ROWS);
            }
        }
    }
    CHECK(found);
    return found;
}

/* A bound that is too high seldom changes a choice, so the winner's is checked by itself. */
static void check_bounds(const struct clustering *clustering, uint32_t id, struct list query)
{
    uint64_t rarest = 0, shared = 0;
    for (size_t i = 0; i < query.count; i++) {
        if (member_of(&clustering->clusters[id], query.ids[i])->posted) {
            rarest = MAX(rarest, rank_key(&clustering->postings, query.ids[i]));
            shared++;
        }
    }
    int64_t column_growth = 0, growth = entropy_growth(clustering, id, query);
    struct growth_bounds bounds =
        find_posting(&clustering->postings, id, (uint32_t)rarest, &column_growth)->bounds;
    uint64_t lacked = bounds.hotter - MIN(shared - 1, bounds.hotter);
    uint64_t units =
        bounds.base + bounds.per_foreign * (query.count - shared) + bounds.per_lacked * lacked;
    CHECK((int64_t)units * BOUND_UNIT <= growth && column_growth <= bounds.base * BOUND_UNIT);
}

/* Compares the choice for every `period`th query, with and without a limit on the steps. */
static void check_choices(struct clustering *clustering, uint64_t seed, struct workload workload,
                          size_t period)
{
    struct random random = random_start(seed, 0);
    struct lists queries = draw_queries(&random, workload);
    struct chooser chooser = {0}, limited = {.steps_per_item = 1 + seed % 60};
    for (size_t q = 0; q < queries.count; q++) {
        struct list query = list_at(&queries, q);
        uint32_t id, best = NO_CLUSTER;
        if (q % period == 0) {
            best = obvious_choice(clustering, query);
            CHECK(choose_cluster(clustering, &chooser, query, &id) && id == best);
            if (best != NO_CLUSTER && uses_index(clustering))
                check_bounds(clustering, best, query);
            uint64_t before = limited.cut_short;
            CHECK(choose_cluster(clustering, &limited, query, &id));
            CHECK(id == best || limited.cut_short > before);
            CHECK(id == NO_CLUSTER || is_eligible(clustering, id, query));
        }
        size_t count = clustering->count;
        CHECK(simple_entropy(clustering, &chooser, query, &id));
        CHECK(q % period || id == MIN(best, count));
    }
    CHECK(!chooser.cut_short && clustering->count);
    check_miss_cost(&clustering->clusters[0]);
    chooser_free(&chooser);
    chooser_free(&limited);
    lists_free(&queries);
}

static void under_any_thresholds(uint64_t seed)
{
    static const double thresholds[] = {0, 0.05, 0.3, 0.5, 0.75, 1};
    static const uint32_t lengths[] = {3, 8, 20, 60, MAX_LENGTH}, items[] = {12, 100, 3000};
    struct random random = random_start(seed, 1);
    struct clustering clustering = {thresholds[seed % 6], thresholds[seed / 6 % 6],
                                    seed % 5 ? 0 : 1 + random_below(&random, 20)};
    uint32_t length = lengths[random_below(&random, LENGTH(lengths))];
    struct workload workload = {length > 100 ? 100 : 500, items[random_below(&random, 3)], length,
                                random_below(&random, 100), random_below(&random, 50)};
    check_choices(&clustering, seed, workload, 1);
    clustering_free(&clustering);
}

static void with_hot_items(uint64_t seed)
{
    struct clustering clustering = {DEFAULT_THETA1, DEFAULT_THETA2, seed == 3 ? 6 : 0};
    check_choices(&clustering, seed, (struct workload){24000, 10000, seed % 2 ? 24 : 40, 20, 10},
                  100);
    const struct item_postings *hottest = &clustering.postings.items[0];
    CHECK(hottest->grid);
    CHECK(hottest->rank != UNRANKED);

    /* Some of the hottest items, and up to two that no cluster has: only the grids can answer. */
    struct chooser chooser = {0};
    for (uint64_t set = 1; set < 64; set++) {
        uint32_t ids[6], id;
        struct list query = {ids, list_bits(set, ids)};
        for (size_t i = 0; i < query.count; i++)
            ids[i] += ids[i] < 4 ? 0 : 10000;
        CHECK(choose_cluster(&clustering, &chooser, query, &id));
        CHECK(id == obvious_choice(&clustering, query));
        if (id != NO_CLUSTER)
            check_bounds(&clustering, id, query);
    }
    chooser_free(&chooser);
    clustering_free(&clustering);
}

/* Each of these queries has a rare item of its own cluster, so nothing else need be looked at. */
static void repeats_take_few_steps(uint64_t seed)
{
    struct clustering clustering = {DEFAULT_THETA1, DEFAULT_THETA2, seed % 2 ? 5 : 0};
    struct chooser chooser = {.steps_per_item = 40};
    for (uint32_t q = 0; q < 20000; q++) {
        uint32_t own = 2 + q % 10 * 3, id;
        struct list query = {(uint32_t[]){0, 1, own, own + 1, own + 2}, 5};
        CHECK(simple_entropy(&clustering, &chooser, query, &id));
        CHECK(id == (seed % 2 ? q / 50 * 10 : 0) + q % 10);
    }
    CHECK(!chooser.cut_short);
    chooser_free(&chooser);
    clustering_free(&clustering);
}

/* The first query's items are in so many later clusters that its steps do not reach its own. */
static void repeats_keep_their_cluster(uint64_t seed)
{
    (void)seed;
    struct clustering clustering = {DEFAULT_THETA1, 1};
    struct chooser chooser = {.steps_per_item = 1};
    struct list first = {(uint32_t[]){0, 1}, 2};
    uint32_t id;
    CHECK(simple_entropy(&clustering, &chooser, first, &id));
    for (uint32_t q = 0; q < 1000; q++)
        CHECK(simple_entropy(&clustering, &chooser, (struct list){(uint32_t[]){q % 2, 2 + q}, 2},
                             &id));
    chooser.steps_left = 0;
    CHECK(choose_cluster(&clustering, &chooser, first, &id) && id == NO_CLUSTER);
    CHECK(simple_entropy(&clustering, &chooser, first, &id) && id == 0);
    chooser_free(&chooser);
    clustering_free(&clustering);
}

int main(void)
{
    check("the index finds the best cluster, or says that it ran out of steps",
          under_any_thresholds, 216);
    check("it does so among thousands of clusters whose hot items change", with_hot_items, 3);
    check("a repeated query takes few steps, also when it fills clusters", repeats_take_few_steps,
          2);
    check("a repeated query finds its cluster even without steps", repeats_keep_their_cluster, 1);
    return check_finish();
}
