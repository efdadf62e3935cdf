#include "common/io/source.h"

#include "common/io/gzip.h"
#include "common/io/mirror.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { WAIT_FOREVER = -1 };

struct source {
    struct position whole;
    int fd;
    bool owns_fd, regular, started, ended;
    void *inflater;    /* NULL for plain text */
    bool in_member;    /* a gzip member has begun and not ended */
    bool holds_output; /* the inflater may have more to give without more input */
    struct flow flow;  /* `in` is the unused part of `raw` */
    unsigned char raw[BLOCK_SIZE];
};

struct source *source_open(const char *path, struct error *error)
{
    struct source *source = calloc(1, sizeof *source);
    if (!source) {
        (void)OUT_OF_MEMORY(error);
        return NULL;
    }
    source->owns_fd = strcmp(path, "-") != 0;
    source->whole.file = source->owns_fd ? path : "stdin";
    source->fd = source->owns_fd ? open(path, O_RDONLY | O_CLOEXEC) : STDIN_FILENO;
    source->flow.in = source->raw;
    if (source->fd >= 0) {
        struct stat status;
        source->regular = !fstat(source->fd, &status) && S_ISREG(status.st_mode);
        return source;
    }
    error_set(error, source->whole, "%s", strerror(errno));
    free(source);
    return NULL;
}

void source_close(struct source *source)
{
    if (!source)
        return;
    if (source->inflater)
        mirror_codec.inflater_free(source->inflater);
    if (source->owns_fd)
        close(source->fd);
    free(source);
}

const char *source_name(const struct source *source)
{
    return source->whole.file;
}

static bool holds_more(const struct source *source)
{
    return source->flow.in_size || source->holds_output;
}

static bool wait_for(int fd, int milliseconds)
{
    return poll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, milliseconds) > 0;
}

bool source_ready(const struct source *source)
{
    return source->regular || source->ended || holds_more(source) || wait_for(source->fd, 0);
}

static bool read_file(struct source *source, void *into, size_t room, size_t *size,
                      struct error *error)
{
    ssize_t count = 0;
    while (!source->ended && (count = read(source->fd, into, room)) < 0) {
        if (errno == EAGAIN)
            wait_for(source->fd, WAIT_FOREVER);
        else if (errno != EINTR)
            return FAIL_AT(error, source->whole, "%s", strerror(errno));
    }
    source->ended = count == 0;
    *size = (size_t)count;
    return true;
}

static bool refill(struct source *source, struct error *error)
{
    source->flow.in = source->raw;
    return read_file(source, source->raw, BLOCK_SIZE, &source->flow.in_size, error);
}

/* The first byte of the magic number alone is a gzip stream too, one that was cut. */
static bool start(struct source *source, struct error *error)
{
    size_t more = 0;
    source->started = true;
    if (!refill(source, error))
        return false;
    if (!source->flow.in_size || source->raw[0] != GZIP_MAGIC_1)
        return true;
    if (source->flow.in_size == 1 && !read_file(source, source->raw + 1, 1, &more, error))
        return false;
    source->flow.in_size += more;
    if (source->flow.in_size > 1 && source->raw[1] != GZIP_MAGIC_2)
        return true;
    source->inflater = mirror_codec.inflater_new();
    return source->inflater || OUT_OF_MEMORY(error);
}

static bool inflate_some(struct source *source, struct error *error)
{
    if (!source->in_member && *source->flow.in != GZIP_MAGIC_1)
        return FAIL_AT(error, source->whole, "garbage follows the gzip stream" IF_FILTERED);

    enum inflated status = mirror_codec.inflate(source->inflater, &source->flow);
    if (status == INFLATED_NO_MEMORY)
        return OUT_OF_MEMORY(error);
    if (status == INFLATED_CORRUPT)
        return FAIL_AT(error, source->whole, "the gzip stream is corrupt" IF_FILTERED);
    source->in_member = status == INFLATED_SOME;
    source->holds_output = source->in_member && !source->flow.out_size;
    return true;
}

static bool read_gzip(struct source *source, char *into, size_t room, size_t *size,
                      struct error *error)
{
    if (!holds_more(source) && !refill(source, error))
        return false;
    if (source->ended && (source->in_member || holds_more(source)))
        return FAIL_AT(error, source->whole,
                       "the gzip stream is cut short: truncated, or its writer failed" IF_FILTERED);

    struct flow *flow = &source->flow;
    flow->out = (unsigned char *)into;
    flow->out_size = room = MIN(room, UINT32_MAX);
    while (flow->out_size && holds_more(source))
        if (!inflate_some(source, error))
            return false;
    *size = room - flow->out_size;
    return true;
}

static bool read_plain(struct source *source, char *into, size_t room, size_t *size,
                       struct error *error)
{
    if (!source->flow.in_size)
        return read_file(source, into, room, size, error);
    *size = MIN(room, source->flow.in_size);
    memcpy(into, source->flow.in, *size);
    source->flow.in += *size;
    source->flow.in_size -= *size;
    return true;
}

enum read source_read(struct source *source, char *into, size_t room, size_t *size,
                      struct error *error)
{
    if ((!source->started && !start(source, error)) ||
        !(source->inflater ? read_gzip : read_plain)(source, into, room, size, error))
        return READ_FAILED;
    return *size || !source->ended ? READ_OK : READ_END;
}
