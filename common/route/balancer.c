#include "common/route/balancer.h"

#include "common/route/swap.h"

#include <stdlib.h>

/* Loads halve after this many queries for each machine. That is long enough for the share of an
 * idle machine to be known to a few percent. */
enum { HALF_LIFE = 100, MIN_PERIOD = 1000 };

/* A machine closes at this share of the way from the mean to the cap. The rest is kept for items
 * whose replicas are all closed. */
#define HEADROOM_USED 0.9

/* This share of the way back from there, queries that lose nothing by it start to avoid the
 * machine. That keeps its room for those that would. */
#define NEAR_LIMIT 0.1

/* The first loads differ by chance alone, so the cap takes the mean to be at least this. */
enum { LEAST_MEAN = 16 };

/* A machine within this many times the mean load is left alone, which saves most of the work. */
#define FAIR 1.01

/* A hot spot has this many times the mean load, and is within a 64th of the busiest machine. */
#define HOT 1.02

/* How often a query is routed again to avoid hot spots, and in how many ways such detours break
 * ties: enough to reach any part of a ring, and few enough for a costly one to be remembered. */
enum { DETOURS = 4, VARIANTS = 61 };

struct balancer {
    const struct placement *placement;
    size_t machines;
    struct balancing balancing;

    uint64_t *loads, *faded; /* for each machine: recent queries, and those no longer counted */
    uint64_t load_sum, peak;
    double faded_mean;
    size_t until_fading;
    int64_t until_measured; /* the requests that raise the mean by one */
    uint64_t detours;

    /* The loads above which a machine gives way, and at which it may be a hot spot, is one for
     * sure, and is closed. */
    uint64_t fair, hot, near_limit, limit;

    struct swapper swapper;
    uint32_t *barred; /* room for all the machines */
    bool *listed;     /* for each machine; all false between queries */
    uint64_t *forced; /* for each item, how often all its replicas were closed */
};

struct balancer *balancer_new(const struct placement *placement, struct balancing balancing)
{
    struct balancer *balancer = malloc(sizeof *balancer);
    if (!balancer)
        return NULL;
    size_t machines = placement->machines.count;
    size_t items = balancing.max_load > 0 ? placement->items.count : 0;
    *balancer = (struct balancer){
        .placement = placement,
        .machines = machines,
        .balancing = balancing,
        .loads = calloc(machines + 1, sizeof *balancer->loads),
        .faded = calloc(machines + 1, sizeof *balancer->faded),
        .barred = calloc(machines + 1, sizeof *balancer->barred),
        .listed = calloc(machines + 1, sizeof *balancer->listed),
        .forced = calloc(items + 1, sizeof *balancer->forced),
    };
    if (swapper_start(&balancer->swapper, machines) && balancer->loads && balancer->faded &&
        balancer->barred && balancer->listed && balancer->forced)
        return balancer;
    balancer_free(balancer);
    return NULL;
}

void balancer_free(struct balancer *balancer)
{
    if (!balancer)
        return;
    swapper_free(&balancer->swapper);
    free(balancer->loads);
    free(balancer->faded);
    free(balancer->barred);
    free(balancer->listed);
    free(balancer->forced);
    free(balancer);
}

/* No routing moves load to a machine that is down, nor evens it out between nearer and farther
 * ones. So each distance has a mean of its own, over its live machines. The busiest machine can
 * come no lower than the highest of those, and that is the mean which counts. */
struct means {
    double highest, lowest;
    size_t machines; /* that have the highest */
};

static struct means find_means(const struct balancer *balancer, const struct route_rules *rules)
{
    if (!rules->down_count && !rules->listed_count) {
        double mean = (double)balancer->load_sum / (double)MAX(balancer->machines, 1);
        return (struct means){mean, mean, balancer->machines};
    }
    uint64_t sums[LEVELS] = {0}, counts[LEVELS] = {0};
    for (uint32_t machine = 0; machine < balancer->machines; machine++) {
        sums[level_of(rules, machine)] += balancer->loads[machine];
        counts[level_of(rules, machine)]++;
    }
    struct means means = {0};
    for (size_t level = 0; level < DOWN_LEVEL; level++) {
        double mean = (double)sums[level] / (double)MAX(counts[level], 1);
        means.machines = mean > means.highest ? counts[level] : means.machines;
        means.highest = MAX(means.highest, mean);
        means.lowest = mean > 0 && (means.lowest == 0 || mean < means.lowest) ? mean : means.lowest;
    }
    return means;
}

