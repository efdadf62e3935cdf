/* The memo, on problems that all have one key, so that only their items tell them apart. */
#include "common/cover/memo.h"
#include "tests/support/check.h"

enum { MOST = 200, KEY = 7 };

static bool recalls(const struct memo *memo, const struct item *items, size_t count)
{
    uint32_t machines[2] = {0};
    size_t cap = 0;
    struct cover cover = {machines};
    if (!memo_recall(memo, &(struct problem){items, count, KEY}, &cover, &cap))
        return false;
    CHECK(cover.span == 2 && cover.bound == 1 && machines[0] == 4 && machines[1] == 9 && cap == 5);
    return true;
}

/* With an odd seed the salts are alike too. */
static void tells_problems_apart(uint64_t seed)
{
    static const uint32_t machines[] = {4, 9, 11};
    struct random random = random_start(seed, 0);
    size_t count = 2 + random_below(&random, MOST - 2);
    struct item items[MOST], shuffled[MOST];
    uint32_t order[MOST];
    for (uint32_t i = 0; i < count; i++)
        items[i] = (struct item){{machines, 2}, draw(seed, seed % 2 ? 0 : i), i};
    random_order(seed, order, count);
    for (size_t i = 0; i < count; i++)
        shuffled[i] = items[order[i]];

    struct memo *memo = memo_new();
    CHECK(memo && !memo_has_key(memo, KEY) && !recalls(memo, items, count));
    memo_remember(memo, &(struct problem){items, count, KEY},
                  &(struct cover){(uint32_t[]){4, 9}, 2, 1}, 5);
    CHECK(memo_has_key(memo, KEY) && !memo_has_key(memo, KEY + 1));
    CHECK(recalls(memo, shuffled, count) && !recalls(memo, shuffled, count - 1));

    struct item *changed = &shuffled[random_below(&random, count)], own = *changed;
    const struct item others[] = {{own.replicas, own.salt, MOST},
                                  {own.replicas, own.salt, own.id, 1},
                                  {{machines, 3}, own.salt, own.id},
                                  {{machines + 1, 2}, own.salt, own.id}};
    for (size_t i = 0; i < LENGTH(others); i++) {
        *changed = others[i];
        CHECK(!recalls(memo, shuffled, count));
    }
    memo_clear(memo);
    CHECK(!recalls(memo, items, count));
    memo_free(memo);
}

int main(void)
{
    check("a cover is recalled for its items in any order, and for no others", tells_problems_apart,
          100);
    return check_finish();
}
