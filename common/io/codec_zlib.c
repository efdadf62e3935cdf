/* Compression by zlib. */
#include "common/io/codec.h"

#include <stdlib.h>
#include <zlib.h>

enum { GZIP_WINDOW = 16 + MAX_WBITS, RAW_WINDOW = -MAX_WBITS, MEMORY_LEVEL = 8 };

static uint32_t zlib_crc(uint32_t crc, const void *bytes, size_t size)
{
    return (uint32_t)crc32_z(crc, bytes, size);
}

static int run(int (*step)(z_stream *, int), z_stream *stream, struct flow *flow, int flush)
{
    stream->next_in = flow->in;
    stream->avail_in = (uInt)flow->in_size;
    stream->next_out = flow->out;
    stream->avail_out = (uInt)flow->out_size;
    int status = step(stream, flush);
    *flow = (struct flow){stream->next_in, stream->next_out, stream->avail_in, stream->avail_out};
    return status;
}

static void *inflater_new(void)
{
    z_stream *stream = calloc(1, sizeof *stream);
    if (stream && inflateInit2(stream, GZIP_WINDOW) == Z_OK)
        return stream;
    free(stream);
    return NULL;
}

static enum inflated inflater_run(void *stream, struct flow *flow)
{
    switch (run(inflate, stream, flow, Z_NO_FLUSH)) {
    case Z_OK:
    case Z_BUF_ERROR:
        return INFLATED_SOME;
    case Z_STREAM_END:
        inflateReset(stream);
        return INFLATED_MEMBER;
    case Z_MEM_ERROR:
        return INFLATED_NO_MEMORY;
    default:
        return INFLATED_CORRUPT;
    }
}

static void inflater_free(void *stream)
{
    inflateEnd(stream);
    free(stream);
}

static void *deflater_new(int level)
{
    z_stream *stream = calloc(1, sizeof *stream);
    if (stream && deflateInit2(stream, level, Z_DEFLATED, RAW_WINDOW, MEMORY_LEVEL,
                               Z_DEFAULT_STRATEGY) == Z_OK)
        return stream;
    free(stream);
    return NULL;
}

/* Once it is set up, deflate cannot fail. */
static void deflater_run(void *stream, struct flow *flow, enum flush flush)
{
    static const int modes[] = {Z_NO_FLUSH, Z_SYNC_FLUSH, Z_FINISH};
    run(deflate, stream, flow, modes[flush]);
}

static void deflater_free(void *stream)
{
    deflateEnd(stream);
    free(stream);
}

const struct codec zlib_codec = {
    .name = "zlib",
    .max_level = Z_BEST_COMPRESSION,
    .crc = zlib_crc,
    .inflater_new = inflater_new,
    .inflate = inflater_run,
    .inflater_free = inflater_free,
    .deflater_new = deflater_new,
    .deflate = deflater_run,
    .deflater_free = deflater_free,
};
