/* Set cover instances. What must be covered becomes the items, and what covers it the machines.
 *
 * A file of the OR-Library is numbers, in lines of any length. The first two count the rows and the
 * columns. Most files go on by rows: the cost of each column, and then for each row how many
 * columns cover it, and which. The railway instances go by columns: for each one its cost, how many
 * rows it covers, and which.
 *
 * A file of PACE 2025 has the line `p hs VERTICES SETS`, and then a line for each set. */
#include "common/base/limits.h"
#include "place/import/import.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static bool add_item(struct dump *dump, uint64_t item)
{
    char digits[24];
    snprintf(digits, sizeof digits, "%" PRIu64, item);
    return dump_add_item(dump, name_of(digits), "", name_of(""));
}

static bool add_replica(struct dump *dump, uint64_t item, uint64_t machine)
{
    char digits[24];
    snprintf(digits, sizeof digits, "%" PRIu64, machine);
    return add_item(dump, item) && dump_add_replica(dump, "", name_of(digits));
}

/* Comments are lines that start with c, as in all formats that derive from DIMACS. */
static bool next_without_comments(struct dump *dump)
{
    while (dump_next(dump))
        if (!name_starts_with(dump->text, "c"))
            return true;
    return false;
}

/* A whole file of the OR-Library, since only its length tells which way it goes. */
struct numbers {
    struct number {
        uint32_t value, line;
    } * at;
    size_t count, capacity;
};

/* The value of a number that can only be a cost. */
#define NOT_A_COUNT UINT32_MAX

static bool read_numbers(struct dump *dump, struct numbers *numbers)
{
    while (next_without_comments(dump)) {
        if (!RESERVE(numbers->at, numbers->capacity, numbers->count + dump->count))
            return OUT_OF_MEMORY(dump->error);
        for (size_t i = 0; i < dump->count; i++) {
            uint64_t value;
            if (!made_of(dump->words[i], "0123456789."))
                return import_pass_over(dump) &&
                       DUMP_FAIL(dump, "'%.*s' is not a number; expected %s", SHOWN(dump->words[i]),
                                 dump->format->expected);
            if (!name_to_number(dump->words[i], &value) || value > MAX_ITEMS)
                value = NOT_A_COUNT;
            numbers->at[numbers->count++] =
                (struct number){(uint32_t)value, (uint32_t)dump->at.line};
        }
    }
    return dump->ended;
}

/* Goes through the file one way, and stops at the first number that does not fit, or at the end.
 * `*next` is then its index. Adds the replicas if there is a dump. Returns whether all fitted. */
static bool walk(const struct numbers *numbers, bool by_columns, size_t *next, struct dump *dump)
{
    const struct number *at = numbers->at;
    uint32_t lists = at[by_columns].value, highest = at[!by_columns].value;
    *next = by_columns ? 2 : 2 + (size_t)highest;
    for (uint32_t list = 1; list <= lists; list++) {
        *next += by_columns;
        if (*next >= numbers->count || at[*next].value > highest)
            return false;
        for (uint32_t left = at[(*next)++].value; left; left--, ++*next) {
            if (*next == numbers->count || !at[*next].value || at[*next].value > highest)
                return false;
            uint32_t member = at[*next].value;
            if (dump && !add_replica(dump, by_columns ? member : list, by_columns ? list : member))
                return false;
        }
    }
    return *next == numbers->count;
}

static bool add_instance(struct dump *dump, const struct numbers *numbers)
{
    if (numbers->count < 2)
        return true;
    uint32_t rows = numbers->at[0].value, columns = numbers->at[1].value;
    struct position file = {dump->at.file};
    if (rows > numbers->count || columns > numbers->count)
        return FAIL_AT(dump->error, file, "too short for its counts of rows and columns");

    size_t row_stop, column_stop;
    bool by_columns = !walk(numbers, false, &row_stop, NULL);
    if (by_columns && !walk(numbers, true, &column_stop, NULL)) {
        size_t stop = MAX(row_stop, column_stop);
        dump->at.line = numbers->at[MIN(stop, numbers->count - 1)].line;
        return DUMP_FAIL(dump, "%s an instance of %" PRIu32 " rows and %" PRIu32 " columns",
                         stop < numbers->count ? "a number here does not fit" : "this ends inside",
                         rows, columns);
    }
    dump->at = file;
    for (uint32_t row = 1; row <= rows; row++)
        if (!add_item(dump, row))
            return false;
    dump_note(dump, "the costs of the columns are ignored: every machine counts as one");
    return walk(numbers, by_columns, &row_stop, dump);
}

bool orlib_read(struct dump *dump)
{
    struct numbers numbers = {0};
    bool ok = read_numbers(dump, &numbers) && add_instance(dump, &numbers);
    free(numbers.at);
    return ok;
}

bool pace_is_row(const struct dump *dump)
{
    return dump->count == 4 && equals(dump->words[0], "p") && equals(dump->words[1], "hs") &&
           is_number(dump->words[2]) && is_number(dump->words[3]);
}

bool pace_read(struct dump *dump)
{
    uint64_t vertices, sets, set = 0, vertex;
    if (!next_without_comments(dump))
        return true;
    if (!pace_is_row(dump) || !name_to_number(dump->words[2], &vertices) ||
        !name_to_number(dump->words[3], &sets))
        return import_pass_over(dump) &&
               DUMP_FAIL(dump, "expected 'p hs VERTICES SETS', which starts %s",
                         dump->format->expected);

    while (next_without_comments(dump)) {
        if (++set > sets)
            return DUMP_FAIL(dump, "more sets than the %" PRIu64 " of the line 'p hs'", sets);
        for (size_t i = 0; i < dump->count; i++) {
            if (!name_to_number(dump->words[i], &vertex) || !vertex || vertex > vertices)
                return DUMP_FAIL(dump, "'%.*s' is not a vertex from 1 to %" PRIu64,
                                 SHOWN(dump->words[i]), vertices);
            if (!add_replica(dump, set, vertex))
                return false;
        }
    }
    return !dump->ended || set == sets ||
           DUMP_FAIL(dump, "this ends after %" PRIu64 " of %" PRIu64 " sets", set, sets);
}
