/* genqueries: makes a workload, from a random model, a search cluster's log or a TREC run. */
#include "common/base/limits.h"
#include "common/cli/cli.h"
#include "common/reader/hmetis.h"
#include "genqueries/generator.h"
#include "genqueries/searches/log.h"
#include "genqueries/trec.h"

#include <inttypes.h>

enum { MAX_LENGTH = 1000000, MAX_NP = 1000 };

static struct generator generator;
static size_t model;
static uint64_t count, skip, top;
static const char *run_path, *shards_path;
static struct search_log search_log;
static bool count_given, np_given, zipf_given, synthetic_given, top_given;

static const struct option_row options[] = {
    {"count", "N", "how many queries to write; from a file, all unless given", "50000", 'n',
     .count = &count, .max = 1e18, .given = &count_given},
    {"skip", "K", "leave out the first K queries of the same sequence", "0", .count = &skip,
     .max = 1e18},
    HEADING("Random queries"),
    {"model", "MODEL", "how the items of a query are drawn", "er", .choice = &model,
     CHOICES(models), .given = &synthetic_given},
    {"items", "N", "how many items there are, named 0, 1, ...", "100000", .count = &generator.items,
     .min = 1, .max = MAX_ITEMS, .given = &synthetic_given},
    {"np", "X", "the mean degree of the graph of model er", "0.993", .real = &generator.np,
     .max = MAX_NP, .given = &np_given},
    {"zipf", "S", "the exponent of model zipf", "1", .real = &generator.exponent,
     .max = MAX_EXPONENT, .given = &zipf_given},
    {"drift", "F", "the share of the items that trade places over each 10000 queries", "0",
     .real = &generator.drift, .max = 1, .given = &synthetic_given},
    {"min-len", "N", "the fewest items in a query", "6", .count = &generator.min_length, .min = 1,
     .max = MAX_LENGTH, .given = &synthetic_given},
    {"max-len", "N", "the most items in a query", "15", .count = &generator.max_length, .min = 1,
     .max = MAX_LENGTH, .given = &synthetic_given},
    HEADING("The log of an OpenSearch or Elasticsearch cluster"),
    {"searches", "FILE", "write the shards that each search of this log reads",
     .text = &search_log.path, .replaceable = true, .yields = true},
    {"placement", "FILE", "the cluster, from place --import elasticsearch", .letter = 'p',
     .text = &search_log.placement, .yields = true},
    {"aliases", "FILE", "the output of GET _cat/aliases", .text = &search_log.aliases},
    {"indices", "FILE", "the settings of the indices, from steer save", .text = &search_log.indices,
     .yields = true},
    {"expressions", NULL, "write each search's index expression and routing, not its shards",
     .flag = &search_log.expressions},
    HEADING("A search engine's results"),
    {"run", "FILE", "make a query of each topic of this TREC run", .text = &run_path,
     .replaceable = true},
    {"shards", "FILE", "the shard of each document of the run", .text = &shards_path},
    {"top", "N", "how many shards each topic keeps", "20", .count = &top, .min = 1,
     .max = MAX_LENGTH, .given = &top_given},
    {0},
};

static const struct tool tool = {
    .name = "genqueries",
    .summary = "Write queries, from a random model, a cluster's log or a TREC run.",
    .example = "  genqueries -n 20000 > history.gz\n"
               "  genqueries -n 30000 --skip 20000 > live.gz\n"
               "  genqueries --searches access.log -p placement.txt > queries.gz\n",
    .options = options,
    .traits = WRITES_RECORDS | USES_SEED,
};

static bool is_stdin(const char *path)
{
    return path && !strcmp(path, "-");
}

static void check_log_options(bool from_run)
{
    if (!search_log.path || !search_log.placement)
        cli_usage_error("a log needs both --searches FILE and -p PLACEMENT");
    if (synthetic_given || from_run)
        cli_usage_error("the options of a model and of --run do not apply to --searches");
    if (is_stdin(search_log.path) + is_stdin(search_log.placement) + is_stdin(search_log.aliases) +
            is_stdin(search_log.indices) >
        1)
        cli_usage_error(
            "only one of --searches, -p, --aliases and --indices can be standard input");
    search_log.skip = skip;
    search_log.count = count_given ? count : UINT64_MAX;
}

