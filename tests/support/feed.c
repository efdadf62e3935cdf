#undef _FORTIFY_SOURCE /* which would define poll */
#include "tests/support/feed.h"

#include "common/base/random.h"

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

/* These fit in a socket's buffer, so nobody has to read while they are written. */
enum { SMALL_PIECES = 60, MAX_PIECE = 7 };

static void require(bool ok)
{
    if (!ok) {
        perror("feed");
        abort();
    }
}

const char *const *feed_file(const void *bytes, size_t size)
{
    static int fd = -1;
    static char path[32];
    static const char *const paths[] = {path, NULL};
    if (fd < 0)
        fd = memfd_create("feed", 0);
    snprintf(path, sizeof path, "/dev/fd/%d", fd);
    require(!ftruncate(fd, 0) && (!size || pwrite(fd, bytes, size, 0) == (ssize_t)size));
    return paths;
}

static struct random pauses;
static uint32_t pause_odds;

/* Stands in for the C library's. All the pieces are there, so a pause is this saying otherwise. The
 * reader has no clock, and may only ask about the present. */
int poll(struct pollfd *fds, nfds_t count, int milliseconds) // NOLINT: libc's names are reserved
{
    require(fds && count == 1 && !milliseconds);
    return random_below(&pauses, pause_odds) > 0;
}

/* The source asks for just one byte after a lone first byte of gzip, and a packet would lose the
 * rest. So the second piece is never longer. */
const char *const *feed_pieces(const void *bytes, size_t size, uint64_t seed)
{
    static const char *const paths[] = {"-", NULL};
    struct random random = random_start(seed, 0);
    pauses = random_start(seed, 1);
    pause_odds = 1 + random_below(&pauses, 4);
    int ends[2];
    require(!socketpair(AF_UNIX, SOCK_SEQPACKET, 0, ends));
    for (size_t sent = 0, count = 0, piece; sent < size; sent += piece, count++) {
        size_t most = random_below(&random, 4) ? MAX_PIECE : size / 8 + 1;
        piece = count == 1 ? 1 : count < SMALL_PIECES ? 1 + random_below(&random, most) : size;
        piece = MIN(MIN(piece, BLOCK_SIZE), size - sent);
        require(send(ends[1], (const char *)bytes + sent, piece, MSG_DONTWAIT) == (ssize_t)piece);
    }
    require(dup2(ends[0], STDIN_FILENO) == STDIN_FILENO && !close(ends[0]) && !close(ends[1]));
    return paths;
}

struct error read_error;

bool read_text(const char *const *paths, struct reading reading, struct buffer *text)
{
    struct block block = {0};
    struct reader *reader = reader_open(paths, reading, &read_error);
    enum read status;
    while ((status = reader_block(reader, &block, &read_error)) == READ_OK)
        buffer_add_name(text, text_of(&block.text));
    reader_close(reader);
    buffer_free(&block.text);
    return status == READ_END;
}

static void write_record(struct buffer *out, const struct record *record)
{
    for (size_t f = 0; f < record->fields; f++) {
        struct field field = record_field(record, f);
        for (size_t i = 0; i < field.count; i++) {
            buffer_add_string(out, i ? " " : "");
            write_name(out, field.names[i]);
        }
        buffer_add_char(out, f + 1 < record->fields ? '\t' : '\n');
    }
}

bool write_records(struct buffer *out, struct name lines)
{
    struct buffer copy = {0};
    struct record record = {0};
    struct error error;
    bool ok = true;
    require(buffer_grow(&copy, lines.size));
    buffer_add_name(&copy, lines);
    for (char *next = copy.bytes; ok && next < copy.bytes + copy.size;) {
        record.count = 0;
        ok = record_split(&record, &next, &error);
        if (ok)
            write_record(out, &record);
    }
    record_free(&record);
    buffer_free(&copy);
    return ok;
}
