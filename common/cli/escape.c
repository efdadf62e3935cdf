#include "common/cli/escape.h"

#include "common/io/utf8.h"

#include <string.h>

size_t escape_controls(char *to, const char *text, size_t size, bool records)
{
    static const char digits[] = "0123456789abcdef";
    size_t used = 0;
    for (size_t i = 0, length; i < size; i += length ? length : 1) {
        uint32_t code;
        length = utf8_read(text + i, size - i, &code);
        if (length && (!is_control(code) || (records && (code == '\t' || code == '\n')))) {
            memcpy(to + used, text + i, length);
            used += length;
        } else {
            const char escape[ESCAPE_GROWTH] = {'\\', 'x', digits[code >> 4], digits[code & 0xf]};
            memcpy(to + used, escape, sizeof escape);
            used += sizeof escape;
        }
    }
    return used;
}
