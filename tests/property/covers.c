/* The plain cover algorithms and the kernels, against obvious versions. */
#include "common/cover/greedy/greedy.h"
#include "tests/support/check.h"
#include "tests/support/sample.h"

enum { MAX_LENGTH = 700 };

static struct routes route(const struct sample *sample, const char *name,
                           const struct kernel *kernel, struct list down)
{
    struct routing routing = {algorithm_named(name), kernel, 1, 200};
    struct router *router = router_new(&sample->placement, routing);
    struct routes routes = {0};
    CHECK(router);
    for (size_t i = 0; i < down.count; i++)
        rules_set_down(router_rules(router), down.ids[i], true);
    CHECK(router_route(router, &sample->queries, &routes));
    router_free(router);
    return routes;
}

static bool same_cover(const struct routes *a, size_t qa, const struct routes *b, size_t qb)
{
    struct list x = cover_of(a, qa), y = cover_of(b, qb);
    return x.count == y.count && (!x.count || !memcmp(x.ids, y.ids, x.count * sizeof *x.ids));
}

static bool is_unserved(const struct placement *placement, struct list query, struct list down)
{
    for (size_t i = 0; i < query.count; i++)
        if (serves(placement, (struct list){&query.ids[i], 1}, (struct list){0}, down))
            return true;
    return false;
}

static void every_route_covers(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct sample sample = sample_new(&random, random_shape(&random, 200, MAX_LENGTH));
    const struct placement *placement = &sample.placement;
    uint32_t down_ids[1];
    struct list down = {down_ids, placement->machines.count ? seed % 2 : 0};
    down_ids[0] = random_below(&random, placement->machines.count);

    for (const struct algorithm *algorithm = algorithms; algorithm->name; algorithm++) {
        if (algorithm->needs_plan)
            continue;
        struct routes routes = route(&sample, algorithm->name, best_kernel(), down);
        for (size_t q = 0; q < sample.queries.count; q++) {
            struct list query = list_at(&sample.queries, q);
            struct list cover = cover_of(&routes, q);
            CHECK(serves(placement, query, cover, down));
            for (size_t i = 1; i < cover.count; i++)
                CHECK(cover.ids[i - 1] < cover.ids[i]);
            CHECK(routes.each[q].unserved == is_unserved(placement, query, down));
            CHECK(algorithm->plain || !has_spare(placement, query, cover));
        }
        routes_free(&routes);
    }
    sample_free(&sample);
}

/* Bit k of a machine's rank, as the kernels define it. */
static bool rank_bit(uint64_t key, uint32_t machine, uint64_t k)
{
    uint64_t product = (key + k) * (draw(0, k) | 1);
    return (product ^ product >> 32) >> machine & 1;
}

static bool outranks_by_bits(uint64_t key, uint32_t a, uint32_t b)
{
    uint64_t k = 0;
    while (rank_bit(key, a, k) == rank_bit(key, b, k))
        k++;
    return rank_bit(key, a, k);
}

static bool outranks_by_word(uint64_t key, uint32_t a, uint32_t b)
{
    return machine_rank(key, a) > machine_rank(key, b);
}

/* How many of the masks have `machine`, and no other machine of `cover`. */
static size_t sole_items(const uint64_t *masks, size_t count, uint32_t machine, uint64_t cover)
{
    size_t sole = 0;
    for (size_t i = 0; i < count; i++)
        sole += (masks[i] & (cover | bit(machine))) == bit(machine);
    return sole;
}

static uint64_t obvious_greedy(const uint64_t *masks, size_t count, uint64_t key,
                               bool (*outranks)(uint64_t, uint32_t, uint32_t))
{
    for (uint64_t cover = 0;;) {
        size_t most = 0;
        uint32_t best = 0;
        for (uint32_t machine = 0; machine < MASK_BITS; machine++) {
            size_t gain = cover & bit(machine) ? 0 : sole_items(masks, count, machine, cover);
            if (gain > most || (gain && gain == most && outranks(key, machine, best))) {
                most = gain;
                best = machine;
            }
        }
        if (!most)
            return cover;
        cover |= bit(best);
    }
}

