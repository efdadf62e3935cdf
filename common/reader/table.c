#include "common/reader/table.h"

#include "common/base/bits.h"

/* Of a list in any style. */
static struct name first_word(struct name cell)
{
    static const char around[] = "\"'[](){},;| ";
    size_t start = 0, end;
    while (start < cell.size && strchr(around, cell.text[start]))
        start++;
    for (end = start; end < cell.size && !strchr(around, cell.text[end]);)
        end++;
    return (struct name){cell.text + start, end - start};
}

/* minspan writes shorter names first, so `box 1` is no list of its making. */
static bool is_label(struct name cell)
{
    struct name first = first_word(cell), second = cell_at(cell, BLANKS, 1);
    if (!second.size || has_digit(cell))
        return is_number(second) && !has_digit(first) && second.size < first.size;
    return heading_of(first).rank == RANK_PLAIN && !heading_of(second).role;
}

static void weigh_cell(struct table *table, size_t column, struct name cell,
                       const struct names *known)
{
    bool marked = signs_of(cell) & (SIGN_PUNCTUATION | SIGN_BAR);
    bool listed = table->plural & bit(column) && is_known(known, first_word(cell));
    const bool facts[FACTS] = {
        [IS_KNOWN] = listed || is_known(known, cell),
        [IS_NUMBER] = is_number(cell),
        [IS_QUANTITY] = is_digit(*cell.text) && count_cells(cell, '.') < 3,
        [IS_FLAG] = is_flag(cell),
        [IS_LABEL] = is_label(cell),
        [HAS_MARK] = marked,
        [IS_ARRAY] = marked && closer_of(cell) == cell.text[cell.size - 1],
    };
    for (size_t fact = 0; fact < FACTS; fact++) {
        table->some[fact] |= facts[fact] ? bit(column) : 0;
        table->all[fact] &= facts[fact] ? UINT64_MAX : ~bit(column);
    }
}

/* `node1` is a name if `node7` comes below. */
static void compare_headings(struct table *table, struct name cell)
{
    struct name word = first_word(cell);
    for (size_t c = 0; c < table->width; c++)
        if (name_equals(table->headings[c], cell) ||
            (table->numbered & bit(c) && are_akin(table->headings[c], word)))
            table->like_data |= bit(c);
}

/* What a set of rows has in common. */
struct shape {
    size_t rows;
    uint64_t full, digits;
    bool spills;
};

/* Adds a row to the table, and to the shape of the even rows or of the ragged ones. */
static void add_row(struct table *table, struct row row, const struct names *known,
                    struct shape shapes[2])
{
    struct name *cells = table->cells[table->rows++], cell;
    uint64_t filled = 0, digits = 0;
    bool lacks = false, spills = false;
    table->signs |= signs_of(row.text);
    for (size_t c = 0; c < table->width; c++) {
        lacks = !cut_table_cell(&row.text, table->separator, &cell);
        cells[c] = lacks ? name_of("") : cell_inside(cell);
        if (is_null(cells[c]) && !is_known(known, cells[c]))
            cells[c].size = 0;
        if (cells[c].size) {
            filled |= bit(c);
            digits |= has_digit(cells[c]) ? bit(c) : 0;
            weigh_cell(table, c, cells[c], known);
            if (table->separator == '\t' && cells[c].size < cell.size)
                table->all[IS_LABEL] &= ~bit(c); /* quoted, as minspan would */
            compare_headings(table, cells[c]);
        }
    }
    for (size_t c = 0; c < MAX_COLUMNS && cut_cell(&row.text, table->separator, &cell); c++) {
        spills |= cell.size && table->width < MAX_COLUMNS;
        if (cell.size)
            compare_headings(table, cell_inside(cell));
    }
    table->filled |= filled;
    if (spills && !table->spill_line)
        table->spill_line = row.at.line;
    struct shape *shape = &shapes[lacks || spills || count_bits(filled) < 2];
    *shape = (struct shape){shape->rows + 1, shape->full & filled, shape->digits & digits,
                            shape->spills || spills};
}

void table_read(struct table *table, const struct head *head, size_t row, char separator)
{
    const struct names *known = head->reading->known;
    memset(table, 0, offsetof(struct table, cells));
    table->separator = separator;
    memset(table->all, 0xff, sizeof table->all);
    struct name header = head->rows[row].text, rest = header, cell;
    for (size_t c = 0; c < MAX_COLUMNS && cut_cell(&rest, separator, &cell); c++) {
        table->words[c] = heading_of(table->headings[c] = cell_inside(cell));
        if (cell.size) {
            table->width = c + 1;
            table->headed |= bit(c);
            table->numbered |= has_digit(cell) ? bit(c) : 0;
            table->known |= is_known(known, table->headings[c]) ? bit(c) : 0;
            table->roles[table->words[c].role] |= bit(c);
            table->ranks[table->words[c].rank] |= bit(c);
            table->plural |= table->words[c].plural ? bit(c) : 0;
        }
    }

    struct shape shapes[2] = {{0, UINT64_MAX, UINT64_MAX}, {0, UINT64_MAX, UINT64_MAX}};
    while (++row < head->count)
        if (!is_furniture(head->rows[row].text, header, separator))
            add_row(table, head->rows[row], known, shapes);
    bool strays = head->reading->kind == KIND_QUERIES && 3 * shapes[1].rows <= table->rows;
    table->full = table->filled & shapes[0].full & shapes[!strays].full;
    table->digits = table->filled & shapes[0].digits & shapes[!strays].digits;
    table->spills = shapes[!strays].spills;

    /* But in `shard,node1,node2` they are headings. */
    uint64_t words = table->headed & ~table->roles[ROLE_NONE], series = words & table->numbered;
    if (count_bits(series) > 1 && words & ~table->numbered & ~table->plural)
        table->like_data &= ~series;
    for (size_t fact = 0; fact < FACTS; fact++)
        table->all[fact] &= table->filled;
}

/* The first row that has the same cell in the column. */
static size_t first_like(const struct table *table, size_t row, size_t column)
{
    size_t first = 0;
    while (!name_equals(table->cells[first][column], table->cells[row][column]))
        first++;
    return first;
}

bool determines(const struct table *table, size_t first, size_t second)
{
    for (size_t r = 0; r < table->rows; r++)
        if (!name_equals(table->cells[first_like(table, r, first)][second],
                         table->cells[r][second]))
            return false;
    return true;
}

size_t count_distinct(const struct table *table, size_t column)
{
    size_t count = 0;
    for (size_t r = 0; r < table->rows; r++)
        count += first_like(table, r, column) == r;
    return count;
}

static bool starts_a_cell(const struct table *table, size_t column, struct name word, bool or_akin)
{
    for (size_t r = 0; word.size && r < table->rows; r++) {
        struct name first = first_word(table->cells[r][column]);
        if (name_equals(first, word) || (or_akin && are_akin(first, word)))
            return true;
    }
    return false;
}

bool share_names(const struct table *table, size_t first, size_t second)
{
    for (size_t r = 0; r < table->rows; r++)
        if (starts_a_cell(table, second, first_word(table->cells[r][first]), true))
            return true;
    return false;
}

bool shuffles_words(const struct table *table, size_t column)
{
    for (size_t r = 0; r < table->rows; r++)
        for (size_t later = 1; later <= 2; later++)
            if (starts_a_cell(table, column, cell_at(table->cells[r][column], BLANKS, later),
                              false))
                return true;
    return false;
}
