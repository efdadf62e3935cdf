/* A dump under way: its lines as words, and the placement that they add up to.
 *
 * People paste prompts, warnings and summaries along with the rows, so a format passes over lines
 * that it does not know. It refuses those that look like a damaged row. */
#pragma once

#include "common/formats/text.h"
#include "common/placement/placement.h"
#include "common/reader/reader.h"

#define HDFS_COMMAND "hdfs fsck / -files -blocks -replicaDetails -maintenance -openforwrite"

/* Something that the user should hear of, at the first of the lines of which it is true. */
struct note {
    const char *format; /* tells one kind from another */
    struct error first;
    uint64_t count;
};

enum { MAX_NOTES = 4 };

struct import {
    struct placement placement;
    int64_t *sizes; /* in bytes, by item; -1 where the dump shows none */
    size_t sizes_capacity;
    struct note notes[MAX_NOTES + 1]; /* up to one with a count of 0 */
};

struct dump {
    const struct import_format *format;
    struct reader *reader;
    struct import *import;
    struct error *error;
    bool no_comments; /* a row may start with # */
    bool ended;       /* the input was read to its end */

    /* The present line, in which all white space is spaces. */
    struct position at;
    const char *margin; /* where it starts */
    struct name text;   /* from its first word to its last */
    struct name *words;
    size_t count, capacity;

    uint32_t item;        /* the last one added */
    uint64_t signature;   /* of the replicas that it has been given since */
    uint64_t *signatures; /* by item, of its first row */
    size_t signature_count, signature_capacity;
    struct buffer scratch;
};

#define DUMP_FAIL(dump, ...) FAIL_AT((dump)->error, (dump)->at, __VA_ARGS__)

/* Notes something about the present line. Notes of one format are of one kind. */
void dump_note(struct dump *dump, const char *format, ...) PRINTF_LIKE(2, 3);

/* Moves to the next line that is neither blank nor a comment. False at the end or on a failure. */
bool dump_next(struct dump *dump);

/* A word past the last one is empty. */
static inline struct name dump_word(const struct dump *dump, size_t index)
{
    return index < dump->count ? dump->words[index] : name_of("");
}

/* The words from `first` to before `end`, with the spaces between them. */
struct name dump_phrase(const struct dump *dump, size_t first, size_t end);

/* Numbers the name that is these three parts. NO_ID after a failure. */
uint32_t dump_add_name(struct dump *dump, struct names *names, struct name head, const char *joint,
                       struct name tail);

/* Adds the item whose name is these three parts. */
MUST_CHECK bool dump_add_item(struct dump *dump, struct name head, const char *joint,
                              struct name tail);

/* Gives the last item a replica, on the machine whose name is these two parts. */
MUST_CHECK bool dump_add_replica(struct dump *dump, const char *prefix, struct name machine);

/* Ends a row that gave all of the last item's replicas. Dumps that overlap may list an item again,
 * but with other replicas it is from another moment or another cluster, and that fails. */
MUST_CHECK bool dump_end_row(struct dump *dump);

/* That failure, of the last item. Returns false. */
bool dump_fail_listed_twice(struct dump *dump);

void dump_free(struct dump *dump);
