/* Gzip, encodings and line ends. The pieces in which bytes arrive change nothing, what comes out is
 * clean, and the codecs agree. */
#include "common/io/codec.h"
#include "common/io/utf8.h"
#include "tests/fuzz/fuzz.h"

#include <zlib.h>

/* Only zlib refuses a Huffman table with unused codes. ISA-L goes by the checksum of the text. */
#define BAD_CODE_TABLE SIZE_MAX

static void check_clean(struct name text)
{
    assert(!text.size || text.text[text.size - 1] == '\n');
    for (size_t i = 0, size; i < text.size; i += size) {
        uint32_t code;
        size = utf8_read(text.text + i, text.size - i, &code);
        assert(size && code && code != '\r');
    }
}

static void check_pieces(struct name bytes, enum kind kind)
{
    struct reading reading = {kind};
    struct buffer whole = {0}, joined = {0};
    bool ok = read_text(feed_file(bytes.text, bytes.size), reading, &whole);
    bool ok_in_pieces =
        read_text(feed_pieces(bytes.text, bytes.size, name_hash(bytes)), reading, &joined);
    check_clean(text_of(&whole));
    assert(ok == ok_in_pieces && (!ok || name_equals(text_of(&whole), text_of(&joined))));
    buffer_free(&whole);
    buffer_free(&joined);
}

/* The size of the first member, or 0 if it is cut or corrupt. */
static size_t member_size(const struct codec *codec, struct name bytes)
{
    static unsigned char text[1 << 16];
    void *inflater = codec->inflater_new();
    struct flow flow = {.in = (unsigned char *)bytes.text, .in_size = bytes.size};
    enum inflated status;
    do {
        flow.out = text;
        flow.out_size = sizeof text;
        status = codec->inflate(inflater, &flow);
    } while (status == INFLATED_SOME && (flow.in_size || !flow.out_size));
    const char *reason = codec == &zlib_codec ? ((z_stream *)inflater)->msg : NULL;
    codec->inflater_free(inflater);
    if (reason && strstr(reason, " set"))
        return BAD_CODE_TABLE;
    return status == INFLATED_MEMBER ? bytes.size - flow.in_size : 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    struct name file = {(const char *)bytes, size};
    check_pieces(file, size % 2 ? KIND_TEXT : KIND_PLAN);
    size_t expected = member_size(&zlib_codec, file);
    assert(member_size(codec_for(0), file) == expected || expected == BAD_CODE_TABLE);
    return 0;
}
