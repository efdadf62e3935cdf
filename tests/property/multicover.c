/* The even split, quorums and caps, against exhaustive search. */
#include "tests/support/check.h"
#include "tests/support/exhaustive.h"
#include "tests/support/problems.h"

#include <string.h>

enum { MAX_TEST_ITEMS = 5000, MAX_TEST_MACHINES = 300, MAX_QUORUM = 15 };

/* Up to `items` items on up to `machines` machines; every other one has quorums, which differ. */
static struct trial small_trial(struct random *random, size_t items, size_t machines)
{
    size_t fewest = 1 + random_below(random, 4), most = fewest + random_below(random, 5);
    size_t quorum = random_below(random, 2) ? 1 : 2 + random_below(random, 3);
    struct trial trial = random_trial(random, random_below(random, items + 1),
                                      2 + random_below(random, machines - 1), fewest, most);
    set_quorum(&trial, quorum);
    for (size_t item = 0; item < trial.problem.count; item++)
        trial.items[item].extra -= trial.items[item].extra && !random_below(random, 6);
    return trial;
}

static void shuffle_items(struct random *random, struct trial *trial)
{
    for (size_t count = trial->problem.count; count > 1; count--) {
        struct item *other = &trial->items[random_below(random, count)], item = *other;
        *other = trial->items[count - 1];
        trial->items[count - 1] = item;
    }
}

/* Checks the split, and returns the busiest machine's load. `digest` sums up who reads what. */
static size_t split_peak(struct trial *trial, struct list cover, uint64_t *digest)
{
    static uint32_t places[MAX_TEST_ITEMS * MAX_QUORUM];
    size_t loads[MAX_TEST_MACHINES] = {0}, peak = 0;
    CHECK(split_evenly(trial->solver, &trial->problem, cover, places));
    const uint32_t *place = places;
    *digest = 0;
    for (const struct item *item = trial->items; item < trial->items + trial->problem.count;
         item++) {
        bool unread[MAX_TEST_MACHINES] = {0};
        for (size_t i = 0; i < item->replicas.count; i++)
            unread[item->replicas.ids[i]] = true;
        for (size_t read = 0; read <= item->extra; read++, place++) {
            CHECK(*place < cover.count && unread[cover.ids[*place]]);
            unread[cover.ids[*place]] = false;
            *digest += draw(item->salt + read, cover.ids[*place]);
            loads[*place]++;
            peak = MAX(peak, loads[*place]);
        }
    }
    return peak;
}

static void splits_are_even(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct trial trial = small_trial(&random, seed % 3 ? 20 : 200, 9);
    uint64_t chosen = bit(trial.machines) - 1, digest, again;
    for (size_t drops = random_below(&random, 12); drops; drops--) {
        uint64_t fewer = chosen & ~bit(random_below(&random, trial.machines));
        chosen = holds_quorums(&trial.problem, fewer) ? fewer : chosen;
    }
    uint32_t machines[64];
    struct list cover = {machines, list_bits(chosen, machines)};
    CHECK(split_peak(&trial, cover, &digest) == least_peak(&trial.problem, chosen));

    shuffle_items(&random, &trial);
    random_shuffle(&random, machines, cover.count);
    split_peak(&trial, cover, &again);
    CHECK(digest == again);
    trial_free(&trial);
}

/* A ring's items can each go to the machine of their own place. */
static void long_paths_are_found(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    size_t size = 10 + random_below(&random, MAX_TEST_MACHINES - 10), quorum = 1 + seed % 2;
    struct trial trial = ring_trial(&random, size, quorum + 1, 0);
    uint32_t *machines = shuffled_ids(&random, size);
    uint64_t digest;
    set_quorum(&trial, quorum);
    CHECK(split_peak(&trial, (struct list){machines, size}, &digest) == quorum);
    free(machines);
    trial_free(&trial);
}

/* An odd item is left over, and each machine should get it as often. */
static void splits_favour_no_machine(uint64_t seed)
{
    enum { MACHINES = 4, KEYS = 2000 };
    struct random random = random_start(seed, 0);
    size_t items = seed == 1 ? 1 : seed == 2 ? 9 : 101;
    struct trial trial = random_trial(&random, items, MACHINES, MACHINES, MACHINES);
    uint32_t machines[MACHINES] = {0, 1, 2, 3}, places[101];
    size_t loads[MACHINES] = {0};
    for (size_t key = 0; key < KEYS; key++) {
        trial.problem.key = random_word(&random);
        CHECK(
            split_evenly(trial.solver, &trial.problem, (struct list){machines, MACHINES}, places));
        for (size_t item = 0; item < items; item++)
            loads[places[item]]++;
    }
    for (size_t machine = 0; machine < MACHINES; machine++)
        CHECK(loads[machine] > items * KEYS / MACHINES - 90 &&
              loads[machine] < items * KEYS / MACHINES + 90);
    trial_free(&trial);
}

int main(void)
{
    check("the busiest machine has the fewest items that it can, in any order", splits_are_even,
          1500);
    check("a split pushes items all round a ring", long_paths_are_found, 40);
    check("a split favours no machine", splits_favour_no_machine, 3);
    return check_finish();
}
