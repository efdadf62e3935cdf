/* The idea of local.c, on an assignment: keep one machine fewer than the best cover has, and swap
 * machines until all reads fit. An item gains weight for each swap that leaves it waiting. Scores
 * are summed when they are wanted, since a push can change any of them. */
#include "common/cover/capped/multicover.h"

#include "common/base/bits.h"

/* A read that other machines could serve too has a weight that never grows. */
enum { FIRST_WEIGHT = 30, READ_WEIGHT = 10, MAX_SAMPLES = 50 };
enum { SWAP_TICKS = 200, MACHINE_TICKS = 45, ITEM_TICKS = 5 };

struct swapping {
    struct assignment *assignment;
    struct random random;
    int64_t *weights; /* one per item */
    uint64_t *moved;  /* one per machine: when it last opened or closed */
    uint64_t clock;
    uint32_t *open; /* the open machines */
};

static int64_t loss_of(const struct swapping *swapping, uint32_t machine)
{
    struct list items = served_by(swapping->assignment, machine);
    int64_t loss = 0;
    for (size_t i = 0; i < items.count; i++)
        loss += (int64_t)choose(is_tight(swapping->assignment, items.ids[i]),
                                (uint64_t)swapping->weights[items.ids[i]], READ_WEIGHT);
    charge(swapping->assignment->work, MACHINE_TICKS + ITEM_TICKS * items.count);
    return loss;
}

static int64_t gain_of(const struct swapping *swapping, uint32_t machine)
{
    const struct assignment *assignment = swapping->assignment;
    struct list items = neighbours(&assignment->instance->machines, machine);
    int64_t gain = (int64_t)MIN(items.count, assignment->cap) * READ_WEIGHT;
    for (size_t i = 0; i < items.count; i++)
        gain += swapping->weights[items.ids[i]] * lacks_read(assignment, items.ids[i]);
    charge(assignment->work, MACHINE_TICKS + ITEM_TICKS * items.count);
    return gain;
}

static struct heap_entry better(struct heap_entry best, const struct swapping *swapping,
                                uint32_t machine, int64_t score)
{
    struct heap_entry entry = {score, swapping->moved[machine], machine};
    return best.machine == NO_MACHINE || goes_above(entry, best) ? entry : best;
}

/* Closes the least needed of the first `count` open machines, or of a sample if they are many. */
static void close_least_needed(struct swapping *swapping, size_t count)
{
    struct heap_entry best = {.machine = NO_MACHINE};
    size_t place = 0;
    for (size_t i = 0; i < MIN(count, MAX_SAMPLES); i++) {
        size_t at = count > MAX_SAMPLES ? random_below(&swapping->random, count) : i;
        uint32_t machine = swapping->open[at];
        best = better(best, swapping, machine, loss_of(swapping, machine));
        place = best.machine == machine ? at : place;
    }
    set_open(swapping->assignment, best.machine, false);
    swapping->open[place] = swapping->open[swapping->assignment->span];
    swapping->moved[best.machine] = ++swapping->clock;
}

/* The closed replica with the most to gain, but not the one that has just closed. */
static uint32_t most_useful(struct swapping *swapping, uint32_t item)
{
    struct list replicas = neighbours(&swapping->assignment->instance->items, item);
    struct heap_entry best = {.machine = NO_MACHINE};
    for (size_t i = 0; i < replicas.count; i++) {
        uint32_t machine = replicas.ids[i];
        bool recent = swapping->moved[machine] == swapping->clock;
        if (!swapping->assignment->open[machine])
            best = better(best, swapping, machine, recent ? 0 : -gain_of(swapping, machine));
    }
    return best.machine;
}

/* A waiting item; or, where only the cap keeps it waiting, perhaps one that is in its way. */
static uint32_t item_to_help(struct swapping *swapping)
{
    const struct assignment *assignment = swapping->assignment;
    struct random *random = &swapping->random;
    uint32_t item = assignment->waiting.ids[random_below(random, assignment->waiting.count)];
    if (assignment->holders[item] == assignment->reads[item] || !random_below(random, 2))
        return item;
    uint32_t machine = assignment->reached[random_below(random, assignment->reached_count)];
    return served_by(assignment, machine).ids[random_below(random, assignment->cap)];
}

static void swap(struct swapping *swapping)
{
    struct assignment *assignment = swapping->assignment;
    charge(assignment->work, SWAP_TICKS);
    uint32_t machine = most_useful(swapping, item_to_help(swapping));
    if (machine == NO_MACHINE)
        return;
    for (size_t at = 0; at < assignment->waiting.count; at++)
        swapping->weights[assignment->waiting.ids[at]]++;
    swapping->open[assignment->span] = machine;
    swapping->moved[machine] = ++swapping->clock;
    set_open(assignment, machine, true);
    serve_waiting(assignment, machine);
    close_least_needed(swapping, assignment->span - 1);
}

void swap_machines(struct multicover *multicover, uint64_t key, int64_t ticks)
{
    struct assignment *assignment = &multicover->assignment;
    if (is_settled(multicover) || ticks <= 0)
        return;
    uint32_t items = assignment->instance->items.count;
    uint32_t machines = assignment->instance->machines.count, count = 0;
    struct swapping swapping = {
        .assignment = assignment,
        .random = random_start(key, 0),
        .weights = ALLOCATE(multicover->arena, int64_t, items),
        .moved = ZEROED(multicover->arena, uint64_t, machines),
        .open = ALLOCATE(multicover->arena, uint32_t, machines),
    };
    if (multicover->arena->failed)
        return;
    for (uint32_t item = 0; item < items; item++)
        swapping.weights[item] = FIRST_WEIGHT;
    for (uint32_t machine = 0; machine < machines; machine++)
        if (multicover->best.chosen[machine])
            swapping.open[count++] = machine;
    open_only(multicover, multicover->best.chosen);

    for (int64_t end = assignment->work->left - ticks; assignment->work->left > end;) {
        if (!assign_all(assignment)) {
            swap(&swapping);
            continue;
        }
        keep_if_smaller(multicover);
        if (is_settled(multicover))
            return;
        close_least_needed(&swapping, assignment->span);
    }
}
