/* The even split, quorums and caps, against exhaustive search. */
#include "common/cover/capped/multicover.h"
#include "common/cover/capped/split.h"
#include "tests/support/check.h"
#include "tests/support/exhaustive.h"
#include "tests/support/problems.h"

#ifdef HAVE_GLPK
#include "tests/support/glpk_span.h"
#endif

enum { MAX_TEST_ITEMS = 5000, MAX_TEST_MACHINES = 300, MAX_QUORUM = 15 };

/* Up to `items` items on up to `machines` machines; every other one has quorums, which differ. */
static struct trial small_trial(struct random *random, size_t items, size_t machines)
{
    size_t fewest = 1 + random_below(random, 4), most = fewest + random_below(random, 5);
    size_t quorum = random_below(random, 2) ? 1 : 2 + random_below(random, 3);
    struct trial trial = random_trial(random, random_below(random, items + 1),
                                      2 + random_below(random, machines - 1), fewest, most);
    set_quorum(&trial, quorum);
    for (size_t item = 0; item < trial.problem.count; item++)
        trial.items[item].extra -= trial.items[item].extra && !random_below(random, 6);
    return trial;
}

static void shuffle_items(struct random *random, struct trial *trial)
{
    for (size_t count = trial->problem.count; count > 1; count--) {
        struct item *other = &trial->items[random_below(random, count)], item = *other;
        *other = trial->items[count - 1];
        trial->items[count - 1] = item;
    }
}

/* Checks the split, and returns the busiest machine's load. `digest` sums up who reads what. */
static size_t split_peak(struct trial *trial, struct list cover, uint64_t *digest)
{
    static uint32_t places[MAX_TEST_ITEMS * MAX_QUORUM];
    size_t loads[MAX_TEST_MACHINES] = {0}, peak = 0;
    CHECK(split_evenly(trial->engine, &trial->problem, cover, places));
    const uint32_t *place = places;
    *digest = 0;
    for (const struct item *item = trial->items; item < trial->items + trial->problem.count;
         item++) {
        bool unread[MAX_TEST_MACHINES] = {0};
        for (size_t i = 0; i < item->replicas.count; i++)
            unread[item->replicas.ids[i]] = true;
        for (size_t read = 0; read <= item->extra; read++, place++) {
            CHECK(*place < cover.count && unread[cover.ids[*place]]);
            unread[cover.ids[*place]] = false;
            *digest += draw(item->salt + read, cover.ids[*place]);
            loads[*place]++;
            peak = MAX(peak, loads[*place]);
        }
    }
    return peak;
}

static void splits_are_even(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct trial trial = small_trial(&random, seed % 3 ? 20 : 200, 9);
    uint64_t chosen = bit(trial.machines) - 1, digest, again;
    for (size_t drops = random_below(&random, 12); drops; drops--) {
        uint64_t fewer = chosen & ~bit(random_below(&random, trial.machines));
        chosen = holds_quorums(&trial.problem, fewer) ? fewer : chosen;
    }
    uint32_t machines[64];
    struct list cover = {machines, list_bits(chosen, machines)};
    CHECK(split_peak(&trial, cover, &digest) == least_peak(&trial.problem, chosen));

    shuffle_items(&random, &trial);
    random_shuffle(&random, machines, cover.count);
    split_peak(&trial, cover, &again);
    CHECK(digest == again);
    trial_free(&trial);
}

/* A ring's items can each go to the machine of their own place. */
static void long_paths_are_found(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    size_t size = 10 + random_below(&random, MAX_TEST_MACHINES - 10), quorum = 1 + seed % 2;
    struct trial trial = ring_trial(&random, size, quorum + 1, 0);
    uint32_t *machines = shuffled_ids(&random, size);
    uint64_t digest;
    set_quorum(&trial, quorum);
    CHECK(split_peak(&trial, (struct list){machines, size}, &digest) == quorum);
    free(machines);
    trial_free(&trial);
}

