#include "tests/support/sample.h"

#include "tests/support/check.h"

#include <stdio.h>
#include <stdlib.h>

enum { UNKNOWN_ITEMS = 2 };

/* Small values as often as large ones. */
static size_t up_to(struct random *random, size_t max)
{
    return 1 + random_below(random, random_below(random, 2) ? max : MIN(max, 12));
}

struct shape random_shape(struct random *random, size_t max_machines, size_t max_length)
{
    struct shape shape = {.machines = up_to(random, max_machines)};
    shape.max_length = up_to(random, max_length);
    shape.items = shape.max_length + random_below(random, 200);
    shape.max_replicas = 1 + random_below(random, 6);
    shape.min_replicas = random_below(random, shape.max_replicas + 1);
    shape.queries = up_to(random, 40);
    return shape;
}

static void place_items(struct random *random, struct shape shape, struct placement *placement)
{
    struct error error;
    for (size_t id = 0; id < shape.items; id++) {
        char item[32], machine[32];
        snprintf(item, sizeof item, "%zu", id);
        CHECK(placement_add(placement, name_of(item), (struct field){0}, (struct position){0},
                            &error));
        size_t spread = shape.max_replicas - shape.min_replicas;
        for (size_t left = shape.min_replicas + random_below(random, spread + 1); left; left--) {
            snprintf(machine, sizeof machine, "m%u", random_below(random, shape.machines));
            struct name name = name_of(machine);
            CHECK(placement_add(placement, name_of(item), (struct field){&name, 1},
                                (struct position){0}, &error));
        }
    }
    CHECK(placement_finish(placement, &error));
}

struct sample sample_new(struct random *random, struct shape shape)
{
    struct sample sample = {0};
    place_items(random, shape, &sample.placement);

    size_t count = shape.items + UNKNOWN_ITEMS;
    uint32_t *ids = malloc(count * sizeof *ids);
    CHECK(ids);
    for (uint32_t id = 0; id < count; id++)
        ids[id] = id;
    for (size_t q = 0; q < shape.queries; q++) {
        random_shuffle(random, ids, count);
        size_t length = 1 + random_below(random, MIN(shape.max_length, count));
        CHECK(lists_add(&sample.queries, (struct list){ids, length}));
    }
    free(ids);
    return sample;
}

void sample_free(struct sample *sample)
{
    placement_free(&sample->placement);
    lists_free(&sample->queries);
}

bool list_has(struct list list, uint32_t id)
{
    for (size_t i = 0; i < list.count; i++)
        if (list.ids[i] == id)
            return true;
    return false;
}

size_t count_common(struct list a, struct list b)
{
    size_t count = 0;
    for (size_t i = 0; i < a.count; i++)
        count += list_has(b, a.ids[i]);
    return count;
}

bool serves(const struct placement *placement, struct list query, struct list cover,
            struct list down)
{
    for (size_t i = 0; i < query.count; i++) {
        struct list replicas = replicas_of(placement, query.ids[i]);
        if (count_common(replicas, down) < replicas.count && !count_common(replicas, cover))
            return false;
    }
    return !count_common(cover, down);
}

bool has_spare(const struct placement *placement, struct list query, struct list cover)
{
    for (size_t m = 0; m < cover.count; m++) {
        bool needed = false;
        for (size_t i = 0; i < query.count && !needed; i++) {
            struct list replicas = replicas_of(placement, query.ids[i]);
            needed = list_has(replicas, cover.ids[m]) && count_common(replicas, cover) == 1;
        }
        if (!needed)
            return true;
    }
    return false;
}
