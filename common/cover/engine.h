/* The cover engine: one thread's scratch space, and what all its techniques do with it.
 *
 * Here and throughout cover/, a function returns false or NULL if memory ran out. */
#pragma once

#include "common/cover/arena.h"
#include "common/cover/greedy/greedy.h"
#include "common/cover/rules.h"
#include "common/cover/simd/kernel.h"

/* An engine starts with room for such a query, so that a usual one allocates nothing. */
enum { USUAL_ITEMS = 64, USUAL_REPLICAS = 8 * USUAL_ITEMS };

struct engine {
    const struct route_rules *rules;
    const struct kernel *kernel;
    uint64_t budget; /* of the search for one task */

    struct kernel_space *space;
    struct workspace workspace;
    struct arena arena;
    uint32_t *marks;     /* one per machine; whoever sets some clears them */
    struct routes spare; /* for a cover that may not be kept */

    struct memo *memo;
    size_t memo_cap; /* the rules' max_items when its covers were made */

    /* The last problem. */
    struct item *items;
    uint32_t *replicas;
    size_t items_capacity, replicas_capacity;
};

/* The rules must outlive it. */
struct engine *engine_new(const struct route_rules *rules, const struct kernel *kernel);
void engine_free(struct engine *engine);
void engine_set_budget(struct engine *engine, uint64_t budget);

/* How a task is laid out in memory. Greedy, pruning and forced machines have a form for each. */
enum layout {
    MACHINE_MASKS, /* an item is the mask of its machines, and each lane of a vector has a query */
    LONG_MASKS,    /* the same masks, but the lanes share one long query */
    ITEM_MASKS,    /* a machine is the mask of its items, and each lane has a query */
    LISTS,
};

static inline enum layout layout_of(const struct engine *engine, const struct task *task)
{
    if (engine->rules->machines > MASK_BITS)
        return task->count <= MASK_BITS && task->width <= MAX_WIDTH ? ITEM_MASKS : LISTS;
    return task->count <= MAX_LANE_ITEMS ? MACHINE_MASKS
           : task->count <= MAX_MASKS    ? LONG_MASKS
                                         : LISTS;
}

/* A query or two are done sooner than the lanes around them are filled. */
static inline const struct kernel *kernel_for_lanes(const struct engine *engine, struct tasks tasks)
{
    return tasks.count <= 2 ? &kernel_scalar : engine->kernel;
}

/* Takes the first tasks, up to MAX_ALIKE, for as long as they are of one kind. That may depend on
 * nothing of a task but its count and its numbers of replicas. */
static ALWAYS_INLINE struct tasks
take_alike(const struct engine *engine, struct tasks *tasks,
           unsigned (*kind_of)(const struct engine *, const struct task *), unsigned *kind)
{
    struct tasks alike = *tasks;
    const struct task *task = alike.each, *end = task + MIN(tasks->count, MAX_ALIKE);
    *kind = kind_of(engine, task);
    while (++task < end && ((task->count == task[-1].count && task->width == task[-1].width &&
                             task->least == task[-1].least) ||
                            kind_of(engine, task) == *kind))
        continue;
    alike.count = (size_t)(task - alike.each);
    tasks->each = task;
    tasks->count -= alike.count;
    return alike;
}

/* A task as lists, with its quorums, and room for it in the workspace. It is valid until the next
 * problem is built. */
MUST_CHECK bool build_problem(struct engine *engine, const struct task *task,
                              struct problem *problem);

/* Makes room for any cover of the task as the next one of `routes`. */
MUST_CHECK static inline bool reserve_any_cover(const struct engine *engine,
                                                const struct task *task, struct routes *routes)
{
    return reserve_covers(routes, MIN((size_t)task->count * task->width, engine->rules->machines));
}

/* Gives each task the cover of a plain algorithm. It ignores quorums and caps. */
MUST_CHECK bool cover_plainly(struct engine *engine, struct tasks tasks, cover_function *plain);
