/* The cells of a row, and the names that they hold. */
#include "common/reader/split.h"

bool add_cell(struct buffer *names, struct name cell, struct position at, struct error *error)
{
    if (!cell.size)
        return true;
    if (names->size)
        buffer_add_char(names, ' ');
    write_cell(names, cell);
    return check_cell(cell, at, error);
}

bool add_cells(struct buffer *names, struct name text, char separator, struct position at,
               struct error *error)
{
    for (struct name cell; cut_cell(&text, separator, &cell);)
        if (!add_cell(names, cell, at, error))
            return false;
    return true;
}

/* Only a header makes NULL nothing. Either way the user hears of the first. */
static bool is_nothing(struct layout *layout, struct name cell, struct position at)
{
    bool headed = layout->header.size, machine = layout->reading.kind != KIND_QUERIES;
    if (!(headed || machine) || !is_null(cell_inside(cell)) ||
        is_known(layout->reading.known, cell_inside(cell)))
        return !cell.size;
    if (!layout->noted_null)
        layout_note(layout, at, "read '%.*s' as %s", SHOWN(cell_inside(cell)),
                    headed ? "an empty cell" : "a name, since there is no header");
    layout->noted_null = true;
    return headed;
}

/* A list that was saved into one cell would pass for a name, and nothing else would show it. */
static bool add_value(struct layout *layout, struct buffer *names, struct name cell,
                      struct position at, struct error *error)
{
    bool spaced = memchr(cell.text, ' ', cell.size), quoted = name_starts_with(cell, "\"");
    bool after_tab = layout->separator == '\t' && layout->reading.kind == KIND_PLACEMENT;
    if (!layout->noted_list && layout->separator_line && layout->separator != BLANKS &&
        (spaced || quoted) && ((after_tab && !quoted) || lists_ids(cell_inside(cell))) &&
        !is_known(layout->reading.known, cell_inside(cell))) {
        layout_note(layout, at, "read '%.*s' as one name; if it is several, give each a cell",
                    SHOWN(cell_inside(cell)));
        layout->noted_list = true;
    }
    return is_nothing(layout, cell, at) || add_cell(names, cell, at, error);
}

static bool starts_with_kin(struct name text, char separator)
{
    return are_akin(cell_at(text, separator, 0), cell_at(text, separator, 1));
}

/* The list may be in brackets, and its names in either kind of quotes. */
static bool add_list(struct layout *layout, struct buffer *names, struct name cell, bool spaced,
                     struct position at, struct error *error)
{
    struct buffer *text = &layout->scratch;
    text->size = 0;
    write_unquoted(text, cell);
    struct name list = name_in_buffer(text);
    if (list.size < 2 || is_known(layout->reading.known, list) || is_null(list))
        return add_value(layout, names, cell, at, error);
    if (closer_of(list) == list.text[list.size - 1])
        list = (struct name){list.text + 1, list.size - 2};
    if (name_starts_with(cell_at(list, BLANKS, 0), "'"))
        for (char *quote = text->bytes; quote < text->bytes + text->size; quote++)
            *quote = (char)(*quote == '\'' ? '"' : *quote);

    unsigned signs = signs_of(list);
    char mark = (char)(signs & SIGN_COMMA ? ',' : signs & SIGN_SEMICOLON ? ';' : '|');
    spaced &= !(signs & (SIGN_PUNCTUATION | SIGN_BAR));
    spaced &= layout->separator != '\t' || cell_inside(cell).size == cell.size;
    for (struct name part, word; cut_cell(&list, mark, &part);) {
        bool splits = !is_known(layout->reading.known, part) &&
                      (spaced || name_starts_with(part, "\"") || starts_with_kin(part, BLANKS) ||
                       is_known(layout->reading.known, cell_at(part, BLANKS, 0)));
        while (cut_cell(&part, (char)(splits ? BLANKS : mark), &word))
            if (!add_value(layout, names, word, at, error))
                return false;
    }
    return true;
}

