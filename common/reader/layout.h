/* How one file is laid out: a small value, told from its first rows by a pure function. The rules
 * are the table in minspan-formats(5). */
#pragma once

#include "common/formats/text.h"
#include "common/formats/words.h"
#include "common/reader/reader.h"
#include "common/reader/row.h"

#include <inttypes.h>

/* A file that starts with counts is followed for as long as it fits them, up to MAX_HEAD bytes. */
enum { MAX_COLUMNS = 64, MAX_HEAD = 64 << 20 };

/* The end of a name in --columns that says that its cells hold lists. */
#define LIST_MARK "..."

/* What each kind of file holds. Its subject is the column that holds known names. */
extern const struct contents {
    const char *name, *keys, *values;
    enum role subject, partner;
    const char *remedy; /* for a table whose roles cannot be told */
} contents[];

/* A row has a key and values: an item and its machines, or a query and its items. */
struct columns {
    struct pick {
        uint8_t column;
        bool key;
        bool joins_next;    /* the two cells make one name */
        bool lists, spaced; /* a cell is a list; spaces alone may split it */
    } picks[MAX_COLUMNS];
    size_t count;
    size_t width;  /* of a row; 0 if it is of no account */
    bool open_end; /* cells beyond the width continue the last column */
};

/* What more of the file could do to a layout, or to a refusal. */
enum outlook {
    OPEN,    /* change it */
    AWAITED, /* the same, and the text so far is no query that someone wants answered */
    SETTLED, /* nothing */
};

struct layout {
    enum outlook outlook;
    enum form form;
    uint64_t skipped;        /* the lines up to this one are no data */
    bool headed;             /* the last of them is a header */
    char separator;          /* 0 if no row has shown one */
    uint64_t separator_line; /* which showed it; 0 if it was given */
    bool grid;               /* no cell after a tab holds two words, as in a spreadsheet */
    struct columns columns;  /* none if every cell is read */
};

/* Tells the layout from the first lines of a file, or refuses them; `whole` says that there are no
 * more. The result depends on the arguments alone, and once it is SETTLED, on no later line. Its
 * only effect is to give notes. */
MUST_CHECK bool tell_layout(struct layout *layout, struct rows text, bool whole,
                            const struct reading *reading, struct error *error);

struct flags {
    char text[64 + MAX_COLUMNS * sizeof(",64" LIST_MARK)];
};

/* The flags that declare a layout. The column `list`, if it is read, gets LIST_MARK. */
struct flags flags_of(const struct layout *layout, size_t list);

/* Whether the line is a row: not skipped, no comment, and more than separators. */
bool layout_is_row(const struct layout *layout, struct row row);

static inline void take_separator(struct layout *layout, char separator, struct position at)
{
    layout->separator = separator;
    layout->separator_line = at.line;
}

/* The separator that the user or the file itself gave, or 0. */
static inline char given_separator(const struct layout *layout)
{
    return (char)(layout->separator_line ? 0 : layout->separator);
}

void note_at(const struct reading *reading, struct position at, const char *format, ...)
    PRINTF_LIKE(3, 4);
