/* Searches in bytes, for which POSIX.1-2008 has no function. Each returns NULL if it finds nothing.
 */
#pragma once

#include <stddef.h>
#include <string.h>

/* Like memmem. Its worst time is the product of the sizes, so it is for short parts. */
static inline const char *find_bytes(const char *text, size_t size, const char *part,
                                     size_t part_size)
{
    if (!part_size)
        return text;
    for (size_t at = 0; at + part_size <= size; at++) {
        const char *first = memchr(text + at, *part, size - part_size - at + 1);
        if (!first || !memcmp(first, part, part_size))
            return first;
        at = (size_t)(first - text);
    }
    return NULL;
}

/* Like memrchr. */
static inline const char *find_last_byte(const char *text, char byte, size_t size)
{
    while (size--)
        if (text[size] == byte)
            return text + size;
    return NULL;
}
