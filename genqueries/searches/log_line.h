/* Finds the HTTP request in a line of a log, in whatever form the line has it. */
#pragma once

#include "common/formats/text.h"

/* Each part is empty if the line does not give it. */
struct log_line {
    struct name method, status;
    struct name target;    /* a URL, a path, or an index expression that stands alone */
    struct name arguments; /* the query string, where it has a field of its own */
    struct name routing;   /* decoded, where that has a field of its own */
};

/* Undoes the escapes of JSON and of the shell in place, so the parts point into the text. Returns
 * false if it finds no target. */
bool log_line_parse(struct log_line *line, char *text, size_t size);

static inline bool is_url(struct name target)
{
    return name_starts_with(target, "http://") || name_starts_with(target, "https://");
}

/* The number that the first `digits` characters spell in hexadecimal, or -1. */
int hex_number(struct name text, size_t digits);
