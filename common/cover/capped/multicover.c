/* The stages for a query whose quorum or cap the others could not meet. They work on an assignment
 * of its reads. */
#include "common/cover/capped/multicover.h"

#include "common/cover/search.h"

#include <string.h>

/* The search for spare machines ends after about a second. Only a tight cap on
 * thousands of machines takes so long. */
enum { MAX_CLOSING_TICKS = 1000000000 };

/* For each replica, in the first local search. */
enum { FIRST_TURN_TICKS = 1000 };

void open_only(struct multicover *multicover, const bool *chosen)
{
    struct assignment *assignment = &multicover->assignment;
    for (uint32_t machine = 0; machine < assignment->instance->machines.count; machine++)
        set_open(assignment, machine, !chosen || chosen[machine]);
}

void keep_if_smaller(struct multicover *multicover)
{
    const struct assignment *assignment = &multicover->assignment;
    if (assignment->span >= multicover->best.span)
        return;
    multicover->best.span = assignment->span;
    memcpy(multicover->best.chosen, assignment->open,
           assignment->instance->machines.count * sizeof *assignment->open);
}

struct greedy {
    uint32_t *waiting;     /* of each machine: how many of its items lack a read */
    struct heap fullest;   /* by that count as it was; it only falls */
    struct worklist exact; /* those whose count has come to be the cap */
};

/* One that its waiting items fill exactly wastes nothing, and leaves the fuller ones for later. */
static uint32_t next_machine(struct greedy *greedy, const struct assignment *assignment)
{
    while (greedy->exact.count) {
        uint32_t machine = worklist_pop(&greedy->exact);
        if (greedy->waiting[machine] == assignment->cap && !assignment->open[machine])
            return machine;
    }
    for (struct heap *heap = &greedy->fullest; heap->count;) {
        struct heap_entry top = heap->entries[0];
        int64_t score = -(int64_t)greedy->waiting[top.machine];
        if (!score || assignment->open[top.machine])
            heap_pop(heap);
        else if (score == top.score)
            return top.machine;
        else
            heap_replace_top(heap, (struct heap_entry){score, top.machine, top.machine});
    }
    return NO_MACHINE;
}

/* Opens machines until no closed one has a waiting item. */
static void open_fullest(struct assignment *assignment, struct arena *arena)
{
    const struct instance *instance = assignment->instance;
    uint32_t machines = instance->machines.count;
    struct greedy greedy = {ZEROED(arena, uint32_t, machines), heap_new(machines, arena),
                            worklist_new(machines, arena)};
    if (arena->failed)
        return;
    for (uint32_t machine = 0; machine < machines; machine++) {
        struct list items = neighbours(&instance->machines, machine);
        for (size_t i = 0; i < items.count; i++)
            greedy.waiting[machine] += lacks_read(assignment, items.ids[i]);
        heap_push(&greedy.fullest,
                  (struct heap_entry){-(int64_t)greedy.waiting[machine], machine, machine});
        worklist_add_if(&greedy.exact, machine, greedy.waiting[machine] == assignment->cap);
    }
    for (uint32_t machine;
         assignment->shortage && (machine = next_machine(&greedy, assignment)) != NO_MACHINE;) {
        set_open(assignment, machine, true);
        serve_waiting(assignment, machine);
        struct list items = served_by(assignment, machine);
        for (size_t i = 0; i < items.count; i++) {
            struct list replicas = neighbours(&instance->items, items.ids[i]);
            for (size_t r = 0; !lacks_read(assignment, items.ids[i]) && r < replicas.count; r++)
                worklist_add_if(&greedy.exact, replicas.ids[r],
                                --greedy.waiting[replicas.ids[r]] == assignment->cap);
        }
    }
}

/* Opens every machine that an item of a full one could move to, until all fit. */
static void open_until_assigned(struct assignment *assignment)
{
    while (!assign_all(assignment)) {
        for (size_t at = 0; at < assignment->reached_count; at++) {
            struct list items = served_by(assignment, assignment->reached[at]);
            for (size_t i = 0; i < items.count; i++) {
                struct list replicas = neighbours(&assignment->instance->items, items.ids[i]);
                for (size_t r = 0; r < replicas.count; r++)
                    set_open(assignment, replicas.ids[r], true);
            }
        }
    }
}

static bool cap_can_bind(const struct assignment *assignment)
{
    for (uint32_t machine = 0; machine < assignment->instance->machines.count; machine++)
        if (neighbours(&assignment->instance->machines, machine).count > assignment->cap)
            return true;
    return false;
}

