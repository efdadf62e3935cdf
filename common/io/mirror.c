#include "common/io/mirror.h"

#include "common/base/compiler.h"
#include "common/io/gzip.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* The header of a last block with its own codes (RFC 1951, 3.2.7). Symbol 0 has none, and symbols 1
 * to 256 have eight bits. Two distances have one bit, and are never used. The lengths are spelled
 * so as to end on a whole byte. */
static const unsigned char block_header[] = {
    0x05, 0xe1, 0x05, 0x48, 0x00, 0x00, 0x00, 0x00, 0x20, 0xd0, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff,
    0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x7f, 0xa5};

/* Were a text filter to leave the stream as it is, or to leave only text of it, the next tool would
 * see nothing wrong. So the gzip header has a checksum, and this bait in its extra field:
 *
 *   - a notice, each of whose words has a byte that is not text, for cut and awk;
 *   - line feeds, of which mirrored text has hardly any, for head;
 *   - every byte, for tr and sed. They are strewn over the lines, so that most ranges have one. */
static void lay_bait(unsigned char *field, size_t size)
{
    static const char notice[] =
        "\x81\tThis\x81 is\x81 gzip.\x81 For\x81 text,\x81 give\x81 --plain.\x81";
    size_t spacing = (size - sizeof notice) / (UCHAR_MAX + 1);
    memset(field, '\n', size);
    memcpy(field, notice, sizeof notice - 1);
    for (size_t byte = 0; byte <= UCHAR_MAX; byte++) {
        field[size - 1 - byte * spacing] = (unsigned char)byte;
        field[size - 2 - byte * spacing] = (unsigned char)*notice;
    }
}

void mirror_opening(unsigned char opening[MIRROR_OPENING_SIZE])
{
    enum {
        HAS_CHECKSUM = 2,
        HAS_EXTRA = 4,
        EXTRA_AT = GZIP_HEADER_SIZE + 2,
        FIELD_AT = EXTRA_AT + 4
    };
    const size_t checksum_at = MIRROR_OPENING_SIZE - sizeof block_header - 2;
    put_gzip_header(opening, HAS_CHECKSUM | HAS_EXTRA);
    put_number(opening + GZIP_HEADER_SIZE, checksum_at - EXTRA_AT, 2);
    put_number(opening + EXTRA_AT, 'm' | 's' << 8, 2); /* the field's name */
    put_number(opening + EXTRA_AT + 2, checksum_at - FIELD_AT, 2);
    lay_bait(opening + FIELD_AT, checksum_at - FIELD_AT);
    put_number(opening + checksum_at, codec_for(0)->crc(0, opening, checksum_at), 2);
    memcpy(opening + checksum_at + 2, block_header, sizeof block_header);
}

typedef unsigned char bytes __attribute__((vector_size(16)));
typedef uint64_t words __attribute__((vector_size(16)));

/* Swaps the bits of `mask` with those that lie `distance` above them. */
static words swap_bits(words bits, uint64_t mask, int distance)
{
    return (bits & mask) << distance | (bits >> distance & mask);
}

static bytes mirrored(bytes some)
{
    words bits = swap_bits((words)some, 0x0f0f0f0f0f0f0f0f, 4);
    return (bytes)swap_bits(swap_bits(bits, 0x3333333333333333, 2), 0x5555555555555555, 1);
}

static ALWAYS_INLINE void convert_some(unsigned char *to, const unsigned char *from, size_t size,
                                       bool encoding)
{
    bytes some = {0};
    memcpy(&some, from, size);
    some = encoding ? mirrored(some - 1) : mirrored(some) + 1;
    memcpy(to, &some, size);
}

static ALWAYS_INLINE void convert(unsigned char *to, const unsigned char *from, size_t size,
                                  bool encoding)
{
    size_t done = 0;
    for (; size - done >= sizeof(bytes); done += sizeof(bytes))
        convert_some(to + done, from + done, sizeof(bytes), encoding);
    convert_some(to + done, from + done, size - done, encoding);
}

void mirror_text(unsigned char *text, size_t size)
{
    convert(text, text, size, true);
}

