/* Preferences, quorums, caps and balancing together, through the library, against a search of all
 * sets of machines. */
#include "common/minspan.h"
#include "tests/support/check.h"
#include "tests/support/sample.h"

enum { MOST_MACHINES = 9, MOST_ITEMS = 14, QUERIES = 40 };

struct setting {
    size_t machines;
    uint32_t distances[MOST_MACHINES], quorum;
    uint64_t down;
    size_t cap;
};

/* An item must be read from all of `nearer`, and from enough of `farthest` to make its quorum. */
struct demand {
    uint64_t nearer, farthest;
};

static struct demand demand_of(const struct setting *setting, struct list replicas)
{
    static const uint32_t distances[] = {0, 1, 500, MINSPAN_NONE};
    uint64_t nearer = 0;
    for (size_t d = 0; d < LENGTH(distances); d++) {
        uint64_t here = 0;
        for (size_t r = 0; r < replicas.count; r++)
            here |= setting->distances[replicas.ids[r]] == distances[d] ? bit(replicas.ids[r]) : 0;
        here &= ~setting->down;
        if (count_bits(nearer | here) >= setting->quorum)
            return (struct demand){nearer, here};
        nearer |= here;
    }
    return (struct demand){0};
}

/* The least that the busiest of `machines` can have, or SIZE_MAX if they are no cover. By Hall's
 * theorem, some set of them decides it: the reads that cannot go elsewhere, over its size. */
static size_t least_peak(const struct setting *setting, const struct demand *demands, size_t count,
                         uint64_t machines)
{
    for (size_t i = 0; i < count; i++)
        if (demands[i].nearer & ~machines ||
            count_bits((demands[i].nearer | demands[i].farthest) & machines) < setting->quorum)
            return SIZE_MAX;
    size_t peak = 0;
    for (uint64_t set = machines; set; set = (set - 1) & machines) {
        size_t reads = 0;
        for (size_t i = 0; i < count; i++) {
            size_t free = setting->quorum - count_bits(demands[i].nearer);
            size_t elsewhere = count_bits(demands[i].farthest & machines & ~set);
            reads += count_bits(demands[i].nearer & set) + free - MIN(free, elsewhere);
        }
        peak = MAX(peak, (reads + count_bits(set) - 1) / count_bits(set));
    }
    return peak;
}

static void check_requests(minspan_router *router, const struct setting *setting,
                           const struct placement *placement, struct list query, size_t peak)
{
    size_t span, busiest = 0;
    const uint32_t *cover = minspan_cover(router, 0, &span);
    for (size_t i = 0; i < query.count; i++) {
        struct demand demand = demand_of(setting, replicas_of(placement, query.ids[i]));
        uint64_t readers = 0;
        for (size_t index = 0; index < span; index++) {
            struct list request;
            request.ids = minspan_request(router, 0, index, &request.count);
            readers |= list_has(request, query.ids[i]) ? bit(cover[index]) : 0;
            busiest = MAX(busiest, request.count);
        }
        uint32_t first = minspan_assignment(router, 0)[i];
        CHECK(count_bits(readers) == (demand.farthest ? setting->quorum : 0));
        CHECK((readers & ~demand.farthest) == demand.nearer);
        CHECK(readers ? first != MINSPAN_NONE && readers & bit(first) : first == MINSPAN_NONE);
    }
    CHECK(busiest == peak);
}

