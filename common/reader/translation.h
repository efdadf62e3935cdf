/* Turns the lines of a file into minspan's own form, by its layout. One parser then serves every
 * form, and threads can take a block each. */
#pragma once

#include "common/reader/hmetis.h"
#include "common/reader/layout.h"
#include "common/reader/long_form.h"

/* Notes that are given once a file. */
enum remark { OF_MIX = 1, OF_LIST = 2, OF_NO_LIST = 4, OF_NULL = 8, OF_SHORT_ROW = 16 };

/* Set the first three fields, and zero the rest. */
struct translation {
    struct layout layout; /* if it has no separator, the first row to show one sets it */
    const struct reading *reading;
    struct error *error;

    struct position at; /* of the present row */
    bool failed;
    uint64_t rows;
    unsigned remarks;
    bool spaced_items; /* an item had spaces, so they cannot end one */
    struct hmetis hmetis;
    struct long_form long_form; /* FORM_PAIRS gives its lines from here, after the end */
    struct buffer header;
    struct buffer key, values; /* of the present row, in minspan's own form */
    struct buffer scratch, text;
};

/* Line for line. After a failure the block holds the lines before the bad one. */
MUST_CHECK bool translate(struct translation *translation, struct block *block);

void translation_free(struct translation *translation);

/* The rest is for translation.c and cells.c. The first failure stands, and ends the row's use. */

#define REFUSE(translation, ...) \
    ((translation)->failed =     \
         (translation)->failed || !FAIL_AT((translation)->error, (translation)->at, __VA_ARGS__))

static inline bool is_first(struct translation *translation, enum remark remark)
{
    bool first = !(translation->remarks & remark);
    translation->remarks |= remark;
    return first;
}

static inline struct name name_in_buffer(const struct buffer *buffer)
{
    return (struct name){buffer->bytes, buffer->size};
}

/* These add to `key` or `values` those cells that hold a name. */
void add_cell(struct translation *translation, struct buffer *names, struct name cell);
void add_cells(struct translation *translation, struct name text, char separator);
void add_columns(struct translation *translation, const struct columns *columns, struct name row);