static bool has_tight_item(const struct assignment *assignment, uint32_t machine)
{
    struct list items = served_by(assignment, machine);
    for (size_t i = 0; i < items.count; i++)
        if (is_tight(assignment, items.ids[i]))
            return true;
    return false;
}

/* Tries the machines with the fewest items first. If one cannot go, it and the machines that its
 * items reached have more reads than one fewer could serve, so none of those can go either. */
static void close_spare(struct multicover *multicover)
{
    struct assignment *assignment = &multicover->assignment;
    const struct side *machines = &assignment->instance->machines;
    uint64_t *order = ALLOCATE(multicover->arena, uint64_t, assignment->span);
    bool *needed = ZEROED(multicover->arena, bool, machines->count);
    if (multicover->arena->failed)
        return;
    size_t count = 0;
    for (uint32_t machine = 0; machine < machines->count; machine++)
        if (assignment->open[machine] && !has_tight_item(assignment, machine))
            order[count++] = (uint64_t)neighbours(machines, machine).count << 32 | machine;
    sort_words(order, count);
    int64_t end = cap_can_bind(assignment) ? assignment->work->left - MAX_CLOSING_TICKS : INT64_MIN;
    for (size_t at = 0; at < count && assignment->span > multicover->bound; at++) {
        uint32_t machine = (uint32_t)order[at];
        bool too_late = assignment->work->left < end && assignment->loads[machine];
        if (too_late || needed[machine] || has_tight_item(assignment, machine))
            continue;
        set_open(assignment, machine, false);
        if (assign_all(assignment))
            continue;
        for (size_t i = 0; i < assignment->reached_count; i++)
            needed[assignment->reached[i]] = true;
        set_open(assignment, machine, true);
        open_until_assigned(assignment);
    }
}

/* Makes the open machines a cover with none to spare. */
static void complete(struct multicover *multicover)
{
    assign_all(&multicover->assignment);
    open_fullest(&multicover->assignment, multicover->arena);
    if (multicover->arena->failed)
        return;
    open_until_assigned(&multicover->assignment);
    close_spare(multicover);
    keep_if_smaller(multicover);
}

/* Leaves all machines closed. */
static size_t least_cap(struct multicover *multicover)
{
    open_only(multicover, NULL);
    assign_at_least_cap(&multicover->assignment);
    open_only(multicover, multicover->best.chosen);
    return multicover->assignment.cap;
}

static void offer_best(struct search *search)
{
    const struct multicover *multicover = search->multicover;
    const struct instance *instance = multicover->assignment.instance;
    offer_chosen(search, multicover->best.chosen,
                 (struct list){instance->names, instance->machines.count});
    offer_bound(search, multicover->bound);
}

/* Greedy is free, so what it does is charged to nobody. */
void open_greedily(struct search *search)
{
    const struct problem *problem = &search->problem;
    struct engine *engine = search->engine;
    struct arena *arena = &engine->arena;
    bool capped = search->cap < problem->count;
    struct instance *instance = ALLOCATE(arena, struct instance, 1);
    struct multicover *multicover = search->multicover = ALLOCATE(arena, struct multicover, 1);
    struct work unpaid = {0};
    if (arena->failed ||
        !instance_of(problem, capped ? KEEP_TWINS : MERGE_TWINS, engine->marks, arena, instance))
        return;
    *multicover = (struct multicover){
        .arena = arena,
        .best = {ZEROED(arena, bool, instance->machines.count), SIZE_MAX},
    };
    if (!assignment_start(&multicover->assignment, instance, search->cap, arena, &unpaid))
        return;
    if (capped)
        search->cap = least_cap(multicover);
    multicover->bound = MAX(search->cover.bound, linear_bound(problem, search->cap, engine->marks));
    complete(multicover);
    multicover->assignment.work = &search->work;
    offer_best(search);
}

/* Local search finds a cover for branch and bound to beat, and has the work that it leaves. */
void improve_assignment(struct search *search)
{
    struct multicover *multicover = search->multicover;
    struct work *work = &search->work;
    size_t span = multicover->best.span, replicas = replica_count(multicover->assignment.instance);
    uint64_t key = search->problem.key;
    slow_down_for_size(work, replicas, span);
    swap_machines(multicover, key, MIN(FIRST_TURN_TICKS * (int64_t)replicas, work->left / 4));
    branch_on_machines(multicover, attempt_start(work, work->left / 8));
    swap_machines(multicover, key + 1, work->left);
    if (multicover->best.span < span && !is_settled(multicover)) {
        open_only(multicover, multicover->best.chosen);
        complete(multicover);
    }
    offer_best(search);
}
