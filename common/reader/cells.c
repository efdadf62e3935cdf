/* The cells of a row, and the names that they hold. */
#include "common/reader/translation.h"

static void check_quotes(struct translation *t, struct name cell)
{
    t->failed = t->failed || !check_cell(cell, t->at, t->error);
}

void add_cell(struct translation *t, struct buffer *names, struct name cell)
{
    if (!cell.size)
        return;
    if (names->size)
        buffer_add_char(names, ' ');
    struct name inside = cell_inside(cell);
    if (inside.size == cell.size)
        write_name_plainly(names, cell);
    else
        buffer_add_name(names, name_needs_quotes(inside) ? cell : inside);
    check_quotes(t, cell);
}

void add_cells(struct translation *t, struct name text, char separator)
{
    for (struct name cell; cut_cell(&text, separator, &cell);)
        add_cell(t, &t->values, cell);
}

/* Only a header makes NULL nothing. Either way the user hears of the first. */
static bool is_nothing(struct translation *t, struct name cell)
{
    struct name name = cell_inside(cell);
    bool headed = t->layout.headed;
    if ((!headed && t->reading->kind == KIND_QUERIES) || !is_null(name) ||
        is_known(t->reading->known, name))
        return !cell.size;
    if (is_first(t, OF_NULL))
        note_at(t->reading, t->at, "read '%.*s' as %s", SHOWN(name),
                headed ? "an empty cell" : "a name, since there is no header");
    return headed;
}

static void add_value(struct translation *t, struct buffer *names, struct name cell)
{
    if (!is_nothing(t, cell))
        add_cell(t, names, cell);
}

static bool starts_with_kin(struct name text, char separator)
{
    return are_akin(cell_at(text, separator, 0), cell_at(text, separator, 1));
}

/* The list may be in brackets, and its names in either kind of quotes. */
static void add_list(struct translation *t, struct buffer *names, struct name cell, bool spaced)
{
    const struct names *known = t->reading->known;
    struct buffer *text = &t->scratch;
    text->size = 0;
    write_unquoted(text, cell);
    struct name list = name_in_buffer(text);
    if (list.size < 2 || is_known(known, list) || is_null(list)) {
        add_value(t, names, cell);
        return;
    }
    if (closer_of(list) == list.text[list.size - 1])
        list = (struct name){list.text + 1, list.size - 2};
    if (name_starts_with(cell_at(list, BLANKS, 0), "'"))
        for (char *quote = text->bytes; quote < text->bytes + text->size; quote++)
            *quote = (char)(*quote == '\'' ? '"' : *quote);

    unsigned marks = signs_of(list) & (SIGN_PUNCTUATION | SIGN_BAR);
    char mark = find_separator('|', marks)->character;
    spaced &= !marks && (t->layout.separator != '\t' || cell_inside(cell).size == cell.size);
    for (struct name part, word; cut_cell(&list, mark, &part);) {
        bool splits = !is_known(known, part) &&
                      (spaced || name_starts_with(part, "\"") || starts_with_kin(part, BLANKS) ||
                       is_known(known, cell_at(part, BLANKS, 0)));
        while (cut_cell(&part, (char)(splits ? BLANKS : mark), &word))
            add_value(t, names, word);
    }
}

/* Under any heading, `s1;s2` is two items, `m1 m2` is two machines, and so is `a,b` after a tab. */
static bool is_evident_list(const struct translation *t, struct name cell)
{
    bool quoted = *cell.text == '"', marked = signs_of(cell) & SIGN_PUNCTUATION;
    if (t->reading->kind == KIND_QUERIES)
        return !quoted && marked &&
               (starts_with_kin(cell, LOOSE) || is_made_of(t->reading->known, cell, LOOSE));
    return starts_with_kin(cell_inside(cell), LOOSE) || starts_with_kin(cell, '|') ||
           (t->layout.separator == '\t' && count_cells(cell, LOOSE) > 1 && (quoted || marked) &&
            !contains(cell, ", "));
}