static uint64_t obvious_prune(const uint64_t *masks, size_t count, uint64_t key, uint64_t cover)
{
    for (;;) {
        uint32_t best = NO_ID;
        for (uint32_t machine = 0; machine < MASK_BITS; machine++)
            if (cover & bit(machine) && !sole_items(masks, count, machine, cover) &&
                (best == NO_ID || outranks_by_bits(key, machine, best)))
                best = machine;
        if (best == NO_ID)
            return cover;
        cover ^= bit(best);
    }
}

static uint64_t look_up(const struct placement *placement, struct list query, uint64_t *masks)
{
    uint64_t salts = 0;
    for (size_t i = 0; i < query.count; i++) {
        struct list replicas = replicas_of(placement, query.ids[i]);
        masks[i] = bits_of(replicas.ids, replicas.count);
        salts += digest_of(placement, query.ids[i])->salt;
    }
    return query_key(1, salts);
}

static uint64_t mask_of(const struct routes *routes, size_t q)
{
    return bits_of(cover_of(routes, q).ids, cover_of(routes, q).count);
}

static void kernels_are_greedy(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct sample sample = sample_new(&random, random_shape(&random, 64,
                                                            seed % 8    ? 40
                                                            : seed % 32 ? 256
                                                                        : MAX_LENGTH));
    for (size_t k = 0; usable_kernel(k); k++) {
        struct routes routes = route(&sample, "greedy", usable_kernel(k), (struct list){0});
        for (size_t q = 0; q < sample.queries.count; q++) {
            struct list query = list_at(&sample.queries, q);
            uint64_t masks[MAX_LENGTH], key = look_up(&sample.placement, query, masks);
            uint64_t cover = obvious_greedy(masks, query.count, key, outranks_by_bits);
            CHECK(mask_of(&routes, q) == obvious_prune(masks, query.count, key, cover));
        }
        routes_free(&routes);
    }
    sample_free(&sample);
}

static void ngreedy_is_greedy(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct sample sample = sample_new(&random, random_shape(&random, 64, 60));
    struct routes routes = route(&sample, "ngreedy", best_kernel(), (struct list){0});
    for (size_t q = 0; q < sample.queries.count; q++) {
        struct list query = list_at(&sample.queries, q);
        uint64_t masks[MAX_LENGTH], key = look_up(&sample.placement, query, masks);
        CHECK(mask_of(&routes, q) == obvious_greedy(masks, query.count, key, outranks_by_word));
    }
    routes_free(&routes);
    sample_free(&sample);
}

/* How a method on many machines breaks ties: the higher number wins, and its lowest bits are the
 * machine. */
typedef uint64_t lot_function(uint64_t key, uint32_t machine);

static uint64_t lot_in_masks(uint64_t key, uint32_t machine)
{
    return (draw(0, machine) << 21 | bit(20) | machine) * (key << 21 | 1) % bit(56);
}

static size_t count_held(const struct problem *problem, uint32_t machine, struct list cover,
                         size_t also_in_cover)
{
    size_t held = 0;
    for (const struct item *item = problem->items; item < problem->items + problem->count; item++)
        held += list_has(item->replicas, machine) &&
                count_common(item->replicas, cover) == also_in_cover;
    return held;
}

/* A spare machine goes first if it has fewer items, and then by its lot. */
static size_t obvious_pruned_greedy(const struct problem *problem, uint32_t machines,
                                    lot_function *lot, bool highest_goes, uint32_t *cover)
{
    for (size_t span = 0, growing = true;;) {
        __uint128_t best = 0;
        struct list own = {cover, span};
        for (uint32_t machine = 0; growing && machine < machines; machine++) {
            __uint128_t gain = count_held(problem, machine, own, 0);
            best = gain ? MAX(best, gain << 64 | lot(problem->key, machine)) : best;
        }
        if (best) {
            cover[span++] = machine_of_merit((uint64_t)best);
            continue;
        }
        growing = false;
        size_t spare = span;
        for (size_t i = 0; i < span; i++) {
            __uint128_t score = ~count_held(problem, cover[i], (struct list){0}, 0);
            score = score << 64 | (lot(problem->key, cover[i]) ^ (highest_goes ? 0 : UINT64_MAX));
            if (!count_held(problem, cover[i], own, 1) && score > best) {
                best = score;
                spare = i;
            }
        }
        if (spare == span)
            return span;
        cover[spare] = cover[--span];
    }
}

