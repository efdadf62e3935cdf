/* The way through a problem with quorums or a cap. Greedy gives a first cover. The problem without
 * its cap is then handed to the solver for plain covers, whose bound holds with the cap too, and
 * whose cover often does. What is still open goes to local search and branch and bound. */
#include "common/solver/multicover.h"

#include "common/solver/state.h"
#include "common/solver/sweep.h"

#include <assert.h>
#include <string.h>

/* Quorums become plain items while that makes at most so many times the replicas. More pays only
 * where the items outnumber the machines: there the relaxation is weak, and the search on masks
 * wins. */
enum { MAX_GROWTH = 2, MAX_DENSE_GROWTH = 10 };

/* The search for spare machines ends after about a second. Only a tight cap on
 * thousands of machines takes so long. */
enum { MAX_CLOSING_TICKS = 1000000000 };

/* For each replica: to write it as a plain item's, and for the first local search. */
enum { EXPAND_TICKS = 20, FIRST_TURN_TICKS = 1000 };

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
static void open_greedily(struct assignment *assignment, struct arena *arena)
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
    open_greedily(&multicover->assignment, multicover->arena);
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

/* How many ways there are to leave out `some` of `all`, or else some number above `most`. */
static size_t binomial(size_t all, size_t some, size_t most)
{
    size_t ways = 1;
    for (size_t i = 0; i < MIN(some, all - some) && ways <= most; i++)
        ways = ways * (all - i) / (i + 1);
    return ways;
}

/* A cover has K of an item's R replicas exactly when it meets every R - K + 1 of them. So each such
 * subset becomes a plain item, on the instance's machine numbers. False if they are too many. */
static bool expand_quorums(const struct instance *instance, struct arena *arena,
                           struct problem *plain)
{
    size_t growth =
        instance->items.count > instance->machines.count ? MAX_DENSE_GROWTH : MAX_GROWTH;
    size_t count = 0, total = 0, most = MIN(growth * replica_count(instance), UINT32_MAX / 2);
    for (uint32_t item = 0; item < instance->items.count && total <= most; item++) {
        size_t replicas = neighbours(&instance->items, item).count;
        size_t extra = instance->needs[item] - 1, ways = binomial(replicas, extra, most);
        count += ways;
        total += extra && replicas >= 64 ? most + 1 : ways * (replicas - extra);
    }
    if (total > most)
        return false;
    struct item *items = ALLOCATE(arena, struct item, count);
    uint32_t *ids = ALLOCATE(arena, uint32_t, total + 1);
    if (arena->failed)
        return false;
    *plain = (struct problem){.items = items, .count = count, .key = plain->key};
    for (uint32_t item = 0; item < instance->items.count; item++) {
        struct list replicas = neighbours(&instance->items, item);
        if (instance->needs[item] == 1) {
            *items++ = (struct item){.replicas = replicas};
            continue;
        }
        size_t size = replicas.count - instance->needs[item] + 1;
        for (uint64_t subset = bit(size) - 1; !(subset >> replicas.count);
             subset = next_subset(subset)) {
            *items++ = (struct item){.replicas = {ids, size}};
            for (uint64_t rest = subset; rest; rest = all_but_first(rest))
                *ids++ = replicas.ids[first_bit(rest)];
        }
    }
    return true;
}

static void list_best(const struct multicover *multicover, struct cover *cover)
{
    cover->span = 0;
    for (uint32_t machine = 0; machine < multicover->assignment.instance->machines.count; machine++)
        if (multicover->best.chosen[machine])
            cover->machines[cover->span++] = machine;
}

/* Solves the problem without its cap, if the plain solver can take it, and goes on from its cover.
 * `room` is for a cover. */
static void solve_uncapped(struct multicover *multicover, struct solver *solver, uint64_t key,
                           struct work *work, struct cover *room)
{
    const struct instance *instance = multicover->assignment.instance;
    struct problem plain = {.key = key};
    struct cover found;
    if (!sweep(instance, multicover->bound, multicover->arena, &found)) {
        list_best(multicover, room);
        room->bound = 0;
        if (!expand_quorums(instance, multicover->arena, &plain))
            return;
        charge(work, EXPAND_TICKS * replicas_in(&plain));
        if (!search_cover(solver, &plain, room, work, &found))
            return;
    }
    multicover->bound = MAX(multicover->bound, found.bound);
    bool *chosen = ZEROED(multicover->arena, bool, instance->machines.count);
    if (!chosen || found.span >= multicover->best.span)
        return;
    for (size_t i = 0; i < found.span; i++)
        chosen[found.machines[i]] = true;
    open_only(multicover, chosen);
    complete(multicover);
}

static void improve(struct multicover *multicover, struct solver *solver, uint64_t key,
                    struct work *work, struct cover *room)
{
    struct assignment *assignment = &multicover->assignment;
    struct work share = lend(work, work->left / 4 * (cap_can_bind(assignment) ? 2 : 3));
    solve_uncapped(multicover, solver, key, &share, room);
    take_back(work, share);

    size_t span = multicover->best.span, replicas = replica_count(assignment->instance);
    slow_down_for_size(work, replicas, span);
    assignment->work = work;
    swap_machines(multicover, key, MIN(FIRST_TURN_TICKS * (int64_t)replicas, work->left / 4));
    branch_on_machines(multicover, attempt_start(work, work->left / 8));
    swap_machines(multicover, key + 1, work->left);
    if (multicover->best.span < span && !is_settled(multicover)) {
        open_only(multicover, multicover->best.chosen);
        complete(multicover);
    }
}

bool solve_multicover(struct solver *solver, const struct problem *problem, size_t *cap,
                      struct work *work, struct cover *cover)
{
    assert(*cap);
    bool capped = *cap < problem->count;
    struct arena *arena = &solver->arena;
    struct instance instance;
    struct work unpaid = {0};
    arena_clear(arena);
    if (!instance_of(problem, capped ? KEEP_TWINS : MERGE_TWINS, solver->marks, arena, &instance))
        return false;
    struct multicover multicover = {
        .arena = arena,
        .best = {ZEROED(arena, bool, instance.machines.count), SIZE_MAX},
    };
    if (!assignment_start(&multicover.assignment, &instance, *cap, arena, &unpaid))
        return false;
    if (capped)
        *cap = least_cap(&multicover);
    multicover.bound = linear_bound(solver, problem, *cap);
    complete(&multicover);
    if (!is_settled(&multicover) && !exhausted(work))
        improve(&multicover, solver, problem->key, work, cover);
    if (arena->failed)
        return false;

    list_best(&multicover, cover);
    for (size_t i = 0; i < cover->span; i++)
        cover->machines[i] = instance.names[cover->machines[i]];
    cover->bound = multicover.bound;
    assert(cover->bound <= cover->span);
    return true;
}
