#include "common/reader/table.h"

/* Of a list in any style. */
static struct name first_word(struct name cell)
{
    static const char ends[] = "\n\t\"'[](){},;| ", *const around = ends + 1;
    cell = skip(cell, MIN(strspn(cell.text, around), cell.size));
    return (struct name){cell.text, MIN(strcspn(cell.text, ends), cell.size)};
}

/* minspan writes shorter names first, so `box 1` is no list of its making. */
static bool is_label(struct name cell)
{
    struct name first = first_word(cell), second = cell_at(cell, BLANKS, 1);
    if (!second.size || has_digit(cell))
        return is_number(second) && !has_digit(first) && second.size < first.size;
    return heading_of(first).rank == RANK_PLAIN && !heading_of(second).role;
}

static void weigh_cell(struct table *table, size_t column, struct name cell, bool quoted,
                       const struct names *known)
{
    bool marked = signs_of(cell) & (SIGN_PUNCTUATION | SIGN_BAR);
    bool listed = table->plural & bit(column) && is_known(known, first_word(cell));
    const bool facts[FACTS] = {
        [IS_FILLED] = true,
        [IS_KNOWN] = listed || is_known(known, cell),
        [IS_NUMBER] = is_number(cell),
        [IS_QUANTITY] = is_digit(*cell.text) && count_cells(cell, '.') < 3,
        [IS_FLAG] = is_flag(cell),
        [IS_LABEL] = is_label(cell) && !(quoted && table->separator == '\t'),
        [IS_ARRAY] = marked && closer_of(cell) == cell.text[cell.size - 1],
        [HAS_MARK] = marked,
        [HAS_DIGIT] = has_digit(cell),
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

static void add_row(struct table *table, struct name row, const struct names *known)
{
    size_t r = table->rows++;
    table->signs |= signs_of(row);
    for (size_t c = 0; c < MAX_COLUMNS && (row.text || c < table->width); c++) {
        struct name cell = name_of("");
        cut_table_cell(&row, table->separator, &cell);
        struct name name = cell_inside(cell);
        if (is_null(name) && !is_known(known, name))
            name.size = 0;
        if (name.size)
            compare_headings(table, name);
        if (c >= table->width)
            continue;
        if (name.size)
            weigh_cell(table, c, name, name.size < cell.size, known);
        else
            table->full &= ~bit(c);

        uint8_t first = 0;
        for (table->cells[r][c] = name; !name_equals(table->cells[first][c], name);)
            first++;
        table->first_like[r][c] = first;
        table->distinct[c] += first == r;
        table->repeating |= first < r ? bit(c) : 0;
    }
}

/* A row is ragged if it has cells beyond the last heading, or just one, as a line of totals has. */
static bool is_ragged(struct table *table, struct row row)
{
    size_t column = 0, filled = 0;
    bool spills = false;
    for (struct name cell; cut_table_cell(&row.text, table->separator, &cell); column++) {
        filled += cell.size > 0;
        spills |= cell.size && column >= table->width && table->width < MAX_COLUMNS;
    }
    if (spills && !table->spill_line)
        table->spill_line = row.at.line;
    return spills || filled < MIN(table->width, 2);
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

    size_t ragged = 0;
    for (size_t r = row + 1; r < head->count; r++)
        ragged +=
            is_ragged(table, head->rows[r]) && !is_furniture(head->rows[r].text, header, separator);
    table->strays = head->reading->kind == KIND_QUERIES && 3 * ragged <= head->count - row;
    table->full = table->headed;
    for (const struct row *below = head->rows + row + 1; below < head->rows + head->count; below++)
        if (!is_furniture(below->text, header, separator) &&
            !(table->strays && is_ragged(table, *below)))
            add_row(table, below->text, known);

    /* But in `shard,node1,node2` they are headings. */
    uint64_t words = table->headed & ~table->roles[ROLE_NONE], series = words & table->numbered;
    if (count_bits(series) > 1 && words & ~table->numbered & ~table->plural)
        table->like_data &= ~series;
    for (size_t fact = 0; fact < FACTS; fact++)
        table->all[fact] &= table->some[IS_FILLED];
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

struct relations relations_of(const struct table *table, size_t column)
{
    struct relations it = {UINT64_MAX, UINT64_MAX};
    const uint8_t(*like)[MAX_COLUMNS] = table->first_like;
    for (size_t c = 0; c < table->width; c++) {
        if (table->distinct[c] >= table->distinct[column])
            it.richer |= bit(c);
        if (name_equals_in_any_case(table->words[c].stem, table->words[column].stem))
            it.siblings |= bit(c) & table->headed;
        for (size_t r = 0; r < table->rows; r++) {
            it.coarser &= like[like[r][column]][c] == like[r][c] ? UINT64_MAX : ~bit(c);
            it.finer &= like[like[r][c]][column] == like[r][column] ? UINT64_MAX : ~bit(c);
            if (table->roles[ROLE_MACHINE] & bit(c) &&
                starts_a_cell(table, column, first_word(table->cells[r][c]), true))
                it.kin |= bit(c);
        }
    }
    for (size_t r = 0; r < table->rows; r++)
        for (size_t later = 1; later <= 2; later++)
            it.shuffled |= starts_a_cell(table, column,
                                         cell_at(table->cells[r][column], BLANKS, later), false);
    return it;
}
