/* A maximum flow, by Dinic's method. A read that finds its machines full pushes an item from one of
 * them to another machine, which may push on in turn. Each round sorts the machines by how many
 * pushes away they are, and then follows only paths that go one deeper at each step. */
#include "common/cover/capped/assignment.h"

#include <assert.h>
#include <string.h>

enum { LIST_TICKS = 30, VISIT_TICKS = 6 };

/* The depth of a machine from which no path leads to room. */
#define DEAD_END UINT32_MAX

bool assignment_start(struct assignment *assignment, const struct instance *instance, size_t cap,
                      struct arena *arena, struct work *work)
{
    size_t items = instance->items.count, machines = instance->machines.count;
    *assignment = (struct assignment){
        .instance = instance,
        .work = work,
        .cap = MIN(cap, items),
        .open = ZEROED(arena, bool, machines),
        .loads = ZEROED(arena, uint32_t, machines),
        .holders = ZEROED(arena, uint32_t, items),
        .reads = ZEROED(arena, uint32_t, items),
        .replicas = ALLOCATE(arena, uint32_t, replica_count(instance)),
        .served = ALLOCATE(arena, uint32_t, replica_count(instance)),
        .waiting = worklist_new(items, arena),
        .reached = ALLOCATE(arena, uint32_t, machines),
        .depths = ZEROED(arena, uint32_t, machines),
        .cursors = ALLOCATE(arena, uint32_t, machines),
        .path = ALLOCATE(arena, uint32_t, machines),
    };
    if (arena->failed)
        return false;
    memcpy(assignment->replicas, instance->items.ids, replica_count(instance) * sizeof(uint32_t));
    for (uint32_t item = 0; item < items; item++) {
        assignment->shortage += instance->needs[item];
        worklist_add_if(&assignment->waiting, item, true);
    }
    return true;
}

/* Swaps `machine` with whichever of the item's replicas is at `place`. */
static void move_replica(struct assignment *assignment, uint32_t item, uint32_t machine,
                         uint32_t place)
{
    uint32_t *replicas = assignment->replicas + assignment->instance->items.first[item], at = 0;
    while (replicas[at] != machine)
        at++;
    replicas[at] = replicas[place];
    replicas[place] = machine;
    charge(assignment->work, LIST_TICKS + VISIT_TICKS / 2 * (size_t)at);
}

static void assign(struct assignment *assignment, uint32_t item, uint32_t machine)
{
    assert(assignment->open[machine] && assignment->loads[machine] < assignment->cap);
    move_replica(assignment, item, machine, assignment->reads[item]++);
    assignment
        ->served[assignment->instance->machines.first[machine] + assignment->loads[machine]++] =
        item;
    assignment->shortage--;
}

/* Takes the item at `place` from the machine, and returns it. */
static uint32_t unassign(struct assignment *assignment, uint32_t machine, uint32_t place)
{
    uint32_t *served = assignment->served + assignment->instance->machines.first[machine];
    uint32_t item = served[place];
    served[place] = served[--assignment->loads[machine]];
    move_replica(assignment, item, machine, --assignment->reads[item]);
    assignment->shortage++;
    return item;
}

void set_open(struct assignment *assignment, uint32_t machine, bool open)
{
    if (assignment->open[machine] == open)
        return;
    assignment->open[machine] = open;
    assignment->span += open ? 1 : SIZE_MAX;
    struct list items = neighbours(&assignment->instance->machines, machine);
    for (size_t i = 0; i < items.count; i++)
        assignment->holders[items.ids[i]] += open ? 1 : UINT32_MAX;
    while (assignment->loads[machine])
        worklist_add_if(&assignment->waiting, unassign(assignment, machine, 0), true);
    charge(assignment->work, LIST_TICKS + VISIT_TICKS * items.count);
}

void serve_waiting(struct assignment *assignment, uint32_t machine)
{
    assert(!assignment->loads[machine]);
    struct list items = neighbours(&assignment->instance->machines, machine);
    for (size_t i = 0; i < items.count && assignment->loads[machine] < assignment->cap; i++)
        if (lacks_read(assignment, items.ids[i]))
            assign(assignment, items.ids[i], machine);
    charge(assignment->work, LIST_TICKS + VISIT_TICKS * items.count);
}

/* The replicas that the item is not read from, open or not. */
static struct list unread_replicas(struct assignment *assignment, uint32_t item)
{
    struct list readers = readers_of(assignment, item);
    size_t count = neighbours(&assignment->instance->items, item).count - readers.count;
    charge(assignment->work, LIST_TICKS + VISIT_TICKS * count);
    return (struct list){readers.ids + readers.count, count};
}

