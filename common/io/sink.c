#include "common/io/sink.h"

#include "common/io/gzip.h"
#include "common/io/mirror.h"

#include <stdlib.h>
#include <string.h>

enum { PENDING_SIZE = 256 << 10, PACKED_SIZE = 128 << 10, STORED_HEADER = 5, MAX_STORED = 65535 };

struct sink {
    struct target *target;
    int level;
    const struct codec *codec;
    void *deflater; /* from level 1 on */
    uint32_t crc, length;
    size_t used; /* of `pending` */
    unsigned char pending[PENDING_SIZE];
    unsigned char packed[PACKED_SIZE];
};

static bool write_header(struct target *target, int level, struct error *error)
{
    unsigned char header[MIRROR_OPENING_SIZE];
    if (level == LEVEL_MIRRORED) {
        mirror_opening(header);
        return target_write(target, header, MIRROR_OPENING_SIZE, error);
    }
    put_gzip_header(header, 0);
    return target_write(target, header, GZIP_HEADER_SIZE, error);
}

struct sink *sink_open(struct target *target, int level, struct error *error)
{
    if (level != LEVEL_PLAIN && !write_header(target, level, error))
        return NULL;

    struct sink *sink = calloc(1, sizeof *sink);
    if (sink) {
        sink->target = target;
        sink->level = level;
        sink->codec = codec_for(level);
        if (level <= 0 || (sink->deflater = sink->codec->deflater_new(level)))
            return sink;
    }
    free(sink);
    (void)OUT_OF_MEMORY(error);
    return NULL;
}

void sink_free(struct sink *sink)
{
    if (sink && sink->deflater)
        sink->codec->deflater_free(sink->deflater);
    free(sink);
}

static void add_to_trailer(struct sink *sink, const void *text, size_t size)
{
    sink->crc = sink->codec->crc(sink->crc, text, size);
    sink->length += (uint32_t)size;
}

/* `pending` holds text, or at level 0 finished blocks. */
static bool drain(struct sink *sink, enum flush flush, struct error *error)
{
    struct flow flow = {.in = sink->pending, .in_size = sink->used};
    sink->used = 0;
    if (sink->deflater || sink->level == LEVEL_MIRRORED)
        add_to_trailer(sink, flow.in, flow.in_size);
    if (sink->level == LEVEL_MIRRORED) {
        if (memchr(flow.in, 0, flow.in_size))
            return FAIL_AT(error, sink->target->whole, "a name holds a NUL byte");
        mirror_text(flow.in, flow.in_size);
    }
    if (!sink->deflater)
        return target_write(sink->target, flow.in, flow.in_size, error);
    do {
        flow.out = sink->packed;
        flow.out_size = PACKED_SIZE;
        sink->codec->deflate(sink->deflater, &flow, flush);
        if (!target_write(sink->target, sink->packed, PACKED_SIZE - flow.out_size, error))
            return false;
    } while (flow.in_size || !flow.out_size);
    return true;
}

/* The codec gets equal helpings, since its output may depend on where they end. */
static bool collect(struct sink *sink, const char *text, size_t size, struct error *error)
{
    while (size) {
        size_t part = MIN(size, PENDING_SIZE - sink->used);
        memcpy(sink->pending + sink->used, text, part);
        sink->used += part;
        text += part;
        size -= part;
        if (sink->used == PENDING_SIZE && !drain(sink, FLUSH_NONE, error))
            return false;
    }
    return true;
}

/* Level 0 makes each line a stored block. A reader can then be given any line at once, and the
 * bytes are still the same however the lines were timed. */
static bool store(struct sink *sink, const char *text, size_t size, struct error *error)
{
    if (size)
        add_to_trailer(sink, text, size);
    while (size) {
        size_t part = MIN(size, MAX_STORED);
        const char *end = memchr(text, '\n', part);
        if (end)
            part = (size_t)(end - text) + 1;
        if (sink->used + STORED_HEADER + part > PENDING_SIZE && !drain(sink, FLUSH_NONE, error))
            return false;

        unsigned char *block = sink->pending + sink->used;
        block[0] = 0;
        put_number(block + 1, part | ~part << 16, STORED_HEADER - 1);
        memcpy(block + STORED_HEADER, text, part);
        sink->used += STORED_HEADER + part;
        text += part;
        size -= part;
    }
    return true;
}

bool sink_write(struct sink *sink, const char *text, size_t size, struct error *error)
{
    return (sink->level == 0 ? store : collect)(sink, text, size, error);
}

bool sink_flush(struct sink *sink, struct error *error)
{
    return (sink->deflater && sink->target->regular) || drain(sink, FLUSH_SYNC, error);
}

bool sink_finish(struct sink *sink, struct error *error)
{
    if (!drain(sink, FLUSH_FINISH, error))
        return false;
    if (sink->level == LEVEL_PLAIN)
        return true;

    /* A deflater has ended its last block already. */
    static const unsigned char empty_last_block[] = {1, 0, 0, 0xff, 0xff};
    unsigned char *end = sink->pending;
    if (sink->level == LEVEL_MIRRORED) {
        *end++ = MIRROR_END;
    } else if (sink->level == 0) {
        memcpy(end, empty_last_block, STORED_HEADER);
        end += STORED_HEADER;
    }
    put_gzip_trailer(end, sink->crc, sink->length);
    return target_write(sink->target, sink->pending,
                        (size_t)(end - sink->pending) + GZIP_TRAILER_SIZE, error);
}
