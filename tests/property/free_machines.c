/* The free machines that guide placement by workload, against their definition worked out by brute
 * force. */
// NOLINTBEGIN(bugprone-suspicious-include): tools are no library
#include "place/workload/free_machines.c"
#include "place/rules/draft.c"
// NOLINTEND(bugprone-suspicious-include)
#include "tests/support/check.h"

enum { MACHINES = 10, REPLICAS = 2, MAX_LENGTH = 8 };

struct example {
    size_t length, span;
    uint64_t replicas[MAX_LENGTH];      /* of each item, as a set of machines */
    struct holder by_machine[MACHINES]; /* zero where there is no holder */
};

static struct example make_example(struct random *random, size_t length)
{
    struct example example = {.length = length};
    struct lists replicas = {0};
    uint32_t items[MAX_LENGTH], machines[MACHINES];
    list_bits(bit(MACHINES) - 1, machines);
    for (uint32_t item = 0; item < length; item++) {
        items[item] = item;
        random_shuffle(random, machines, MACHINES);
        CHECK(lists_add(&replicas, (struct list){machines, REPLICAS}));
        example.replicas[item] = bits_of(machines, REPLICAS);
    }

    struct rules rules = {.items = length, .machines = MACHINES, .with_drained = MACHINES};
    struct draft draft = draft_new(&rules, &replicas);
    struct cover_finder finder = cover_finder_new(&draft, random);
    for (size_t i = find_free_machines(&finder, (struct list){items, length}); i--;)
        example.by_machine[finder.holders[i].machine] = finder.holders[i];
    example.span = smallest_span(&finder, (struct list){items, length}, length);
    cover_finder_free(&finder);
    draft_free(&draft);
    lists_free(&replicas);
    return example;
}

static bool covers(const struct example *example, uint64_t cover, size_t without)
{
    for (size_t item = 0; item < example->length; item++)
        if (item != without && !(cover & example->replicas[item]))
            return false;
    return true;
}

/* The machines that are in some smallest cover of all the items but one. */
static uint64_t truly_free(const struct example *example, size_t without)
{
    uint64_t machines = 0;
    uint32_t smallest = MACHINES;
    for (uint64_t cover = 0; cover < bit(MACHINES); cover++) {
        if (count_bits(cover) <= smallest && covers(example, cover, without)) {
            machines = count_bits(cover) < smallest ? cover : machines | cover;
            smallest = count_bits(cover);
        }
    }
    return machines;
}

static uint64_t found_free(const struct example *example, size_t item)
{
    uint64_t machines = 0;
    for (size_t machine = 0; machine < MACHINES; machine++)
        machines |= (example->by_machine[machine].free_for >> item & 1) << machine;
    return machines;
}

static void holders_count_items(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct example example = make_example(&random, 1 + random_below(&random, MAX_LENGTH));
    for (size_t machine = 0; machine < MACHINES; machine++) {
        uint32_t held = 0;
        for (size_t item = 0; item < example.length; item++)
            held += (example.replicas[item] & bit(machine)) != 0;
        struct holder holder = example.by_machine[machine];
        CHECK(holder.held == held || (held == 1 && !holder.held));
    }
}

/* Item 2 is a newcomer to the pair. */
static void pairs_are_exact(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct example example = make_example(&random, 2);
    uint64_t shared = example.replicas[0] & example.replicas[1];
    CHECK(found_free(&example, 0) == example.replicas[1]);
    CHECK(found_free(&example, 1) == example.replicas[0]);
    CHECK(found_free(&example, 2) == (shared ? shared : example.replicas[0] | example.replicas[1]));
}

static void free_machines_are_near_the_truth(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    size_t found = 0, true_ones = 0, both = 0;
    for (size_t i = 0; i < 300; i++) {
        struct example example = make_example(&random, 3 + random_below(&random, MAX_LENGTH - 2));
        for (size_t item = 0; item <= example.length; item++) {
            uint64_t guess = found_free(&example, item), truth = truly_free(&example, item);
            found += count_bits(guess);
            true_ones += count_bits(truth);
            both += count_bits(guess & truth);
        }
    }
    CHECK(both * 100 >= found * 90);
    CHECK(both * 100 >= true_ones * 85);
}

static void spans_are_smallest(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct example example = make_example(&random, 1 + random_below(&random, MAX_LENGTH));
    uint32_t smallest = MACHINES;
    for (uint64_t cover = 0; cover < bit(MACHINES); cover++)
        if (covers(&example, cover, NO_ID))
            smallest = MIN(smallest, count_bits(cover));
    CHECK(example.span == smallest);
}

int main(void)
{
    check("the span that a move is judged by is the smallest", spans_are_smallest, 2000);
    check("a holder counts the items that it holds", holders_count_items, 500);
    check("in a pair, the free machines are exactly those of the other item", pairs_are_exact, 500);
    check("nearly every machine found free is free, and most free ones are found",
          free_machines_are_near_the_truth, 3);
    return check_finish();
}
