#include "common/io/target.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_LINKS = 40, MAX_DRAFTS = 100, PIPE_SIZE = 1 << 20, NEW_FILE_MODE = 0666 };

static bool system_failure(const struct target *target, struct error *error)
{
    return FAIL_AT(error, target->whole, "%s", strerror(errno));
}

/* Writes the path of `name` in the folder of `path`. */
static bool beside(const char *path, const char *name, char result[PATH_MAX])
{
    const char *slash = strrchr(path, '/');
    size_t folder = slash && *name != '/' ? (size_t)(slash - path) + 1 : 0;
    if (folder + strlen(name) >= PATH_MAX) {
        errno = ENAMETOOLONG;
        return false;
    }
    memmove(result, path, folder);
    memcpy(result + folder, name, strlen(name) + 1);
    return true;
}

/* A name for a file that is open already, like /dev/stdout. Replacing it cuts off its owner. */
static bool is_descriptor(const char *path)
{
    return !strncmp(path, "/dev/fd/", strlen("/dev/fd/")) ||
           !strncmp(path, "/proc/", strlen("/proc/"));
}

/* Unlike realpath, this also follows a link to a file that does not exist yet. */
static bool follow_links(char path[PATH_MAX])
{
    for (int links = 0; links < MAX_LINKS; links++) {
        char link[PATH_MAX];
        ssize_t size = is_descriptor(path) ? -1 : readlink(path, link, sizeof link - 1);
        if (size < 0)
            return true;
        link[size] = '\0';
        if (!beside(path, link, path))
            return false;
    }
    errno = ELOOP;
    return false;
}

/* Gives the draft a hidden name: creates it there or, if it is open without a name, links it. */
static bool name_draft(struct target *target)
{
    char name[64], open_file[32];
    snprintf(open_file, sizeof open_file, "/proc/self/fd/%d", target->fd);
    for (int attempt = 0; attempt < MAX_DRAFTS; attempt++) {
        snprintf(name, sizeof name, ".minspan-%ld-%d", (long)getpid(), attempt);
        if (!beside(target->path, name, target->draft))
            break;
        if (target->fd >= 0) {
            if (!linkat(AT_FDCWD, open_file, AT_FDCWD, target->draft, AT_SYMLINK_FOLLOW))
                return true;
        } else {
            target->fd = open(target->draft, O_WRONLY | O_CREAT | O_EXCL, NEW_FILE_MODE);
            if (target->fd >= 0)
                return true;
        }
        if (errno != EEXIST)
            break;
    }
    target->draft[0] = '\0';
    return false;
}

/* A file without a name leaves no litter even after SIGKILL, but not every system has them. */
static bool open_draft(struct target *target)
{
#ifdef O_TMPFILE
    char folder[PATH_MAX];
    if (!access("/proc/self/fd", X_OK) && beside(target->path, ".", folder))
        target->fd = open(folder, O_WRONLY | O_TMPFILE, NEW_FILE_MODE);
#endif
    return target->fd >= 0 || name_draft(target);
}

static bool open_path(struct target *target, const char *path)
{
    struct stat old;
    if (!beside("", path, target->path) || !follow_links(target->path))
        return false;
    if (stat(path, &old))
        return errno == ENOENT && *path && open_draft(target);
    if (!S_ISREG(old.st_mode) || is_descriptor(target->path)) {
        target->path[0] = '\0';
        target->fd = open(path, O_WRONLY | (S_ISREG(old.st_mode) ? O_APPEND : 0));
        return target->fd >= 0;
    }
    if (access(path, W_OK) || !open_draft(target))
        return false;

    /* Only a privileged user can give a file away, and some file systems have no modes. */
    int kept = fchown(target->fd, old.st_uid, old.st_gid);
    (void)kept;
    fchmod(target->fd, old.st_mode & (S_IRWXU | S_IRWXG | S_IRWXO));
    return true;
}

bool target_open(struct target *target, const char *path, struct error *error)
{
    bool named = path && strcmp(path, "-") != 0;
    *target = (struct target){.whole.file = named ? path : "stdout"};
    target->fd = named ? -1 : STDOUT_FILENO;

    struct stat status;
    if ((named && !open_path(target, path)) || fstat(target->fd, &status))
        return system_failure(target, error);
    target->regular = S_ISREG(status.st_mode);
    target->terminal = isatty(target->fd);
#ifdef F_SETPIPE_SZ
    if (S_ISFIFO(status.st_mode))
        fcntl(target->fd, F_SETPIPE_SZ, PIPE_SIZE);
#endif
    return true;
}

bool target_write(struct target *target, const void *bytes, size_t size, struct error *error)
{
    for (const char *next = bytes; size;) {
        ssize_t count = write(target->fd, next, size);
        if (count >= 0) {
            next += count;
            size -= (size_t)count;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = target->fd, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            return system_failure(target, error);
        }
    }
    return true;
}

bool target_commit(struct target *target, struct error *error)
{
    if (!*target->path)
        return !close(target->fd) || system_failure(target, error);
    if ((fsync(target->fd) && errno != EINVAL) || (!*target->draft && !name_draft(target)) ||
        close(target->fd) || rename(target->draft, target->path))
        return system_failure(target, error);
    target->draft[0] = '\0';
    return true;
}

void target_abandon(const struct target *target)
{
    if (*target->draft)
        unlink(target->draft);
}
