#include "place/workload/free_machines.h"

#include "common/base/bits.h"
#include "common/cli/cli.h"

#include <stdlib.h>

#define ALL UINT64_MAX

enum { MAX_BRANCHES = 100, MAX_CHOICES = 16 };

/* For each machine of a cover, the items that no other machine in it holds. */
struct required_items {
    uint64_t shared[MAX_PIECE]; /* of the machines that serve several */
    size_t count;
    uint64_t lone; /* the items that have a machine to themselves */
};

struct cover_finder cover_finder_new(const struct draft *draft, struct random *random)
{
    size_t count = draft->rules->machines + 1;
    return (struct cover_finder){draft,
                                 random,
                                 0,
                                 cli_allocate(count, sizeof(uint64_t)),
                                 cli_allocate(count, sizeof(uint32_t)),
                                 cli_allocate(count, sizeof(uint64_t)),
                                 cli_allocate(count, sizeof(uint64_t)),
                                 cli_allocate(count, sizeof(struct holder))};
}

void cover_finder_free(struct cover_finder *finder)
{
    free(finder->holds);
    free(finder->machines);
    free(finder->sets);
    free(finder->large_sets);
    free(finder->holders);
}

static uint64_t first_items(size_t count)
{
    return count < MAX_PIECE ? bit(count) - 1 : ALL;
}

static bool has_several(uint64_t set)
{
    return set & (set - 1);
}

/* Lists the machines that hold any of the query's items, each with its set of them. */
static size_t gather_holders(struct cover_finder *finder, struct list query)
{
    size_t count = 0;
    for (size_t i = 0; i < query.count; i++) {
        struct list replicas = draft_replicas(finder->draft, query.ids[i]);
        finder->work += replicas.count;
        for (size_t k = 0; k < replicas.count; k++) {
            finder->machines[count] = replicas.ids[k];
            count += !finder->holds[replicas.ids[k]];
            finder->holds[replicas.ids[k]] |= bit(i);
        }
    }
    for (size_t i = 0; i < count; i++) {
        finder->sets[i] = finder->holds[finder->machines[i]];
        finder->holds[finder->machines[i]] = 0;
    }
    return count;
}

/* Keeps the sets that have several of the items that are `left`. `from` may be `to`. */
static size_t keep_large(const uint64_t *from, size_t count, uint64_t left, uint64_t *to)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        to[kept] = from[i];
        kept += has_several(to[kept] & left);
    }
    return kept;
}

/* A set that alone can give some item company belongs to a smallest cover. Failing that, the one
 * with most items is the best guess. */
static uint64_t choose_set(const uint64_t *sets, size_t count, uint64_t left, struct random *random)
{
    uint64_t once = 0, twice = 0;
    for (size_t i = 0; i < count; i++) {
        twice |= once & sets[i];
        once |= sets[i];
    }
    uint64_t forcing = once & ~twice & left, best = 0, lots = random_word(random);
    for (size_t i = 0; i < count; i++) {
        uint64_t worth = count_bits(sets[i] & left) + (sets[i] & forcing ? MAX_PIECE : 0);
        best = MAX(best, worth << 32 | (uint32_t)(i ^ lots));
    }
    return sets[(uint32_t)(best ^ lots)];
}

/* The items that more than one of the sets holds. */
static uint64_t overlap_of(const uint64_t *sets, size_t count)
{
    uint64_t once = 0, twice = 0;
    for (size_t i = 0; i < count; i++) {
        twice |= once & sets[i];
        once |= sets[i];
    }
    return twice;
}

static void find_required_items(struct cover_finder *finder, size_t set_count, size_t length,
                                struct required_items *required)
{
    uint64_t cover[MAX_PIECE], *large = finder->large_sets, left = first_items(length);
    size_t span = 0;
    for (size_t count = keep_large(finder->sets, set_count, left, large); count;
         count = keep_large(large, count, left, large)) {
        cover[span] = choose_set(large, count, left, finder->random);
        left &= ~cover[span++];
    }

