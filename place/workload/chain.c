/* Dijkstra's algorithm over the machines, by how much each would have to pass on. */
#include "place/workload/chain.h"

#include "common/cli/cli.h"

#include <stdlib.h>

/* How a chain reaches a machine. */
struct link {
    uint32_t item, from; /* `from` is NO_ID for the first machine */
    uint64_t surplus;    /* which it must then pass on; UNLIMITED if no chain reaches it */
    size_t steps;
    bool settled;
};

struct chain_finder chain_finder_new(struct draft *draft)
{
    return (struct chain_finder){
        .draft = draft, .links = cli_allocate(draft->rules->machines, sizeof(struct link))};
}

void chain_finder_free(struct chain_finder *finder)
{
    lists_free(&finder->contents);
    free(finder->links);
}

static void list_contents(struct chain_finder *finder)
{
    struct lists replicas = {0};
    draft_save(finder->draft, &replicas);
    lists_free(&finder->contents);
    cli_check_memory(lists_invert(&replicas, finder->draft->rules->machines, &finder->contents));
    finder->work_left -= (int64_t)replicas.total;
    lists_free(&replicas);
}

/* An item moves once in a chain, so that each step can be checked against the zones alone. */
static bool is_in_chain(const struct link *links, uint32_t machine, uint32_t item)
{
    for (; links[machine].from != NO_ID; machine = links[machine].from)
        if (links[machine].item == item)
            return true;
    return false;
}

static void carry_out(struct chain_finder *finder, uint32_t item, uint32_t from, uint32_t to)
{
    while (from != NO_ID) {
        draft_move(finder->draft, item, from, to);
        to = from;
        item = finder->links[to].item;
        from = finder->links[to].from;
    }
}

/* Tries `item` of `from` on every machine. True if that completed a chain. */
static bool extend(struct chain_finder *finder, uint32_t item, uint32_t from, uint64_t first_size)
{
    struct draft *draft = finder->draft;
    const struct rules *rules = draft->rules;
    uint64_t size = size_of(rules, item), refund = move_size(rules, item, from);
    draft_focus(draft, item, from);
    finder->work_left -= (int64_t)rules->machines;
    for (uint32_t to = 0; to < rules->machines; to++) {
        struct link *link = &finder->links[to];
        if (to == from || !zones_allow(draft, to) ||
            (finder->free_only && move_size(rules, item, to) > refund))
            continue;
        if (link->settled ? link->from == NO_ID && size < first_size : has_room(draft, to, size)) {
            carry_out(finder, item, from, to);
            return true;
        }
        if (link->settled)
            continue;
        uint64_t surplus = MIN(draft->fills[to] + size - fill_limit(draft, to), size);
        if (surplus < link->surplus)
            *link = (struct link){item, from, surplus, finder->links[from].steps + 1};
    }
    return false;
}

static uint32_t settle_next(struct chain_finder *finder)
{
    struct link best = {.surplus = UNLIMITED};
    uint32_t next = NO_ID;
    for (uint32_t machine = 0; machine < finder->draft->rules->machines; machine++) {
        struct link link = finder->links[machine];
        if (!link.settled && (link.surplus < best.surplus ||
                              (link.surplus == best.surplus && link.steps < best.steps))) {
            best = link;
            next = machine;
        }
    }
    if (next != NO_ID)
        finder->links[next].settled = true;
    return next;
}

static bool start_chain(struct chain_finder *finder, uint32_t first_item, uint32_t first_machine)
{
    const struct rules *rules = finder->draft->rules;
    uint64_t first_size = size_of(rules, first_item);
    for (size_t machine = 0; machine < rules->machines; machine++)
        finder->links[machine] = (struct link){.surplus = UNLIMITED};
    finder->links[first_machine] = (struct link){.from = NO_ID, .settled = true};
    if (extend(finder, first_item, first_machine, first_size))
        return true;

    for (uint32_t from; finder->work_left > 0 && (from = settle_next(finder)) != NO_ID;) {
        struct list items = list_at(&finder->contents, from);
        finder->work_left -= (int64_t)(items.count + rules->machines);
        for (size_t i = 0; i < items.count; i++)
            if (size_of(rules, items.ids[i]) >= finder->links[from].surplus &&
                !is_in_chain(finder->links, from, items.ids[i]) &&
                extend(finder, items.ids[i], from, first_size))
                return true;
    }
    return false;
}

static int smallest_first(const void *a, const void *b, void *rules)
{
    uint32_t left = *(const uint32_t *)a, right = *(const uint32_t *)b;
    if (size_of(rules, left) != size_of(rules, right))
        return size_of(rules, left) < size_of(rules, right) ? -1 : 1;
    return (left > right) - (left < right);
}

bool relieve_by_chain(struct chain_finder *finder, uint32_t machine)
{
    struct rules rules = *finder->draft->rules;
    list_contents(finder);
    uint32_t *items = finder->contents.ids + finder->contents.first[machine];
    size_t count = list_at(&finder->contents, machine).count;
    qsort_r(items, count, sizeof *items, smallest_first, &rules);
    for (size_t i = 0; i < count && finder->work_left > 0; i++)
        if (size_of(&rules, items[i]) && start_chain(finder, items[i], machine))
            return true;
    return false;
}