static void check_run_options(void)
{
    if (!run_path || !shards_path)
        cli_usage_error("a search workload needs both --run FILE and --shards FILE");
    if (synthetic_given)
        cli_usage_error("the options of a model do not apply to --run");
    if (is_stdin(run_path) && is_stdin(shards_path))
        cli_usage_error("only one of --run and --shards can be standard input");
}

static void check_model_options(void)
{
    if (generator.min_length > generator.max_length)
        cli_usage_error("--min-len %" PRIu64 " is more than --max-len %" PRIu64,
                        generator.min_length, generator.max_length);
    if (generator.max_length > generator.items)
        cli_usage_error("--max-len %" PRIu64 " is more than --items %" PRIu64, generator.max_length,
                        generator.items);
    if (np_given && !generator.model->prepare)
        cli_usage_error("--np does not apply to --model %s", generator.model->name);
    if (zipf_given && strcmp(generator.model->name, "zipf") != 0)
        cli_usage_error("--zipf does not apply to --model %s: give --model zipf",
                        generator.model->name);
}

/* Several times as fast as printf, which would take most of the tool's time. */
static void write_numbers(struct buffer *out, struct list numbers)
{
    for (size_t i = 0; i < numbers.count; i++) {
        char text[sizeof "4294967295"], *end = text + sizeof text, *start = end;
        *--start = i + 1 < numbers.count ? ' ' : '\n';
        for (uint32_t rest = numbers.ids[i]; rest || start + 1 == end; rest /= 10)
            *--start = (char)('0' + rest % 10);
        buffer_add(out, start, (size_t)(end - start));
    }
}

/* A first query such as "2 9" with two more after it would be read as the counts of an hMETIS
 * file, and be lost. Quotes around its first item settle that. */
static void write_query(struct buffer *line, uint64_t index, uint64_t total)
{
    cli_check_memory(!line->failed);
    struct row row = {.text = {line->bytes, line->size - 1}};
    struct hmetis counts;
    struct name first;
    if (!index && hmetis_start(&counts, row) && hmetis_rows(&counts) + 1 == total &&
        cut_cell(&row.text, BLANKS, &first)) {
        struct buffer quoted = {0};
        buffer_printf(&quoted, "\"%.*s\" %.*s\n", (int)first.size, first.text, (int)row.text.size,
                      row.text.text);
        buffer_free(line);
        *line = quoted;
    }
    cli_write(line);
    cli_progress("queries", index, total);
}

static void write_synthetic(struct buffer *line)
{
    struct error error;
    cli_check(generator_start(&generator, &error), &error);
    for (uint64_t done = 0; done < count; done++) {
        write_numbers(line, generate_query(&generator, skip + done));
        write_query(line, done, count);
    }
    generator_free(&generator);
}

static void load(struct trec *trec, const char *path, enum kind kind,
                 bool (*parse)(struct trec *, struct reader *, struct error *))
{
    struct error error;
    const char *paths[] = {path, NULL};
    struct reader *reader = cli_open(paths, kind);
    cli_check(parse(trec, reader, &error), &error);
    reader_close(reader);
}

static void show_progress(const char *what, uint64_t done)
{
    cli_progress(what, done, 0);
}

static void write_topics(struct buffer *line)
{
    struct trec trec = {.top = top, .progress = show_progress};
    load(&trec, shards_path, KIND_SHARDS, trec_read_shards);
    load(&trec, run_path, KIND_TEXT, trec_read_run);
    uint64_t end = count_given ? MIN(skip + count, trec.ranking_count) : trec.ranking_count;
    for (uint64_t index = skip; index < end; index++) {
        trec_write_query(line, &trec, index);
        write_query(line, index - skip, end - skip);
    }
    trec_free(&trec);
}

int main(int argc, char **argv)
{
    generator.seed = cli_parse(&tool, argc, argv).seed;
    generator.model = &models[model];
    synthetic_given |= np_given || zipf_given;
    bool from_log = search_log.path || search_log.placement || search_log.aliases ||
                    search_log.indices || search_log.expressions;
    bool from_run = run_path || shards_path || top_given;
    if (from_log)
        check_log_options(from_run);
    else if (from_run)
        check_run_options();
    else
        check_model_options();

    struct buffer line = {0};
    cli_open_output();
    if (from_log)
        write_search_log(&search_log);
    else if (from_run)
        write_topics(&line);
    else
        write_synthetic(&line);
    buffer_free(&line);
    return cli_finish(STATUS_DONE);
}
