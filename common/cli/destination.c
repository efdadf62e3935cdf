#include "common/cli/destination.h"

#include "common/cli/invocation.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

struct target destination;
static bool opened;

bool destination_is_named(void)
{
    return invocation.output && strcmp(invocation.output, "-") != 0;
}

bool destination_wants_gzip(bool terminal)
{
    if (invocation.plain || terminal)
        return false;
    if (!destination_is_named())
        return invocation.tool->traits & WRITES_RECORDS;
    const char *suffix = strrchr(invocation.output, '.');
    return suffix && !strcmp(suffix, ".gz");
}

void destination_abandon(void)
{
    target_abandon(&destination);

    /* No output at all would be a valid empty stream. One byte is a gzip stream cut short. */
    if (!opened && !destination_is_named() && destination_wants_gzip(isatty(STDOUT_FILENO))) {
        ssize_t written = write(STDOUT_FILENO, "\x1f", 1);
        (void)written;
    }
}

static void die_of(int number)
{
    target_abandon(&destination); /* NOLINT(bugprone-signal-handler): it only unlinks */
    signal(number, SIG_DFL);
    raise(number);
}

/* A closed pipe ends the tool quietly, and a file that grows too large is a failed write. */
static void handle_signals(void)
{
    static const int fatal[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGTERM,
                                SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU};
    for (size_t i = 0; i < LENGTH(fatal); i++)
        if (signal(fatal[i], die_of) == SIG_IGN)
            signal(fatal[i], SIG_IGN);
    signal(SIGPIPE, die_of);
    signal(SIGXFSZ, SIG_IGN);

    sigset_t closed_pipe;
    sigemptyset(&closed_pipe);
    sigaddset(&closed_pipe, SIGPIPE);
    pthread_sigmask(SIG_UNBLOCK, &closed_pipe, NULL);
}

/* A file would take the number of a closed standard stream, and messages could end up in it. The
 * stand-ins are open the wrong way round, so that using one still fails. */
static bool reserve_standard_streams(struct error *error)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
        if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", fd ? O_RDONLY : O_WRONLY) < 0)
            return FAIL(error, "/dev/null: %s", strerror(errno));
    return true;
}

bool destination_open(struct error *error)
{
    opened = true;
    handle_signals();
    return reserve_standard_streams(error) && target_open(&destination, invocation.output, error);
}
