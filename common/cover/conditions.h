/* The conditions of the stages in smallest.c. A number here is where two techniques were measured
 * to take the same time. */
#pragma once

#include "common/cover/search.h"

/* Sixteen machines take about a microsecond, and each one more doubles that. */
static inline bool subsets_pay(const struct engine *engine, size_t machines, size_t items)
{
    return machines <= MIN(12 + items / 16, MAX_SUBSET_MACHINES) && engine->budget &&
           machines <= 15 + bit_length(engine->budget);
}

static inline bool has_tiny_cluster(const struct engine *engine, const struct task *task)
{
    return subsets_pay(engine, engine->rules->machines, task->count);
}

static inline bool has_machine_masks(const struct engine *engine, const struct task *task)
{
    return layout_of(engine, task) == MACHINE_MASKS && !has_tiny_cluster(engine, task);
}

static inline bool has_machine_masks_and_budget(const struct engine *engine,
                                                const struct task *task)
{
    return has_machine_masks(engine, task) && engine->budget;
}

static inline bool has_item_masks(const struct engine *engine, const struct task *task)
{
    return layout_of(engine, task) == ITEM_MASKS;
}

static inline bool has_quorum(const struct search *search)
{
    return search->plain != &search->problem;
}

static inline bool has_quorum_and_budget(const struct search *search)
{
    return has_quorum(search) && search->budget;
}

static inline bool is_plain(const struct search *search)
{
    return search->plain;
}

static inline bool fits_masks(const struct search *search)
{
    return search->task && search->engine->rules->machines <= MASK_BITS;
}

static inline bool needs_lists(const struct search *search)
{
    return is_plain(search) && !fits_masks(search);
}

static inline bool has_tiny_core(const struct search *search)
{
    const struct core *core = &search->core;
    return core->items && subsets_pay(search->engine, count_bits(core->machines), core->count);
}

static inline bool has_dense_core(const struct search *search)
{
    return is_dense(&search->core) && !exhausted(&search->work);
}

static inline bool has_sparse_core(const struct search *search)
{
    return search->core.items && !is_dense(&search->core) && !exhausted(&search->work);
}

/* From about four items a machine, a proof takes long enough to find a good cover first. */
static inline bool is_crowded(const struct core *core)
{
    return is_dense(core) || core->density > 4 * density_of(3) * count_bits(core->machines);
}

static inline bool has_crowded_core(const struct search *search)
{
    return is_crowded(&search->core) && !exhausted(&search->work);
}

/* A sweep is free, so that a ring is proven at any budget. But a crowded core is no ring, and is
 * swept only on the way to the search after it. */
static inline bool is_worth_a_sweep(const struct search *search)
{
    return is_plain(search) && search->budget && (!is_crowded(&search->core) || can_set_up(search));
}

static inline bool is_swept(const struct search *search)
{
    return is_plain(search) && search->instance;
}

static inline bool needs_assignment(const struct search *search)
{
    return has_quorum(search) || search->cover.span == NO_COVER;
}

static inline bool can_repair(const struct search *search)
{
    return search->uncapped.count && !exhausted(&search->work);
}

static inline bool can_reassign(const struct search *search)
{
    return search->multicover && !exhausted(&search->work);
}