static void set_load(struct balancer *balancer, size_t machine, uint64_t load)
{
    balancer->faded[machine] += balancer->loads[machine] - load;
    balancer->load_sum -= balancer->loads[machine] - load;
    balancer->loads[machine] = load;
}

static void fade(struct balancer *balancer, const struct route_rules *rules)
{
    balancer->faded_mean += find_means(balancer, rules).highest;
    for (size_t machine = 0; machine < balancer->machines; machine++)
        set_load(balancer, machine, balancer->loads[machine] / 2);
    balancer->faded_mean -= find_means(balancer, rules).highest;
    balancer->peak /= 2;
    balancer->until_fading = MAX(HALF_LIFE * balancer->machines, MIN_PERIOD);
    balancer->until_measured = 0;
}

/* A machine that is down is held at the mean, so that its return does not make the others look
 * busy. One that has no more than the mean is never closed. */
static void set_thresholds(struct balancer *balancer, const struct route_rules *rules)
{
    struct means means = find_means(balancer, rules);
    for (uint32_t machine = 0; rules->down_count && machine < balancer->machines; machine++)
        if (is_down(rules, machine))
            set_load(balancer, machine, (uint64_t)means.highest);
    balancer->until_measured = (int64_t)means.machines;

    double max_load = balancer->balancing.max_load;
    balancer->limit = balancer->near_limit = balancer->hot = balancer->fair = UINT64_MAX;
    if (max_load > 0) {
        double mean = MAX(means.highest, LEAST_MEAN);
        double cap = mean * (1 + (max_load - 1) * HEADROOM_USED);
        balancer->limit = MAX((uint64_t)cap, (uint64_t)mean + 2);
        balancer->near_limit = balancer->limit - (uint64_t)((cap - mean) * NEAR_LIMIT);
        balancer->fair = balancer->near_limit - 1;
    }
    if (balancer->balancing.evens) {
        balancer->fair = MIN((uint64_t)(means.lowest * FAIR), balancer->fair);
        balancer->hot = (uint64_t)(means.highest * HOT) + 4;
    }
}

/* The load from which a machine is a hot spot. */
static uint64_t hot_load(const struct balancer *balancer)
{
    return MIN(MAX(balancer->hot, balancer->peak - balancer->peak / 64), balancer->near_limit);
}

/* The query at hand. */
struct routed {
    struct router *router;
    const struct route_rules *rules;
    struct list query;
    struct routes *routes;
    struct route *route;
};

static struct list machines_of(const struct routed *routed, const struct route *route)
{
    return (struct list){routed->routes->machines + route->first, route->span};
}

static uint64_t heaviest_in(const struct balancer *balancer, struct list cover)
{
    uint64_t heaviest = 0;
    for (size_t i = 0; i < cover.count; i++)
        heaviest = MAX(heaviest, balancer->loads[cover.ids[i]]);
    return heaviest;
}

/* Under a quorum or a cap, holding a machine's items is not enough to stand in for it. */
static inline bool swap(struct balancer *balancer, const struct routed *routed,
                        const struct route *route)
{
    const struct route_rules *rules = routed->rules;
    struct cover cover = {routed->routes->machines + route->first, route->span};
    if (rules_limit_covers(rules))
        return true;
    if (balancer->machines <= MASK_BITS && routed->query.count <= MASK_BITS &&
        !rules->listed_count) {
        swap_on_masks(balancer->loads, balancer->fair, balancer->placement, routed->query,
                      ~rules->down_mask, cover);
        return true;
    }
    if (heaviest_in(balancer, machines_of(routed, route)) <= balancer->fair)
        return true;
    const struct task *task = router_task(routed->router, routed->query);
    return task &&
           swap_for_lighter(&balancer->swapper, balancer->loads, balancer->fair, task, cover);
}

