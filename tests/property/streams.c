/* Gzip and encodings, against zlib's own writer and the C library's iconv. */
#include "common/base/random.h"
#include "common/io/mirror.h"
#include "common/io/sink.h"
#include "common/io/utf8.h"
#include "tests/support/check.h"
#include "tests/support/feed.h"

#include <iconv.h>
#include <stdio.h>
#include <zlib.h>

enum { ROOM = 1 << 14, GZIP_WINDOW = 16 + MAX_WBITS, MEMORY_LEVEL = 8 };

static struct buffer text, saved, result;

static bool reads(const char *const *paths)
{
    result.size = 0;
    return read_text(paths, (struct reading){KIND_PLAN}, &result);
}

static bool gives_text(const char *const *paths)
{
    return reads(paths) && name_equals(text_of(&result), text_of(&text));
}

/* No line is empty, since CR and then LF would be one line end. */
static void draw_text(struct random *random, size_t lines, size_t alphabet)
{
    static const char *const letters[] = {"a", "7", " ", "\t", "é", "€", "ÿ", "Ж", "語", "😀"};
    text.size = saved.size = 0;
    while (lines--) {
        buffer_add_char(&text, 'x');
        for (size_t n = random_below(random, 20); n--;)
            buffer_add_string(&text, letters[random_below(random, alphabet)]);
        buffer_add_char(&text, '\n');
    }
}

/* With every optional field in the header, if `named`. */
static void add_member(struct name part, int level, bool named)
{
    unsigned char name[] = "name";
    gz_header header = {.extra = name, .extra_len = 4, .name = name, .comment = name, .hcrc = 1};
    z_stream stream = {.next_in = (Bytef *)part.text, .avail_in = (uInt)part.size};
    CHECK(deflateInit2(&stream, level, Z_DEFLATED, GZIP_WINDOW, MEMORY_LEVEL, 0) == Z_OK);
    CHECK((!named || deflateSetHeader(&stream, &header) == Z_OK) && buffer_reserve(&saved, ROOM));
    stream.next_out = (Bytef *)saved.bytes + saved.size;
    stream.avail_out = ROOM;
    CHECK(deflate(&stream, Z_FINISH) == Z_STREAM_END && deflateEnd(&stream) == Z_OK);
    saved.size += stream.total_out;
}

static void members_join(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    draw_text(&random, 20, 10);
    for (size_t done = 0, size; done < text.size; done += size) {
        size = random_below(&random, text.size - done + 1);
        add_member((struct name){text.bytes + done, size}, (int)random_below(&random, 10),
                   random_below(&random, 2));
    }
    CHECK(gives_text(feed_file(saved.bytes, saved.size)));
    CHECK(gives_text(feed_pieces(saved.bytes, saved.size, seed)));
}

static void any_cut_fails(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    draw_text(&random, 6, 10);
    add_member(text_of(&text), (int)seed - 1, seed % 2);
    size_t first = saved.size;
    add_member(text_of(&text), 1, false);
    for (size_t size = 1; size < saved.size; size++)
        CHECK(reads(feed_file(saved.bytes, size)) == (size == first));
}

static bool zlib_accepts(void)
{
    unsigned char room[ROOM];
    z_stream stream = {.next_in = (Bytef *)saved.bytes,
                       .avail_in = (uInt)saved.size,
                       .next_out = room,
                       .avail_out = ROOM};
    CHECK(inflateInit2(&stream, GZIP_WINDOW) == Z_OK);
    bool ok = inflate(&stream, Z_FINISH) == Z_STREAM_END && !stream.avail_in;
    inflateEnd(&stream);
    return ok;
}

/* A few bits, such as those of the time, mean nothing. Without the first two bytes it is no
 * gzip. */
static void any_flip_is_judged_as_by_zlib(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    draw_text(&random, 10, 10);
    add_member(text_of(&text), (int)seed - 1, seed % 2);
    for (size_t i = 16; i < 8 * saved.size; i++) {
        saved.bytes[i / 8] = (char)(saved.bytes[i / 8] ^ 1 << i % 8);
        const char *const *paths = feed_file(saved.bytes, saved.size);
        CHECK(zlib_accepts() ? gives_text(paths) : !reads(paths));
        saved.bytes[i / 8] = (char)(saved.bytes[i / 8] ^ 1 << i % 8);
    }
}

static void sink_output_reads_back(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    draw_text(&random, seed > 12 ? 10 : 20000, 10);
    const char *const *paths = feed_file(NULL, 0);
    struct error error;
    struct target target;
    int level = LEVEL_MIRRORED + (int)(seed % 12);
    CHECK(target_open(&target, *paths, &error));
    struct sink *sink = sink_open(&target, level, &error);
    CHECK(sink && sink_write(sink, text.bytes, text.size, &error) && sink_flush(sink, &error));
    CHECK(level == LEVEL_PLAIN || !reads(paths));
    CHECK(sink_finish(sink, &error) && target_commit(&target, &error) && gives_text(paths));
    sink_free(sink);

    gzFile file = gzopen(*paths, "r");
    CHECK(gzread(file, result.bytes, (unsigned)text.size + 1) == (int)text.size);
    CHECK(gzclose(file) == Z_OK && name_equals(text_of(&result), text_of(&text)));
}