static void check_query(minspan_router *router, const struct setting *setting,
                        const struct placement *placement, struct list query, bool exact)
{
    struct demand demands[MOST_ITEMS];
    size_t count = 0;
    for (size_t i = 0; i < query.count; i++) {
        demands[count] = demand_of(setting, replicas_of(placement, query.ids[i]));
        count += demands[count].farthest != 0;
    }
    uint64_t all = bit(setting->machines) - 1;
    size_t cap = MAX(setting->cap, least_peak(setting, demands, count, all)), smallest = SIZE_MAX;
    cap = MIN(cap, MOST_ITEMS);
    for (uint64_t machines = 0; machines <= all; machines++)
        if (count_bits(machines) < smallest && least_peak(setting, demands, count, machines) <= cap)
            smallest = count_bits(machines);

    size_t span;
    CHECK(minspan_route(router, query.ids, query.count));
    const uint32_t *cover = minspan_cover(router, 0, &span);
    size_t peak = least_peak(setting, demands, count, bits_of(cover, span));
    CHECK(peak <= cap && !(bits_of(cover, span) & setting->down));
    CHECK(minspan_bound(router, 0) <= smallest && (minspan_proven(router, 0) || !exact));
    CHECK(!minspan_proven(router, 0) || (span == smallest && minspan_bound(router, 0) == span));
    check_requests(router, setting, placement, query, peak);
}

static void rules_hold(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct shape shape = {
        20, 2 + random_below(&random, MOST_MACHINES - 1), 1, 3 + seed % 5, QUERIES, MOST_ITEMS};
    struct sample sample = sample_new(&random, shape);
    minspan_placement *placement = rebuild(&sample.placement);
    bool greedy = !random_below(&random, 3), evens = !random_below(&random, 3);
    double max_load = random_below(&random, 4) ? 0 : 1.05;
    minspan_router *router = minspan_router_new(placement, greedy ? "greedy" : NULL, seed, NULL);
    CHECK(router && minspan_router_set_balance(router, evens, max_load));

    for (size_t q = 0; q < QUERIES; q += 4) {
        struct setting setting = {minspan_machine_count(placement), .cap = SIZE_MAX, .quorum = 1};
        bool prefers = random_below(&random, 2);
        setting.quorum += random_below(&random, 2) * random_below(&random, 3);
        setting.cap = random_below(&random, 2) ? SIZE_MAX : 1 + random_below(&random, 5);
        for (uint32_t machine = 0; machine < setting.machines; machine++) {
            setting.down |= random_below(&random, 8) ? 0 : bit(machine);
            uint32_t distance = prefers ? random_below(&random, 3) : 2;
            setting.distances[machine] =
                distance < 2 ? distance * (seed % 4 ? 1 : 500) : MINSPAN_NONE;
            CHECK(minspan_router_set_down(router, machine, setting.down & bit(machine)) &&
                  minspan_router_set_distance(router, machine, setting.distances[machine]));
        }
        CHECK(minspan_router_set_quorum(router, setting.quorum) &&
              minspan_router_set_max_items(router, setting.cap));
        for (size_t i = q; i < q + 4; i++)
            check_query(router, &setting, &sample.placement, list_at(&sample.queries, i),
                        !greedy && max_load == 0);
    }
    minspan_router_free(router);
    minspan_placement_free(placement);
    sample_free(&sample);
}

static void wrong_rules_are_refused(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct sample sample = sample_new(&random, (struct shape){20, 3, 3, 3, 0, 1});
    minspan_placement *placement = rebuild(&sample.placement);
    minspan_router *optimal = minspan_router_new(placement, NULL, 1, NULL);
    minspan_router *textbook = minspan_router_new(placement, "ngreedy", 1, NULL);
    CHECK(!minspan_router_set_quorum(optimal, 0) && !minspan_router_set_max_items(optimal, 0));
    CHECK(!minspan_router_set_distance(optimal, 3, 0) &&
          !minspan_router_set_balance(optimal, true, 0.5));
    CHECK(!minspan_router_set_quorum(textbook, 2) && !minspan_router_set_max_items(textbook, 2));
    CHECK(minspan_router_set_quorum(textbook, 1) && minspan_router_set_distance(textbook, 0, 0));
    minspan_router_free(optimal);
    minspan_router_free(textbook);
    minspan_placement_free(placement);
    sample_free(&sample);
}

int main(void)
{
    check("under any rules, a proven cover is the smallest of all, and its split the most even",
          rules_hold, 300);
    check("a rule that is wrong, or that the algorithm cannot honour, is refused",
          wrong_rules_are_refused, 1);
    return check_finish();
}
