/* Each technique on a core, alone and on every kernel, against exhaustive search. */
#include "tests/support/check.h"
#include "tests/support/exhaustive.h"
#include "tests/support/problems.h"

#include <stddef.h>

/* The machines are spread over all the bits of a word. */
struct sample_core {
    struct trial trial;
    uint32_t bits[MASK_BITS];
};

static struct sample_core sample_core(struct random *random, size_t machines, size_t items)
{
    size_t fewest = 1 + random_below(random, 4), most = fewest + random_below(random, 4);
    struct sample_core sample = {random_trial(random, items, machines, fewest, most)};
    random_order(random_word(random), sample.bits, MASK_BITS);
    return sample;
}

static uint64_t mask_at(const struct sample_core *sample, size_t item)
{
    struct list replicas = sample->trial.items[item].replicas;
    uint64_t mask = 0;
    for (size_t r = 0; r < replicas.count; r++)
        mask |= bit(sample->bits[replicas.ids[r]]);
    return mask;
}

struct outcome {
    uint64_t cover;
    bool complete;
    int64_t work_left;
};

/* With `reversed`, the items come in the other order. */
static struct core core_of(const struct sample_core *sample, const struct kernel *kernel,
                           bool reversed)
{
    struct engine *engine = sample->trial.engine;
    size_t count = sample->trial.problem.count;
    arena_clear(&engine->arena);
    struct core core = {core_room(&engine->arena, count), count, .key = sample->trial.problem.key,
                        .span = NO_CORE_SPAN};
    CHECK(core.items);
    for (size_t item = 0; item < count; item++)
        core.items[reversed ? count - 1 - item : item] = mask_at(sample, item);
    kernel->shuffle_core(&core);
    return core;
}

/* `technique` is its offset in a kernel. */
static struct outcome run_on(struct core *own, const struct sample_core *sample,
                             const struct kernel *kernel, size_t technique, uint64_t budget)
{
    struct work work = work_of(budget);
    struct attempt attempt = attempt_start(&work, work.left);
    core_function *const *function = (const void *)((const char *)kernel + technique);
    bool complete = (*function)(sample->trial.engine->space, own, &attempt, 1);
    const struct core core = *own;
    if (core.span == NO_CORE_SPAN)
        return (struct outcome){0, complete, work.left};
    uint64_t cover = unshuffled(core.key, core.best);
    CHECK(count_bits(cover) == core.span);
    for (size_t item = 0; item < core.count; item++)
        CHECK(mask_at(sample, item) & cover);
    return (struct outcome){cover, complete, work.left};
}

static struct outcome run(const struct sample_core *sample, const struct kernel *kernel,
                          size_t technique, uint64_t budget, bool reversed)
{
    struct core core = core_of(sample, kernel, reversed);
    return run_on(&core, sample, kernel, technique, budget);
}

/* Checks that every kernel has the same outcome, whatever the order of the items. */
static struct outcome run_everywhere(const struct sample_core *sample, size_t technique,
                                     uint64_t budget)
{
    struct outcome first = run(sample, usable_kernel(0), technique, budget, true);
    for (size_t k = 0; usable_kernel(k); k++) {
        struct outcome own = run(sample, usable_kernel(k), technique, budget, false);
        CHECK(own.cover == first.cover && own.complete == first.complete &&
              own.work_left == first.work_left);
    }
    return first;
}

static const size_t searches[] = {offsetof(struct kernel, take_or_ban),
                                  offsetof(struct kernel, leave_out),
                                  offsetof(struct kernel, subsets)};

static void searches_are_exact(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    size_t items = 1 + random_below(&random, seed % 4 ? 60 : 400);
    struct sample_core sample = sample_core(&random, 2 + random_below(&random, 13), items);
    size_t least = least_span(&sample.trial.problem, sample.trial.machines, NO_CAP);
    for (size_t i = 0; i < LENGTH(searches); i++) {
        struct outcome outcome = run_everywhere(&sample, searches[i], UINT64_MAX);
        CHECK(outcome.complete && count_bits(outcome.cover) == least);
    }
    trial_free(&sample.trial);
}

/* Beyond the reach of exhaustive search, the two that share no code must agree. */
static void searches_agree(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct sample_core sample =
        sample_core(&random, 15 + random_below(&random, 10), 30 + random_below(&random, 120));
    struct outcome taken = run_everywhere(&sample, searches[0], UINT64_MAX);
    struct outcome left = run_everywhere(&sample, searches[1], UINT64_MAX);
    CHECK(taken.complete && left.complete && count_bits(taken.cover) == count_bits(left.cover));
    trial_free(&sample.trial);
}

