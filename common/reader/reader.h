/* The one way in for every tool: reads files one after the other, and gives their lines in
 * minspan's own form (see record.h) whatever form they were saved in. */
#pragma once

#include "common/formats/names.h"
#include "common/formats/records.h"
#include "common/io/lines.h"

/* What the caller expects. KIND_TEXT is any other text, whose lines are left as they are. */
enum kind {
    KIND_QUERIES,
    KIND_PLACEMENT,
    KIND_SHARDS,
    KIND_ZONES,
    KIND_CAPACITIES,
    KIND_SIZES,
    KIND_CLUSTERS,
    KIND_ROUTES,
    KIND_PLAN,
    KIND_TEXT
};

/* Whether it may come as a table. Those after queries are read as a key, a tab and values. */
static inline bool is_table(enum kind kind)
{
    return kind <= KIND_SIZES;
}

enum form { FORM_UNSAID, FORM_SETS, FORM_PAIRS, FORM_SPMF, FORM_HMETIS, FORM_LINES };

/* What is known of a file. Whatever is left zero, the reader tells by itself. */
struct reading {
    enum kind kind;
    enum form form;
    char separator;
    bool header_given;
    uint64_t header;           /* lines to skip */
    const char *columns;       /* as --columns takes them */
    const struct names *known; /* names that it should hold: for queries, a placement's items */
    bool empty_queries;        /* in FORM_LINES, a line without a name is a query too */
    bool prompt;               /* at a pause in the input, its writer may be waiting for answers */
    void (*note)(const char *text); /* hears what was skipped or assumed; may be NULL */
};

struct reader;

/* `paths` ends with NULL, "-" is standard input, and both must outlive whatever is read. Each file
 * is opened when its turn comes. */
struct reader *reader_open(const char *const *paths, struct reading reading, struct error *error);
void reader_close(struct reader *reader);

/* Use one of the next three on a reader. */

/* Replaces the text of the caller's block. It is empty if it only says that the input ran dry. */
MUST_CHECK enum read reader_block(struct reader *reader, struct block *block, struct error *error);

struct line {
    char *text; /* a line feed follows it, so record_split can take it */
    size_t size;
    struct position at;
};

/* Every line, comments too. It is valid until the next call. */
MUST_CHECK enum read reader_line(struct reader *reader, struct line *line, struct error *error);

/* The next line that holds a name. The names are valid until the next call. */
MUST_CHECK enum read reader_record(struct reader *reader, struct record *record,
                                   struct error *error);

/* reader_record, for those that know no reader. */
struct records reader_records(struct reader *reader);
