#include "common/cli/input.h"

#include "common/cli/invocation.h"
#include "common/cli/messages.h"

#include <unistd.h>

static void note(const char *text)
{
    cli_note("%s", text);
}

/* The options describe the queries, and no other file. */
static struct reading reading_of(enum kind kind)
{
    struct reading reading = kind == KIND_QUERIES ? invocation.reading : (struct reading){0};
    reading.kind = kind;
    reading.note = note;
    return reading;
}

static struct reader *open_as(const char *const *paths, struct reading reading)
{
    bool typed = *paths && !strcmp(*paths, "-") && isatty(STDIN_FILENO);
    reading.prompt =
        reading.kind == KIND_QUERIES && (typed || invocation.tool->traits & ANSWERS_EACH_LINE);
    struct error error;
    struct reader *reader = reader_open(paths, reading, &error);
    cli_check(reader, &error);
    return reader;
}

struct reader *cli_open(const char *const *paths, enum kind kind)
{
    return open_as(paths, reading_of(kind));
}

struct reader *cli_open_table(const char *const *paths, enum kind kind, const struct names *known)
{
    struct reading reading = reading_of(kind);
    reading.known = known;
    return open_as(paths, reading);
}

static bool has_more(enum read status, const struct error *error)
{
    cli_check(status != READ_FAILED, error);
    return status == READ_OK;
}

bool cli_read_block(struct reader *reader, struct block *block)
{
    struct error error;
    return has_more(reader_block(reader, block, &error), &error);
}

bool cli_read_line(struct reader *reader, struct line *line)
{
    struct error error;
    return has_more(reader_line(reader, line, &error), &error);
}

bool cli_read_record(struct reader *reader, struct record *record)
{
    struct error error;
    return has_more(reader_record(reader, record, &error), &error);
}

void cli_load_queries(struct queries *queries, const char *const *paths)
{
    struct error error;
    struct reader *reader = cli_open(paths, KIND_QUERIES);
    cli_check(queries_read(queries, reader, &error), &error);
    reader_close(reader);
}

void cli_load_placement(struct placement *placement, const char *path)
{
    struct error error;
    cli_check(placement_load(placement, path, reading_of(KIND_PLACEMENT), &error), &error);
    invocation.reading.known = &placement->items;
}

void cli_import_table(struct placement *placement, const char *const *paths)
{
    struct error error;
    struct reading reading = reading_of(KIND_QUERIES);
    if (reading.form || (reading.columns && !strchr(reading.columns, ',')))
        cli_usage_error("--import table takes --columns ITEM,MACHINE, and no --input");
    reading.kind = KIND_PLACEMENT;
    reading.known = NULL;
    struct reader *reader = open_as(paths, reading);
    cli_check(placement_read(placement, reader, &error), &error);
    reader_close(reader);
}