static void budgets_end_alike(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct sample_core sample =
        sample_core(&random, 40 + random_below(&random, 25), 100 + random_below(&random, 900));
    run_everywhere(&sample, searches[seed % 2], 1 + random_below(&random, 200));
    trial_free(&sample.trial);
}

static void walks_end_on_minimal_covers(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct sample_core sample =
        sample_core(&random, 10 + random_below(&random, 55), 41 + random_below(&random, 500));
    struct outcome outcome = run_everywhere(&sample, offsetof(struct kernel, walk), 100);
    uint64_t needed = 0;
    for (size_t item = 0; item < sample.trial.problem.count; item++) {
        uint64_t holders = mask_at(&sample, item) & outcome.cover;
        needed |= all_but_first(holders) ? 0 : holders;
    }
    CHECK(!outcome.complete && outcome.cover && needed == outcome.cover);
    trial_free(&sample.trial);
}

/* They share the room after the core's items, where the walk keeps those that are wide. */
static void techniques_take_turns(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct sample_core sample = {random_trial(&random, 200, 14, 3, 6)};
    random_order(seed, sample.bits, MASK_BITS);
    struct core core = core_of(&sample, best_kernel(), false);
    run_on(&core, &sample, best_kernel(), offsetof(struct kernel, walk), 1);
    run_on(&core, &sample, best_kernel(), searches[0], 1);
    core.span = NO_CORE_SPAN;
    struct outcome outcome = run_on(&core, &sample, best_kernel(), searches[1], UINT64_MAX);
    CHECK(count_bits(outcome.cover) == least_span(&sample.trial.problem, 14, NO_CAP));
    trial_free(&sample.trial);
}

/* Each group of three mirrors has two items. A search that tried each
 * mirror in turn would need 3^21 steps. */
static void mirrors_cost_nothing(uint64_t seed)
{
    enum { GROUPS = 21 };
    struct trial trial = trial_new(2 * (size_t)GROUPS, 3 * (size_t)GROUPS, 3, seed);
    for (uint32_t item = 0, *ids = trial.replicas; item < 2 * GROUPS; item++, ids += 3) {
        for (uint32_t r = 0; r < 3; r++)
            ids[r] = item % GROUPS * 3 + r;
        trial_add(&trial, ids, 3);
    }
    struct sample_core sample = {trial};
    random_order(seed, sample.bits, MASK_BITS);
    struct outcome outcome = run_everywhere(&sample, searches[0], 20);
    CHECK(outcome.complete && count_bits(outcome.cover) == GROUPS);
    trial_free(&trial);
}

/* Of any three machines, each comes first as often. */
static void shuffles_are_fair(uint64_t seed)
{
    enum { KEYS = 9000 };
    static const uint32_t trios[][3] = {{0, 1, 2}, {0, 1, 32}, {5, 13, 21}, {62, 63, 0}};
    const uint32_t *trio = trios[seed % LENGTH(trios)];
    struct random random = random_start(seed, 0);
    size_t firsts[MASK_BITS] = {0};
    for (size_t round = 0; round < KEYS; round++) {
        uint64_t key = random_word(&random), first = 0;
        for (size_t place = 0; !first; place++)
            first = unshuffled(key, bit(place)) & bits_of(trio, 3);
        firsts[first_bit(first)]++;
    }
    for (size_t i = 0; i < 3; i++)
        CHECK(firsts[trio[i]] > KEYS / 3 - 200 && firsts[trio[i]] < KEYS / 3 + 200);
}

int main(void)
{
    check("each search of a core has the span of exhaustive search", searches_are_exact, 400);
    check("on more machines, taking and leaving out give the same span", searches_agree, 40);
    check("where the budget runs out, the kernel and the order change nothing", budgets_end_alike,
          60);
    check("a walk ends on a cover with no spare machine", walks_end_on_minimal_covers, 100);
    check("a search that ran out of work leaves the core fit for the next", techniques_take_turns,
          20);
    check("mirrors do not prolong the search", mirrors_cost_nothing, 5);
    check("the shuffle of a core favours no machine", shuffles_are_fair, 4);
    return check_finish();
}
