/* A file as blocks of whole lines, in UTF-8 with line feeds and without NULs. */
#pragma once

#include "common/io/decoder.h"
#include "common/io/source.h"

/* Lines of text, each ending in a line feed. Blocks are independent: threads can take one each. */
struct block {
    struct buffer text;
    struct position at; /* of the first line */
    bool dry;           /* no more input was at hand, so its writer may be waiting for an answer */
    bool tabs, punctuation; /* whether the lines, as read, hold a tab; a comma or a semicolon */
    bool empty_queries;     /* a line without a name is a query too */
};

struct lines;

/* "-" is standard input. The path must outlive the blocks. */
struct lines *lines_open(const char *path, struct error *error);
void lines_close(struct lines *lines);

struct decoder *lines_decoder(struct lines *lines);

/* Appends to the block, which may be empty. It waits for at most one line, and only if told to. */
MUST_CHECK enum read lines_read(struct lines *lines, struct block *block, bool wait,
                                struct error *error);
