/* Tells what splits the names of a file: a tab, a comma or a semicolon, whichever a row shows
 * first, or else spaces. */
#pragma once

#include "common/reader/layout.h"

/* In the order in which they are tried. The last has no sign. */
extern const struct separator {
    char character;
    unsigned sign;
    const char *plural, *argument;
} separators[];

/* Looks through the first rows of a file that has no separator yet. */
void separator_survey(struct layout *layout, const struct row *rows, size_t count);

/* Takes the separator from the row if there is none yet, and fails if the row has another. */
MUST_CHECK bool separator_follow(struct layout *layout, struct row row, struct error *error);
