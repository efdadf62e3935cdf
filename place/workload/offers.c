#include "place/workload/offers.h"

#include "common/base/bits.h"
#include "common/cli/cli.h"

#include <stdlib.h>

#define ALL UINT64_MAX

enum { MAX_BRANCHES = 100, MAX_CHOICES = 16 };

/* A cover, as the items that each of its machines alone serves. */
struct duties {
    uint64_t shared[MAX_PIECE]; /* of the machines that serve several */
    size_t count;
    uint64_t lone; /* the items that have a machine to themselves */
};

struct offer_finder offer_finder_new(const struct draft *draft, struct random *random)
{
    size_t count = draft->rules->machines + 1;
    return (struct offer_finder){draft,
                                 random,
                                 0,
                                 cli_allocate(count, sizeof(uint64_t)),
                                 cli_allocate(count, sizeof(uint32_t)),
                                 cli_allocate(count, sizeof(uint64_t)),
                                 cli_allocate(count, sizeof(uint64_t)),
                                 cli_allocate(count, sizeof(struct offer))};
}

void offer_finder_free(struct offer_finder *finder)
{
    free(finder->holds);
    free(finder->holders);
    free(finder->sets);
    free(finder->large_sets);
    free(finder->offers);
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
static size_t gather_holders(struct offer_finder *finder, struct list query)
{
    size_t count = 0;
    for (size_t i = 0; i < query.count; i++) {
        struct list replicas = draft_replicas(finder->draft, query.ids[i]);
        finder->work += replicas.count;
        for (size_t k = 0; k < replicas.count; k++) {
            finder->holders[count] = replicas.ids[k];
            count += !finder->holds[replicas.ids[k]];
            finder->holds[replicas.ids[k]] |= bit(i);
        }
    }
    for (size_t i = 0; i < count; i++) {
        finder->sets[i] = finder->holds[finder->holders[i]];
        finder->holds[finder->holders[i]] = 0;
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

static void find_duties(struct offer_finder *finder, size_t holders, size_t length,
                        struct duties *duties)
{
    uint64_t cover[MAX_PIECE], *large = finder->large_sets, left = first_items(length);
    size_t span = 0;
    for (size_t count = keep_large(finder->sets, holders, left, large); count;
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

    duties->count = 0;
    duties->lone = left;
    for (size_t i = 0; i < span; i++) {
        uint64_t duty = cover[i] & ~overlap;
        if (has_several(duty))
            duties->shared[duties->count++] = duty;
        else
            duties->lone |= duty;
    }
}

/* A machine that holds all of a duty could take it over, and is then free for every item that
 * leaves something of that duty behind. One that lacks a single item is free for that item. */
static uint64_t free_for(const struct duties *duties, uint64_t set)
{
    uint64_t lone = set & duties->lone, items = has_several(lone) ? ALL : lone ? ~lone : 0;
    for (size_t i = 0; i < duties->count; i++) {
        uint64_t lacking = duties->shared[i] & ~set;
        items |= (has_several(lacking) ? 0 : lacking) | (lacking ? 0 : ALL);
    }
    return items;
}

size_t find_offers(struct offer_finder *finder, struct list query)
{
    struct offer *offers = finder->offers;
    size_t holders = gather_holders(finder, query), count = 0;
    struct duties duties;
    find_duties(finder, holders, query.count, &duties);
    for (size_t i = 0; i < holders; i++) {
        uint64_t set = finder->sets[i];
        offers[count] = (struct offer){free_for(&duties, set), finder->holders[i], count_bits(set)};
        count += offers[count].free_for || has_several(set);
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

size_t smallest_span(struct offer_finder *finder, struct list query)
{
    size_t holders = gather_holders(finder, query), branches = MAX_BRANCHES;
    return fewest_sets(finder->sets, holders, first_items(query.count), query.count, &branches);
}
