/* Command lines. Each option is declared once, and the parser and --help both read that table. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A table whose rows start with `const char *name`, and whose last name is NULL. */
struct choices {
    const void *rows;
    size_t row_size;
};

#define CHOICES(table) .choices = {table, sizeof *(table)}

/* The values of an option that may be repeated, in the order given. They last until the exit. */
struct repeats {
    struct repeat {
        const char *text;
        size_t operands_before; /* how many operands stand before it on the command line */
    } * values;
    size_t count, capacity;
};

/* A row that starts a group in --help. The everyday options come first, and need none. */
#define HEADING(title)      \
    {                       \
        "", .help = (title) \
    }

/* One of the six destinations is set, and that gives the option its type. */
struct option_row {
    const char *name;     /* without dashes; NULL in the row that ends a table */
    const char *argument; /* what --help calls the value; NULL for a flag. A FILE is an input */
    const char *help;
    const char *fallback; /* the default, as a user would type it */
    char letter;
    bool yields; /* an older option starts alike, and keeps the abbreviations that they share */
    bool replaceable; /* -o may name this FILE, as it may a filter's input */

    bool *flag;
    const char **text;
    struct repeats *repeats;
    uint64_t *count; /* from min to max; a max of 0 sets no limit */
    double *real;    /* from min to max */
    size_t *choice;  /* the index of a row of `choices` */

    double min, max;
    struct choices choices;
    bool *given; /* optional: set if the user gave the option */
};

/* The one problem that is not the user's. */
#define OPTIONS_NO_MEMORY "out of memory"

/* Applies the defaults and then the command line to the rows of `tables`, which ends with NULL.
 * Leaves only the operands after argv[0], and returns their number. If something is wrong,
 * `problem` says what; the options that are right still take effect. */
size_t options_parse(const struct option_row *const *tables, int argc, char **argv, char *problem,
                     size_t problem_size);

void options_print(const struct option_row *const *tables);
