#include "common/cli/options.h"

#include "common/base/array.h"

#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_OPTIONS = 64, HELP_COLUMN = 26, HELP_WIDTH = 80, TEXT_SIZE = 512 };

/* The tables, as getopt_long wants them. */
struct syntax {
    const struct option_row *rows[MAX_OPTIONS];
    struct option longs[MAX_OPTIONS + 1];
    char letters[2 * MAX_OPTIONS + 3];
    int count;
    size_t operands; /* so far */
};

static const char *choice_name(struct choices choices, size_t index)
{
    return *(const char *const *)((const char *)choices.rows + index * choices.row_size);
}

static void append(char text[TEXT_SIZE], const char *before, const char *word, const char *after)
{
    size_t used = strlen(text);
    snprintf(text + used, TEXT_SIZE - used, "%s%s%s", before, word, after);
}

static void append_choices(char text[TEXT_SIZE], struct choices choices)
{
    for (size_t i = 0; choice_name(choices, i); i++) {
        const char *joint = choice_name(choices, i + 1) ? ", " : " or ";
        append(text, i ? joint : "", choice_name(choices, i), "");
    }
}

static uint64_t max_count(const struct option_row *row)
{
    return row->max > 0 ? (uint64_t)row->max : UINT64_MAX;
}

static void describe_values(const struct option_row *row, char text[TEXT_SIZE])
{
    if (row->count)
        snprintf(text, TEXT_SIZE, "a whole number from %.0f to %" PRIu64, row->min, max_count(row));
    else if (row->real)
        snprintf(text, TEXT_SIZE, "a number from %.10g to %.10g", row->min, row->max);
    else
        append_choices(text, row->choices);
}

static bool assign(const struct option_row *row, const char *value)
{
    char *end = NULL;
    errno = 0;
    if (row->flag) {
        *row->flag = true;
    } else if (row->text) {
        *row->text = value;
    } else if (row->count) {
        *row->count = strtoull(value, &end, 10);
        return isdigit((unsigned char)*value) && !*end && !errno &&
               *row->count >= (uint64_t)row->min && *row->count <= max_count(row);
    } else if (row->real) {
        *row->real = strtod(value, &end);
        return isgraph((unsigned char)*value) && !*end && *row->real >= row->min &&
               *row->real <= row->max;
    } else {
        for (*row->choice = 0; choice_name(row->choices, *row->choice); ++*row->choice)
            if (!strcmp(choice_name(row->choices, *row->choice), value))
                return true;
        return false;
    }
    return true;
}

static bool add_repeat(struct repeats *repeats, struct repeat value)
{
    if (!RESERVE(repeats->values, repeats->capacity, repeats->count + 1))
        return false;
    repeats->values[repeats->count++] = value;
    return true;
}

static void declare(struct syntax *syntax, const struct option_row *row)
{
    assert(syntax->count < MAX_OPTIONS);
    syntax->longs[syntax->count] = (struct option){
        .name = row->name,
        .has_arg = row->flag ? no_argument : required_argument,
        .val = row->letter ? row->letter : UCHAR_MAX + 1 + syntax->count,
    };
    syntax->rows[syntax->count++] = row;
    if (row->letter) {
        char *end = strchr(syntax->letters, '\0');
        end[0] = row->letter;
        end[1] = row->flag ? '\0' : ':';
    }
}

static const struct option_row *find_row(const struct syntax *syntax, int code)
{
    for (int i = 0; i < syntax->count; i++)
        if (syntax->longs[i].val == code)
            return syntax->rows[i];
    return NULL;
}

/* The long options that the argument `word` may stand for. `older` has room for all. */
static const struct option *longs_for(const struct syntax *syntax, const char *word,
                                      struct option *older)
{
    if (!word || strncmp(word, "--", 2) != 0)
        return syntax->longs;
    size_t count = 0, size = strcspn(word += 2, "=");
    for (int i = 0; i < syntax->count; i++) {
        const struct option_row *row = syntax->rows[i];
        if (!strncmp(row->name, word, size) && (!row->yields || !row->name[size]))
            older[count++] = syntax->longs[i];
    }
    older[count] = (struct option){0};
    return count ? older : syntax->longs;
}

/* Acts on one result of getopt_long; `word` is the last argument that it finished. */
static void take(const struct syntax *syntax, int code, const char *word, char *problem,
                 size_t size)
{
    const struct option_row *row = find_row(syntax, code), *misused = find_row(syntax, optopt);
    char values[TEXT_SIZE] = "";
    if (row && (row->repeats ? add_repeat(row->repeats, (struct repeat){optarg, syntax->operands})
                             : assign(row, optarg))) {
        if (row->given)
            *row->given = true;
    } else if (row && row->repeats) {
        snprintf(problem, size, OPTIONS_NO_MEMORY);
    } else if (row) {
        describe_values(row, values);
        snprintf(problem, size, "--%s takes %s, not '%s'", row->name, values, optarg);
    } else if (misused) {
        snprintf(problem, size, "--%s %s value", misused->name,
                 misused->flag ? "takes no" : "needs a");
    } else if (optopt) {
        snprintf(problem, size, "unknown option '-%c'", optopt);
    } else {
        snprintf(problem, size, "unknown or ambiguous option '%s'", word);
    }
}

size_t options_parse(const struct option_row *const *tables, int argc, char **argv, char *problem,
                     size_t problem_size)
{
    enum { OPERAND = 1 }; /* the leading dash asks getopt_long for these, each in its turn */
    struct syntax syntax = {.letters = "-:"};
    for (; *tables; tables++) {
        for (const struct option_row *row = *tables; row->name; row++) {
            if (*row->name)
                declare(&syntax, row);
            if (row->fallback)
                assign(row, row->fallback);
        }
    }
    *problem = '\0';
    for (struct option older[MAX_OPTIONS + 1];;) {
        const struct option *longs = longs_for(&syntax, argv[optind], older);
        int code = getopt_long(argc, argv, syntax.letters, longs, NULL);
        if (code == -1)
            break;
        if (code == OPERAND)
            argv[++syntax.operands] = optarg;
        else
            take(&syntax, code, argv[optind - 1], problem, *problem ? 0 : problem_size);
    }
    while (optind < argc)
        argv[++syntax.operands] = argv[optind++];
    argv[syntax.operands + 1] = NULL;
    return syntax.operands;
}

static void print_wrapped(const char *text, int column)
{
    while (*text) {
        int size = (int)strcspn(text, " ");
        if (column + 1 + size > HELP_WIDTH) {
            putchar('\n');
            column = 0;
        }
        int gap = column < HELP_COLUMN ? HELP_COLUMN - column : 1;
        column += printf("%*s%.*s", gap, "", size, text);
        text += size + (text[size] == ' ');
    }
    putchar('\n');
}

static void print_row(const struct option_row *row)
{
    int column = row->letter ? printf("  -%c, ", row->letter) : printf("      ");
    column += printf("--%s", row->name);
    if (row->argument)
        column += printf(" %s", row->argument);

    char text[TEXT_SIZE] = "";
    append(text, "", row->help, row->choice ? ": " : "");
    if (row->choice)
        append_choices(text, row->choices);
    if (row->fallback)
        append(text, " (default ", row->fallback, ")");
    print_wrapped(text, column);
}

void options_print(const struct option_row *const *tables)
{
    if ((*tables)->name && *(*tables)->name)
        putchar('\n');
    for (; *tables; tables++) {
        for (const struct option_row *row = *tables; row->name; row++) {
            if (*row->name)
                print_row(row);
            else
                printf("\n%s:\n", row->help);
        }
    }
}
