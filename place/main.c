/* place: chooses the machines of each item. */
#include "common/base/limits.h"
#include "common/cli/cli.h"
#include "place/export.h"
#include "place/import/command.h"
#include "place/inputs.h"
#include "place/rules/check.h"
#include "place/strategy/strategy.h"

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

static uint64_t item_count, machines, replicas, wave;
static size_t strategy_row, import_row, emit_row, export_row;
static const char *history_path, *from_path, *add, *drain, *max_share, *max_reads;
static struct table_paths tables;
static double imbalance, spare, max_moves = NO_LIMIT;

/* Whether an option of each kind was given. */
static bool counting, replicating, naming_strategy, limiting, searching, changing, learning;
static bool importing, emitting, exporting;

static const struct option_row options[] = {
    {"items", "N", "place the items 0 to N-1, and read no FILE", .count = &item_count, .min = 1,
     .max = MAX_ITEMS, .given = &counting},
    {"machines", "N", "how many machines, named m0, m1, ...", "50", 'm', .count = &machines,
     .min = 1, .max = MAX_MACHINES, .given = &counting},
    {"replicas", "N", "how many machines hold each item", "3", 'r', .count = &replicas, .min = 1,
     .max = MAX_MACHINES, .given = &replicating},
    {"strategy", "NAME", "how to choose them", "random", .choice = &strategy_row,
     CHOICES(strategies), .given = &naming_strategy},
    {"zones", "FILE", "each machine's zone; an item's replicas lie evenly in them",
     .text = &tables.zones},

    HEADING("Placing by workload"),
    {"history", "FILE", "past queries to learn from", .text = &history_path, .given = &searching},
    {"sizes", "FILE", "each item's size", .text = &tables.sizes, .given = &limiting},
    {"capacities", "FILE", "each machine's capacity, which its share of the data follows",
     .text = &tables.capacities, .given = &limiting, .yields = true},
    {"limits", "FILE", "lines of ITEMS, MACHINES and MAX: caps, bans and pins",
     .text = &tables.limits, .given = &limiting, .yields = true},
    {"imbalance", "F", "the share by which a machine may pass its share of the data", "0.05",
     .real = &imbalance, .max = MAX_MACHINES, .given = &limiting},
    {"spare", "F", "the share of extra storage that may go to more replicas", .real = &spare,
     .max = MAX_MACHINES, .given = &learning},
    {"max-share", "F", "the share of the queries that a machine may get, or now",
     .text = &max_share, .given = &learning, .yields = true},
    {"max-reads", "F", "the share of all reads that a machine may get, or now", .text = &max_reads,
     .given = &learning, .yields = true},

    HEADING("Changing a placement"),
    {"from", "FILE", "start from this placement, by workload", .text = &from_path,
     .replaceable = true},
    {"max-moves", "F", "the share of the stored data that may be copied", .real = &max_moves,
     .max = MAX_MACHINES, .given = &changing, .yields = true},
    {"add", "LIST", "new, empty machines", .text = &add, .given = &changing},
    {"drain", "LIST", "machines that must end empty", .text = &drain, .given = &changing},
    {"export", "FORMAT", "write the moves that lead to the placement in FILE",
     .choice = &export_row, CHOICES(export_formats), .given = &exporting},
    {"wave", "N", "write only the next moves: at most N into and N out of a machine",
     .count = &wave, .min = 1},

    HEADING("Importing"),
    {"import", "FORMAT", "read a cluster's own dump, a table or a set cover instance",
     .choice = &import_row, CHOICES(import_formats), .given = &importing},
    {"emit", "WHAT", "what --import writes", "placement", .choice = &emit_row,
     CHOICES(import_outputs), .given = &emitting},
    {0},
};

static const struct tool tool = {
    .name = "place",
    .operands = "[FILE]...",
    .summary = "Choose the machines of each item that the queries in the FILEs name.",
    .example = "  place --items 100000 --machines 50 --replicas 3 > placement.gz\n"
               "  place --import kafka topics.txt -o now.txt\n"
               "  place --from now.txt --history log.txt --max-moves 0.05 -o new.txt\n"
               "  place --from now.txt --export moves new.txt -o moves.txt\n",
    .options = options,
    .traits = READS_QUERIES | WRITES_RECORDS | USES_SEED,
};

static bool is_standard_input(const char *path)
{
    return path && !strcmp(path, "-");
}

static size_t options_on_standard_input(void)
{
    const char *paths[] = {history_path, from_path,         tables.zones,
                           tables.sizes, tables.capacities, tables.limits};
    size_t count = 0;
    for (size_t i = 0; i < LENGTH(paths); i++)
        count += is_standard_input(paths[i]);
    return count;
}

/* Nobody means to type a list of items, and standard input cannot be read twice. */
static bool reads_operands(struct arguments arguments)
{
    if (arguments.file_count || exporting || importing)
        return true;
    return !from_path && !item_count &&
           !(history_path && (isatty(STDIN_FILENO) || options_on_standard_input()));
}

static const struct strategy *chosen_strategy(void)
{
    const struct strategy *strategy = &strategies[strategy_row];
    while (from_path && !naming_strategy && !strategy->searches)
        strategy++;
    return strategy;
}

