/* Finds the core of a query: the items that its forced machines leave, as masks.
 *
 * Only machines that hold two or more open items are *shared*, and only those matter. An item with
 * none of them costs a machine of its own, and an item with just one forces it. So a query on a
 * large cluster has a core too, if no more than MASK_BITS shared machines are left. */
#include "common/cover/search.h"

enum { CORE_TICKS = 200, ITEM_TICKS = 16 };

/* Keeps one of each mask, by an open-addressed table. */
static void drop_twins(struct core *core, struct arena *arena)
{
    struct level level = arena->level;
    const size_t bits = bit_length(3 * core->count), count = core->count;
    uint64_t *table = ZEROED(arena, uint64_t, bit(bits)), *items = core->items;
    size_t kept = 0;
    for (size_t i = 0; table && i < count; i++) {
        uint64_t item = items[kept] = items[i], at = item * GOLDEN >> (64 - bits);
        while (opaque(MIN(table[at], table[at] ^ item)))
            at = (at + 1) % bit(bits);
        kept += !table[at];
        table[at] = item;
    }
    core->count = kept;
    arena->level = level;
}

static void finish_core(struct search *search, uint64_t *items, size_t count, uint64_t key)
{
    struct engine *engine = search->engine;
    search->core =
        (struct core){items, count, .key = key,
                      .span = MIN(search->cover.span - search->forced.count, NO_CORE_SPAN)};
    charge(&search->work, CORE_TICKS + ITEM_TICKS * count);
    if (count > FEW_ITEMS)
        drop_twins(&search->core, &engine->arena);
    engine->kernel->shuffle_core(&search->core);
    if (!count) {
        offer_cover(search, search->forced, NULL);
        offer_bound(search, search->forced.count);
    }
}

void core_from_masks(struct search *search)
{
    const struct task task = *search->task;
    uint64_t *items = core_room(&search->engine->arena, task.count);
    uint64_t forced = bits_of(search->forced.ids, search->forced.count);
    if (!items)
        return;
    size_t count = 0;
    for (const struct digest *item = task.items; item < task.items + task.count; item++)
        count += !((items[count] = item->mask) & forced);
    finish_core(search, items, count, task.key);
}

/* The open items of a problem, by their indexes. A tally's size counts a machine's open items, and
 * its bonus says that it is taken. */
struct open_items {
    const struct problem *problem;
    struct tally *tallies;
    uint32_t *indexes, *shared, *forced;
    size_t count, shared_count, forced_count;
};

static struct list replicas_at(const struct open_items *open, size_t i)
{
    return open->problem->items[open->indexes[i]].replicas;
}

/* Drops the items that a taken machine holds, and leaves all sizes zero. */
static void drop_covered(struct open_items *open)
{
    size_t kept = 0;
    for (size_t i = 0; i < open->count; i++) {
        struct list replicas = replicas_at(open, i);
        uint32_t covered = 0;
        for (size_t r = 0; r < replicas.count; r++) {
            covered |= open->tallies[replicas.ids[r]].bonus;
            open->tallies[replicas.ids[r]].size = 0;
        }
        open->indexes[kept] = open->indexes[i];
        kept += !covered;
    }
    open->count = kept;
}

static void list_shared(struct open_items *open)
{
    size_t count = 0;
    for (size_t i = 0; i < open->count; i++) {
        struct list replicas = replicas_at(open, i);
        for (size_t r = 0; r < replicas.count; r++)
            count += ++open->tallies[open->shared[count] = replicas.ids[r]].size == 2;
    }
    open->shared_count = count;
}

/* The replica that an item with no shared machine is read from. */
static uint32_t own_machine(const struct open_items *open, size_t i)
{
    const struct item *item = &open->problem->items[open->indexes[i]];
    return item->replicas
        .ids[scale(item_rank(open->problem->key, item->salt), item->replicas.count)];
}

