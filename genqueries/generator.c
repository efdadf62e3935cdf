#include "genqueries/generator.h"

#include "common/base/array.h"
#include "common/base/bits.h"
#include "genqueries/drift.h"

#include <assert.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { PURPOSE_QUERIES = 0x71756572, MAX_OCTAVES = 32, EXPONENT_DIGITS = 24 };

static bool has_met(const struct generator *generator, uint32_t item)
{
    return generator->met[item / 64] & bit(item);
}

/* Appends an item to the first `count`, unless it is among them. Returns the new count. */
static size_t meet(struct generator *generator, size_t count, uint32_t item)
{
    if (has_met(generator, item))
        return count;
    generator->met[item / 64] |= bit(item);
    generator->query[count] = item;
    return count + 1;
}

static void forget(struct generator *generator, size_t count)
{
    for (size_t i = 0; i < count; i++)
        generator->met[generator->query[i] / 64] = 0;
}

/* Groups the vertices by the longest query that can grow from them. */
static bool list_starts(struct generator *generator)
{
    struct lists longest = {0};
    bool ok = true;
    for (size_t vertex = 0; ok && vertex < generator->items; vertex++) {
        uint32_t size =
            (uint32_t)MIN(generator->graph.component_size[vertex], generator->max_length);
        ok = lists_add(&longest, (struct list){&size, 1});
    }
    ok = ok && lists_invert(&longest, generator->max_length + 1, &generator->starts);
    lists_free(&longest);
    return ok;
}

static bool prepare_graph(struct generator *generator, struct error *error)
{
    if (!graph_build(&generator->graph, (uint32_t)generator->items, generator->np,
                     generator->seed) ||
        !list_starts(generator))
        return OUT_OF_MEMORY(error);

    size_t largest = generator->max_length;
    while (!list_at(&generator->starts, largest).count)
        largest--;
    if (largest < generator->max_length)
        return FAIL(error,
                    "no component of the graph has %" PRIu64
                    " items, the largest has %zu: raise --np or lower --max-len",
                    generator->max_length, largest);
    return true;
}

/* The paper's QueryGeneration: from a random vertex, add a random neighbour of the query so far,
 * until it is long enough. The query and then its frontier share one array. Drawing the start from
 * the large enough components is the same as drawing again whenever one is too small. */
static void query_generation(struct generator *generator, struct random *random, size_t length)
{
    const struct lists *starts = &generator->starts;
    size_t first = starts->first[length];
    size_t met =
        meet(generator, 0, starts->ids[first + random_below(random, starts->total - first)]);
    for (size_t count = 0; count < length; count++) {
        size_t chosen = count + random_below(random, met - count);
        uint32_t vertex = generator->query[chosen];
        generator->query[chosen] = generator->query[count];
        generator->query[count] = vertex;

        struct list neighbours = list_at(&generator->graph.neighbours, vertex);
        for (size_t i = 0; i < neighbours.count; i++)
            met = meet(generator, met, neighbours.ids[i]);
    }
    forget(generator, met);
}

static void draw_uniform(struct generator *generator, struct random *random, size_t length)
{
    for (size_t count = 0; count < length;)
        count = meet(generator, count, random_below(random, generator->items));
    forget(generator, length);
}

/* Item k - 1 with a chance proportional to 1 / k. A uniform k from a uniform octave has a chance
 * proportional to 1 / octave, and keeping it with chance octave / k makes up the difference. */
static uint32_t harmonic_item(struct random *random, uint64_t items)
{
    for (;;) {
        uint64_t octave = bit(random_below(random, bit_length(items)));
        uint64_t k = octave + random_below(random, octave);
        if (k <= items && random_below(random, k) < octave)
            return (uint32_t)(k - 1);
    }
}

static double random_fraction(struct random *random)
{
    return (double)(random_word(random) >> 11) * 0x1p-53;
}

/* The last bit of pow differs between C libraries. Products and square roots are the same
 * everywhere, and each root stands for one binary digit of the exponent. */