/* Gives the item its least loaded machines, while they have room. */
static void assign_directly(struct assignment *assignment, uint32_t item)
{
    while (lacks_read(assignment, item)) {
        struct list replicas = unread_replicas(assignment, item);
        uint64_t least = UINT64_MAX;
        for (size_t i = 0; i < replicas.count; i++) {
            uint64_t load = assignment->loads[replicas.ids[i]];
            uint64_t closed = (uint64_t)!assignment->open[replicas.ids[i]] << 63;
            least = MIN(least, closed | load << 32 | replicas.ids[i]);
        }
        if (least >> 32 >= assignment->cap)
            return;
        assign(assignment, item, (uint32_t)least);
    }
}

/* Returns the room on the machines that this reaches for the first time. */
static size_t reach_from(struct assignment *assignment, uint32_t item, uint32_t depth)
{
    struct list replicas = unread_replicas(assignment, item);
    size_t room = 0;
    for (size_t i = 0; i < replicas.count; i++) {
        uint32_t machine = replicas.ids[i];
        if (assignment->open[machine] & !assignment->depths[machine]) {
            assignment->reached[assignment->reached_count++] = machine;
            assignment->depths[machine] = depth;
            assignment->cursors[machine] = 0;
            room += assignment->cap - assignment->loads[machine];
        }
    }
    return room;
}

/* Searches outwards from the waiting items until there is room for them all. Returns whether there
 * is any. */
static bool find_room(struct assignment *assignment)
{
    for (; assignment->reached_count; assignment->reached_count--)
        assignment->depths[assignment->reached[assignment->reached_count - 1]] = 0;
    size_t room = 0;
    for (size_t at = 0; at < assignment->waiting.count; at++)
        room += reach_from(assignment, assignment->waiting.ids[at], 1);
    for (size_t at = 0; at < assignment->reached_count && room < assignment->shortage; at++) {
        struct list items = served_by(assignment, assignment->reached[at]);
        uint32_t depth = assignment->depths[assignment->reached[at]];
        for (size_t i = 0; i < items.count; i++)
            room += reach_from(assignment, items.ids[i], depth + 1);
    }
    return room;
}

static uint32_t replica_at_depth(struct assignment *assignment, uint32_t item, size_t depth)
{
    struct list replicas = unread_replicas(assignment, item);
    for (size_t i = 0; i < replicas.count; i++)
        if (assignment->depths[replicas.ids[i]] == depth)
            return replicas.ids[i];
    return NO_MACHINE;
}

/* Finds the item one more machine, if a path leads to room. Each machine's cursor is at the item
 * that it would push on; those before it lead nowhere in this round. */
static bool push_into_place(struct assignment *assignment, uint32_t item)
{
    uint32_t *path = assignment->path, *cursors = assignment->cursors;
    size_t depth = 0;
    while (!depth || assignment->loads[path[depth - 1]] == assignment->cap) {
        uint32_t last = depth ? path[depth - 1] : NO_MACHINE;
        if (depth && cursors[last] == assignment->cap) {
            assignment->depths[path[--depth]] = DEAD_END;
            continue;
        }
        uint32_t pushed = depth ? served_by(assignment, last).ids[cursors[last]] : item;
        uint32_t next = replica_at_depth(assignment, pushed, depth + 1);
        if (next != NO_MACHINE)
            path[depth++] = next;
        else if (depth)
            cursors[last]++;
        else
            return false;
    }
    while (--depth) {
        uint32_t from = path[depth - 1];
        assign(assignment, unassign(assignment, from, cursors[from]), path[depth]);
    }
    assign(assignment, item, path[0]);
    return true;
}

static void forget_assigned(struct assignment *assignment)
{
    struct worklist *waiting = &assignment->waiting;
    size_t count = waiting->count;
    waiting->count = 0;
    for (size_t at = 0; at < count; at++) {
        waiting->listed[waiting->ids[at]] = false;
        worklist_add_if(waiting, waiting->ids[at], lacks_read(assignment, waiting->ids[at]));
    }
}

/* The items that have no choice go first, which leaves far fewer to push. */
bool assign_all(struct assignment *assignment)
{
    const struct worklist *waiting = &assignment->waiting;
    for (size_t at = 0; at < waiting->count; at++)
        if (is_tight(assignment, waiting->ids[at]))
            assign_directly(assignment, waiting->ids[at]);
    for (size_t at = 0; at < waiting->count; at++)
        if (!is_tight(assignment, waiting->ids[at]))
            assign_directly(assignment, waiting->ids[at]);
    for (forget_assigned(assignment); waiting->count; forget_assigned(assignment)) {
        if (!find_room(assignment))
            return false;
        for (size_t at = 0; at < waiting->count; at++)
            while (lacks_read(assignment, waiting->ids[at]) &&
                   push_into_place(assignment, waiting->ids[at]))
                continue;
    }
    assert(!assignment->shortage);
    return true;
}

/* The reads that are left can only go to the machines reached, so those must share them. */
void assign_at_least_cap(struct assignment *assignment)
{
    while (!assign_all(assignment)) {
        assert(assignment->reached_count);
        assignment->cap += (assignment->shortage - 1) / MAX(assignment->reached_count, 1) + 1;
    }
}
