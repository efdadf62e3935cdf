/* What is left of a query's budget. Each technique charges for the steps that it takes, in ticks of
 * a quarter of a nanosecond, so the same query always stops at the same step.
 *
 * The prices are the *_TICKS at the top of each file. They are the times of those steps on the
 * machine of docs/benchmarks.md, rounded. experiments/bench/ticks.c times each technique on its own
 * and prints the time taken over the time charged: multiply the technique's prices by that. A wrong
 * price changes how long a budget lasts, and never makes a cover or a bound wrong. */
#pragma once

#include "common/base/compiler.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* So a unit of the budget is a microsecond. */
enum { TICKS_PER_UNIT = 4000 };

struct work {
    int64_t left; /* below zero once the last step has overdrawn it */
};

static inline struct work work_of(uint64_t budget)
{
    return (struct work){(int64_t)MIN(budget, INT64_MAX / 2 / TICKS_PER_UNIT) * TICKS_PER_UNIT};
}

static inline bool exhausted(const struct work *work)
{
    return work->left <= 0;
}

static inline void charge(struct work *work, uint64_t ticks)
{
    work->left -= (int64_t)ticks;
}

/* The prices hold while the arrays fit the caches. Single hard queries, as solver.sh times them,
 * take an eighth longer for each 16,384 replicas, where a machine of the cover weighs as 12
 * replicas, and at most five times as long. */
static inline void slow_down_for_size(struct work *work, size_t replicas, size_t span)
{
    enum { REPLICAS_PER_EIGHTH = 16384, REPLICAS_PER_MACHINE = 12, MAX_EIGHTHS = 8 * 5 };
    size_t eighths = 8 + (replicas + REPLICAS_PER_MACHINE * span) / REPLICAS_PER_EIGHTH;
    work->left = work->left / (int64_t)MIN(eighths, MAX_EIGHTHS) * 8;
}

/* Sets some of the work aside for one task, which gives back what it did not use. */
static inline struct work lend(struct work *work, int64_t ticks)
{
    work->left -= ticks;
    return (struct work){ticks};
}

static inline void take_back(struct work *work, struct work rest)
{
    work->left += rest.left;
}

/* An attempt at a proof. Most that fail would need many times the budget, so one that is on course
 * to fail ends early and leaves the rest to local search. */
struct attempt {
    struct work *work;
    int64_t start;    /* what was left when it began */
    int64_t patience; /* how long it runs before it is judged */
    double done;      /* the share of the tree that is behind it, by share_with */
};

static inline struct attempt attempt_start(struct work *work, int64_t patience)
{
    return (struct attempt){work, work->left, patience};
}

/* Guesses how much of a node's tree lies in the branch that takes a machine, if a cover may have
 * `most` more of `machines`. A machine picked at random would be in most/machines of such covers,
 * and the one to branch on is in more. */
static inline double share_with(size_t most, size_t machines)
{
    return MIN(2 * (double)most / (double)machines, 0.7);
}

/* The guesses are rough, so it must look set to need several times what it has. */
static inline bool hopeless(const struct attempt *attempt)
{
    int64_t spent = attempt->start - attempt->work->left;
    bool on_course = (double)spent <= 8 * attempt->done * (double)attempt->start;
    return exhausted(attempt->work) || (spent > attempt->patience && !on_course);
}
