#include "common/io/decoder.h"

#include "common/base/bits.h"
#include "common/base/find.h"
#include "common/base/scan.h"
#include "common/io/magic.h"
#include "common/io/source.h"
#include "common/io/utf8.h"

#include <inttypes.h>

enum { HIGH_SURROGATE = 0xd800, LOW_SURROGATE = 0xdc00, SURROGATE_MASK = 0xfc00 };

/* No character, but a line feed read in the wrong byte order. */
enum { SWAPPED_LINE_FEED = 0x0a00 };

/* Stands for damaged UTF-16 until the second step, which knows the line, refuses it. */
#define NOT_UTF_8 '\xff'

#define SAVE_AS_UTF_8 "save the whole file as UTF-8"

static bool is_wide(const struct decoder *decoder)
{
    return decoder->encoding >= UTF_16_LITTLE;
}

/* Without a byte-order mark, UTF-16 shows by a first character below U+0100. */
static enum encoding encoding_of(const char *bytes, size_t size)
{
    if (size < 2)
        return ASCII;
    if (!memcmp(bytes, "\xff\xfe", 2) || (bytes[0] && !bytes[1]))
        return UTF_16_LITTLE;
    if (!memcmp(bytes, "\xfe\xff", 2) || (!bytes[0] && bytes[1]))
        return UTF_16_BIG;
    return ASCII;
}

static uint32_t unit_at(const struct decoder *decoder, size_t index)
{
    const unsigned char *bytes = (const unsigned char *)decoder->held.bytes + index;
    bool big = decoder->encoding == UTF_16_BIG;
    return bytes[big] | (uint32_t)bytes[!big] << 8;
}

/* Moves the whole characters of `held` to `text`, which has room. */
static void narrow(struct decoder *decoder, struct buffer *text, bool last)
{
    struct buffer *held = &decoder->held;
    char *to = text->bytes + text->size;
    size_t used = 0;
    for (; used + 2 <= held->size; used += 2) {
        uint32_t code = unit_at(decoder, used);
        if ((code & SURROGATE_MASK) == HIGH_SURROGATE) {
            if (used + 4 > held->size)
                break;
            uint32_t low = unit_at(decoder, used + 2);
            if ((low & SURROGATE_MASK) == LOW_SURROGATE) {
                code = 0x10000 + ((code - HIGH_SURROGATE) << 10) + (low - LOW_SURROGATE);
                used += 2;
            }
        }
        if (is_surrogate(code) || code == SWAPPED_LINE_FEED)
            *to++ = NOT_UTF_8;
        else
            to = utf8_write(to, code);
    }
    held->size -= used;
    memmove(held->bytes, held->bytes + used, held->size);
    if (last && held->size)
        *to++ = NOT_UTF_8;
    text->size = (size_t)(to - text->bytes);
}

static bool shows_type(const struct buffer *held)
{
    return held->size >= MAGIC_SIZE || (held->size >= 2 && (memchr(held->bytes, '\n', held->size) ||
                                                            memchr(held->bytes, '\r', held->size)));
}

/* Passes the new bytes through `held`, where they stay until their meaning is clear. */
static bool transcode(struct decoder *decoder, struct buffer *text, size_t start)
{
    struct buffer *held = &decoder->held;
    bool last = text->size == start;
    if (!buffer_reserve(held, text->size - start))
        return false;
    buffer_add(held, text->bytes + start, text->size - start);
    text->size = start;
    if (decoder->encoding == ENCODING_UNSEEN) {
        if (!last && !shows_type(held))
            return true;
        decoder->encoding = encoding_of(held->bytes, held->size);
        decoder->type = magic_type(held->bytes, held->size);
    }
    if (!buffer_reserve(text, is_wide(decoder) ? 2 * held->size : held->size))
        return false;
    if (is_wide(decoder)) {
        narrow(decoder, text, last);
    } else {
        buffer_add(text, held->bytes, held->size);
        buffer_free(held);
    }
    return true;
}

bool decode_piece(struct decoder *decoder, struct buffer *text, size_t start)
{
    if ((decoder->encoding == ENCODING_UNSEEN || is_wide(decoder)) &&
        !transcode(decoder, text, start))
        return false;
    if (text->size == start)
        return true;

    char *piece = text->bytes + start;
    bool ends_pair = decoder->after_return && *piece == '\n';
    decoder->after_return = text->bytes[text->size - 1] == '\r';
    if (ends_pair)
        memmove(piece, piece + 1, --text->size - start);
    return true;
}

static bool name_type(const struct decoder *decoder, struct position at, struct error *error)
{
    return FAIL_AT(error, (struct position){at.file}, "this is %s", decoder->type);
}

bool decoder_check_text(const struct decoder *decoder, const char *bytes, size_t size,
                        struct position at, struct error *error)
{
    const char *nul = memchr(bytes, 0, size);
    if (!nul)
        return true;
    if (decoder->type)
        return name_type(decoder, at, error);
    for (; bytes < nul; bytes++)
        at.line += *bytes == '\n' || (*bytes == '\r' && bytes[1] != '\n');
    return FAIL_AT(error, at, "a NUL byte: this is a binary file, or damaged text" IF_FILTERED);
}

