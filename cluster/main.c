/* cluster: puts each query in a cluster of similar ones, by the paper's simpleEntropy. */
#include "common/cli/cli.h"
#include "common/gcpa/simple_entropy.h"

#include <inttypes.h>

/* The steps of this many items are granted ahead, which spares a short history the limit. */
enum { ITEMS_AHEAD = 200000 };

static struct clustering clustering;
static struct chooser chooser;

static const struct option_row options[] = {
    {"theta1", "F", "an item is common in a cluster if this share of its queries have it",
     TEXT_OF(DEFAULT_THETA1), .real = &clustering.theta1, .max = 1},
    {"theta2", "F", "a query may join a cluster if this share of its items are common there",
     TEXT_OF(DEFAULT_THETA2), .real = &clustering.theta2, .max = 1},
    {"max-size", "N", "close a cluster once it has N queries", .count = &clustering.max_size,
     .min = 1},
    HEADING("Speed"),
    {"max-steps", "N", "search for N steps an item on average; 0 always finds the best cluster",
     "40", .count = &chooser.steps_per_item, .yields = true},
    {0},
};

static const struct tool tool = {
    .name = "cluster",
    .operands = "[FILE]...",
    .summary = "Put each query in a cluster of similar queries.",
    .example = "  genqueries -n 20000 | cluster | gcpa -p placement.gz > plan.gz\n",
    .options = options,
    .traits = READS_QUERIES | WRITES_RECORDS,
};

static void cluster_stream(struct reader *reader)
{
    struct queries queries = {0};
    struct block block = {0};
    struct buffer out = {0};
    struct error error;
    uint64_t done = 0;
    for (; cli_read_block(reader, &block); lists_clear(&queries.lists)) {
        cli_check(queries_parse(&queries, &block, &error), &error);
        for (size_t q = 0; q < queries.lists.count; q++) {
            struct list query = list_at(&queries.lists, q);
            uint32_t cluster;
            cli_check_memory(simple_entropy(&clustering, &chooser, query, &cluster));
            buffer_printf(&out, "%" PRIu32 "\t", cluster);
            if (queries.origins[q].text.size)
                buffer_add(&out, queries.origins[q].text.text, queries.origins[q].text.size);
            else
                write_items(&out, &queries, query);
            buffer_add_char(&out, '\n');
            cli_progress("queries clustered", ++done, 0);
        }
        cli_write(&out);
    }
    if (chooser.cut_short)
        cli_note("%" PRIu64 " of %" PRIu64 " queries reached --max-steps %" PRIu64
                 " and may have missed their best cluster; --max-steps 0 lifts the limit",
                 chooser.cut_short, done, chooser.steps_per_item);
    queries_free(&queries);
    chooser_free(&chooser);
    buffer_free(&block.text);
    buffer_free(&out);
}

int main(int argc, char **argv)
{
    struct arguments arguments = cli_parse(&tool, argc, argv);
    cli_open_output();
    chooser_earn(&chooser, ITEMS_AHEAD);
    struct reader *reader = cli_open(arguments.files, KIND_QUERIES);
    cluster_stream(reader);
    reader_close(reader);
    clustering_free(&clustering);
    return cli_finish(STATUS_DONE);
}
