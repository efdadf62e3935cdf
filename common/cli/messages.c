#include "common/cli/messages.h"

#include "common/cli/destination.h"
#include "common/cli/escape.h"
#include "common/cli/invocation.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum { PROGRESS_DELAY_MS = 500, PROGRESS_PERIOD_MS = 100 };

static struct {
    bool started, wanted, shown;
    int64_t due;
} progress;

void cli_erase_progress(void)
{
    flockfile(stderr);
    if (progress.shown)
        fputs("\r\033[K", stderr);
    progress.shown = false;
    funlockfile(stderr);
}

void cli_progress(const char *what, uint64_t done, uint64_t total)
{
    if (progress.started && !progress.wanted)
        return;
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    int64_t now = clock.tv_sec * 1000 + clock.tv_nsec / 1000000;
    if (!progress.started) {
        progress.started = true;
        progress.wanted = !invocation.quiet && isatty(STDERR_FILENO);
        progress.due = now + PROGRESS_DELAY_MS;
    }
    if (now < progress.due)
        return;
    progress.due = now + PROGRESS_PERIOD_MS;

    const char *tool = invocation.tool->name;
    flockfile(stderr);
    if (total)
        fprintf(stderr, "\r%s: %" PRIu64 " of %" PRIu64 " %s\033[K", tool, done, total, what);
    else
        fprintf(stderr, "\r%s: %" PRIu64 " %s\033[K", tool, done, what);
    progress.shown = true;
    funlockfile(stderr);
}

/* Allocates nothing, since it may be reporting that memory ran out. */
static void say(const char *text)
{
    char line[ESCAPE_GROWTH * sizeof(struct error)];
    size_t size = escape_controls(line, text, strlen(text), false);
    cli_erase_progress();
    fprintf(stderr, "%s: %.*s\n", invocation.tool->name, (int)size, line);
}

static PRINTF_LIKE(2, 0) void say_at(struct position at, const char *format, va_list arguments)
{
    struct error what, whole;
    vsnprintf(what.text, sizeof what.text, format, arguments);
    error_set(&whole, at, "%s", what.text);
    say(whole.text);
}

/* Other threads may still be at work, so nothing is torn down. */
static noreturn void quit(enum status status)
{
    destination_abandon();
    _exit((int)status);
}

void cli_note(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!invocation.quiet)
        say_at((struct position){0}, format, arguments);
    va_end(arguments);
}

void cli_usage_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say_at((struct position){0}, format, arguments);
    va_end(arguments);
    fprintf(stderr, "Try '%s --help'.\n", invocation.tool->name);
    quit(STATUS_USAGE);
}

void cli_fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say_at((struct position){0}, format, arguments);
    va_end(arguments);
    quit(STATUS_FAILED);
}

void cli_fail_at(struct position at, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say_at(at, format, arguments);
    va_end(arguments);
    quit(STATUS_FAILED);
}

void *cli_allocate(size_t count, size_t size)
{
    void *memory = calloc(MAX(count, 1), size);
    cli_check_memory(memory);
    return memory;
}