struct inflater {
    enum { IN_OPENING, IN_TEXT, IN_ENDING, IN_OTHER_MEMBER } stage;
    size_t matched; /* of the opening or the ending */
    uint32_t crc, length;
    void *other; /* the inflater of the fastest codec */
    unsigned char opening[MIRROR_OPENING_SIZE], ending[1 + GZIP_TRAILER_SIZE];
};

static void *inflater_new(void)
{
    struct inflater *inflater = calloc(1, sizeof *inflater);
    if (inflater && (inflater->other = codec_for(0)->inflater_new())) {
        mirror_opening(inflater->opening);
        return inflater;
    }
    free(inflater);
    return NULL;
}

static void inflater_free(void *inflater)
{
    codec_for(0)->inflater_free(((struct inflater *)inflater)->other);
    free(inflater);
}

/* Takes more of the bytes that are expected. False, with nothing taken, if others came. */
static bool match(struct inflater *inflater, struct flow *flow, const unsigned char *expected,
                  size_t size)
{
    size = MIN(size - inflater->matched, flow->in_size);
    if (memcmp(flow->in, expected + inflater->matched, size) != 0)
        return false;
    inflater->matched += size;
    flow->in += size;
    flow->in_size -= size;
    return true;
}

static enum inflated read_opening(struct inflater *inflater, struct flow *flow)
{
    if (match(inflater, flow, inflater->opening, MIRROR_OPENING_SIZE)) {
        if (inflater->matched == MIRROR_OPENING_SIZE)
            inflater->stage = IN_TEXT;
        return INFLATED_SOME;
    }

    /* The other codec must see what was taken so far. That holds no text. */
    inflater->stage = IN_OTHER_MEMBER;
    struct flow taken = {inflater->opening, flow->out, inflater->matched, flow->out_size};
    enum inflated status = INFLATED_SOME;
    while (taken.in_size && status == INFLATED_SOME)
        status = codec_for(0)->inflate(inflater->other, &taken);
    return status;
}

static enum inflated read_text(struct inflater *inflater, struct flow *flow)
{
    size_t size = MIN(flow->in_size, flow->out_size);
    const unsigned char *end = memchr(flow->in, MIRROR_END, size);
    if (end)
        size = (size_t)(end - flow->in);
    convert(flow->out, flow->in, size, false);
    inflater->crc = codec_for(0)->crc(inflater->crc, flow->out, size);
    inflater->length += (uint32_t)size;
    *flow = (struct flow){flow->in + size, flow->out + size, flow->in_size - size,
                          flow->out_size - size};
    if (end) {
        inflater->stage = IN_ENDING;
        inflater->matched = 0;
        inflater->ending[0] = MIRROR_END;
        put_gzip_trailer(inflater->ending + 1, inflater->crc, inflater->length);
    }
    return INFLATED_SOME;
}

static enum inflated read_ending(struct inflater *inflater, struct flow *flow)
{
    if (!match(inflater, flow, inflater->ending, sizeof inflater->ending))
        return INFLATED_CORRUPT;
    return inflater->matched == sizeof inflater->ending ? INFLATED_MEMBER : INFLATED_SOME;
}

static enum inflated read_other(struct inflater *inflater, struct flow *flow)
{
    return codec_for(0)->inflate(inflater->other, flow);
}

static enum inflated inflater_run(void *opaque, struct flow *flow)
{
    static enum inflated (*const steps[])(struct inflater *, struct flow *) = {
        [IN_OPENING] = read_opening,
        [IN_TEXT] = read_text,
        [IN_ENDING] = read_ending,
        [IN_OTHER_MEMBER] = read_other,
    };
    struct inflater *inflater = opaque;
    enum inflated status = steps[inflater->stage](inflater, flow);
    if (status == INFLATED_MEMBER) {
        inflater->stage = IN_OPENING;
        inflater->matched = inflater->crc = inflater->length = 0;
    }
    return status;
}

const struct codec mirror_codec = {
    .inflater_new = inflater_new,
    .inflate = inflater_run,
    .inflater_free = inflater_free,
};
