/* Turns text as it was saved into UTF-8 with line feeds.
 *
 * UTF-16 is told by the first two bytes. Otherwise the first line that is not ASCII chooses between
 * UTF-8 and Windows-1252, and a later line that contradicts it is an error. So the result does not
 * depend on the pieces in which the text arrives. */
#pragma once

#include "common/base/buffer.h"
#include "common/base/error.h"

enum encoding { ENCODING_UNSEEN, ASCII, UTF_8, WINDOWS_1252, UTF_16_LITTLE, UTF_16_BIG };

/* A zeroed decoder is ready for use. */
struct decoder {
    bool mixed;           /* the caller lets each line choose for itself */
    uint64_t legacy_line; /* the first that was read as Windows-1252, or 0 */

    enum encoding encoding;
    const char *type; /* see magic_type */
    bool after_return;
    struct buffer held; /* bytes that wait for the rest of their character */
    struct buffer spare;
};

/* The first step, for bytes as they come: afterwards CR and LF stand for themselves, and a CRLF
 * does not straddle two pieces. The new bytes are those of `text` from `start`; none means the
 * end. */
MUST_CHECK bool decode_piece(struct decoder *decoder, struct buffer *text, size_t start);

/* The second step, for the whole lines of `text` from `start`, of which the first is `at`. Lines of
 * printable ASCII need none. */
MUST_CHECK bool decode_lines(struct decoder *decoder, struct buffer *text, size_t start,
                             struct position at, struct error *error);

/* Fails for a NUL, which no text holds. */
MUST_CHECK bool decoder_check_text(const struct decoder *decoder, const char *bytes, size_t size,
                                   struct position at, struct error *error);

void decoder_free(struct decoder *decoder);