/* The characters beyond ASCII that are valid UTF-8, and the bytes that are not. */
struct tally {
    size_t valid, invalid;
};

static struct tally tally_utf8(const char *text, size_t size)
{
    struct tally tally = {0};
    for (size_t i = 0; i < size;) {
        uint64_t high = chunk_bits(load_chunk(text + i));
        i += high ? first_bit(high) : sizeof(chunk);
        for (size_t length; i < size && text[i] & 0x80; i += MAX(length, 1)) {
            uint32_t code;
            length = utf8_read(text + i, size - i, &code);
            ++*(length ? &tally.valid : &tally.invalid);
        }
    }
    return tally;
}

/* Windows-1252 is Latin-1 but for 32 bytes, of which five have no meaning. */
static bool add_windows_1252(struct buffer *out, const char *text, size_t size)
{
    static const uint16_t codes[32] = {
        0x20ac, 0,      0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
        0x2039, 0x0152, 0,      0x017d, 0,      0,      0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
        0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0,      0x017e, 0x0178,
    };
    for (size_t i = 0; i < size; i++) {
        uint32_t code = (unsigned char)text[i];
        if (code - 0x80 < LENGTH(codes))
            code = codes[code - 0x80];
        if (!code)
            return false;
        char bytes[UTF8_MAX];
        buffer_add(out, bytes, (size_t)(utf8_write(bytes, code) - bytes));
    }
    return true;
}

/* Windows-1252 looks like UTF-8 only by accident, so a line that mostly does is damaged. */
static bool check_encoding(struct decoder *decoder, struct tally tally, struct position at,
                           struct error *error)
{
    if (tally.invalid && decoder->type)
        return name_type(decoder, at, error);
    if (is_wide(decoder))
        return !tally.invalid || FAIL_AT(error, at, "damaged text, or a binary file" IF_FILTERED);
    if (decoder->mixed || !(tally.valid + tally.invalid))
        return true;
    if (tally.invalid && (decoder->encoding == UTF_8 || tally.valid > tally.invalid))
        return FAIL_AT(error, at, "a byte that is not UTF-8, in text that is: " SAVE_AS_UTF_8);
    if (!tally.invalid && decoder->encoding == WINDOWS_1252)
        return FAIL_AT(error, at, "this line is UTF-8, but line %" PRIu64 " is not: " SAVE_AS_UTF_8,
                       decoder->legacy_line);
    decoder->encoding = tally.invalid ? WINDOWS_1252 : UTF_8;
    return true;
}

/* Adds a line, without its end, to `spare`. Files that were joined keep their byte-order marks, so
 * one may start any line. */
static bool decode_line(struct decoder *decoder, const char *line, size_t size, struct position at,
                        struct error *error)
{
    struct tally tally = tally_utf8(line, size);
    if (!check_encoding(decoder, tally, at, error))
        return false;
    if (tally.invalid) {
        decoder->legacy_line = decoder->legacy_line ? decoder->legacy_line : at.line;
        return add_windows_1252(&decoder->spare, line, size) ||
               FAIL_AT(error, at,
                       "neither UTF-8 nor Windows-1252: binary, or another code page" IF_FILTERED);
    }
    size_t mark = strlen(BYTE_ORDER_MARK);
    for (; size >= mark && !memcmp(line, BYTE_ORDER_MARK, mark); size -= mark)
        line += mark;
    buffer_add(&decoder->spare, line, size);
    return true;
}

static bool is_clean(const struct decoder *decoder, const char *text, size_t size)
{
    return decoder->encoding == UTF_8 && !memchr(text, '\r', size) &&
           !(memchr(text, *BYTE_ORDER_MARK, size) &&
             find_bytes(text, size, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK))) &&
           !tally_utf8(text, size).invalid;
}

static const char *line_end(const char *text)
{
    for (;; text += sizeof(chunk)) {
        chunk c = load_chunk(text);
        uint64_t ends = chunk_bits((c == '\n') | (c == '\r'));
        if (ends)
            return text + first_bit(ends);
    }
}

bool decode_lines(struct decoder *decoder, struct buffer *text, size_t start, struct position at,
                  struct error *error)
{
    const char *line = text->bytes + start, *end = text->bytes + text->size;
    if (!decoder_check_text(decoder, line, text->size - start, at, error))
        return false;
    if (is_clean(decoder, line, text->size - start))
        return true;

    struct buffer *spare = &decoder->spare;
    for (spare->size = 0; line < end; at.line++) {
        const char *stop = line_end(line);
        if (!decode_line(decoder, line, (size_t)(stop - line), at, error))
            return false;
        buffer_add_char(spare, '\n');
        line = stop + 1 + (stop + 1 < end && stop[0] == '\r' && stop[1] == '\n');
    }
    text->size = start;
    buffer_add(text, spare->bytes, spare->size);
    return (!spare->failed && !text->failed) || OUT_OF_MEMORY(error);
}

void decoder_free(struct decoder *decoder)
{
    buffer_free(&decoder->held);
    buffer_free(&decoder->spare);
}