/* Lists the problem's machines that have reached the limit, less the lightest ones of each item
 * that cannot do without them. */
static struct list list_closed(struct balancer *balancer, const struct problem *problem)
{
    const uint64_t *loads = balancer->loads;
    bool *listed = balancer->listed;
    size_t count = 0, kept = 0;
    for (const struct item *item = problem->items; item < problem->items + problem->count; item++)
        for (size_t r = 0; r < item->replicas.count; r++) {
            uint32_t machine = item->replicas.ids[r];
            if (loads[machine] >= balancer->limit && !listed[machine])
                listed[balancer->barred[count++] = machine] = true;
        }
    for (const struct item *item = problem->items; item < problem->items + problem->count; item++) {
        size_t under = 0, open = 0;
        for (size_t r = 0; r < item->replicas.count; r++) {
            under += loads[item->replicas.ids[r]] < balancer->limit;
            open += !listed[item->replicas.ids[r]];
        }
        balancer->forced[item->id] += under <= item->extra;
        for (; open <= item->extra; open++) {
            uint32_t best = NO_ID;
            for (size_t r = 0; r < item->replicas.count; r++) {
                uint32_t machine = item->replicas.ids[r];
                if (listed[machine] && (best == NO_ID || loads[machine] < loads[best]))
                    best = machine;
            }
            listed[best] = false;
        }
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t machine = balancer->barred[kept] = balancer->barred[i];
        kept += listed[machine];
        listed[machine] = false;
    }
    sort_ids(balancer->barred, kept);
    return (struct list){balancer->barred, kept};
}

/* Routes the query without some machines. `usable` says whether that serves it as well. */
static bool detour(struct balancer *balancer, const struct routed *routed, struct list barred,
                   struct route *other, bool *usable)
{
    if (!router_route_without(routed->router, routed->query, barred, balancer->detours++ % VARIANTS,
                              routed->routes, other))
        return false;
    *usable = !other->unserved && other->overrun <= routed->route->overrun;
    return !*usable || swap(balancer, routed, other);
}

/* The bound is still that of the query itself. */
static void adopt(struct route *route, const struct route *other)
{
    route->first = other->first;
    route->span = other->span;
    route->proven &= route->span == route->bound;
}

/* Keeping to the cap is worth a larger span. */
static bool avoid_closed(struct balancer *balancer, const struct routed *routed)
{
    struct problem problem;
    struct route other;
    bool usable = false;
    if (heaviest_in(balancer, machines_of(routed, routed->route)) < balancer->limit)
        return true;
    if (!router_problem(routed->router, routed->query, &problem))
        return false;
    struct list closed = list_closed(balancer, &problem);
    struct list cover = machines_of(routed, routed->route);
    bool needless = false; /* the cover has a closed machine that the query can do without */
    for (size_t i = 0; i < cover.count; i++)
        needless |= index_in(closed, cover.ids[i]) != NO_ID;
    if (needless && !detour(balancer, routed, closed, &other, &usable))
        return false;
    if (usable)
        adopt(routed->route, &other);
    return true;
}

/* It grows with the eighth power of each load above the fair one: the heaviest machine decides,
 * unless others come close. */
static double strain_of(const struct balancer *balancer, struct list cover)
{
    double strain = 0;
    for (size_t i = 0; i < cover.count; i++) {
        double excess =
            (double)(MAX(balancer->loads[cover.ids[i]], balancer->fair) - balancer->fair);
        excess *= excess;
        excess *= excess;
        strain += excess * excess;
    }
    return strain;
}

/* The heaviest hot spot of a cover that is not among those `tried`, or NO_ID. */
static uint32_t find_hot_spot(const struct balancer *balancer, struct list cover, struct list tried)
{
    uint32_t found = NO_ID;
    uint64_t least = hot_load(balancer);
    for (size_t i = 0; i < cover.count; i++) {
        bool fresh = balancer->loads[cover.ids[i]] >= least;
        for (size_t t = 0; fresh && t < tried.count; t++)
            fresh = tried.ids[t] != cover.ids[i];
        if (fresh)
            least = balancer->loads[found = cover.ids[i]] + 1;
    }
    return found;
}