/* Under any heading, `m1 m2` is two machines, and so is `a,b` after a tab. */
static bool lists_machines(const struct layout *layout, struct name cell)
{
    return starts_with_kin(cell_inside(cell), LOOSE) || starts_with_kin(cell, '|') ||
           (layout->separator == '\t' && count_cells(cell, LOOSE) > 1 &&
            (*cell.text == '"' || signs_of(cell) & SIGN_PUNCTUATION) && !contains(cell, ", "));
}

static bool add_picked(struct layout *layout, const struct pick *pick, struct name cell,
                       struct position at, struct error *error)
{
    struct buffer *names = pick->key ? &layout->key : &layout->values;
    bool machines = !pick->key && layout->header.size && layout->reading.kind == KIND_PLACEMENT;
    if (pick->lists ||
        (machines && strcspn(cell.text, " ,;|\n") < cell.size && lists_machines(layout, cell)))
        return add_list(layout, names, cell, pick->lists && pick->spaced, at, error);
    if (pick->key && (layout->reading.kind != KIND_QUERIES || !is_null(cell_inside(cell))))
        return add_cell(names, cell, at, error);
    return add_value(layout, names, cell, at, error);
}

/* Takes the cells of `A+B`, and leaves `*pick` at the last. They make the name A/B. */
static bool add_joined(struct layout *layout, const struct pick **pick, const struct name *cells,
                       struct position at, struct error *error)
{
    struct buffer *name = &layout->scratch, *names = (*pick)->key ? &layout->key : &layout->values;
    bool whole = true;
    for (name->size = 0;; ++*pick, buffer_add_char(name, '/')) {
        if (!check_cell(cells[(*pick)->column], at, error))
            return false;
        whole &= !is_nothing(layout, cells[(*pick)->column], at);
        write_unquoted(name, cells[(*pick)->column]);
        if (!(*pick)->joins_next)
            break;
    }
    buffer_add_string(names, whole && names->size ? " " : "");
    if (whole && !name->failed)
        write_name_plainly(names, name_in_buffer(name));
    return true;
}

bool split_columns(struct layout *layout, const struct columns *columns, struct row row,
                   struct error *error)
{
    const struct pick *pick, *end = columns->picks + columns->count, *last = NULL;
    char separator = (char)(layout->separator ? layout->separator : BLANKS);
    size_t needed = columns->width;
    for (pick = columns->picks; pick < end; pick++) {
        needed = MAX(needed, pick->column + 1u);
        last = pick->column + 1u == columns->width ? pick : last;
    }
    struct name cells[MAX_COLUMNS], cell;
    for (size_t c = 0; c < needed; c++) {
        if (!(layout->header.size ? cut_table_cell : cut_cell)(&row.text, separator, &cells[c]))
            cells[c] = name_of("");
        bool may_list =
            separator == '\t' && count_of(cells[c], '"') % 2 == 0; /* as `"a b" c` does */
        if (!may_list && !check_cell(cells[c], row.at, error))
            return false;
        if (!row.text.text && c + 1 < needed && c + 1 >= columns->width && layout->reading.columns)
            return FAIL_AT(error, row.at, "the row has no column %zu", needed);
    }
    for (pick = columns->picks; pick < end; pick++)
        if (!(pick->joins_next ? add_joined(layout, &pick, cells, row.at, error)
                               : add_picked(layout, pick, cells[pick->column], row.at, error)))
            return false;

    while (columns->width % MAX_COLUMNS || columns->open_end) {
        if (!cut_cell(&row.text, separator, &cell))
            break;
        if (cell.size && !columns->open_end)
            return FAIL_AT(error, row.at,
                           "more than %zu cells: quote a name that holds a separator",
                           columns->width);
        if (!add_picked(layout,
                        last && (!last->key || layout->header.size) ? last : &(struct pick){0},
                        cell, row.at, error))
            return false;
    }
    return true;
}
