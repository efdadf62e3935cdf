#include "common/formats/name.h"

#include "common/base/random.h"
#include "common/formats/words.h"
#include "common/io/utf8.h"

#include <fnmatch.h>
#include <stdlib.h>

int name_compare(struct name a, struct name b)
{
    if (a.size != b.size)
        return a.size < b.size ? -1 : 1;
    return memcmp(a.text, b.text, a.size);
}

static int compare_names(const void *a, const void *b)
{
    return name_compare(*(const struct name *)a, *(const struct name *)b);
}

void sort_names(struct name *names, size_t count)
{
    qsort(names, count, sizeof *names, compare_names);
}

uint64_t name_hash(struct name name)
{
    uint64_t hash = name.size * GOLDEN;
    for (size_t start = 0; start < name.size; start += 8) {
        uint64_t word = 0;
        for (size_t i = MIN(name.size, start + 8); i-- > start;)
            word = word << 8 | (unsigned char)name.text[i];
        hash = mix(hash ^ word);
    }
    return hash;
}

bool name_to_number(struct name name, uint64_t *number)
{
    *number = 0;
    for (size_t i = 0; i < name.size; i++) {
        unsigned digit = (unsigned)(name.text[i] - '0');
        if (digit > 9 || __builtin_mul_overflow(*number, 10, number) ||
            __builtin_add_overflow(*number, digit, number))
            return false;
    }
    return name.size > 0;
}

bool name_matches(struct name name, const char *pattern)
{
    char text[400] = "";
    memcpy(text, name.text, MIN(name.size, sizeof text - 1));
    return !fnmatch(pattern, text, 0);
}

bool name_needs_quotes(struct name name)
{
    static const bool special[256] = {[' '] = 1, ['\t'] = 1, [','] = 1, [';'] = 1, ['"'] = 1};
    bool found = !name.size || name.text[0] == '#';
    for (size_t i = 0; i < name.size; i++)
        found |= special[(unsigned char)name.text[i]];
    return found;
}

static void write_quoted(struct buffer *out, struct name name)
{
    buffer_add_char(out, '"');
    for (size_t i = 0; i < name.size; i++) {
        if (name.text[i] == '"')
            buffer_add_char(out, '"');
        buffer_add_char(out, name.text[i]);
    }
    buffer_add_char(out, '"');
}

void write_name(struct buffer *out, struct name name)
{
    (name_needs_quotes(name) || is_reserved(name) ? write_quoted : buffer_add_name)(out, name);
}

void write_name_plainly(struct buffer *out, struct name name)
{
    (name_needs_quotes(name) ? write_quoted : buffer_add_name)(out, name);
}

/* A byte that is not UTF-8, as in the name of a file, is taken for Latin-1. */
void write_json_name(struct buffer *out, struct name name)
{
    buffer_add_char(out, '"');
    for (size_t i = 0, size; i < name.size; i += MAX(size, 1)) {
        uint32_t code;
        size = utf8_read(name.text + i, name.size - i, &code);
        if (code == '"' || code == '\\')
            buffer_add_char(out, '\\');
        if (!size || is_control(code))
            buffer_printf(out, "\\u%04x", code);
        else
            buffer_add(out, name.text + i, size);
    }
    buffer_add_char(out, '"');
}
