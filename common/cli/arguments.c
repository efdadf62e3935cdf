#include "common/cli/arguments.h"

#include "common/cli/destination.h"
#include "common/cli/invocation.h"
#include "common/cli/messages.h"
#include "common/cover/simd/kernel.h"
#include "common/io/codec.h"
#include "common/minspan.h"
#include "common/reader/row.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static struct {
    bool help, version, form_given;
    const char *separator;
    size_t form;
    uint64_t seed;
} common;

/* In the order of `enum form`. */
static const char *const forms[] = {"sets", "pairs", "spmf", "hmetis", "lines", NULL};

static const struct option_row reading_options[] = {
    HEADING("Reading queries"),
    {"columns", "LIST",
     "the columns of a table, as QUERY,ITEM, by heading or by number from 1; A+B joins two",
     .text = &invocation.reading.columns, .yields = true},
    {"input", "FORM", "the form of the queries", .choice = &common.form, CHOICES(forms),
     .given = &common.form_given},
    {"sep", "C", "names in queries are split by the character C, 'tab' or 'space'",
     .text = &common.separator},
    {"header", "N", "skip the first N lines of each file of queries",
     .count = &invocation.reading.header, .given = &invocation.reading.header_given},
    {0},
};

static const struct option_row output_options[] = {
    HEADING("Output"),
    {"output", "FILE", "write FILE, whole or not at all; gzip if it ends in .gz", .letter = 'o',
     .text = &invocation.output},
    {0},
};

static const struct option_row writing_options[] = {
    {"plain", NULL, "write plain text, not gzip", .flag = &invocation.plain},
    {"level", "LEVEL",
     "the gzip level, 0 to 9 (default 1 into a file; into a pipe, a fast code that packs nothing)",
     .letter = 'z', .count = &invocation.level, .max = 9, .given = &invocation.level_given},
    {0},
};

static const struct option_row general_heading[] = {HEADING("General"), {0}};

static const struct option_row seed_options[] = {
    {"seed", "N", "the seed of all random choices", "1", .count = &common.seed},
    {0},
};

static const struct option_row basic_options[] = {
    {"quiet", NULL, "print no notes and no progress", .letter = 'q', .flag = &invocation.quiet},
    {"help", NULL, "print this help", .letter = 'h', .flag = &common.help},
    {"version", NULL, "print the version, the kernel and the gzip library",
     .flag = &common.version},
    {0},
};

static noreturn void exit_after_printing(void)
{
    if (ferror(stdout) || fclose(stdout))
        cli_fail("stdout: %s", strerror(errno));
    exit(STATUS_DONE);
}

static noreturn void print_help(const struct tool *tool, const struct option_row *const *tables)
{
    printf("Usage: %s [OPTION]...", tool->name);
    if (tool->operands)
        printf(" %s", tool->operands);
    printf("\n%s\n", tool->summary);
    options_print(tables);
    printf("\nExample:\n%s", tool->example);
    exit_after_printing();
}

static noreturn void print_version(const struct tool *tool)
{
    printf("%s (minspan) %s\nkernel: %s\ngzip: %s\n", tool->name, MINSPAN_VERSION,
           best_kernel()->name, codec_for(0)->name);
    exit_after_printing();
}

static char parse_separator(const char *text)
{
    if (!strcmp(text, "tab") || !strcmp(text, "\\t"))
        return '\t';
    if (!strcmp(text, "space"))
        return ' ';
    if (strlen(text) != 1 || strchr("\"\r\n", *text) || (unsigned char)*text > '~')
        cli_usage_error("--sep takes one character, 'tab' or 'space', not '%s'", text);
    return *text;
}

