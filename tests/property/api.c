/* The public interface, used as a program that embeds it would. */
#include "common/minspan.h"
#include "tests/support/check.h"
#include "tests/support/sample.h"

#include <pthread.h>

enum { THREADS = 3, MAX_QUERIES = 40, MAX_LENGTH = 30 };

struct errand {
    const struct lists *queries;
    minspan_router *router;
    bool routed;
};

static void *route_all(void *argument)
{
    struct errand *errand = argument;
    size_t sizes[MAX_QUERIES];
    for (size_t q = 0; q < errand->queries->count; q++)
        sizes[q] = list_at(errand->queries, q).count;
    errand->routed =
        minspan_route_batch(errand->router, errand->queries->ids, sizes, errand->queries->count);
    return NULL;
}

static struct list cover_in(const minspan_router *router, size_t q)
{
    struct list cover;
    cover.ids = minspan_cover(router, q, &cover.count);
    return cover;
}

/* The query is given twice over, and repeats must change nothing. */
static void check_alone(const struct placement *placement, minspan_router *router,
                        struct list query, struct list down)
{
    uint32_t twice[2 * MAX_LENGTH];
    for (size_t i = 0; i < 2 * query.count; i++)
        twice[i] = query.ids[i % query.count];
    CHECK(minspan_route(router, twice, 2 * query.count));
    struct list cover = cover_in(router, 0);
    CHECK(serves(placement, query, cover, down));
    for (size_t i = 0; i < 2 * query.count; i++) {
        uint32_t machine = minspan_assignment(router, 0)[i];
        if (serves(placement, (struct list){&twice[i], 1}, (struct list){0}, down))
            CHECK(machine == MINSPAN_NONE);
        else
            CHECK(list_has(cover, machine) && list_has(replicas_of(placement, twice[i]), machine));
    }
}

/* Each item goes to the same machine when the query comes in reverse. */
static void check_reversed(minspan_router *router, struct list query)
{
    uint32_t reversed[MAX_LENGTH], machines[MAX_LENGTH];
    CHECK(minspan_route(router, query.ids, query.count));
    for (size_t i = 0; i < query.count; i++) {
        reversed[query.count - 1 - i] = query.ids[i];
        machines[query.count - 1 - i] = minspan_assignment(router, 0)[i];
    }
    CHECK(minspan_route(router, reversed, query.count));
    CHECK(!memcmp(minspan_assignment(router, 0), machines, query.count * sizeof *machines));
}

static void threads_share_a_placement(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct sample sample = sample_new(&random, random_shape(&random, 150, MAX_LENGTH));
    minspan_placement *placement = rebuild(&sample.placement);
    struct list down = {(uint32_t[]){0}, minspan_machine_count(placement) && seed % 2};
    struct errand errands[THREADS + 1];
    pthread_t threads[THREADS];
    for (size_t t = 0; t <= THREADS; t++) {
        errands[t] = (struct errand){&sample.queries, minspan_router_new(placement, NULL, 1, NULL)};
        CHECK(errands[t].router);
        CHECK(!down.count || minspan_router_set_down(errands[t].router, 0, true));
        CHECK(t == THREADS || !pthread_create(&threads[t], NULL, route_all, &errands[t]));
    }
    for (size_t t = 0; t < THREADS; t++)
        CHECK(!pthread_join(threads[t], NULL) && errands[t].routed);

    minspan_router *alone = errands[THREADS].router;
    for (size_t q = 0; q < sample.queries.count; q++) {
        check_reversed(alone, list_at(&sample.queries, q));
        check_alone(&sample.placement, alone, list_at(&sample.queries, q), down);
        struct list expected = cover_in(alone, 0), cover = cover_in(errands[q % THREADS].router, q);
        CHECK(cover.count == expected.count &&
              !memcmp(cover.ids, expected.ids, cover.count * sizeof *cover.ids));
        CHECK(minspan_proven(errands[q % THREADS].router, q) == minspan_proven(alone, 0));
    }
    for (size_t t = 0; t <= THREADS; t++)
        minspan_router_free(errands[t].router);
    minspan_placement_free(placement);
    sample_free(&sample);
}

static void machines_come_back(uint64_t seed)
{
    minspan_builder *builder = minspan_builder_new();
    minspan_builder_add(builder, "a", 1, "both", 4);
    minspan_builder_add(builder, "b", 1, "both", 4);
    minspan_builder_add(builder, "a", 1, "one", 3);
    minspan_placement *placement = minspan_builder_finish(builder, NULL);
    minspan_router *router = minspan_router_new(placement, "optimal", seed, NULL);
    uint32_t both = minspan_machine_find(placement, "both", 4);
    uint32_t items[] = {minspan_item_find(placement, "a", 1), minspan_item_find(placement, "b", 1)};

    CHECK(minspan_router_set_down(router, both, true) && minspan_route(router, items, 2));
    CHECK(!strcmp(minspan_machine_name(placement, minspan_assignment(router, 0)[0]), "one"));
    CHECK(minspan_assignment(router, 0)[1] == MINSPAN_NONE);
    CHECK(minspan_router_set_down(router, both, false) && minspan_route(router, items, 2));
    CHECK(cover_in(router, 0).count == 1 && cover_in(router, 0).ids[0] == both);
    CHECK(minspan_proven(router, 0) && !minspan_router_set_down(router, 2, true));
    CHECK(minspan_route(router, NULL, 0) && !cover_in(router, 0).count);
    CHECK(minspan_route_batch(router, NULL, NULL, 0) && !minspan_assignment(router, 0));

    minspan_error error;
    CHECK(!minspan_router_new(placement, "gcpa", 1, &error) && strstr(error.message, "algorithm"));
    minspan_router_free(router);
    minspan_placement_free(placement);
}

static void failures_are_explained(uint64_t seed)
{
    (void)seed;
    minspan_error error;
    CHECK(!minspan_placement_load("no/such/file", &error) && strstr(error.message, "no/such/file"));
    minspan_builder *builder = minspan_builder_new();
    CHECK(!minspan_builder_add(builder, "", 0, "m", 1) &&
          !minspan_builder_add(builder, "a", 1, "m", 1));
    CHECK(!minspan_builder_finish(builder, &error) && strstr(error.message, "name"));
}

int main(void)
{
    check("threads share a placement, and a batch equals its queries one by one",
          threads_share_a_placement, 60);
    check("a machine that is marked down is avoided until it is up again", machines_come_back, 10);
    check("a failure comes with its reason", failures_are_explained, 1);
    return check_finish();
}
