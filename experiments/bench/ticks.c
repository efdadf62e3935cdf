/* Checks the prices in common/cover against the clock. Each technique runs on its own, on a few
 * shapes of query, and the table has the time that it took over the time that it charged. */
#include "common/cover/capped/multicover.h"
#include "common/cover/exact/components.h"
#include "common/cover/exact/local.h"
#include "common/cover/exact/reduce.h"
#include "common/cover/exact/relax.h"
#include "tests/support/problems.h"

#include <stdio.h>
#include <time.h>

enum { RUNS = 15, RUN_UNITS = 2000 };

/* What a technique starts from: an instance, and a cover of all its machines. */
struct start {
    struct trial *trial;
    struct instance instance;
    struct multicover multicover;
    struct arena *arena;
};

static void require(bool condition)
{
    if (!condition)
        abort();
}

static void run_setup(struct start *start, struct work *work)
{
    struct search search;
    start_trial(start->trial, &search, NO_CAP, 0);
    offer_greedy(&search);
    sweep_rings(&search);
    search_components(&search);
    drop_spare_machines(&search);
    take_back(work, search.work);
}

static void run_reduce(struct start *start, struct work *work)
{
    require(reduce(&(struct remainder){start->instance}, start->arena, work));
}

static void run_components(struct start *start, struct work *work)
{
    require(find_components(&start->instance, start->arena, work, &(struct components){0}));
}

static void run_relax(struct start *start, struct work *work)
{
    relaxed_bound(&start->instance, start->instance.machines.count, start->arena, work);
}

static void run_local(struct start *start, struct work *work)
{
    struct best_cover *best = &start->multicover.best;
    struct local_search *search = local_search_new(&start->instance, 1, start->arena, work, best);
    require(search);
    local_search_run(search, work->left, best);
}

/* Folds the machines onto 64 bits. */
static void run_technique(struct start *start, struct work *work, core_function *technique)
{
    struct engine *engine = start->trial->engine;
    size_t count = start->instance.items.count;
    struct core core = {core_room(start->arena, count), count, .span = NO_CORE_SPAN};
    require(core.items);
    for (uint32_t item = 0; item < count; item++) {
        struct list replicas = neighbours(&start->instance.items, item);
        core.items[item] = bits_of(replicas.ids, replicas.count);
    }
    engine->kernel->shuffle_core(&core);
    struct attempt attempt = attempt_start(work, work->left);
    technique(engine->space, &core, &attempt, 1);
}

static void run_take_or_ban(struct start *start, struct work *work)
{
    run_technique(start, work, best_kernel()->take_or_ban);
}

static void run_leave_out(struct start *start, struct work *work)
{
    run_technique(start, work, best_kernel()->leave_out);
}

static void run_walk(struct start *start, struct work *work)
{
    run_technique(start, work, best_kernel()->walk);
}

static void run_assignment(struct start *start, struct work *work)
{
    start->multicover.assignment.work = work;
    start->multicover.assignment.cap = 1;
    open_only(&start->multicover, NULL);
    assign_at_least_cap(&start->multicover.assignment);
}

static void run_swaps(struct start *start, struct work *work)
{
    start->multicover.assignment.work = work;
    swap_machines(&start->multicover, 1, work->left);
}

static void run_branching(struct start *start, struct work *work)
{
    start->multicover.assignment.work = work;
    branch_on_machines(&start->multicover, attempt_start(work, work->left));
}

static const struct technique {
    const char *files;
    void (*run)(struct start *, struct work *);
} techniques[] = {
    {"simd/take_or_ban.h", run_take_or_ban},
    {"simd/leave_out.h", run_leave_out},
    {"simd/walk.h", run_walk},
    {"exact/search.c (set-up)", run_setup},
    {"exact/reduce.c, fold.c", run_reduce},
    {"exact/components.c", run_components},
    {"exact/relax.c", run_relax},
    {"exact/local.c", run_local},
    {"capped/assignment.c", run_assignment},
    {"capped/local.c", run_swaps},
    {"capped/branch.c", run_branching},
};

/* A cap of 0 is none. It binds only the last two techniques. */
static const struct shape {
    size_t items, machines, replicas, cap;
} shapes[] = {{300, 50, 3, 10}, {300, 200, 3, 0}, {1000, 1000, 3, 4}, {200, 100, 10, 0}};

static double microseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e6 + (double)now.tv_nsec / 1e3;
}

static double taken_over_charged(const struct technique *technique, struct trial *trial, size_t cap)
{
    struct arena *arena = &trial->engine->arena;
    struct start start = {.trial = trial, .arena = arena};
    struct work work = work_of(RUN_UNITS);
    bool *all = NULL;
    arena_clear(arena);
    require(
        instance_of(&trial->problem, KEEP_TWINS, trial->engine->marks, arena, &start.instance) &&
        (all = ALLOCATE(arena, bool, start.instance.machines.count)));
    for (size_t machine = 0; machine < start.instance.machines.count; machine++)
        all[machine] = true;
    start.multicover =
        (struct multicover){.arena = arena, .best = {all, start.instance.machines.count}};
    require(assignment_start(&start.multicover.assignment, &start.instance, cap, arena, &work));

    double began = microseconds();
    technique->run(&start, &work);
    double taken = microseconds() - began;
    return taken / (RUN_UNITS - (double)work.left / TICKS_PER_UNIT);
}

int main(void)
{
    printf("items x replicas / machines");
    for (const struct shape *shape = shapes; shape < shapes + LENGTH(shapes); shape++)
        printf("\t%zu x %zu / %zu", shape->items, shape->replicas, shape->machines);
    for (size_t t = 0; t < LENGTH(techniques); t++) {
        printf("\n%s", techniques[t].files);
        for (const struct shape *shape = shapes; shape < shapes + LENGTH(shapes); shape++) {
            struct random random = random_start(1, 0);
            struct trial trial = random_trial(&random, shape->items, shape->machines,
                                              shape->replicas, shape->replicas);
            double least = 1e9;
            for (size_t run = 0; run < RUNS; run++) {
                trial.problem.key = random_word(&random);
                double ratio =
                    taken_over_charged(&techniques[t], &trial, shape->cap ? shape->cap : NO_CAP);
                least = MIN(least, ratio);
            }
            printf("\t%.2f", least);
            trial_free(&trial);
        }
    }
    printf("\n");
    return 0;
}