/* An odd item is left over, and each machine should get it as often. */
static void splits_favour_no_machine(uint64_t seed)
{
    enum { MACHINES = 4, KEYS = 2000 };
    struct random random = random_start(seed, 0);
    size_t items = seed == 1 ? 1 : seed == 2 ? 9 : 101;
    struct trial trial = random_trial(&random, items, MACHINES, MACHINES, MACHINES);
    uint32_t machines[MACHINES] = {0, 1, 2, 3}, places[101];
    size_t loads[MACHINES] = {0};
    for (size_t key = 0; key < KEYS; key++) {
        trial.problem.key = random_word(&random);
        CHECK(
            split_evenly(trial.engine, &trial.problem, (struct list){machines, MACHINES}, places));
        for (size_t item = 0; item < items; item++)
            loads[places[item]]++;
    }
    for (size_t machine = 0; machine < MACHINES; machine++)
        CHECK(loads[machine] > items * KEYS / MACHINES - 90 &&
              loads[machine] < items * KEYS / MACHINES + 90);
    trial_free(&trial);
}

static size_t greedy_span(struct trial *trial, size_t cap)
{
    struct search search;
    start_trial(trial, &search, cap, 0);
    open_greedily(&search);
    return search.cover.span;
}

static uint64_t chosen_in(const struct trial *trial)
{
    return bits_of(trial->cover.machines, trial->cover.span);
}

/* Near the mean load of a cover, where a cap matters; or none. */
static size_t random_cap(struct random *random, const struct trial *trial)
{
    size_t reads = 0;
    for (size_t item = 0; item < trial->problem.count; item++)
        reads += 1 + trial->items[item].extra;
    return random_below(random, 4) ? 1 + random_below(random, 3 * reads / trial->machines + 2)
                                   : NO_CAP;
}

static void covers_are_smallest(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct trial trial = small_trial(&random, seed % 2 ? 12 : 40, 10);
    const struct problem *problem = &trial.problem;
    size_t asked = random_cap(&random, &trial), greedy = greedy_span(&trial, asked);
    size_t cap = MAX(asked, least_peak(problem, bit(trial.machines) - 1));
    size_t least = least_span(problem, trial.machines, cap);
    for (uint64_t budget = 0; budget < 100000;
         budget = budget < 100 ? 3 * budget + 1 : budget * 100) {
        engine_set_budget(trial.engine, budget); /* as in a router, which then tries subsets */
        CHECK(solve_within(&trial, asked, budget) == cap);
        uint64_t chosen = chosen_in(&trial);
        CHECK(count_bits(chosen) == trial.cover.span && is_cover(problem, chosen, cap));
        for (size_t i = 0; i < trial.cover.span; i++)
            CHECK(!is_cover(problem, chosen ^ bit(trial.cover.machines[i]), cap));
        CHECK(trial.cover.bound <= least && (!budget || trial.cover.span <= greedy));
    }
    CHECK(trial.cover.bound == trial.cover.span);
    trial_free(&trial);
}

/* Local search finds most smallest covers by itself, and would hide a bound that cuts too much. */
static size_t span_by_search_alone(struct trial *trial, size_t cap)
{
    struct arena *arena = &trial->engine->arena;
    struct instance instance;
    struct work work = work_of(UINT64_MAX);
    bool chosen[MAX_TEST_MACHINES];
    CHECK(instance_of(&trial->problem, KEEP_TWINS, trial->engine->marks, arena, &instance));
    struct multicover multicover = {.arena = arena, .best = {chosen, instance.machines.count + 1}};
    CHECK(assignment_start(&multicover.assignment, &instance, cap, arena, &work));
    branch_on_machines(&multicover, attempt_start(&work, work.left));
    CHECK(multicover.bound == multicover.best.span);
    return multicover.best.span;
}

static void the_search_alone_is_exact(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct trial trial = small_trial(&random, 25, 10);
    size_t cap = solve_within(&trial, random_cap(&random, &trial), 0);
    CHECK(span_by_search_alone(&trial, cap) == least_span(&trial.problem, trial.machines, cap));
    trial_free(&trial);
}

#ifdef HAVE_GLPK
static void larger_covers_are_smallest(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    size_t replicas = 2 + seed % 5;
    struct trial trial = random_trial(&random, 18, 15 + random_below(&random, 25), 2, replicas);
    set_quorum(&trial, 1 + random_below(&random, replicas - 1));
    size_t cap = solve_within(&trial, random_cap(&random, &trial), 1000000);
    size_t least = glpk_capped_span(&trial.problem, trial.machines, cap);
    CHECK(trial.cover.span == least && trial.cover.bound == least);
    CHECK(span_by_search_alone(&trial, cap) == least);
    trial_free(&trial);
}
#endif