/* Adds the text to `saved` as a mirrored member, written in random pieces with random flushes. */
static bool add_mirrored(struct random *random)
{
    const char *path = *feed_file(NULL, 0);
    struct error error;
    struct target target;
    CHECK(target_open(&target, path, &error));
    struct sink *sink = sink_open(&target, LEVEL_MIRRORED, &error);
    bool ok = sink;
    for (size_t done = 0, size; ok && done < text.size; done += size) {
        size = random_below(random, text.size - done + 1);
        ok = sink_write(sink, text.bytes + done, size, &error) &&
             (random_below(random, 2) || sink_flush(sink, &error));
    }
    ok = ok && sink_finish(sink, &error);
    sink_free(sink);
    CHECK(target_commit(&target, &error) && buffer_reserve(&saved, MIRROR_OPENING_SIZE + ROOM));
    FILE *file = fopen(path, "r");
    saved.size += fread(saved.bytes + saved.size, 1, MIRROR_OPENING_SIZE + ROOM, file);
    return !fclose(file) && ok;
}

static void mirrored_members_join(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    draw_text(&random, random_below(&random, 20), 10);
    CHECK(add_mirrored(&random));
    size_t first = saved.size;
    CHECK(add_mirrored(&random) && saved.size == 2 * first);
    CHECK(!memcmp(saved.bytes, saved.bytes + first, first));
    add_member(name_of(""), 1, seed % 2);
    CHECK(buffer_reserve(&text, text.size));
    buffer_add(&text, text.bytes, text.size);
    CHECK(gives_text(feed_file(saved.bytes, saved.size)));
    CHECK(gives_text(feed_pieces(saved.bytes, saved.size, seed)));
}

static void every_byte_is_mirrored(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    text.size = saved.size = 0;
    for (int byte = 1; byte <= UCHAR_MAX; byte++)
        buffer_add_char(&text, (char)byte);
    CHECK(add_mirrored(&random) && zlib_accepts()); /* which checks the text's checksum */
    buffer_add_char(&text, 0);
    CHECK(!add_mirrored(&random));
}

/* The middle of the opening is all alike, so only its ends are tried. */
static void damage_to_mirrored_gzip_is_found(uint64_t seed)
{
    enum { ENDS = 80 };
    struct random random = random_start(seed, 0);
    draw_text(&random, 3, 10);
    CHECK(add_mirrored(&random));
    for (size_t i = 2; i < saved.size; i = i == ENDS ? MIRROR_OPENING_SIZE - ENDS : i + 1) {
        CHECK(!reads(feed_file(saved.bytes, i)));
        char kept = saved.bytes[i];
        saved.bytes[i] = (char)(kept ^ 1 << random_below(&random, 8));
        const char *const *paths = feed_file(saved.bytes, saved.size);
        CHECK(zlib_accepts() ? gives_text(paths) : !reads(paths));
        saved.bytes[i] = kept;
    }
}

static bool save_as(const char *encoding, struct name lines)
{
    iconv_t converter = iconv_open(encoding, "UTF-8");
    if ((intptr_t)converter == -1)
        return false;
    char *from = (char *)lines.text;
    size_t room = ROOM;
    CHECK(buffer_reserve(&saved, room));
    char *to = saved.bytes;
    bool ok = !iconv(converter, &from, &lines.size, &to, &room);
    saved.size = ROOM - room;
    return !iconv_close(converter) && ok;
}

static void encodings_agree(uint64_t seed)
{
    static const char *const encodings[] = {"WINDOWS-1252", "UTF-8", "UTF-16LE", "UTF-16BE"};
    static const char *const ends[] = {"\n", "\r\n", "\r", ""};
    struct random random = random_start(seed, 0);
    draw_text(&random, 1 + random_below(&random, 12), seed % 4 ? 10 : 5);
    result.size = 0;
    if (seed % 4 && random_below(&random, 2))
        buffer_add_string(&result, BYTE_ORDER_MARK);
    for (size_t i = 0; i < text.size; i++) {
        if (text.bytes[i] == '\n')
            buffer_add_string(&result, ends[random_below(&random, i + 1 < text.size ? 3 : 4)]);
        else
            buffer_add_char(&result, text.bytes[i]);
    }
    CHECK(save_as(encodings[seed % 4], text_of(&result)));
    CHECK(gives_text(feed_file(saved.bytes, saved.size)));
    CHECK(gives_text(feed_pieces(saved.bytes, saved.size, seed)));
}

static void code_page_is_right(uint64_t seed)
{
    const char bytes[] = {'x', (char)(0x7f + seed), '\n'};
    if (reads(feed_file(bytes, sizeof bytes)))
        CHECK(save_as("WINDOWS-1252", text_of(&result)) &&
              name_equals(text_of(&saved), (struct name){bytes, sizeof bytes}));
    else
        CHECK(strchr("\x81\x8d\x8f\x90\x9d", bytes[1]));
}

int main(void)
{
    check("gzip members are one stream, however they are split and sent", members_join, 200);
    check("a gzip stream cut at any byte is refused", any_cut_fails, 10);
    check("a flipped bit is refused wherever zlib refuses it", any_flip_is_judged_as_by_zlib, 4);
    check("each level of output reads back, but only once it is finished", sink_output_reads_back,
          24);
    check("mirrored gzip has the same bytes however it is flushed, and reads back in any pieces",
          mirrored_members_join, 20);
    check("zlib reads every mirrored byte, and a NUL is refused", every_byte_is_mirrored, 1);
    check("mirrored gzip that is cut or damaged is refused", damage_to_mirrored_gzip_is_found, 2);
    if (save_as("WINDOWS-1252", name_of("x"))) {
        check("every encoding and line end gives the same text", encodings_agree, 800);
        check("each byte of Windows-1252 is the character that iconv says", code_page_is_right,
              128);
    } else {
        check_skip("every encoding gives the same text", "iconv has no code pages here");
    }
    buffer_free(&text);
    buffer_free(&saved);
    buffer_free(&result);
    return check_finish();
}
