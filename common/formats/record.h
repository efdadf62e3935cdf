/* Splits a line in minspan's own form: tabs between fields, spaces between names, and double quotes
 * around a name that needs them; "" is no name. The reader turns every other form into this one. */
#pragma once

#include "common/base/error.h"
#include "common/formats/name.h"

#define UNCLOSED_QUOTE "a quote is not closed on its line, and a name cannot hold a line break"

enum { MAX_FIELDS = 8 };

struct field {
    const struct name *names;
    size_t count;
};

/* A zeroed record is ready for use. */
struct record {
    struct position at;
    struct name *names; /* they point into the line */
    size_t count, capacity;
    size_t fields; /* 0 for a blank line or a comment */
    size_t bounds[MAX_FIELDS + 1];
    bool tidy; /* nothing is quoted or padded: the line is what writing its names would give */
};

/* A field past the last one is empty. */
static inline struct field record_field(const struct record *record, size_t index)
{
    if (index >= record->fields)
        return (struct field){record->names, 0};
    size_t first = record->bounds[index];
    return (struct field){record->names + first, record->bounds[index + 1] - first};
}

/* Splits the line at `*text`, which lies in a block, and moves `*text` to the next line. The names
 * are appended to those that the record has, and quoted ones are unquoted in place. The caller
 * sets `record->at`. */
MUST_CHECK bool record_split(struct record *record, char **text, struct error *error);

void record_free(struct record *record);
