/* A line as someone else's program wrote it, and the cells that it splits into. */
#pragma once

#include "common/formats/names.h"
#include "common/formats/record.h"

struct row {
    struct name text; /* without its line feed */
    struct position at;
};

/* The lines of a text that are still to come. */
struct rows {
    const char *next, *end;
    struct position at;
};

static inline struct rows rows_of(const struct buffer *text, struct position at)
{
    return (struct rows){text->bytes, text->size ? text->bytes + text->size : text->bytes, at};
}

bool rows_next(struct rows *rows, struct row *row);

/* A separator is a character, or one of these two. They split at runs of spaces and tabs, and LOOSE
 * at commas and semicolons too. */
enum { BLANKS = ' ', LOOSE = '\n' };

/* Takes the next cell off `rest`: with its quotes, without its padding, and perhaps empty. */
bool cut_cell(struct name *rest, char separator, struct name *cell);

/* The same, but a list in brackets is one cell, whatever separators it holds. */
bool cut_table_cell(struct name *rest, char separator, struct name *cell);

/* The bracket that would close the one that the text starts with, or 0. */
char closer_of(struct name text);

/* How many cells hold something. */
size_t count_cells(struct name text, char separator);

/* The cell in a column, counted from 0. Empty if there is none. */
struct name cell_at(struct name text, char separator, size_t column);

/* What stands between the quotes of a cell, if it has them. A quote in it is still doubled. */
struct name cell_inside(struct name cell);

/* Fails if the cell opens a quote and does not end by closing it. */
MUST_CHECK bool check_cell(struct name cell, struct position at, struct error *error);

/* Writes the name that a sound cell holds. */
void write_unquoted(struct buffer *out, struct name cell);

/* What a row holds outside quotes. A space counts only between two names, and a tab only where it
 * is no padding beside a comma or a semicolon. */
enum sign {
    SIGN_NAME = 1,
    SIGN_SPACE = 2,
    SIGN_TAB = 4,
    SIGN_COMMA = 8,
    SIGN_SEMICOLON = 16,
    SIGN_BAR = 32,
    SIGN_PUNCTUATION = SIGN_COMMA | SIGN_SEMICOLON,
};

unsigned signs_of(struct name text);

/* Those that may split the row. Names hold commas and semicolons more often than tabs. */
static inline unsigned telling_signs(unsigned signs)
{
    return signs & SIGN_TAB ? SIGN_TAB : signs & SIGN_PUNCTUATION;
}

/* The separators that need no flag, in the order in which they are tried. The last is zero. */
extern const struct separator {
    char character;
    unsigned sign;
    const char *plural, *argument;
} separators[];

/* The first that is this character, or has one of these signs. */
const struct separator *find_separator(char character, unsigned signs);

/* Whether no cell after the first tab holds more than one word. */
bool is_grid_row(struct name text);

/* With a space for each comma and semicolon outside quotes. */
void write_without_punctuation(struct buffer *out, struct name text);

bool has_digit(struct name text);

/* Whether it is several words with a digit in each, like "7 19" or "m3,m12": hardly one name. */
bool lists_ids(struct name text);

/* Whether two names have digits, and differ in nothing else. */
bool are_akin(struct name a, struct name b);

/* Whether it is a line of dashes, as SQL clients draw them. */
bool is_ruled(struct name row);

/* Whether the row is no data under the header: it again, a ruled line, or a count of rows. */
bool is_furniture(struct name row, struct name header, char separator);

/* `known` may be NULL. */
static inline bool is_known(const struct names *known, struct name name)
{
    return known && name.size && names_find(known, name) != NO_ID;
}

/* Whether every cell that holds something is a known name. */
bool is_made_of(const struct names *known, struct name row, char separator);
