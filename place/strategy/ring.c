/* Consistent hashing: machines own tokens on a ring, and an item goes to the first distinct
 * machines after its own hash. A new machine takes items from the others, and nothing else
 * moves. */
#include "place/strategy/strategy.h"

#include "common/base/random.h"
#include "common/cli/cli.h"
#include "place/strategy/quota.h"

#include <stdlib.h>

/* For each machine. With fewer, storage is uneven. */
enum { TOKENS = 256 };

struct token {
    uint64_t position;
    uint32_t machine;
};

static int compare_tokens(const void *a, const void *b)
{
    const struct token *left = a, *right = b;
    return (left->position > right->position) - (left->position < right->position);
}

/* `draw` is a bijection, so no two tokens tie. */
static void make_ring(struct token *ring, size_t size, uint64_t seed)
{
    struct random random = random_start(seed, 0);
    for (size_t i = 0; i < size; i++)
        ring[i] = (struct token){random_word(&random), (uint32_t)(i / TOKENS)};
    qsort(ring, size, sizeof *ring, compare_tokens);
}

static size_t tokens_before(const struct token *ring, size_t size, uint64_t position)
{
    size_t low = 0, high = size;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (ring[middle].position < position)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* An item goes round twice: first for a machine in each zone, then for any that it still needs. */
void place_ring(const struct request *request, struct lists *replicas)
{
    const struct rules *rules = &request->rules;
    size_t size = rules->machines * TOKENS, zones = MIN(rules->replicas, rules->zone_count);
    struct token *ring = cli_allocate(size, sizeof *ring);
    struct quota quota = quota_new(rules);
    make_ring(ring, size, request->seed);

    for (size_t item = 0; item < rules->items; item++) {
        size_t first = tokens_before(ring, size, item_key(request, item));
        quota_start(&quota, lists_extend(replicas, rules->replicas));
        for (size_t at = first; quota.count < zones; at++)
            quota_offer(&quota, ring[at % size].machine);
        for (size_t at = first; quota.count < rules->replicas; at++)
            quota_offer(&quota, ring[at % size].machine);
    }
    free(ring);
    quota_free(&quota);
}
