/* The searches in bytes, against the C library's searches in strings. */
#include "common/base/find.h"
#include "common/base/random.h"
#include "tests/support/check.h"

enum { MOST = 24 };

static size_t draw_string(struct random *random, char *string, size_t most)
{
    size_t size = random_below(random, most + 1);
    for (size_t i = 0; i < size; i++)
        string[i] = "ab\xff"[random_below(random, 3)];
    string[size] = 0;
    return size;
}

static void agree_with_strings(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    char text[MOST + 1], part[MOST + 1];
    size_t size = draw_string(&random, text, MOST), part_size = draw_string(&random, part, 4);
    CHECK(find_bytes(text, size, part, part_size) == strstr(text, part));
    CHECK(find_last_byte(text, '\xff', size) == strrchr(text, '\xff'));
}

int main(void)
{
    check("bytes are found as by strstr and strrchr", agree_with_strings, 5000);
    return check_finish();
}
