#include "common/cli/output.h"

#include "common/cli/destination.h"
#include "common/cli/escape.h"
#include "common/cli/invocation.h"
#include "common/cli/messages.h"
#include "common/io/sink.h"

#include <stdlib.h>

static struct sink *sink;

static int chosen_level(void)
{
    if (!destination_wants_gzip(destination.terminal))
        return LEVEL_PLAIN;
    if (invocation.level_given)
        return (int)invocation.level;
    return destination.regular ? 1 : LEVEL_MIRRORED;
}

void cli_open_output(void)
{
    struct error error;
    cli_check(destination_open(&error), &error);

    sink = sink_open(&destination, chosen_level(), &error);
    cli_check(sink, &error);
}

static void write_text(const char *text, size_t size)
{
    struct error error;
    cli_check(sink_write(sink, text, size, &error), &error);
}

static void show_text(const char *text, size_t size)
{
    char *safe = cli_allocate(size, ESCAPE_GROWTH);
    write_text(safe, escape_controls(safe, text, size, true));
    free(safe);
    cli_flush();
}

void cli_write(struct buffer *lines)
{
    cli_check_memory(!lines->failed);
    (destination.terminal ? show_text : write_text)(lines->bytes, lines->size);
    lines->size = 0;
}

void cli_flush(void)
{
    struct error error;
    if (destination.terminal)
        cli_erase_progress();
    cli_check(sink_flush(sink, &error), &error);
}

int cli_finish(enum status status)
{
    struct error error;
    cli_erase_progress();
    cli_check(sink_finish(sink, &error) && target_commit(&destination, &error), &error);
    sink_free(sink);
    return (int)status;
}
