/* Numbers names from 0, in the order in which they are first added. A zeroed table is empty.
 * Threads may share a table that nobody adds to. */
#pragma once

#include "common/base/lists.h"
#include "common/formats/name.h"

struct names {
    size_t count;
    struct buffer text; /* all the names, each followed by a NUL */
    size_t *starts, starts_capacity;
    struct name_bucket *buckets;
    unsigned bits;      /* of a bucket's index */
    uint64_t secret[2]; /* new for each table, so that nobody can prepare names that collide */
};

/* Valid until the next name is added. Here the text is terminated. */
static inline struct name name_at(const struct names *names, size_t id)
{
    size_t start = names->starts[id];
    return (struct name){names->text.bytes + start, names->starts[id + 1] - start - 1};
}

/* The id of the name, new or old. NO_ID if memory or ids ran out. */
MUST_CHECK uint32_t names_add(struct names *names, struct name name);

/* NO_ID if the name is not there. */
uint32_t names_find(const struct names *names, struct name name);

/* names_find for many names, with their cache misses overlapped. They must lie in a buffer, whose
 * slack lets each be read as a word. */
void names_find_all(const struct names *names, const struct name *wanted, size_t count,
                    uint32_t *ids);

/* The same for names_add. False if memory or ids ran out. */
MUST_CHECK bool names_add_all(struct names *names, const struct name *wanted, size_t count,
                              uint32_t *ids);

/* Forgets the names and keeps the memory. */
void names_clear(struct names *names);
void names_free(struct names *names);

/* A field of a record: the names of `ids`, with spaces between. */
void write_names(struct buffer *out, const struct names *names, struct list ids);
