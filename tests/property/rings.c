/* The solver's linear ways, and its bounds. */
#include "common/cover/exact/instance.h"
#include "common/cover/exact/sweep.h"
#include "tests/support/check.h"
#include "tests/support/exhaustive.h"
#include "tests/support/problems.h"

#ifdef HAVE_GLPK
#include "tests/support/glpk_span.h"
#endif

enum { DEFAULT_UNITS = 10000 };

static void check_covers(const struct trial *trial)
{
    bool *chosen = calloc(trial->machines, sizeof *chosen);
    CHECK(chosen);
    for (size_t i = 0; i < trial->cover.span; i++)
        chosen[trial->cover.machines[i]] = true;
    size_t covered = 0;
    for (size_t item = 0; item < trial->problem.count; item++) {
        bool met = false;
        for (size_t i = 0; i < trial->items[item].replicas.count; i++)
            met |= chosen[trial->items[item].replicas.ids[i]];
        covered += met;
    }
    free(chosen);
    CHECK(covered == trial->problem.count);
}

/* A machine holds `replicas` items, and with one machine down a cover can still start beside it. */
static void rings_are_proven(uint64_t seed)
{
    static const size_t counts[] = {2, 3, 5, 8, 70};
    struct random random = random_start(seed, 0);
    size_t replicas = counts[seed % LENGTH(counts)];
    size_t size = 2 * replicas + random_below(&random, seed <= 5 ? 100000 / replicas : 600);
    struct trial trial = ring_trial(&random, size, replicas, seed % 2);
    solve_trial(&trial, 1);
    check_covers(&trial);
    CHECK(trial.cover.span == (size + replicas - 1) / replicas);
    CHECK(trial.cover.bound == trial.cover.span);
    trial_free(&trial);
}

static void broken_rings_are_proven(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    size_t size = 100 + random_below(&random, 2000);
    struct trial trial = ring_trial(&random, size, 2 + seed % 7, random_below(&random, size / 2));
    solve_trial(&trial, 1);
    check_covers(&trial);
    CHECK(trial.cover.bound == trial.cover.span);
    trial_free(&trial);
}

/* Five more machines have an item for each pair, so a cover can leave out only one of them. The
 * sweep cannot settle those, and must leave the budget to the search. */
static void a_long_chain_costs_nothing(uint64_t seed)
{
    enum { LINKS = 60000 };
    struct trial trial = trial_new(LINKS + 10, LINKS + 6, 2, seed);
    uint32_t *ids = trial.replicas;
    for (uint32_t low = 0; low < LINKS + 5; low++) {
        for (uint32_t high = low + 1; high < (low < 5 ? 5 : low + 2); high++, ids += 2) {
            ids[0] = low;
            ids[1] = high;
            trial_add(&trial, ids, 2);
        }
    }
    solve_trial(&trial, 100);
    CHECK(trial.cover.span == 4 + LINKS / 2 && trial.cover.bound == trial.cover.span);
    trial_free(&trial);
}

static void rings_turn_with_the_key(uint64_t seed)
{
    enum { SIZE = 62, KEYS = 2000 };
    struct random random = random_start(seed, 0);
    struct trial trial = ring_trial(&random, SIZE, 1 + seed, 0);
    double loads[SIZE] = {0};
    for (size_t key = 0; key < KEYS; key++) {
        trial.problem.key = random_word(&random);
        solve_trial(&trial, 1);
        for (size_t i = 0; i < trial.cover.span; i++)
            loads[trial.cover.machines[i]]++;
    }
    double mean = (double)KEYS * (double)trial.cover.span / SIZE;
    for (size_t machine = 0; machine < SIZE; machine++)
        CHECK((loads[machine] - mean) * (loads[machine] - mean) < 4.5 * 4.5 * mean);
    trial_free(&trial);
}

/* With a bound of 0, the sweep has to prove its cover by itself. */
static void a_sweep_is_exact(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    size_t machines = 5 + random_below(&random, 8), swept = 0;
    for (size_t round = 0; round < 30; round++) {
        struct trial trial =
            round % 2 ? ring_trial(&random, machines, 2 + seed % 4, random_below(&random, 3))
                      : random_trial(&random, 1 + random_below(&random, 12), machines, 1, 4);
        set_quorum(&trial, 1 + round % 3);
        struct arena *arena = &trial.engine->arena;
        struct instance instance;
        struct cover cover;
        CHECK(instance_of(&trial.problem, MERGE_TWINS, trial.engine->marks, arena, &instance));
        size_t least = least_span(&trial.problem, machines, NO_CAP);
        CHECK(linear_bound(&trial.problem, NO_CAP, trial.engine->marks) <= least);
        if (sweep(&instance, 0, arena, &cover)) {
            uint64_t chosen = 0;
            for (size_t i = 0; i < cover.span; i++)
                chosen |= bit(instance.names[cover.machines[i]]);
            CHECK(holds_quorums(&trial.problem, chosen) && cover.span == least);
            swept++;
        }
        trial_free(&trial);
    }
    CHECK(swept >= 10);
}

static void check_bounds(struct trial *trial, size_t least)
{
    for (uint64_t budget = 0; budget < 1000; budget += 1 + budget / 2) {
        solve_trial(trial, budget);
        CHECK(trial->cover.bound && trial->cover.bound <= least && least <= trial->cover.span);
    }
    trial_free(trial);
}

static void bounds_hold_by_brute_force(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct trial trial = random_trial(&random, 1 + random_below(&random, 120), 14, 2, 2 + seed % 5);
    check_bounds(&trial, least_span(&trial.problem, trial.machines, NO_CAP));
}

#ifdef HAVE_GLPK
static void bounds_hold_by_glpk(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct trial trial = random_trial(&random, 110, 90 + random_below(&random, 60), 2, 4);
    check_bounds(&trial, glpk_span(&trial.problem, trial.machines));
}
#endif

static void bounds_are_close(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct trial trial = random_trial(&random, seed % 2 ? 500 : 300, 200, 3, 3);
    solve_trial(&trial, DEFAULT_UNITS);
    CHECK(10 * trial.cover.bound >= 7 * trial.cover.span);
    trial_free(&trial);
}

int main(void)
{
    const char *against_glpk = "at any budget, the bound is at most GLPK's span";
    check("a ring of any size is proven at the least budget", rings_are_proven, 100);
    check("so is a ring with many machines down", broken_rings_are_proven, 100);
    check("a long chain leaves the budget to the hard part", a_long_chain_costs_nothing, 1);
    check("over many keys, each machine of a ring is chosen as often", rings_turn_with_the_key, 3);
    check("a sweep that succeeds has the span of brute force", a_sweep_is_exact, 60);
    check("at any budget, the bound is at most the span of brute force", bounds_hold_by_brute_force,
          60);
#ifdef HAVE_GLPK
    check(against_glpk, bounds_hold_by_glpk, 30);
    glp_free_env();
#else
    check_skip(against_glpk, "built without GLPK");
#endif
    check("on hundreds of items and 200 machines, the bound is 0.7 of the span", bounds_are_close,
          30);
    return check_finish();
}
