#include "common/reader/row.h"

#include "common/formats/text.h"

#include <assert.h>

bool rows_next(struct rows *rows, struct row *row)
{
    if (rows->next == rows->end)
        return false;
    const char *stop = memchr(rows->next, '\n', (size_t)(rows->end - rows->next));
    *row = (struct row){{rows->next, (size_t)(stop - rows->next)}, rows->at};
    rows->next = stop + 1;
    rows->at.line++;
    return true;
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static bool is_punctuation(char c)
{
    return c == ',' || c == ';';
}

static bool splits(char c, char separator)
{
    if (separator == BLANKS || separator == LOOSE)
        return is_blank(c) || (separator == LOOSE && is_punctuation(c));
    return c == separator;
}

/* The end of the quoted text at `text`, or NULL if none opens there or it does not close. */
static const char *past_quotes(const char *text, const char *end)
{
    if (text == end || *text != '"')
        return NULL;
    for (text++; text < end; text++)
        if (*text == '"' && (++text == end || *text != '"'))
            return text;
    return NULL;
}

bool cut_cell(struct name *rest, char separator, struct name *cell)
{
    if (!rest->text)
        return false;
    const char *start = rest->text, *end = start + rest->size;
    while (start < end && (*start == ' ' || (*start == '\t' && separator != '\t')))
        start++;
    const char *quoted = past_quotes(start, end), *stop = quoted ? quoted : start;
    while (stop < end && !splits(*stop, separator))
        stop++;
    *rest = stop < end ? (struct name){stop + 1, (size_t)(end - stop) - 1} : (struct name){0};
    while (stop > start && is_blank(stop[-1]))
        stop--;
    *cell = (struct name){start, stop - start == 2 && quoted ? 0 : (size_t)(stop - start)};
    return true;
}

char closer_of(struct name text)
{
    int opener = text.size ? *text.text : 0;
    return (char)(opener == '[' ? ']' : opener == '{' ? '}' : opener == '(' ? ')' : 0);
}

bool cut_table_cell(struct name *rest, char separator, struct name *cell)
{
    struct name row = *rest, tail;
    if (!cut_cell(rest, separator, cell))
        return false;
    const char *end = row.text + row.size, *closer = NULL;
    if (separator != '\t' && closer_of(*cell))
        closer = memchr(cell->text, closer_of(*cell), (size_t)(end - cell->text));
    if (closer && closer >= cell->text + cell->size) {
        *rest = (struct name){closer, (size_t)(end - closer)};
        cut_cell(rest, separator, &tail);
        cell->size = (size_t)(tail.text + tail.size - cell->text);
    }
    return true;
}

size_t count_cells(struct name text, char separator)
{
    size_t count = 0;
    for (struct name cell; cut_cell(&text, separator, &cell);)
        count += cell.size > 0;
    return count;
}

struct name cell_at(struct name text, char separator, size_t column)
{
    for (struct name cell; cut_cell(&text, separator, &cell);)
        if (!column--)
            return cell;
    return name_of("");
}

struct name cell_inside(struct name cell)
{
    const char *end = cell.text + cell.size;
    return past_quotes(cell.text, end) == end ? (struct name){cell.text + 1, cell.size - 2} : cell;
}

bool check_cell(struct name cell, struct position at, struct error *error)
{
    const char *end = cell.text + cell.size, *quoted = past_quotes(cell.text, end);
    if (!name_starts_with(cell, "\"") || quoted == end)
        return true;
    if (quoted)
        return FAIL_AT(error, at, "text follows the closing quote in '%.*s'", SHOWN(cell));
    return FAIL_AT(error, at, UNCLOSED_QUOTE);
}

void write_unquoted(struct buffer *out, struct name cell)
{
    struct name inside = cell_inside(cell);
    for (size_t i = 0; i < inside.size; i++) {
        buffer_add_char(out, inside.text[i]);
        i += inside.text[i] == '"' && inside.size < cell.size;
    }
}

/* Quotes open only where a name can start, so `5" nail` has none. */
unsigned signs_of(struct name text)
{
    const char *next = text.text, *end = next + text.size;
    unsigned signs = 0, gap = 0;
    bool after_name = false;
    while (next < end) {
        char c = *next;
        if (is_blank(c) || is_punctuation(c)) {
            gap |= c == '\t' ? SIGN_TAB : SIGN_SPACE;
            signs |= c == ',' ? SIGN_COMMA : c == ';' ? SIGN_SEMICOLON : 0;
            after_name &= is_blank(c);
            next++;
            continue;
        }
        const char *start = next, *quoted = past_quotes(next, end);
        for (next = quoted ? quoted : next; next < end && !splits(*next, LOOSE); next++)
            signs |= *next == '|' ? SIGN_BAR : 0;
        signs |= (after_name ? gap : 0) | (quoted && next - start == 2 ? 0 : SIGN_NAME);
        gap = 0;
        after_name = true;
    }
    return signs;
}

const struct separator separators[] = {
    {'\t', SIGN_TAB, "tabs", "tab"},
    {',', SIGN_COMMA, "commas", "','"},
    {';', SIGN_SEMICOLON, "semicolons", "';'"},
    {'|', SIGN_BAR, "bars", "'|'"},
    {BLANKS, SIGN_SPACE, "spaces", "space"},
    {0},
};

const struct separator *find_separator(char character, unsigned signs)
{
    const struct separator *separator = separators;
    while (separator->character != character && !(separator->sign & signs))
        separator++;
    assert(separator->sign);
    return separator;
}

bool is_grid_row(struct name text)
{
    struct name cell;
    for (cut_cell(&text, '\t', &cell); cut_cell(&text, '\t', &cell);)
        if (count_cells(cell, LOOSE) > 1)
            return false;
    return true;
}

void write_without_punctuation(struct buffer *out, struct name text)
{
    size_t start = out->size;
    buffer_add_name(out, text);
    for (size_t i = 0; !out->failed && i < text.size; i++) {
        const char *quoted = past_quotes(text.text + i, text.text + text.size);
        i = quoted ? (size_t)(quoted - text.text) : i;
        while (i < text.size && !splits(text.text[i], LOOSE))
            i++;
        if (i < text.size && is_punctuation(text.text[i]))
            out->bytes[start + i] = ' ';
    }
}

bool has_digit(struct name text)
{
    for (size_t i = 0; i < text.size; i++)
        if (is_digit(text.text[i]))
            return true;
    return false;
}

bool lists_ids(struct name text)
{
    size_t count = 0;
    for (struct name word; cut_cell(&text, LOOSE, &word); count += word.size > 0)
        if (word.size && !has_digit(word))
            return false;
    return count > 1;
}

bool are_akin(struct name a, struct name b)
{
    size_t i = 0, j = 0;
    for (;; i++, j++) {
        while (i < a.size && is_digit(a.text[i]))
            i++;
        while (j < b.size && is_digit(b.text[j]))
            j++;
        if (i == a.size || j == b.size || a.text[i] != b.text[j])
            return i == a.size && j == b.size && has_digit(a) && has_digit(b);
    }
}

bool is_ruled(struct name row)
{
    return made_of(row, "-+|:,; \t") && count_of(row, '-') >= strlen("---");
}

bool is_furniture(struct name row, struct name header, char separator)
{
    if (is_ruled(row) || (*row.text == '(' && name_matches(row, "([0-9]* row*)")))
        return true;
    for (struct name heading, cell; cut_cell(&header, separator, &heading);) {
        cell = cut_cell(&row, separator, &cell) ? cell_inside(cell) : name_of("");
        if (!name_equals_in_any_case(cell, cell_inside(heading)))
            return false;
    }
    return !count_cells(row, separator);
}

bool is_made_of(const struct names *known, struct name row, char separator)
{
    for (struct name cell; known && cut_cell(&row, separator, &cell);)
        if (cell.size && !is_known(known, cell_inside(cell)))
            return false;
    return known;
}
