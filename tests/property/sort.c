/* The sorts, against the C library's. */
#include "common/base/array.h"
#include "common/base/random.h"
#include "tests/support/check.h"

#include <stdlib.h>

enum { MOST = 400 };

static int compare_words(const void *a, const void *b)
{
    uint64_t left = *(const uint64_t *)a, right = *(const uint64_t *)b;
    return (left > right) - (left < right);
}

/* The numbers are dense or sparse. With an odd seed they are also distinct, as a cover's are. */
static void agree_with_qsort(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    size_t count = random_below(&random, 1 + random_below(&random, MOST));
    size_t gap = (size_t)1 << random_below(&random, 23);
    uint32_t ids[MOST];
    uint64_t words[MOST], expected[MOST];
    for (uint32_t i = 0, id = 0; i < count; i++)
        ids[i] = id += (uint32_t)(seed % 2) + random_below(&random, gap);
    random_shuffle(&random, ids, count);
    for (size_t i = 0; i < count; i++)
        words[i] = expected[i] = (uint64_t)ids[i] << 32 | random_below(&random, 2);
    qsort(expected, count, sizeof *expected, compare_words);
    sort_ids(ids, count);
    sort_words(words, count);
    for (size_t i = 0; i < count; i++)
        CHECK(words[i] == expected[i] && ids[i] == expected[i] >> 32);
}

static int by_key(uint32_t left, uint32_t right, const void *context)
{
    const uint32_t *keys = context;
    return (keys[left] > keys[right]) - (keys[left] < keys[right]);
}

/* Both keys and ids repeat. */
static void sort_by_key(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    size_t count = random_below(&random, 1 + random_below(&random, MOST));
    uint32_t ids[MOST], keys[MOST];
    uint64_t expected[MOST];
    for (size_t i = 0; i < MOST; i++)
        keys[i] = random_below(&random, 1 + seed % 50);
    for (size_t i = 0; i < count; i++) {
        ids[i] = random_below(&random, count);
        expected[i] = (uint64_t)keys[ids[i]] << 32 | ids[i];
    }
    qsort(expected, count, sizeof *expected, compare_words);
    sort_ids_by(ids, count, by_key, keys);
    for (size_t i = 0; i < count; i++)
        CHECK(ids[i] == (uint32_t)expected[i]);
}

int main(void)
{
    check("ids and words are sorted as by qsort", agree_with_qsort, 3000);
    check("ids are sorted by an order, and then by id", sort_by_key, 2000);
    return check_finish();
}