/* Budgets that run out along the way, since any difference in the work done shows there. */
static void only_the_set_matters(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct trial trial = small_trial(&random, 150, 64);
    size_t cap = random_cap(&random, &trial),
           budget = random_below(&random, (size_t)2 << seed % 10);
    solve_within(&trial, cap, budget);
    uint64_t chosen = chosen_in(&trial), bound = trial.cover.bound;
    shuffle_items(&random, &trial);
    solve_within(&trial, cap, budget);
    CHECK(chosen == chosen_in(&trial) && bound == trial.cover.bound);
    trial_free(&trial);
}

/* A machine serves as many reads as an item has replicas, or else the cap. */
static void rings_meet_their_floor(uint64_t seed)
{
    static const size_t sizes[] = {64, 65, 66, 511, 4099};
    struct random random = random_start(seed, 0);
    static const struct rule {
        size_t replicas, quorum, cap;
    } rules[] = {{3, 1, 2}, {3, 2, 3}, {5, 3, 5}, {8, 4, 8}};
    struct rule rule = rules[seed % LENGTH(rules)];
    size_t size = sizes[seed % LENGTH(sizes)], quorum = rule.quorum, cap = rule.cap;
    struct trial trial = ring_trial(&random, size, rule.replicas, 0);
    set_quorum(&trial, quorum);
    CHECK(solve_within(&trial, cap, 10000) == cap);
    CHECK(trial.cover.span == (quorum * size + cap - 1) / cap);
    CHECK(trial.cover.bound == trial.cover.span);
    trial_free(&trial);
}

static void many_replicas_are_no_harder(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    size_t replicas = seed % 2 ? 30 : 200;
    struct trial trial = random_trial(&random, 40, MAX_TEST_MACHINES, replicas, replicas);
    set_quorum(&trial, MAX_QUORUM);
    size_t cap = solve_within(&trial, seed % 4 < 2 ? NO_CAP : 8, 3000);
    uint64_t digest;
    CHECK(split_peak(&trial, (struct list){trial.cover.machines, trial.cover.span}, &digest) <=
          cap);
    CHECK(trial.cover.bound <= trial.cover.span && 5 * trial.cover.bound >= 4 * trial.cover.span);
    trial_free(&trial);
}

/* All machines of a ring are alike. */
static void covers_favour_no_machine(uint64_t seed)
{
    enum { SIZE = 11, KEYS = 1500 };
    struct random random = random_start(seed, 0);
    struct trial trial = ring_trial(&random, SIZE, 5, 0);
    set_quorum(&trial, 2);
    double loads[SIZE] = {0}, mean = 0;
    for (size_t key = 0; key < KEYS; key++) {
        trial.problem.key = random_word(&random);
        solve_within(&trial, seed % 2 ? 4 : NO_CAP, seed / 3 * 100);
        for (size_t i = 0; i < trial.cover.span; i++)
            loads[trial.cover.machines[i]]++;
        mean += (double)trial.cover.span / SIZE;
    }
    for (size_t machine = 0; machine < SIZE; machine++)
        CHECK((loads[machine] - mean) * (loads[machine] - mean) < 4.5 * 4.5 * KEYS / 4);
    trial_free(&trial);
}

int main(void)
{
    check("the busiest machine has the fewest items that it can, in any order", splits_are_even,
          1500);
    check("a split pushes items all round a ring", long_paths_are_found, 40);
    check("a split favours no machine", splits_favour_no_machine, 3);
    check("with quorums and a cap, a cover has no spare machine, and at last is the smallest",
          covers_are_smallest, 600);
    check("branch and bound alone finds the span of brute force", the_search_alone_is_exact, 400);
    const char *against_glpk = "on more machines, the span is GLPK's";
#ifdef HAVE_GLPK
    check(against_glpk, larger_covers_are_smallest, 60);
    glp_free_env();
#else
    check_skip(against_glpk, "built without GLPK");
#endif
    check("where the budget runs out, the order of the items changes nothing", only_the_set_matters,
          300);
    check("a ring is proven with a quorum, and with a cap", rings_meet_their_floor, 20);
    check("items with many replicas get a cover and a close bound", many_replicas_are_no_harder, 4);
    check("covers favour no machine", covers_favour_no_machine, 4);
    return check_finish();
}
