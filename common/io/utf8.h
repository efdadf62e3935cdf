/* Characters in UTF-8. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define BYTE_ORDER_MARK "\xef\xbb\xbf"

enum { UTF8_MAX = 4 };

static inline bool is_surrogate(uint32_t code)
{
    return code >= 0xd800 && code <= 0xdfff;
}

/* C0, DEL and C1: what a terminal may take for a command. */
static inline bool is_control(uint32_t code)
{
    return code < 0x20 || (code >= 0x7f && code < 0xa0);
}

/* Reads the first character of a text that is not empty. Returns its size, or 0 if it is not valid,
 * and then `*code` is the first byte. */
static inline size_t utf8_read(const char *text, size_t size, uint32_t *code)
{
    static const uint32_t least[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    uint32_t lead = *code = (unsigned char)*text;
    if (lead < 0x80)
        return 1;
    size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    if (lead < 0xc0 || lead >= 0xf8 || length > size)
        return 0;

    uint32_t value = lead & 0x7fU >> length;
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xc0) != 0x80)
            return 0;
        value = value << 6 | (text[i] & 0x3f);
    }
    if (value < least[length] || value > 0x10ffff || is_surrogate(value))
        return 0;
    *code = value;
    return length;
}

/* Returns the end of what it wrote. */
static inline char *utf8_write(char *to, uint32_t code)
{
    static const uint32_t leads[] = {0, 0xc0, 0xe0, 0xf0};
    int tail = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *to++ = (char)(leads[tail] | code >> 6 * tail);
    while (tail--)
        *to++ = (char)(0x80 | (code >> 6 * tail & 0x3f));
    return to;
}
