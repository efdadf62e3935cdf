/* The kernel's techniques as stages: which kernel runs each, and for how much of the work. */
#include "common/cover/search.h"

void try_subsets_of_cluster(struct engine *engine, struct tasks tasks)
{
    engine->kernel->subsets_of_cluster(engine->space, tasks);
}

void take_forced_machines(struct engine *engine, struct tasks tasks)
{
    kernel_for_lanes(engine, tasks)->forced_machines(engine->space, tasks);
}

void try_subsets_of_shared(struct engine *engine, struct tasks tasks)
{
    engine->kernel->subsets_of_shared(engine->space, tasks);
}

void take_dominant_machines(struct engine *engine, struct tasks tasks)
{
    engine->kernel->dominant_machines(engine->space, tasks);
}

/* A proof is judged after a sixteenth of its share. */
static ALWAYS_INLINE bool on_core(struct search *search, core_function *technique, int64_t quarters)
{
    struct work share = lend(&search->work, search->work.left / 4 * quarters);
    struct attempt attempt = attempt_start(&share, share.left / 16);
    offer_core(search, technique(search->engine->space, &search->core, &attempt, 1));
    take_back(&search->work, share);
    return true;
}

bool try_subsets_of_core(struct search *search)
{
    return on_core(search, search->engine->kernel->subsets, 0);
}

bool walk_among_covers(struct search *search)
{
    return on_core(search, search->engine->kernel->walk, 2);
}

bool leave_machines_out(struct search *search)
{
    return on_core(search, search->engine->kernel->leave_out, 3);
}

bool take_or_ban_machines(struct search *search)
{
    return on_core(search, search->engine->kernel->take_or_ban, 3);
}
