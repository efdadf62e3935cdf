/* The rival in solver.sh: GLPK, called in process for each query. */
#include "common/cli/cli.h"
#include "common/route/router.h"
#include "tests/support/glpk_span.h"

#include <stdio.h>
#include <time.h>

static const char *placement_path;

static const struct option_row options[] = {
    {"placement", "FILE", "which machines hold each item", .letter = 'p', .text = &placement_path},
    {0},
};

static const struct tool tool = {
    .name = "glpk",
    .operands = "-p PLACEMENT [FILE]...",
    .summary = "Print the sum of the queries' smallest spans, and GLPK's nanoseconds a query.",
    .example = "  glpk -p placement.txt queries.txt\n",
    .options = options,
};

static double nanoseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

int main(int argc, char **argv)
{
    struct arguments arguments = cli_parse(&tool, argc, argv);
    cli_check_inputs(placement_path, NULL, arguments.files);
    struct placement placement = {0};
    struct queries queries = {.known = &placement.items};
    cli_load_placement(&placement, placement_path);
    cli_load_queries(&queries, arguments.files);
    struct router *router = router_new(&placement, (struct routing){algorithms, best_kernel()});
    cli_check_memory(router);

    size_t sum = 0;
    double start = nanoseconds();
    for (size_t q = 0; q < queries.lists.count; q++) {
        struct problem problem;
        cli_check_memory(router_problem(router, list_at(&queries.lists, q), &problem));
        size_t span = glpk_span(&problem, placement.machines.count);
        if (span == SIZE_MAX)
            cli_fail("GLPK did not solve query %zu", q + 1);
        sum += span;
    }
    printf("%zu %.0f\n", sum, (nanoseconds() - start) / (double)queries.lists.count);
    router_free(router);
    queries_free(&queries);
    placement_free(&placement);
    return 0;
}