/* On masks of items and on lists, which take the shapes that masks of machines do not. */
static void greedy_on_many_machines(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct shape shape = {600, 70 + random_below(&random, 60), 1, 2 + seed % 13, 7};
    shape.max_length = seed % 8 ? 70 : 150;
    struct sample sample = sample_new(&random, shape);
    const struct kernel *kernel = seed % 3 ? best_kernel() : usable_kernel(0);
    struct routes routes = route(&sample, "greedy", kernel, (struct list){0});
    struct router *router = router_new(&sample.placement, (struct routing){algorithms, kernel, 1});
    for (size_t q = 0; q < sample.queries.count; q++) {
        struct problem problem;
        CHECK(router && router_problem(router, list_at(&sample.queries, q), &problem));
        bool masks = problem.count <= MASK_BITS;
        for (size_t i = 0; i < problem.count; i++)
            masks &= problem.items[i].replicas.count <= MAX_WIDTH;
        uint32_t cover[MAX_LENGTH];
        size_t span = obvious_pruned_greedy(&problem, (uint32_t)sample.placement.machines.count,
                                            masks ? lot_in_masks : machine_merit, masks, cover);
        CHECK(cover_of(&routes, q).count == span &&
              count_common(cover_of(&routes, q), (struct list){cover, span}) == span);
    }
    router_free(router);
    routes_free(&routes);
    sample_free(&sample);
}

/* The other sample has the queries in reverse, each shuffled, and goes through another kernel. */
static void only_the_set_matters(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct sample sample = sample_new(&random, random_shape(&random, 200, seed % 4 ? 40 : 100));
    struct sample other = {sample.placement};
    size_t count = sample.queries.count;
    for (size_t q = 0; q < count; q++) {
        struct list query = list_at(&sample.queries, count - 1 - q);
        CHECK(lists_add(&other.queries, query));
        random_shuffle(&random, other.queries.ids + other.queries.first[q], query.count);
    }
    const struct kernel *kernel =
        usable_kernel(seed % 3) ? usable_kernel(seed % 3) : usable_kernel(0);
    for (const struct algorithm *algorithm = algorithms; algorithm->name; algorithm++) {
        if (algorithm->needs_plan)
            continue;
        struct routes a = route(&sample, algorithm->name, best_kernel(), (struct list){0});
        struct routes b = route(&other, algorithm->name, kernel, (struct list){0});
        for (size_t q = 0; q < count; q++)
            CHECK(same_cover(&a, q, &b, count - 1 - q));
        routes_free(&a);
        routes_free(&b);
    }
    lists_free(&other.queries);
    sample_free(&sample);
}

/* Q1 = {a}, on machines 0 and 1. Of Q2's other items, machine `favoured` holds two and the other
 * machine one. */
static void better_greedy_breaks_ties(uint64_t seed)
{
    uint32_t favoured = seed % 2, both[] = {0, 1}, machines[2];
    struct item a = {{both, 2}}, here = {{&both[favoured], 1}}, there = {{&both[!favoured], 1}};
    struct item others[] = {here, there, here}, pair[] = {a, a};
    struct workspace workspace = {0};
    struct cover cover = {machines};
    CHECK(workspace_start(&workspace, 2) && workspace_reserve(&workspace, 3, 5));
    for (size_t count = 1; count <= 2; count++) {
        better_greedy(&(struct problem){pair, count, mix(seed)}, others, 3, &workspace, &cover);
        CHECK(cover.span == 1 && machines[0] == favoured);
    }

    /* Q2 only breaks ties: it does not outweigh an item of Q1. */
    struct item uneven[] = {a, there};
    better_greedy(&(struct problem){uneven, 2, mix(seed)}, others, 3, &workspace, &cover);
    CHECK(cover.span == 1 && machines[0] == !favoured);
    workspace_free(&workspace);
}

int main(void)
{
    check("every route covers its query, and pruned ones have no spare machine", every_route_covers,
          150);
    check("every kernel gives the covers of an obvious greedy and prune", kernels_are_greedy, 300);
    check("on many machines, greedy gives the covers of an obvious greedy and prune",
          greedy_on_many_machines, 100);
    check("ngreedy gives the covers of an obvious greedy", ngreedy_is_greedy, 200);
    check("a route depends on the set of items, not on order or kernel", only_the_set_matters, 150);
    check("BetterGreedy gives a tie to the machine with more of Q2", better_greedy_breaks_ties, 40);
    return check_finish();
}