/* A list that is read as one name would show in nothing else. */
static void note_name(struct translation *t, struct name cell, const struct pick *pick)
{
    const struct layout *layout = &t->layout;
    struct name name = cell_inside(cell);
    bool placement = t->reading->kind == KIND_PLACEMENT, bare = name.size == cell.size;
    bool doubtful = lists_ids(name) || (pick && signs_of(name) & SIGN_PUNCTUATION) ||
                    (placement && layout->separator == '\t' && bare && contains(name, " "));
    if (!doubtful || layout->separator == BLANKS || (!pick && !layout->separator_line) ||
        !is_first(t, OF_NO_LIST))
        return;
    const char *way = placement ? "convert it with place --import table " : "give ";
    note_at(t->reading, t->at, "read '%.*s' as one name; if it is several, %s%s", SHOWN(name),
            pick ? way : "give each a cell", pick ? flags_of(layout, pick->column).text : "");
}

/* A quick test, which spares most cells the two above. */
static bool has_gap(struct name cell)
{
    bool found = false;
    for (const char *c = cell.text; c < cell.text + cell.size; c++)
        found |= *c == ' ' || *c == ',' || *c == ';' || *c == '|';
    return found;
}

/* `pick` is NULL for a cell that is read because every cell is. */
static void add_picked(struct translation *t, const struct pick *pick, struct name cell)
{
    enum kind kind = t->reading->kind;
    bool key = pick && pick->key, queries = kind == KIND_QUERIES;
    struct buffer *names = key ? &t->key : &t->values;
    bool suspect = !key && kind <= KIND_PLACEMENT && has_gap(cell) &&
                   !is_known(t->reading->known, cell_inside(cell));
    if (pick && pick->lists) {
        add_list(t, names, cell, pick->spaced);
    } else if (suspect && (queries ? pick != NULL : t->layout.headed) && is_evident_list(t, cell)) {
        if (queries && is_first(t, OF_LIST))
            note_at(t->reading, t->at, "read '%.*s' as a list; if it is one name, quote it",
                    SHOWN(cell));
        add_list(t, names, cell, false);
    } else {
        if (suspect && !(t->remarks & OF_NO_LIST))
            note_name(t, cell, t->layout.columns.count ? pick : NULL);
        (key && !queries ? add_cell : add_value)(t, names, cell);
    }
}

/* The cells of `A+B` make the name A/B. Returns the last of their picks. */
static const struct pick *add_joined(struct translation *t, const struct pick *pick,
                                     const struct name *cells)
{
    struct buffer *name = &t->scratch, *names = pick->key ? &t->key : &t->values;
    bool whole = true;
    for (name->size = 0;; pick++, buffer_add_char(name, '/')) {
        check_quotes(t, cells[pick->column]);
        whole &= !is_nothing(t, cells[pick->column]);
        write_unquoted(name, cells[pick->column]);
        if (!pick->joins_next)
            break;
    }
    buffer_add_string(names, whole && names->size ? " " : "");
    if (whole && !name->failed)
        write_name_plainly(names, name_in_buffer(name));
    return pick;
}

void add_columns(struct translation *t, const struct columns *columns, struct name row)
{
    const struct pick *pick, *end = columns->picks + columns->count, *last = NULL;
    char separator = (char)(t->layout.separator ? t->layout.separator : BLANKS);
    bool headed = t->layout.headed;
    size_t needed = columns->width;
    for (pick = columns->picks; pick < end; pick++) {
        needed = MAX(needed, pick->column + 1u);
        last = pick->column + 1u == columns->width && (!pick->key || t->layout.columns.count)
                   ? pick
                   : last;
    }

    struct name cells[MAX_COLUMNS], cell;
    for (size_t c = 0; c < needed; c++) {
        if (!(headed ? cut_table_cell : cut_cell)(&row, separator, &cells[c])) {
            cells[c] = name_of("");
            if (c >= columns->width)
                REFUSE(t, "the row has no column %zu", needed);
            else if (headed && !columns->open_end && is_first(t, OF_SHORT_ROW))
                note_at(t->reading, t->at,
                        "the row is shorter than the header, so its last cells are read as empty");
        }
        if (separator != '\t' || count_of(cells[c], '"') % 2) /* `"a b" c` may be a list */
            check_quotes(t, cells[c]);
    }
    for (pick = columns->picks; pick < end; pick++) {
        if (pick->joins_next)
            pick = add_joined(t, pick, cells);
        else
            add_picked(t, pick, cells[pick->column]);
    }

    while ((columns->width % MAX_COLUMNS || columns->open_end) &&
           cut_cell(&row, separator, &cell)) {
        if (cell.size && !columns->open_end)
            REFUSE(t, "more than %zu cells: mend the row, or quote a name that holds a separator",
                   columns->width);
        add_picked(t, last, cell);
    }
}
