/* The table of names, against a search through an array. */
#include "common/formats/names.h"
#include "common/base/random.h"
#include "tests/support/check.h"

enum { DRAWS = 600, LONGEST = 20 };

static uint32_t obvious_find(const struct name *known, size_t count, struct name name)
{
    for (uint32_t id = 0; id < count; id++)
        if (name_equals(known[id], name))
            return id;
    return NO_ID;
}

/* With two letters, one of them NUL, many names differ only in their length or their last byte. */
static void numbers_in_order(uint64_t seed)
{
    static char text[DRAWS * LONGEST + BUFFER_SLACK];
    struct random random = random_start(seed, 0);
    struct name drawn[DRAWS], known[DRAWS];
    for (size_t i = 0; i < sizeof text; i++)
        text[i] = random_below(&random, 1 + seed % 8) ? '\0' : 'a';
    for (size_t i = 0; i < DRAWS; i++)
        drawn[i] = (struct name){text + i * LONGEST, 1 + random_below(&random, LONGEST)};

    struct names names = {0};
    size_t count = 0;
    for (size_t i = 0; i < DRAWS / 2; i++) {
        uint32_t expected = obvious_find(known, count, drawn[i]);
        CHECK(names_find(&names, drawn[i]) == expected);
        if (expected == NO_ID)
            known[expected = (uint32_t)count++] = drawn[i];
        CHECK(names_add(&names, drawn[i]) == expected);
        CHECK(name_equals(name_at(&names, expected), drawn[i]));
    }
    uint32_t ids[DRAWS];
    names_find_all(&names, drawn, DRAWS, ids);
    for (size_t i = 0; i < DRAWS; i++)
        CHECK(ids[i] == obvious_find(known, count, drawn[i]));
    names_free(&names);
}

int main(void)
{
    check("names are numbered in order of appearance, and found again", numbers_in_order, 60);
    return check_finish();
}
