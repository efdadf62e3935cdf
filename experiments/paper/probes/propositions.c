/* propositions: the change in expected entropy when a query joins a cluster, by the paper's two
 * formulas and by the entropy that the clustering code uses. Letters are the paper's. */
#include "common/cli/cli.h"
#include "common/gcpa/entropy.h"

#include <math.h>

/* The values at which the paper plots them. */
enum { M = 100, OMEGA = 1, TYPICAL_SIZE = 20 };

static const struct tool tool = {
    .name = "propositions",
    .summary = "Tabulate the paper's two propositions on entropy.",
    .example = "  propositions > entropy.tsv\n",
    .options = (const struct option_row[]){{0}},
};

static double entropy(double p)
{
    return p > 0 && p < 1 ? -p * log2(p) - (1 - p) * log2(1 - p) : 0;
}

/* One item of probability p in a cluster of n queries. */
static double proposition_1(double n, double p, bool in_query)
{
    double p_star = (n * p + in_query) / (n + 1);
    return (M * OMEGA - n * entropy(p) + (n + 1) * entropy(p_star)) / (M + 1) - OMEGA;
}

/* m items of probability p, of which the query lacks the share k. */
static double proposition_2(double n, double m, double p, double k)
{
    double lacked = (n + 1) * k * m * entropy(p * n / (n + 1));
    double held = (n + 1) * (1 - k) * m * entropy((p * n + 1) / (n + 1));
    return (M * OMEGA - n * m * entropy(p) + lacked + held) / (M + 1) - OMEGA;
}

/* Each item is in `count` of the cluster's n queries. */
static double by_the_code(uint32_t n, uint32_t count, uint32_t held, uint32_t lacked)
{
    int64_t growth = held * (entropy_step(n) - entropy_step(count)) +
                     lacked * (entropy_step(n) - entropy_step(n - count));
    return (M * OMEGA + (double)growth / ENTROPY_ONE) / (M + 1) - OMEGA;
}

static void add_row(struct buffer *out, int proposition, uint32_t n, double p, double k,
                    double formula, double code)
{
    buffer_printf(out, "%d\t%u\t%g\t%g\t%.12f\t%.12f\n", proposition, n, p, k, formula, code);
}

int main(int argc, char **argv)
{
    cli_parse(&tool, argc, argv);
    cli_open_output();
    struct buffer out = {0};
    buffer_add_string(&out, "proposition\tn\tp\tk\tformula\tcode\n");
    for (uint32_t n = 1; n <= M; n++) {
        for (uint32_t count = 0; count <= n; count++) {
            double p = (double)count / n;
            add_row(&out, 1, n, p, 0, proposition_1(n, p, true), by_the_code(n, count, 1, 0));
            add_row(&out, 1, n, p, 1, proposition_1(n, p, false), by_the_code(n, count, 0, 1));
        }
    }
    const uint32_t n = TYPICAL_SIZE, m = TYPICAL_SIZE;
    for (uint32_t count = 0; count <= n; count++) {
        for (uint32_t lacked = 0; lacked <= m; lacked++) {
            double p = (double)count / n, k = (double)lacked / m;
            add_row(&out, 2, n, p, k, proposition_2(n, m, p, k),
                    by_the_code(n, count, m - lacked, lacked));
        }
    }
    cli_write(&out);
    buffer_free(&out);
    return cli_finish(STATUS_DONE);
}
