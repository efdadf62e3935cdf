/* How one file is laid out, and its translation into minspan's own form.
 *
 * The survey of the first rows makes each choice that it can. The rest follow from the first row
 * that can tell, and a later row that contradicts one is an error. */
#pragma once

#include "common/reader/hmetis.h"
#include "common/reader/long_form.h"
#include "common/reader/roles.h"

#include <inttypes.h>

enum { MAX_HEAD = 64 << 20 };

struct layout {
    struct reading reading;

    bool surveyed;
    bool grid;               /* a placement as a spreadsheet saves it: a name to each cell */
    enum form form;          /* of queries */
    uint64_t skipped;        /* the lines up to this one are no data */
    uint64_t last_surveyed;  /* line */
    char separator;          /* 0 while every row has held one name */
    uint64_t separator_line; /* which told it; 0 if it was given */
    struct buffer header;    /* its text; empty if there is none */
    struct columns columns;

    uint64_t rows;
    bool opened;   /* a row has come that is no `%` comment */
    bool doubting; /* the rows are taken for queries, but so far would fit hMETIS too */
    bool noted_mix, noted_list, noted_null, spaced_items;
    struct hmetis hmetis;
    struct long_form long_form; /* for FORM_PAIRS, which gives its lines from here, after the end */
    struct buffer key, values, scratch, text;
};

struct layout layout_start(struct reading reading);

enum lookahead { HEAD_ENOUGH, HEAD_SHORT, HEAD_IN_DOUBT };

/* Whether more of the file would help the survey. */
enum lookahead layout_lookahead(const struct layout *layout, const struct block *head);

/* Call it on each block until `surveyed` is set. `whole` says that the file ends with the block. */
MUST_CHECK bool layout_survey(struct layout *layout, const struct block *head, bool whole,
                              struct error *error);

/* Line for line. After a failure the block holds the lines before the bad one. */
MUST_CHECK bool layout_rewrite(struct layout *layout, struct block *block, struct error *error);

/* What only the end of the file can show. */
MUST_CHECK bool layout_finish(struct layout *layout, struct error *error);

void layout_free(struct layout *layout);

/* The rest is for the files that implement these. */

void layout_note(const struct layout *layout, struct position at, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Whether the line is a row: not skipped, no comment, and more than separators. */
bool layout_is_row(const struct layout *layout, struct row row);

/* The separator that the user or the file itself gave, or 0. */
static inline char given_separator(const struct layout *layout)
{
    return (char)(layout->separator_line ? 0 : layout->separator);
}

/* The items of a row of SPMF with utilities, `3 5:30:10 20`. Empty for any other row. */
struct name spmf_utility_items(struct name row);

/* The next two are for the first row after any `%` comments. */

/* Whether the row could be the counts of an hMETIS file, for all that the user has said. */
bool could_open_hmetis(const struct layout *layout, struct row row, struct hmetis *hmetis);

/* The form that the row or the file's name announces, or FORM_UNSAID. */
enum form form_opened_by(const struct layout *layout, struct row row);