static double power(double base, double exponent)
{
    double result = 1;
    for (unsigned digit = 0; digit <= EXPONENT_DIGITS && exponent > 0; digit++) {
        unsigned whole = (unsigned)exponent;
        for (unsigned i = 0; i < whole; i++)
            result *= base;
        exponent = 2 * (exponent - whole);
        base = sqrt(base);
    }
    return result;
}

/* Picks an octave by its free items, each weighed as the first item of that octave is. */
static size_t pick_octave(const uint64_t *free_items, size_t octaves, double decay,
                          struct random *random)
{
    double up_to[MAX_OCTAVES], total = 0, weight = 1;
    for (size_t octave = 0; octave < octaves; octave++) {
        total += (double)free_items[octave] * weight;
        up_to[octave] = total;
        weight *= decay;
    }
    double point = random_fraction(random) * total;
    size_t octave = 0;
    while (octave + 1 < octaves && up_to[octave] <= point)
        octave++;
    assert(free_items[octave]);
    return octave;
}

/* Item k - 1 with a chance proportional to 1 / k^exponent, by octaves again. Items that the query
 * has are left out of the draw, since under a steep law nearly every draw would be one of them. */
static void draw_power_law(struct generator *generator, struct random *random, size_t length)
{
    size_t octaves = bit_length(generator->items);
    uint64_t sizes[MAX_OCTAVES] = {0}, free_items[MAX_OCTAVES] = {0};
    for (size_t i = 0; i < octaves; i++)
        free_items[i] = sizes[i] = MIN(bit(i), generator->items + 1 - bit(i));

    double decay = power(0.5, generator->exponent);
    for (size_t count = 0; count < length;) {
        size_t octave = pick_octave(free_items, octaves, decay, random);
        uint64_t first = bit(octave), k;
        do
            k = first + random_below(random, sizes[octave]);
        while (has_met(generator, (uint32_t)(k - 1)));
        if (random_fraction(random) < power((double)first / (double)k, generator->exponent)) {
            count = meet(generator, count, (uint32_t)(k - 1));
            free_items[octave]--;
        }
    }
    forget(generator, length);
}

/* The exponent 1 has a faster way of its own, whose queries for a seed must stay as released. */
static void draw_zipf(struct generator *generator, struct random *random, size_t length)
{
    if (generator->exponent != 1) {
        draw_power_law(generator, random, length);
        return;
    }
    for (size_t count = 0; count < length;)
        count = meet(generator, count, harmonic_item(random, generator->items));
    forget(generator, length);
}

const struct model models[] = {
    {"er", prepare_graph, query_generation},
    {"uniform", NULL, draw_uniform},
    {"zipf", NULL, draw_zipf},
    {0},
};

bool generator_start(struct generator *generator, struct error *error)
{
    /* A frontier may reach every item. Pages that it does not reach cost nothing. */
    generator->query = calloc(generator->items, sizeof *generator->query);
    generator->met = calloc(generator->items / 64 + 1, sizeof *generator->met);
    if (!generator->query || !generator->met)
        return OUT_OF_MEMORY(error);
    return !generator->model->prepare || generator->model->prepare(generator, error);
}

struct list generate_query(struct generator *generator, uint64_t number)
{
    struct random random = {.key =
                                draw(random_start(generator->seed, PURPOSE_QUERIES).key, number)};
    size_t length = generator->min_length +
                    random_below(&random, generator->max_length - generator->min_length + 1);
    generator->model->draw(generator, &random, length);
    if (generator->drift > 0)
        drift_apply(drift_at(generator->items, generator->drift, generator->seed, number),
                    generator->query, length);
    sort_ids(generator->query, length);
    return (struct list){generator->query, length};
}

void generator_free(struct generator *generator)
{
    free(generator->query);
    free(generator->met);
    graph_free(&generator->graph);
    lists_free(&generator->starts);
}