static void take_forced(struct open_items *open)
{
    struct tally *tallies = open->tallies;
    size_t count = open->forced_count;
    for (size_t i = 0; i < open->count; i++) {
        struct list replicas = replicas_at(open, i);
        uint64_t shared = 0, best = own_machine(open, i);
        for (size_t r = 0; r < replicas.count; r++) {
            bool is_shared = tallies[replicas.ids[r]].size > 1;
            shared += is_shared;
            best = choose(is_shared, replicas.ids[r], best);
        }
        open->forced[count] = (uint32_t)best;
        count += (shared < 2) & !tallies[best].bonus;
        tallies[best].bonus |= shared < 2;
    }
    open->forced_count = count;
}

/* A shared machine's bit is its place among them. Returns how many items have such a machine. */
static size_t write_masks(struct open_items *open, uint64_t *words, uint64_t *items)
{
    sort_ids(open->shared, open->shared_count);
    for (size_t i = 0; i < open->shared_count; i++)
        words[open->shared[i]] = bit(i);
    size_t count = 0;
    for (size_t i = 0; i < open->count; i++) {
        struct list replicas = replicas_at(open, i);
        uint64_t mask = 0;
        for (size_t r = 0; r < replicas.count; r++)
            mask |= words[replicas.ids[r]];
        if (mask)
            items[count++] = mask;
        else
            open->forced[open->forced_count++] = own_machine(open, i);
    }
    for (size_t i = 0; i < open->shared_count; i++)
        words[open->shared[i]] = 0;
    return count;
}

/* A round that gains little is the last, so together they take linear time. */
void core_from_lists(struct search *search)
{
    struct engine *engine = search->engine;
    const struct problem *problem = search->plain;
    uint32_t *forced = ALLOCATE(&engine->arena, uint32_t, problem->count + MASK_BITS);
    if (!forced)
        return;
    struct open_items open = {problem,
                              engine->workspace.tallies,
                              engine->workspace.counts,
                              engine->workspace.holders,
                              forced,
                              problem->count};
    for (uint32_t i = 0; i < open.count; i++)
        open.indexes[i] = i;
    for (size_t i = 0; i < search->forced.count; i++)
        open.tallies[forced[open.forced_count++] = search->forced.ids[i]].bonus = true;
    if (open.forced_count)
        drop_covered(&open);
    list_shared(&open);
    for (size_t before = search->forced.count ? 0 : SIZE_MAX; open.count < before - before / 16;) {
        before = open.count;
        take_forced(&open);
        drop_covered(&open);
        list_shared(&open);
    }

    uint64_t *items = open.shared_count <= MASK_BITS ? core_room(&engine->arena, open.count) : NULL;
    size_t count = items ? write_masks(&open, kernel_words(engine->space), items) : 0;
    drop_covered(&open);
    for (size_t i = 0; i < open.forced_count; i++)
        open.tallies[forced[i]].bonus = false;
    search->forced = (struct list){forced, open.forced_count};
    search->core_machines = open.shared;
    if (items)
        finish_core(search, items, count, problem->key);
}

/* A proof is judged after a sixteenth of its work. */
void run_on_core(struct search *search, core_function *technique, int64_t ticks)
{
    struct core *core = &search->core;
    struct work share = lend(&search->work, ticks);
    struct attempt attempt = attempt_start(&share, ticks / 16);
    bool proven = technique(search->engine->space, core, &attempt, 1);
    take_back(&search->work, share);

    struct list forced = search->forced;
    struct cover *cover = &search->cover;
    if (core->best && forced.count + core->span < cover->span) {
        uint64_t chosen = unshuffled(core->key, core->best);
        if (search->core_machines) {
            for (cover->span = 0; cover->span < forced.count; cover->span++)
                cover->machines[cover->span] = forced.ids[cover->span];
            for (; chosen; chosen = all_but_first(chosen))
                cover->machines[cover->span++] = search->core_machines[first_bit(chosen)];
            sort_ids(cover->machines, cover->span);
        } else {
            cover->span = list_mask(chosen | bits_of(forced.ids, forced.count), cover->machines);
        }
        assert(cover->span == forced.count + core->span);
    }
    if (proven)
        offer_bound(search, cover->span);
}
