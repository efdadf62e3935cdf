/* Seeded problems with no placement or router behind them, for the solver's tests and bench. */
#pragma once

#include "common/cover/smallest.h"

#include <stdlib.h>

/* A problem, and all that it takes to solve it. */
struct trial {
    struct problem problem;
    struct item *items;
    uint32_t *replicas;
    size_t machines;
    struct route_rules *rules;
    struct engine *engine;
    struct cover cover;
};

/* Has room for so many items with so many replicas each, and no items yet. */
static inline struct trial trial_new(size_t items, size_t machines, size_t replicas, uint64_t key)
{
    struct trial trial = {
        .items = calloc(items + 1, sizeof *trial.items),
        .replicas = calloc(items * replicas + 1, sizeof *trial.replicas),
        .machines = machines,
        .rules = malloc(sizeof *trial.rules),
        .cover = {.machines = calloc(machines + COVER_SLACK, sizeof *trial.cover.machines)},
    };
    if (!trial.items || !trial.replicas || !trial.rules || !trial.cover.machines ||
        !rules_start(trial.rules, machines) ||
        !(trial.engine = engine_new(trial.rules, best_kernel())) ||
        !workspace_reserve(&trial.engine->workspace, items, items * replicas))
        abort();
    trial.problem = (struct problem){.items = trial.items, .key = mix(key)};
    return trial;
}

static inline void trial_free(struct trial *trial)
{
    free(trial->items);
    free(trial->replicas);
    free(trial->cover.machines);
    engine_free(trial->engine);
    rules_free(trial->rules);
    free(trial->rules);
}

/* Makes an item of the distinct machines at `ids`, unless there are none. */
static inline void trial_add(struct trial *trial, uint32_t *ids, size_t count)
{
    uint32_t id = (uint32_t)trial->problem.count;
    sort_ids(ids, count);
    trial->items[id] = (struct item){.replicas = {ids, count}, .salt = draw(0, id), .id = id};
    trial->problem.count += count > 0;
}

static inline uint32_t *shuffled_ids(struct random *random, size_t count)
{
    uint32_t *ids = calloc(count + 1, sizeof *ids);
    if (!ids)
        abort();
    for (uint32_t id = 0; id < count; id++)
        ids[id] = id;
    random_shuffle(random, ids, count);
    return ids;
}

/* Each item is on `fewest` to `most` random machines. */
static inline struct trial random_trial(struct random *random, size_t items, size_t machines,
                                        size_t fewest, size_t most)
{
    struct trial trial = trial_new(items, machines, most, random_word(random));
    uint32_t *order = shuffled_ids(random, machines);
    for (size_t item = 0; item < items; item++) {
        size_t count = fewest + random_below(random, most - fewest + 1);
        uint32_t *ids = trial.replicas + item * most;
        for (size_t i = 0; i < count && i < machines; i++) {
            size_t other = i + random_below(random, machines - i);
            ids[i] = order[other];
            order[other] = order[i];
            order[i] = ids[i];
        }
        trial_add(&trial, ids, MIN(count, machines));
    }
    free(order);
    return trial;
}

/* Item i is on the machines from place i on. The ids are in random order, and those below `down`
 * are left out. */
static inline struct trial ring_trial(struct random *random, size_t size, size_t replicas,
                                      size_t down)
{
    struct trial trial = trial_new(size, size, replicas, random_word(random));
    uint32_t *order = shuffled_ids(random, size);
    for (size_t item = 0; item < size; item++) {
        uint32_t *ids = trial.replicas + item * replicas;
        size_t count = 0;
        for (size_t i = 0; i < replicas; i++)
            if (order[(item + i) % size] >= down)
                ids[count++] = order[(item + i) % size];
        trial_add(&trial, ids, count);
    }
    free(order);
    return trial;
}

/* Each item is to be read from `quorum` machines, or from all that it has. */
static inline void set_quorum(struct trial *trial, size_t quorum)
{
    for (size_t item = 0; item < trial->problem.count; item++)
        trial->items[item].extra = (uint32_t)MIN(quorum, trial->items[item].replicas.count) - 1;
}

static inline void start_trial(struct trial *trial, struct search *search, size_t cap,
                               uint64_t budget)
{
    *search =
        (struct search){trial->engine,
                        budget,
                        work_of(budget),
                        .problem = trial->problem,
                        .cap = cap,
                        .plain = &search->problem,
                        .cover = {trial->cover.machines, trial->problem.count ? NO_COVER : 0}};
    for (size_t item = 0; item < trial->problem.count; item++)
        search->plain = trial->items[item].extra ? NULL : search->plain;
    arena_clear(&trial->engine->arena);
}

/* Returns the cap that the cover keeps to. */
static inline size_t solve_within(struct trial *trial, size_t cap, uint64_t budget)
{
    struct search search;
    start_trial(trial, &search, cap, budget);
    if (!search_smallest(&search))
        abort();
    trial->cover = search.cover;
    return search.cap;
}

static inline void solve_trial(struct trial *trial, uint64_t budget)
{
    solve_within(trial, NO_CAP, budget);
}
