/* Compression by Intel's ISA-L, where the build finds it. It is several times as fast as zlib, but
 * never packs as tightly as zlib's higher levels, so it takes level 1 only.
 *
 * It inflates what zlib does, and also a block whose Huffman table has unused codes. The text must
 * still match its checksum. */
#include "common/io/codec.h"

#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>
#include <stdlib.h>
#include <zlib.h>

enum { GZIP_WINDOW = 16 + MAX_WBITS, AT_BLOCK = 128 };

/* zlib reads each member's header. ISA-L loses its place in one that arrives in pieces, and lets
 * faults in it pass. */
struct inflater {
    struct inflate_state state;
    z_stream header;
    bool past_header;
};

struct deflater {
    struct isal_zstream stream;
    uint8_t tables[ISAL_DEF_LVL1_DEFAULT];
};

/* ISA-L returns with the upper halves of the AVX registers in use, which slows all later SSE
 * code. */
static void clear_vectors(void)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx"))
        __asm__ volatile("vzeroupper");
#endif
}

static uint32_t isal_crc(uint32_t crc, const void *bytes, size_t size)
{
    crc = crc32_gzip_refl(crc, bytes, size);
    clear_vectors();
    return crc;
}

static void *inflater_new(void)
{
    struct inflater *inflater = calloc(1, sizeof *inflater);
    if (inflater && inflateInit2(&inflater->header, GZIP_WINDOW) == Z_OK)
        return inflater;
    free(inflater);
    return NULL;
}

static void inflater_free(void *inflater)
{
    inflateEnd(&((struct inflater *)inflater)->header);
    free(inflater);
}

/* With Z_BLOCK, inflate stops before the first block, and says so in `data_type`. */
static enum inflated read_header(struct inflater *inflater, struct flow *flow)
{
    z_stream *header = &inflater->header;
    header->next_in = flow->in;
    header->avail_in = (uInt)flow->in_size;
    header->next_out = flow->out;
    int status = inflate(header, Z_BLOCK);
    flow->in = header->next_in;
    flow->in_size = header->avail_in;
    if (status != Z_OK && status != Z_BUF_ERROR)
        return INFLATED_CORRUPT;

    inflater->past_header = header->data_type & AT_BLOCK;
    if (inflater->past_header) {
        inflateReset(header);
        isal_inflate_init(&inflater->state);
        inflater->state.crc_flag = ISAL_GZIP_NO_HDR_VER;
    }
    return INFLATED_SOME;
}

static enum inflated inflater_run(void *opaque, struct flow *flow)
{
    struct inflater *inflater = opaque;
    if (!inflater->past_header)
        return read_header(inflater, flow);

    struct inflate_state *state = &inflater->state;
    state->next_in = flow->in;
    state->avail_in = (uint32_t)flow->in_size;
    state->next_out = flow->out;
    state->avail_out = (uint32_t)flow->out_size;
    int status = isal_inflate(state);
    clear_vectors();
    *flow = (struct flow){state->next_in, state->next_out, state->avail_in, state->avail_out};
    if (status < 0)
        return INFLATED_CORRUPT;
    inflater->past_header = state->block_state != ISAL_BLOCK_FINISH;
    return inflater->past_header ? INFLATED_SOME : INFLATED_MEMBER;
}

static void *deflater_new(int level)
{
    struct deflater *deflater = calloc(1, sizeof *deflater);
    if (!deflater)
        return NULL;
    isal_deflate_init(&deflater->stream);
    deflater->stream.level = (uint32_t)level;
    deflater->stream.level_buf = deflater->tables;
    deflater->stream.level_buf_size = sizeof deflater->tables;
    return deflater;
}

/* isal_deflate fails only for a wrong level or flush mode. */
static void deflater_run(void *opaque, struct flow *flow, enum flush flush)
{
    struct isal_zstream *stream = &((struct deflater *)opaque)->stream;
    stream->next_in = flow->in;
    stream->avail_in = (uint32_t)flow->in_size;
    stream->next_out = flow->out;
    stream->avail_out = (uint32_t)flow->out_size;
    stream->flush = flush == FLUSH_SYNC ? SYNC_FLUSH : NO_FLUSH;
    stream->end_of_stream = flush == FLUSH_FINISH;
    isal_deflate(stream);
    clear_vectors();
    *flow = (struct flow){stream->next_in, stream->next_out, stream->avail_in, stream->avail_out};
}

const struct codec isal_codec = {
    .name = "ISA-L",
    .max_level = 1,
    .crc = isal_crc,
    .inflater_new = inflater_new,
    .inflate = inflater_run,
    .inflater_free = inflater_free,
    .deflater_new = deflater_new,
    .deflate = deflater_run,
    .deflater_free = free,
};