/* Swaps move one machine at a time. To avoid a hot spot the whole cover may have to change, as on a
 * ring. */
static bool avoid_hot_spots(struct balancer *balancer, const struct routed *routed)
{
    uint32_t tried[DETOURS];
    for (size_t count = 0; count < DETOURS && balancer->peak >= hot_load(balancer); count++) {
        struct route other;
        bool usable;
        tried[count] = find_hot_spot(balancer, machines_of(routed, routed->route),
                                     (struct list){tried, count});
        if (tried[count] == NO_ID)
            break;
        if (!detour(balancer, routed, (struct list){&tried[count], 1}, &other, &usable))
            return false;
        if (!usable || other.span != routed->route->span)
            continue;
        struct list own = machines_of(routed, routed->route), new = machines_of(routed, &other);
        if (strain_of(balancer, new) < strain_of(balancer, own) &&
            heaviest_in(balancer, new) <= MAX(heaviest_in(balancer, own), balancer->limit - 1))
            adopt(routed->route, &other);
    }
    return true;
}

bool balance(struct balancer *balancer, struct router *router, const struct lists *queries,
             struct routes *routes)
{
    const struct route_rules *rules = router_rules(router);
    for (size_t q = 0; q < queries->count; q++) {
        if (!balancer->until_fading--)
            fade(balancer, rules);
        if (balancer->until_measured <= 0)
            set_thresholds(balancer, rules);
        struct routed routed = {router, rules, list_at(queries, q), routes, &routes->each[q]};
        if (!swap(balancer, &routed, routed.route) ||
            (balancer->peak >= balancer->limit && !avoid_closed(balancer, &routed)) ||
            !avoid_hot_spots(balancer, &routed))
            return false;

        struct list cover = cover_of(routes, q);
        uint64_t peak = balancer->peak, *loads = balancer->loads;
        for (size_t i = 0; i < cover.count; i++) {
            uint64_t load = ++loads[cover.ids[i]];
            peak = MAX(peak, load);
        }
        balancer->peak = peak;
        balancer->load_sum += cover.count;
        balancer->until_measured -= (int64_t)cover.count;
    }
    return true;
}

static uint64_t total_load(const struct balancer *balancer, size_t machine)
{
    return balancer->loads[machine] + balancer->faded[machine];
}

static void add_cause(struct overload *overload, struct cause cause)
{
    size_t at = overload->cause_count;
    overload->cause_count = MIN(at + 1, MAX_CAUSES);
    for (; at && overload->causes[at - 1].queries < cause.queries; at--)
        if (at < MAX_CAUSES)
            overload->causes[at] = overload->causes[at - 1];
    if (at < MAX_CAUSES)
        overload->causes[at] = cause;
}

struct overload balancer_overload(const struct balancer *balancer, const struct route_rules *rules)
{
    struct overload overload = {0};
    uint64_t peak = 0;
    for (size_t machine = 0; machine < balancer->machines; machine++)
        peak = MAX(peak, total_load(balancer, machine));
    double mean = balancer->faded_mean + find_means(balancer, rules).highest;
    if (mean <= 0 || balancer->balancing.max_load <= 0)
        return overload;

    /* A query is not divisible, so the cap is rounded up to a whole one. */
    double over = balancer->balancing.max_load * mean + 1;
    overload.peak_to_mean = (double)peak / mean;
    for (size_t machine = 0; machine < balancer->machines; machine++)
        overload.machines += (double)total_load(balancer, machine) >= over;
    for (uint32_t item = 0; overload.machines && item < balancer->placement->items.count; item++) {
        struct list replicas = replicas_of(balancer->placement, item);
        bool guilty = false;
        for (size_t i = 0; balancer->forced[item] && i < replicas.count; i++)
            guilty |= (double)total_load(balancer, replicas.ids[i]) >= over;
        if (guilty)
            add_cause(&overload, (struct cause){item, balancer->forced[item]});
    }
    return overload;
}