    uint64_t overlap = overlap_of(cover, span);
    for (size_t i = span; i--;) {
        if (!(cover[i] & ~overlap)) {
            cover[i] = cover[--span];
            overlap = overlap_of(cover, span);
        }
    }

    required->count = 0;
    required->lone = left;
    for (size_t i = 0; i < span; i++) {
        uint64_t own = cover[i] & ~overlap;
        if (has_several(own))
            required->shared[required->count++] = own;
        else
            required->lone |= own;
    }
}

/* A machine that holds all the required items of one in the cover could take its place, and is then
 * free for every item that leaves some of them behind. One that lacks a single item is free for
 * that item. */
static uint64_t free_for(const struct required_items *required, uint64_t set)
{
    uint64_t lone = set & required->lone, items = has_several(lone) ? ALL : lone ? ~lone : 0;
    for (size_t i = 0; i < required->count; i++) {
        uint64_t lacking = required->shared[i] & ~set;
        items |= (has_several(lacking) ? 0 : lacking) | (lacking ? 0 : ALL);
    }
    return items;
}

size_t find_free_machines(struct cover_finder *finder, struct list query)
{
    struct holder *holders = finder->holders;
    size_t set_count = gather_holders(finder, query), count = 0;
    struct required_items required;
    find_required_items(finder, set_count, query.count, &required);
    for (size_t i = 0; i < set_count; i++) {
        uint64_t set = finder->sets[i];
        holders[count] =
            (struct holder){free_for(&required, set), finder->machines[i], count_bits(set)};
        count += holders[count].free_for || has_several(set);
    }
    return count;
}

/* The parts of `left` that the sets with `item` hold, but none that lies within another. */
static size_t list_choices(const uint64_t *sets, size_t count, uint64_t left, uint64_t item,
                           uint64_t choices[MAX_CHOICES])
{
    size_t listed = 0;
    for (size_t i = 0; i < count && listed < MAX_CHOICES; i++) {
        uint64_t part = sets[i] & left;
        bool wanted = part & item;
        for (size_t j = listed; wanted && j--;) {
            wanted = part & ~choices[j];
            if (wanted && !(choices[j] & ~part))
                choices[j] = choices[--listed];
        }
        if (wanted)
            choices[listed++] = part;
    }
    return listed;
}

/* The fewest of the sets that cover what is `left`, or `limit` if that is less. It branches on an
 * item that is in few sets, and reorders them. */
static size_t fewest_sets(uint64_t *sets, size_t count, uint64_t left, size_t limit,
                          size_t *branches)
{
    uint64_t once = 0, twice = 0, thrice = 0;
    size_t large = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t set = sets[i], part = has_several(set & left) ? set & left : 0;
        sets[i] = sets[large];
        sets[large] = set;
        large += part != 0;
        thrice |= twice & part;
        twice |= once & part;
        once |= part;
    }
    size_t lone = count_bits(left & ~once);
    if (!once || lone + 1 >= limit)
        return MIN(lone + !!once, limit);

    uint64_t item = bit(first_bit(once != twice    ? once & ~twice
                                  : once != thrice ? once & ~thrice
                                                   : once));
    uint64_t choices[MAX_CHOICES];
    size_t choice_count = list_choices(sets, large, once, item, choices);
    size_t best = MIN(limit - lone, count_bits(once));
    for (size_t i = 0; i < choice_count && (!i || *branches); i++) {
        *branches -= i > 0;
        best = 1 + fewest_sets(sets, large, once & ~choices[i], best - 1, branches);
    }
    return lone + best;
}

size_t smallest_span(struct cover_finder *finder, struct list query, size_t limit)
{
    size_t set_count = gather_holders(finder, query), branches = MAX_BRANCHES;
    size_t span = fewest_sets(finder->sets, set_count, first_items(query.count), limit, &branches);
    finder->work += (MAX_BRANCHES - branches) * set_count;
    return span;
}
