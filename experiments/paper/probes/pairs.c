/* pairs: the paper's two simple clusters, nested and intersecting queries. Each query of the input
 * makes one pair. An `extra` is a span less that of plain greedy on the same query. */
#include "common/cli/cli.h"
#include "common/cover/greedy/greedy.h"

#include <inttypes.h>
#include <stdlib.h>

enum { PURPOSE_PAIRS = 0x70616972, MAX_LENGTH = 1024 };

static struct placement placement;
static struct workspace workspace;
static const char *placement_path;
static uint64_t shared, seed;
static size_t shape;

/* Items, or machines. There is room for two queries. */
struct set {
    uint32_t ids[2 * MAX_LENGTH];
    size_t count;
};

static struct list list_of(const struct set *set)
{
    return (struct list){set->ids, set->count};
}

static bool has(struct list list, uint32_t id)
{
    for (size_t i = 0; i < list.count; i++)
        if (list.ids[i] == id)
            return true;
    return false;
}

/* Those of `items` that are on none of `machines`. */
static void find_uncovered(struct list items, struct list machines, struct set *uncovered)
{
    uncovered->count = 0;
    for (size_t i = 0; i < items.count; i++) {
        struct list replicas = replicas_of(&placement, items.ids[i]);
        bool covered = false;
        for (size_t r = 0; r < replicas.count; r++)
            covered |= has(machines, replicas.ids[r]);
        if (!covered)
            uncovered->ids[uncovered->count++] = items.ids[i];
    }
}

static struct problem problem_of(struct list ids, struct item *items)
{
    uint64_t salts = 0;
    size_t replicas = 0;
    for (size_t i = 0; i < ids.count; i++) {
        uint32_t id = ids.ids[i];
        items[i] = (struct item){replicas_of(&placement, id), digest_of(&placement, id)->salt, id};
        if (!items[i].replicas.count)
            cli_fail("%s: an item of the queries is on no machine", placement_path);
        salts += items[i].salt;
        replicas += items[i].replicas.count;
    }
    cli_check_memory(workspace_reserve(&workspace, ids.count, replicas));
    return (struct problem){items, ids.count, query_key(seed, salts)};
}

/* BetterGreedy, which is plain greedy when there are no `others`. */
static void cover_items(struct list items, struct list others, struct set *machines)
{
    static struct item room[2 * MAX_LENGTH];
    struct problem problem = problem_of(items, room), rest = problem_of(others, room + items.count);
    struct cover cover = {.machines = machines->ids};
    better_greedy(&problem, rest.items, rest.count, &workspace, &cover);
    machines->count = cover.span;
}

static int greedy_span(struct list items)
{
    struct set machines;
    cover_items(items, (struct list){0}, &machines);
    return (int)machines.count;
}

/* The span of a query that starts from `machines` and covers what they leave by greedy. */
static int completed_span(struct list query, const struct set *machines, struct set *uncovered)
{
    find_uncovered(query, list_of(machines), uncovered);
    return (int)machines->count + greedy_span(list_of(uncovered));
}

/* Q2 is the query, and Q1 its first `common` items. */
static void compare_nested(struct buffer *out, struct set *query, size_t common, struct list next)
{
    (void)next;
    struct list q1 = {query->ids, common}, q2 = list_of(query);
    int g1 = greedy_span(q1), g2 = greedy_span(q2);
    buffer_printf(out, "%" PRIu64 "\tjust Q2\t%d\t%d\t0\t0\n", shared, g2, g2 - g1);

    for (size_t better = 0; better <= 1; better++) {
        struct set machines, uncovered;
        cover_items(q1, (struct list){q1.ids + common, better ? q2.count - common : 0}, &machines);
        int span = completed_span(q2, &machines, &uncovered);
        buffer_printf(out, "%" PRIu64 "\t%s\t%d\t%d\t%d\t%zu\n", shared,
                      better ? "BetterGreedy" : "greedy", g2, (int)machines.count - g1, span - g2,
                      uncovered.count);
    }
}

/* Q1 is the query. Q2 has its first `common` items, and is filled up from the next query. */
static void compare_intersecting(struct buffer *out, struct set *both, size_t common,
                                 struct list next)
{
    struct list q1 = list_of(both);
    struct set q2 = *both, machines, uncovered;
    q2.count = common;
    for (size_t i = 0; i < next.count && q2.count < q1.count; i++)
        if (!has(q1, next.ids[i]))
            both->ids[both->count++] = q2.ids[q2.count++] = next.ids[i];

    cover_items((struct list){both->ids, common},
                (struct list){both->ids + common, both->count - common}, &machines);
    const struct list queries[] = {q1, list_of(&q2)};
    for (size_t i = 0; i < LENGTH(queries); i++)
        buffer_printf(out, "%" PRIu64 "\t%d\n", shared,
                      completed_span(queries[i], &machines, &uncovered) - greedy_span(queries[i]));
}

static const struct {
    const char *name, *header;
    void (*compare)(struct buffer *out, struct set *query, size_t common, struct list next);
} shapes[] = {
    {"nested", "shared\tmethod\tgreedy_q2\textra_q1\textra_q2\tuncovered\n", compare_nested},
    {"intersecting", "shared\textra\n", compare_intersecting},
    {0},
};

static const struct option_row options[] = {
    {"placement", "FILE", "which machines hold each item", .letter = 'p', .text = &placement_path},
    {"shape", "SHAPE", "the kind of pair", "nested", .choice = &shape, CHOICES(shapes)},
    {"shared", "PERCENT", "how much of a query is in both of its pair", "75", .count = &shared,
     .max = 100},
    {0},
};

static const struct tool tool = {
    .name = "pairs",
    .operands = "-p PLACEMENT [FILE]...",
    .summary = "Cover pairs of queries together, and compare that with greedy on each.",
    .example = "  genqueries | pairs -p placement.gz --shape intersecting\n",
    .options = options,
    .traits = USES_SEED,
};

static void compare_all(const struct lists *queries)
{
    struct random random = random_start(seed, PURPOSE_PAIRS);
    struct buffer out = {0};
    buffer_add_string(&out, shapes[shape].header);
    for (size_t q = 0; q < queries->count; q++) {
        struct list items = list_at(queries, q);
        if (items.count > MAX_LENGTH)
            cli_fail("query %zu has more than %d items", q + 1, MAX_LENGTH);
        struct set query = {.count = items.count};
        memcpy(query.ids, items.ids, items.count * sizeof *items.ids);
        random_shuffle(&random, query.ids, query.count);
        shapes[shape].compare(&out, &query, (query.count * shared + 50) / 100,
                              list_at(queries, (q + 1) % queries->count));
    }
    cli_write(&out);
    buffer_free(&out);
}

int main(int argc, char **argv)
{
    struct arguments arguments = cli_parse(&tool, argc, argv);
    if (!placement_path)
        cli_usage_error("a placement is needed: give -p FILE");
    seed = arguments.seed;
    cli_open_output();
    cli_load_placement(&placement, placement_path);
    cli_check_memory(workspace_start(&workspace, placement.machines.count));
    struct queries queries = {.known = &placement.items};
    cli_load_queries(&queries, arguments.files);
    compare_all(&queries.lists);
    queries_free(&queries);
    workspace_free(&workspace);
    placement_free(&placement);
    return cli_finish(STATUS_DONE);
}