static void write_placement(const struct request *request, struct lists *chosen)
{
    struct buffer line = {0};
    for (size_t item = 0; item < chosen->count; item++) {
        sort_ids(chosen->ids + chosen->first[item], list_at(chosen, item).count);
        write_name(&line, name_at(request->items, item));
        buffer_add_char(&line, '\t');
        write_names(&line, request->machines, list_at(chosen, item));
        buffer_add_char(&line, '\n');
        cli_write(&line);
        cli_progress("items", item, chosen->count);
    }
    buffer_free(&line);
}

static void warn_of_uneven_zones(const struct request *request, const struct lists *chosen)
{
    uint32_t first = 0;
    size_t uneven = tables.zones ? count_uneven(&request->rules, chosen, &first) : 0;
    if (uneven)
        cli_note(
            "warning: the zones of %zu of the items are uneven, such as those of '%.*s': found "
            "no even way within the machines and the limits",
            uneven, SHOWN(name_at(request->items, first)));
}

static double parse_load(const char *flag, const char *text)
{
    if (!text)
        return NO_LIMIT;
    if (!strcmp(text, "now")) {
        if (!from_path)
            cli_usage_error("%s now needs --from FILE", flag);
        return AS_AT_START;
    }
    char *end;
    double share = strtod(text, &end);
    if (*end || !(share >= 1e-6 && share <= 1))
        cli_usage_error("%s takes a number from 1e-06 to 1, or now, not '%s'", flag, text);
    return share;
}

static void choose_placement(struct arguments arguments)
{
    struct inputs inputs = {.request.seed = arguments.seed};
    inputs.request.rules = (struct rules){
        .replicas = from_path && !replicating ? 0 : replicas,
        .imbalance = imbalance,
        .spare = spare,
        .max_moves = max_moves,
        .max_load = {parse_load("--max-share", max_share), parse_load("--max-reads", max_reads)}};
    if (from_path)
        load_start(&inputs, from_path, add, drain);
    else
        number_machines(&inputs, machines);
    number_items(&inputs, item_count);
    if (reads_operands(arguments))
        collect_items(&inputs, arguments.files);
    load_history(&inputs, history_path);
    load_tables(&inputs, tables);

    const struct rules *rules = &inputs.request.rules;
    if (!rules->items)
        cli_note("there are no items to place");
    struct lists chosen = {0};
    cli_check_memory(lists_reserve(&chosen, rules->items, rules->items * rules->replicas));
    chosen_strategy()->place(&inputs.request, &chosen);
    warn_of_uneven_zones(&inputs.request, &chosen);
    write_placement(&inputs.request, &chosen);
    lists_free(&chosen);
    inputs_free(&inputs);
}

static void check_choosing(struct arguments arguments)
{
    const struct strategy *strategy = chosen_strategy();
    if (!strategy->searches && (searching || limiting || learning || from_path))
        cli_usage_error("--from, --history, --sizes, --capacities, --limits, --imbalance, --spare, "
                        "--max-share and --max-reads need --strategy workload");
    if (tables.zones && !strategy->keeps_zones)
        cli_usage_error("--strategy %s cannot keep --zones", strategy->name);
    if (changing && !from_path)
        cli_usage_error("--max-moves, --add and --drain need --from FILE");
    if (strategy->searches && !history_path && !from_path)
        cli_usage_error("--strategy %s needs --history FILE, or --from FILE", strategy->name);
    if (learning && !history_path)
        cli_usage_error("--spare, --max-share and --max-reads need --history FILE");
    if (from_path && (counting || arguments.file_count))
        cli_usage_error("--from gives the items and machines: drop --items, -m and FILEs");
    if (!from_path && replicas > machines)
        cli_usage_error("%" PRIu64 " replicas need as many machines, not %" PRIu64, replicas,
                        machines);
    if (item_count && arguments.file_count)
        cli_usage_error("give --items or FILEs, not both");
}

static void check_options(struct arguments arguments)
{
    bool choosing = counting || replicating || naming_strategy || searching || changing || learning;
    if (importing && (choosing || limiting || from_path || tables.zones || exporting))
        cli_usage_error(
            "--import takes items, machines and replicas from the dump, and no strategy");
    if (emitting && !importing)
        cli_usage_error("--emit needs --import");
    if (wave && !exporting)
        cli_usage_error("--wave needs --export");
    if (exporting && (choosing || !from_path || arguments.file_count > 1))
        cli_usage_error("--export compares two placements, and takes only the tables, --imbalance "
                        "and --wave besides: "
                        "place --from OLD --export FORMAT NEW");

    size_t readers = options_on_standard_input();
    for (size_t i = 0; readers && reads_operands(arguments) && arguments.files[i]; i++)
        readers += is_standard_input(arguments.files[i]);
    if (readers > 1)
        cli_usage_error("standard input can be read only once: name the other files");

    if (exporting) {
        cli_protect(from_path);
        cli_protect(arguments.files[0]);
    }
    if (importing)
        import_check(&import_formats[import_row], emit_row);
    else if (!exporting)
        check_choosing(arguments);
}

int main(int argc, char **argv)
{
    struct arguments arguments = cli_parse(&tool, argc, argv);
    check_options(arguments);
    cli_open_output();
    if (importing)
        import_files(&import_formats[import_row], emit_row, arguments.files);
    else if (exporting)
        export_moves(&export_formats[export_row], from_path, arguments.files[0], tables, wave);
    else
        choose_placement(arguments);
    return cli_finish(STATUS_DONE);
}
