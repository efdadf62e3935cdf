#include "common/cover/engine.h"

#include "common/cover/memo.h"

#include <stdlib.h>

/* Room for a query of some hundreds of items. Pages that no query needs are never touched. */
enum { USUAL_BYTES = 1 << 20 };

struct engine *engine_new(const struct route_rules *rules, const struct kernel *kernel)
{
    struct engine *engine = malloc(sizeof *engine);
    if (!engine)
        return NULL;
    *engine = (struct engine){rules, kernel, .space = kernel_space_new(rules->machines),
                              .marks = calloc(rules->machines + 1, sizeof *engine->marks),
                              .memo = memo_new()};
    if (engine->space && engine->marks && engine->memo &&
        arena_start(&engine->arena, USUAL_BYTES) &&
        workspace_start(&engine->workspace, rules->machines) &&
        workspace_reserve(&engine->workspace, (size_t)2 * USUAL_ITEMS, USUAL_REPLICAS) &&
        reserve_covers(&engine->spare, USUAL_REPLICAS) &&
        RESERVE(engine->items, engine->items_capacity, (size_t)2 * USUAL_ITEMS) &&
        RESERVE(engine->replicas, engine->replicas_capacity, USUAL_REPLICAS))
        return engine;
    engine_free(engine);
    return NULL;
}

void engine_free(struct engine *engine)
{
    if (!engine)
        return;
    kernel_space_free(engine->space);
    workspace_free(&engine->workspace);
    arena_free(&engine->arena);
    free(engine->marks);
    free(engine->spare.machines);
    memo_free(engine->memo);
    free(engine->items);
    free(engine->replicas);
    free(engine);
}

void engine_set_budget(struct engine *engine, uint64_t budget)
{
    if (budget != engine->budget)
        memo_clear(engine->memo);
    engine->budget = budget;
}

bool build_problem(struct engine *engine, const struct task *task, struct problem *problem)
{
    if (!RESERVE(engine->items, engine->items_capacity, (size_t)2 * task->count))
        return false;
    struct item *items = engine->items;
    size_t count = task->count, replicas = 0;
    const uint32_t *ids = task->ids;
    const struct digest *digests = task->items;
    for (size_t i = 0; i < count; i++) {
        items[i] = (struct item){{digests[i].near, digests[i].count}, digests[i].salt, ids[i]};
        replicas += digests[i].count;
    }
    for (size_t i = 0; task->width > NEAR_REPLICAS && i < count; i++)
        items[i].replicas = digest_replicas(&digests[i]);
    if (engine->rules->quorum > 1) {
        if (!RESERVE(engine->replicas, engine->replicas_capacity, replicas))
            return false;
        count = ask_for_quorums(engine->rules, items, count, engine->replicas);
    }
    *problem = (struct problem){items, count, task->key};
    return workspace_reserve(&engine->workspace, count, replicas);
}

bool cover_plainly(struct engine *engine, struct tasks tasks, cover_function *plain)
{
    for (const struct task *task = tasks.each; task < tasks.each + tasks.count; task++) {
        struct problem problem;
        if (!build_problem(engine, task, &problem) ||
            !reserve_any_cover(engine, task, tasks.routes))
            return false;
        struct cover cover = {.machines = next_cover(tasks.routes)};
        plain(&problem, &engine->workspace, &cover);
        keep_unsorted_cover(tasks.routes, task->route, cover.span, false);
    }
    return true;
}