static void settle_reading(struct reading *reading, const struct tool *tool)
{
    if (common.separator)
        reading->separator = parse_separator(common.separator);
    if (common.form_given)
        reading->form = (enum form)(FORM_SETS + common.form);
    reading->empty_queries = tool->traits & ANSWERS_EACH_LINE;
    if (reading->form == FORM_LINES && (reading->separator || reading->header))
        cli_usage_error("--input lines excludes --sep and --header");
    if (reading->columns && reading->form && reading->form != FORM_PAIRS)
        cli_usage_error("--input %s excludes --columns", forms[common.form]);
    for (const char *next = reading->columns; next; next = next[0] ? next + 1 : NULL) {
        size_t size = strcspn(next, ",+");
        if (strspn(next, "0 ") >= size)
            cli_usage_error("--columns takes headings or numbers from 1, not '%s'",
                            reading->columns);
        next += size;
    }
}

void cli_protect(const char *path)
{
    struct stat input, output;
    if (!path || !destination_is_named() || stat(invocation.output, &output))
        return;
    bool piped = !strcmp(path, "-");
    if (!(piped ? fstat(STDIN_FILENO, &input) : stat(path, &input)) && S_ISREG(input.st_mode) &&
        input.st_dev == output.st_dev && input.st_ino == output.st_ino)
        cli_usage_error("-o %s would replace %s, which is being read: name another file",
                        invocation.output, piped ? "standard input" : path);
}

static void protect_option_files(const struct option_row *row)
{
    for (; row->name; row++) {
        if (!row->argument || strcmp(row->argument, "FILE") != 0 || row->replaceable)
            continue;
        if (row->text)
            cli_protect(*row->text);
        for (size_t i = 0; row->repeats && i < row->repeats->count; i++)
            cli_protect(row->repeats->values[i].text);
    }
}

struct arguments cli_parse(const struct tool *tool, int argc, char **argv)
{
    static const struct option_row none[] = {{0}};
    const struct option_row *tables[] = {
        tool->options,   tool->traits & READS_QUERIES ? reading_options : none,
        output_options,  tool->traits & WRITES_RECORDS ? writing_options : none,
        general_heading, tool->traits & USES_SEED ? seed_options : none,
        basic_options,   NULL,
    };
    char problem[512];
    invocation.tool = tool;
    size_t operands = options_parse(tables, argc, argv, problem, sizeof problem);
    cli_check_memory(strcmp(problem, OPTIONS_NO_MEMORY) != 0);
    if (*problem)
        cli_usage_error("%s", problem);
    if (common.help)
        print_help(tool, tables);
    if (common.version)
        print_version(tool);
    if (!tool->operands && operands)
        cli_usage_error("unexpected argument '%s'", argv[1]);
    if (invocation.plain && invocation.level_given)
        cli_usage_error("--plain and -z exclude each other");

    protect_option_files(tool->options);
    settle_reading(&invocation.reading, tool);

    static const char *const standard_input[] = {"-", NULL};
    return (struct arguments){
        .files = operands ? (const char *const *)argv + 1 : standard_input,
        .file_count = operands,
        .seed = common.seed,
    };
}

void cli_check_inputs(const char *placement, const char *plan, const char *const *files)
{
    if (!placement)
        cli_usage_error("a placement is needed: give -p FILE");
    int readers = !strcmp(placement, "-") + (plan && !strcmp(plan, "-"));
    for (; *files; files++)
        readers += !strcmp(*files, "-");
    if (readers > 1)
        cli_usage_error("standard input can be read only once: name the other files");
}

void cli_parse_list(const char *list, struct names *names)
{
    struct buffer text = {0};
    struct error error;
    for (struct name rest = name_of(list), cell; cut_cell(&rest, ',', &cell); text.size = 0) {
        if (!check_cell(cell, (struct position){0}, &error))
            cli_usage_error("%s: %s", list, error.text);
        write_unquoted(&text, cell);
        cli_check_memory(
            !text.failed &&
            (!text.size || names_add(names, (struct name){text.bytes, text.size}) != NO_ID));
    }
    buffer_free(&text);
}
