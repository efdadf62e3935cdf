/* The random graph and QueryGeneration, against probability theory and obvious versions. */
#include "genqueries/generator.h"

#include "genqueries/drift.h"
#include "tests/support/check.h"

#include <math.h>

enum { FEW = 60 };

static bool are_neighbours(const struct graph *graph, uint32_t a, uint32_t b)
{
    struct list neighbours = list_at(&graph->neighbours, a);
    size_t times = 0;
    for (size_t i = 0; i < neighbours.count; i++)
        times += neighbours.ids[i] == b;
    CHECK(times <= 1);
    return times;
}

/* How many of at most FEW vertices the one at `start` reaches through the others. */
static size_t count_reached(const struct graph *graph, struct list vertices, size_t start)
{
    bool reached[FEW] = {0};
    reached[start] = true;
    size_t count = 1;
    for (size_t before = 0; before != count;) {
        before = count;
        for (size_t a = 0; a < vertices.count; a++) {
            for (size_t b = 0; reached[a] && b < vertices.count; b++) {
                if (!reached[b] && are_neighbours(graph, vertices.ids[a], vertices.ids[b])) {
                    reached[b] = true;
                    count++;
                }
            }
        }
    }
    return count;
}

static void test_pairs(uint64_t seed)
{
    enum { VERTICES = 6, GRAPHS = 4000 };
    double p = (double)seed / 5, edges[VERTICES][VERTICES] = {0};
    for (uint64_t trial = 0; trial < GRAPHS; trial++) {
        struct graph graph = {0};
        CHECK(graph_build(&graph, VERTICES, p * VERTICES, draw(seed, trial)));
        for (uint32_t a = 0; a < VERTICES; a++)
            for (uint32_t b = 0; b < VERTICES; b++)
                edges[a][b] += are_neighbours(&graph, a, b);
        graph_free(&graph);
    }
    for (size_t a = 0; a < VERTICES; a++) {
        CHECK(edges[a][a] == 0);
        for (size_t b = 0; b < a; b++) {
            CHECK(edges[a][b] == edges[b][a]);
            CHECK(fabs(edges[a][b] - GRAPHS * p) <= 4 * sqrt(GRAPHS * p * (1 - p)));
        }
    }
}

/* A vertex has no edge with chance e^-np, and the giant component's share s is 1 - e^(-np s). */
static void test_large_graph(uint64_t seed)
{
    enum { VERTICES = 100000 };
    struct graph graph = {0};
    CHECK(graph_build(&graph, VERTICES, 2, seed));
    double alone = 0, largest = 0;
    for (size_t vertex = 0; vertex < VERTICES; vertex++) {
        alone += graph.component_size[vertex] == 1;
        largest = MAX(largest, graph.component_size[vertex]);
    }
    CHECK(fabs((double)graph.neighbours.total / VERTICES - 2) < 0.03);
    CHECK(fabs(alone / VERTICES - exp(-2)) < 0.005);
    CHECK(fabs(largest / VERTICES - 0.7968) < 0.01);
    graph_free(&graph);
}

static void test_components(uint64_t seed)
{
    uint32_t all[FEW];
    for (uint32_t vertex = 0; vertex < FEW; vertex++)
        all[vertex] = vertex;
    struct graph graph = {0};
    CHECK(graph_build(&graph, FEW, 0.1 * (double)seed, seed));
    for (size_t vertex = 0; vertex < FEW; vertex++)
        CHECK(graph.component_size[vertex] ==
              count_reached(&graph, (struct list){all, FEW}, vertex));
    graph_free(&graph);
}

static void test_connected(uint64_t seed)
{
    struct error error;
    struct generator generator = {.model = &models[0],
                                  .items = 3000,
                                  .min_length = 2,
                                  .max_length = 15,
                                  .np = 0.7 + 0.2 * (double)seed,
                                  .seed = seed};
    CHECK(generator_start(&generator, &error));
    for (uint64_t number = 0; number < 300; number++) {
        struct list query = generate_query(&generator, number);
        CHECK(count_reached(&generator.graph, query, 0) == query.count);
    }
    generator_free(&generator);
}

/* The chance of the pair {a, b} is that of a and then b, plus that of b and then a. */
static void test_zipf_pairs(uint64_t seed)
{
    enum { ITEMS = 11, QUERIES = 20000 };
    struct error error;
    struct generator generator = {.model = &models[2],
                                  .items = ITEMS,
                                  .min_length = 2,
                                  .max_length = 2,
                                  .exponent = (double)(seed * seed % 31) / 9,
                                  .seed = seed};
    CHECK(generator_start(&generator, &error));
    double seen[ITEMS][ITEMS] = {0}, weight[ITEMS], total = 0;
    for (uint64_t number = 0; number < QUERIES; number++) {
        struct list query = generate_query(&generator, number);
        seen[query.ids[1]][query.ids[0]]++;
    }
    for (size_t item = 0; item < ITEMS; item++)
        total += weight[item] = pow((double)item + 1, -generator.exponent);
    for (size_t a = 0; a < ITEMS; a++) {
        for (size_t b = 0; b < a; b++) {
            double expected = QUERIES * weight[a] * weight[b] / total *
                              (1 / (total - weight[a]) + 1 / (total - weight[b]));
            CHECK(fabs(seen[a][b] - expected) <= 4.5 * sqrt(expected) + 2);
        }
    }
    generator_free(&generator);
}

enum { MOST_DRIFTING = 500 };

static void drift_all(struct drift drift, uint32_t *item_at)
{
    bool seen[MOST_DRIFTING] = {0};
    for (uint32_t place = 0; place < drift.items; place++)
        item_at[place] = place;
    drift_apply(drift, item_at, drift.items);
    for (size_t place = 0; place < drift.items; place++) {
        CHECK(item_at[place] < drift.items && !seen[item_at[place]]);
        seen[item_at[place]] = true;
    }
}

static void test_drift(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    uint64_t items = 1 + random_below(&random, seed % 2 ? MOST_DRIFTING : 9);
    uint64_t number = random_word(&random) >> (4 + random_below(&random, 60));
    double share = random_below(&random, 101) / 100.0, changed = 0;
    uint32_t before[MOST_DRIFTING], after[MOST_DRIFTING];

    drift_all(drift_at(items, share, seed, 0), before);
    for (size_t place = 0; place < items; place++)
        CHECK(before[place] == place);

    drift_all(drift_at(items, share, seed, number), before);
    drift_all(drift_at(items, share, seed, number + DRIFT_PERIOD), after);
    for (size_t place = 0; place < items; place++)
        changed += before[place] != after[place];
    CHECK(fabs(changed - share * (double)items) <= 4); /* trades are whole, and the ends rest */
}

int main(void)
{
    check("each pair of vertices is an edge with chance p", test_pairs, 5);
    check("a large graph has the edges and components that theory gives", test_large_graph, 2);
    check("component sizes are those that an obvious search finds", test_components, 20);
    check("a query is a connected part of the graph", test_connected, 8);
    check("zipf draws without repeats, by the law of any exponent", test_zipf_pairs, 8);
    check("drift permutes the items, and moves its share of them in any period", test_drift, 500);
    return check_finish();
}
