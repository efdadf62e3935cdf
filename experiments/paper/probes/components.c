/* components: counts the components of each size in the graph that genqueries draws from. */
#include "common/base/limits.h"
#include "common/cli/cli.h"
#include "genqueries/graph.h"

#include <inttypes.h>
#include <stdlib.h>

static uint64_t items;
static double np;

static const struct option_row options[] = {
    {"items", "N", "how many vertices", "100000", .count = &items, .min = 1, .max = MAX_ITEMS},
    {"np", "X", "the mean degree", "0.993", .real = &np, .max = 1000},
    {0},
};

static const struct tool tool = {
    .name = "components",
    .summary = "Count the components of each size in a random graph.",
    .example = "  components --np 2\n",
    .options = options,
    .traits = USES_SEED,
};

int main(int argc, char **argv)
{
    uint64_t seed = cli_parse(&tool, argc, argv).seed;
    cli_open_output();
    struct graph graph = {0};
    cli_check_memory(graph_build(&graph, (uint32_t)items, np, seed));
    size_t *vertices =
        cli_allocate(items + 1, sizeof *vertices); /* by the size of their component */
    for (size_t vertex = 0; vertex < items; vertex++)
        vertices[graph.component_size[vertex]]++;

    struct buffer out = {0};
    buffer_add_string(&out, "np\titems\tseed\tsize\tcomponents\n");
    for (size_t size = 1; size <= items; size++)
        if (vertices[size])
            buffer_printf(&out, "%g\t%" PRIu64 "\t%" PRIu64 "\t%zu\t%zu\n", np, items, seed, size,
                          vertices[size] / size);
    cli_write(&out);
    buffer_free(&out);
    free(vertices);
    graph_free(&graph);
    return cli_finish(STATUS_DONE);
}
