/* A breadth-first search over the steps that leave a machine with too much. */
#include "place/workload/chain.h"

#include "common/cli/cli.h"

#include <stdlib.h>

/* A search keeps at most this many steps for each machine. */
enum { STEPS_PER_MACHINE = 200 };

struct chain_finder chain_finder_new(struct draft *draft)
{
    const struct rules *rules = draft->rules;
    struct chain_finder finder = {
        .draft = draft,
        .surpluses = cli_allocate(rules->machines, sizeof *finder.surpluses),
        .tried = cli_allocate(draft->pool_size, sizeof *finder.tried),
    };
    cli_check_memory(
        lists_invert(&rules->limits.groups, rules->limits.group_count, &finder.members));
    return finder;
}

void chain_finder_free(struct chain_finder *finder)
{
    lists_free(&finder->contents);
    lists_free(&finder->members);
    free(finder->steps);
    free(finder->surpluses);
    free(finder->tried);
}

void list_contents(struct chain_finder *finder)
{
    struct lists replicas = {0};
    draft_save(finder->draft, &replicas);
    lists_free(&finder->contents);
    cli_check_memory(lists_invert(&replicas, finder->draft->rules->machines, &finder->contents));
    finder->work_left -= (int64_t)replicas.total;
    lists_free(&replicas);
}

/* An item and a machine take part in a chain once, so that each step can be judged alone. */
static bool is_in_chain(const struct step *steps, uint32_t last, uint32_t item, uint32_t machine)
{
    for (; last != NO_ID; last = steps[last].before)
        if (steps[last].item == item || steps[last].from == machine)
            return true;
    return false;
}

static bool may_replace(const struct draft *draft, uint32_t item, uint32_t machine, uint32_t other)
{
    return has_room(draft, item, machine, other) &&
           full_group(draft, item, machine, other) == NO_ID;
}

/* Whether the first machine is better off with the item than with the one that it gave away. */
static bool closes(const struct draft *draft, struct step first, uint32_t item)
{
    return may_replace(draft, item, first.from, first.item) &&
           (size_of(draft->rules, item) < size_of(draft->rules, first.item) ||
            is_over_cap(draft, first.item, first.from));
}

/* Whether a step that leaves its machine with too much opens a way that no earlier one did. */
static bool is_promising(struct chain_finder *finder, struct step step, enum verdict verdict)
{
    const struct draft *draft = finder->draft;
    const struct room *room = &draft->rooms[step.to];
    uint64_t size = size_of(draft->rules, step.item);
    uint64_t surplus = MIN(room->fill + size - room->limit, size);
    if ((verdict == NO_ROOM && surplus >= finder->surpluses[step.to]) ||
        finder->step_count >= STEPS_PER_MACHINE * draft->rules->machines)
        return false;
    if (verdict == NO_ROOM)
        finder->surpluses[step.to] = surplus;
    return true;
}

/* Tries the replica of `step` on every machine. True if the step added last completes a chain. */
static bool extend(struct chain_finder *finder, struct step first, struct step step)
{
    struct draft *draft = finder->draft;
    const struct rules *rules = draft->rules;
    uint64_t refund = move_size(rules, step.item, step.from);
    draft_focus(draft, step.item, step.from);
    finder->work_left -= (int64_t)rules->machines;
    for (step.to = 0; step.to < rules->machines; step.to++) {
        enum verdict verdict = may_hold(draft, step.to);
        if (verdict == FORBIDDEN ||
            (finder->free_only && move_size(rules, step.item, step.to) > refund))
            continue;
        bool done = step.to == first.from && closes(draft, first, step.item);
        if (!done && is_in_chain(finder->steps, step.before, NO_ID, step.to))
            continue;
        done |= verdict == ALLOWED;
        if (done || is_promising(finder, step, verdict)) {
            cli_check_memory(RESERVE(finder->steps, finder->step_capacity, finder->step_count + 1));
            finder->steps[finder->step_count++] = step;
        }
        if (done)
            return true;
    }
    return false;
}

/* Where this search marks the item's replica on the machine. NULL if there is no such replica. */
static uint32_t *mark_of(const struct chain_finder *finder, uint32_t item, uint32_t machine)
{
    struct list replicas = draft_replicas(finder->draft, item);
    for (size_t k = 0; k < replicas.count; k++)
        if (replicas.ids[k] == machine)
            return &finder->tried[finder->draft->sets[item].first + k];
    return NULL;
}

/* Tries each replica whose leaving would make a place for that of step `at`. */
static bool pass_on(struct chain_finder *finder, struct step first, uint32_t at)
{
    struct step step = finder->steps[at];
    uint32_t group = full_group(finder->draft, step.item, step.to, NO_ID);
    struct list items = list_at(&finder->contents, step.to);
    if (group != NO_ID && list_at(&finder->members, group).count < items.count)
        items = list_at(&finder->members, group);
    for (size_t i = 0; i < items.count && finder->work_left-- > 0; i++) {
        uint32_t item = items.ids[i], *mark = mark_of(finder, item, step.to);
        if (!mark || *mark == finder->search ||
            !may_replace(finder->draft, step.item, step.to, item) ||
            is_in_chain(finder->steps, at, item, NO_ID))
            continue;
        *mark = finder->search;
        if (extend(finder, first, (struct step){item, step.to, .before = at}))
            return true;
    }
    return false;
}

uint32_t find_chain(struct chain_finder *finder, uint32_t item, uint32_t from)
{
    struct step first = {item, from, .before = NO_ID};
    memset(finder->surpluses, 0xff, finder->draft->rules->machines * sizeof *finder->surpluses);
    finder->step_count = 0;
    finder->search++;
    bool found = extend(finder, first, first);
    for (uint32_t at = 0; !found && at < finder->step_count; at++)
        found = pass_on(finder, first, at);
    return found ? (uint32_t)finder->step_count - 1 : NO_ID;
}
