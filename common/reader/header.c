/* Tells a header from data. Each opening row is tried with each separator that it shows, and the
 * first with the strongest proof is the header. */
#include "common/reader/table.h"

#include <stdlib.h>

enum proof { NO_PROOF, BY_CONTRAST, BY_WORDS, BY_FLAG };

enum { MARKS = SIGN_TAB | SIGN_PUNCTUATION };

/* Whether the row has only the separators that minspan writes. */
static bool has_own_form(enum kind kind, struct name row)
{
    struct name item;
    if (kind != KIND_QUERIES &&
        (kind > KIND_SHARDS || !cut_cell(&row, BLANKS, &item) || !row.text ||
         row.text[-1] != '\t' || signs_of(item) & SIGN_PUNCTUATION))
        return false;
    return !(signs_of(row) & MARKS);
}

/* minspan quotes the names that need it or are reserved, and no others. */
static bool could_be_ours(enum kind kind, struct name row)
{
    bool ours = has_own_form(kind, row);
    for (struct name word; ours && cut_cell(&row, BLANKS, &word);) {
        struct name name = cell_inside(word);
        ours = name.size < word.size ? name_needs_quotes(name) || is_reserved(name)
                                     : !is_reserved(name);
    }
    return ours;
}

/* The columns whose headings are words of the role, and are not found again as data. */
static uint64_t worded(const struct table *table, enum role role)
{
    return table->roles[role] & ~table->like_data;
}

/* Whether the last heading is `items`. */
static bool lists_items(const struct table *table)
{
    return table->plural >> (table->width - 1) &&
           equals(table->words[table->width - 1].word, "item");
}

/* Whether its words name both roles, of this kind of file or of the other. */
static bool names_roles(const struct table *table, enum kind kind)
{
    uint64_t partners = worded(table, contents[kind].partner) | worded(table, ROLE_MACHINE) |
                        worded(table, ROLE_QUERY);
    uint64_t subjects =
        table->roles[contents[kind].subject] & ~(table->like_data & table->numbered);
    if (table->separator == BLANKS && table->roles[ROLE_NONE])
        return false;
    if (kind == KIND_QUERIES ? lists_items(table) && table->headed == 1 : maps_to_shards(table))
        return subjects;
    return subjects && partners & ~subjects;
}

/* Whether the row differs from the rows below as headings differ from data. */
static bool contrasts(const struct table *table, enum kind kind)
{
    uint64_t words = table->headed & ~table->roles[ROLE_NONE], full = table->full;
    uint64_t singular = words & ~table->plural & ~table->numbered;
    uint64_t odd = (table->numbered & ~words) | table->like_data;
    bool queries = kind == KIND_QUERIES, runs = table->repeating & table->headed & -table->headed;
    if (!table->rows || table->known || table->like_data & ~words ||
        2 * count_bits(odd) >= count_bits(table->headed) ||
        (queries && table->spill_line && !table->strays && !(table->plural >> (table->width - 1))))
        return false;
    if (full & table->all[HAS_DIGIT] & ~table->numbered && (singular || table->rows > 1))
        return true;
    if (table->some[IS_KNOWN])
        return full & ~table->some[IS_KNOWN] || words == table->headed;
    if (queries)
        return singular && runs;
    return singular & table->roles[ROLE_ITEM] || table->plural & table->roles[ROLE_MACHINE] ||
           (runs && count_bits(table->headed) > 2);
}

/* Words in the stream's own form are likelier to be names, so the rows below must back them. */
static bool is_backed(const struct table *table, enum kind kind)
{
    uint64_t ids = table->roles[ROLE_QUERY];
    if (kind != KIND_QUERIES)
        return !table->rows || contrasts(table, kind);
    if (table->signs & MARKS)
        return true;
    return !(ids & table->plural) && contrasts(table, kind) &&
           (table->some[IS_KNOWN] || lists_items(table) || ids & -ids & table->repeating);
}

static enum proof proof_of(const struct reading *reading, const struct table *table,
                           struct name row)
{
    enum kind kind = reading->kind;
    bool said = reading->header_given || reading->columns || reading->form == FORM_PAIRS;
    bool spaces = table->separator == BLANKS, words = names_roles(table, kind);
    if (reading->columns) {
        bool fits = name_columns(&(struct columns){0}, table, kind, reading->columns);
        if (fits && !made_of(name_of(reading->columns), "0123456789,+. "))
            return BY_FLAG;
        if (!words)
            return fits && (reading->header_given || contrasts(table, kind)) ? BY_CONTRAST
                                                                             : NO_PROOF;
    }
    if (!said && is_made_of(reading->known, row, table->separator))
        return NO_PROOF;
    if (!said && could_be_ours(kind, row)) { /* then only `host` over `box 1` is a heading */
        uint64_t labels = table->all[IS_LABEL] & table->full & table->all[HAS_DIGIT] &
                          worded(table, ROLE_MACHINE);
        return table->headed == 3 && labels && !(table->like_data | table->numbered) ? BY_WORDS
                                                                                     : NO_PROOF;
    }
    if ((spaces || table->separator == '\t') && has_own_form(kind, row))
        return words && (said || is_backed(table, kind)) ? BY_WORDS : NO_PROOF;

    /* `orders,products` may be a query on two tables. */
    uint64_t ids = table->roles[ROLE_QUERY];
    if (words && (said || !ids || ids & ~table->plural))
        return BY_WORDS;
    bool lines_up = !spaces || !(table->signs & MARKS || table->headed & ~table->full);
    bool may_be_table = lines_up && reading->form != FORM_SETS && count_bits(table->headed) > 1;
    return may_be_table && contrasts(table, kind) ? BY_CONTRAST : NO_PROOF;
}

/* The first row above this one that is no title. Data is made of known names, or has a digit in its
 * first cell, or has a second cell that comes again. */
static const struct row *data_above(const struct head *head, size_t index, char separator)
{
    struct name last = head->rows[head->count - 1].text;
    for (const struct row *row = head->rows; row < head->rows + index; row++) {
        const char *start = head->rows[index - 1].text.text + head->rows[index - 1].text.size;
        struct name below = {start, (size_t)(last.text + last.size - start)};
        struct name second = cell_at(row->text, separator, 1);
        bool recurs = second.size && name_contains(below, cell_at(second, BLANKS, 0));
        bool cells = count_cells(row->text, separator) > 1 && !is_ruled(row->text);
        if (is_made_of(head->reading->known, row->text, separator) ||
            (cells && (has_digit(cell_at(row->text, separator, 0)) || recurs)))
            return row;
    }
    return NULL;
}

/* Whether minspan could have written the row, and nothing suggests that it did not. */
static bool is_surely_data(const struct head *head, size_t index)
{
    const struct reading *reading = head->reading;
    struct name row = head->rows[index].text;
    if (reading->columns || reading->header_given || !could_be_ours(reading->kind, row))
        return false;
    return *row.text == '"' || !heading_of(cell_at(row, '\t', 1)).role ||
           (index && could_be_ours(reading->kind, head->rows->text));
}

/* The header's index among the rows, with its evidence in the table; or their count. */
static size_t find_header(const struct layout *layout, const struct head *head, struct table *table)
{
    const struct reading *reading = head->reading;
    size_t candidates = reading->header_given ? head->first : MIN(head->count, OPENING_ROWS);
    size_t found = head->count;
    enum proof best = NO_PROOF;
    char given = given_separator(layout), chosen = 0;
    for (size_t i = 0; i < candidates; i++) {
        struct name row = head->rows[i].text;
        unsigned signs = signs_of(row),
                 shown = signs & MARKS ? signs & ~(unsigned)SIGN_SPACE : signs | SIGN_SPACE;
        for (const struct separator *each = separators; each->sign; each++) {
            char separator = (char)(given ? given : each->character);
            if ((given ? each > separators : !(shown & each->sign)) || is_surely_data(head, i))
                continue;
            table_read(table, head, i, separator);
            bool eligible = table->headed && (!i || table->width > 1); /* one column has no title */
            enum proof proof = eligible ? proof_of(reading, table, row) : NO_PROOF;

            /* Below data, only plain words in another form make a header, and it is refused. */
            bool weak =
                proof == BY_CONTRAST || (separator != '|' && has_own_form(reading->kind, row));
            if (proof > best && !(weak && data_above(head, i, separator))) {
                best = proof;
                found = i;
                chosen = separator;
            }
        }
    }
    if (best)
        table_read(table, head, found, chosen);
    return found;
}

static void note_header(const struct layout *layout, const struct head *head,
                        const struct table *table)
{
    const struct columns *columns = &layout->columns;
    const struct contents *expected = &contents[head->reading->kind];
    const struct row *row = head->rows;
    for (; row->at.line < layout->skipped; row++)
        if (!is_ruled(row->text))
            note_at(head->reading, row->at, "skipped the title '%.*s'", SHOWN(row->text));

    struct buffer used = {0};
    uint64_t ignored = columns->count && !head->reading->columns ? table->headed : 0;
    for (const struct pick *pick = columns->picks; pick < columns->picks + columns->count; pick++) {
        if (pick == columns->picks || pick->key != pick[-1].key)
            buffer_printf(&used, "; %s from", pick->key ? expected->keys : expected->values);
        buffer_printf(&used, " '%.*s'", SHOWN(table->headings[pick->column]));
        ignored &= ~bit(pick->column);
    }
    note_at(head->reading, row->at, "skipped the header '%.*s'%.*s", SHOWN(row->text),
            (int)used.size, used.size ? used.bytes : "");
    for (; ignored; ignored &= ignored - 1)
        note_at(head->reading, row->at, "ignored the column '%.*s'",
                SHOWN(table->headings[first_bit(ignored)]));
    buffer_free(&used);
}

static bool refuse(const struct head *head, const struct table *table, struct row row)
{
    enum kind kind = head->reading->kind, other = kind ? KIND_QUERIES : KIND_PLACEMENT;
    const struct contents *expected = &contents[kind];
    struct error *error = head->error;
    int size = (int)MIN(row.text.size, sizeof error->text / 2);
    if (head->reading->columns)
        return FAIL_AT(error, row.at, "--columns %s does not fit the row '%.*s'",
                       head->reading->columns, size, row.text.text);
    if (table->spill_line && table->strays)
        return FAIL_AT(error, ((struct position){row.at.file, table->spill_line}),
                       "more cells than the %zu of the header on line %" PRIu64
                       ": mend the row, or give --input sets if each row is a query",
                       table->width, row.at.line);
    if (kind <= KIND_PLACEMENT && worded(table, ROLE_ITEM) && !worded(table, expected->partner) &&
        worded(table, contents[other].partner))
        return FAIL_AT(error, row.at,
                       "this looks like the header of %s, not of %s: '%.*s'; or else %s",
                       contents[other].name, expected->name, size, row.text.text, expected->remedy);
    return FAIL_AT(error, row.at, "cannot tell the %s and the %s among the columns '%.*s': %s",
                   expected->keys, expected->values, size, row.text.text, expected->remedy);
}

/* A flag that gives the form, or the lines to skip, excuses roles that cannot be told. */
static bool adopt(struct layout *layout, struct head *head, const struct table *table, size_t index)
{
    const struct reading *reading = head->reading;
    struct row row = head->rows[index];
    const struct row *data = data_above(head, index, table->separator);
    if (data && reading->kind == KIND_QUERIES)
        return FAIL_AT(head->error, row.at,
                       "a header below other rows: give --header %" PRIu64
                       " to skip them, or --header 0 if it is a query",
                       row.at.line);
    if (data)
        return FAIL_AT(head->error, row.at,
                       "a header, but line %" PRIu64 " above it looks like data: "
                       "start one of them with '#'",
                       data->at.line);

    struct columns *columns = &layout->columns;
    bool told = reading->columns ? name_columns(columns, table, reading->kind, reading->columns)
                                 : choose_columns(columns, table, reading->kind);
    bool excused = reading->form || (reading->header_given && !worded(table, ROLE_QUERY));
    if (!told && (reading->columns || !excused)) {
        layout->outlook = MAX(layout->outlook, AWAITED);
        return refuse(head, table, row);
    }
    if (!told || reading->form == FORM_SETS || (table->headed == 1 && !reading->columns))
        *columns = (struct columns){0};
    if (!layout->separator && count_bits(table->headed) > 1 && (told || !reading->header_given))
        take_separator(layout, table->separator, row.at);
    layout->headed = true;
    layout->skipped = row.at.line;
    head->first = index + 1;
    if (!reading->header_given)
        note_header(layout, head, table);
    return true;
}

static bool has_number(struct name row)
{
    for (struct name cell; cut_cell(&row, LOOSE, &cell);)
        if (made_of(cell_inside(cell), "0123456789.-:/") && has_digit(cell))
            return true;
    return false;
}

/* Whether the row has no number, but the next has, like two thirds of those below. In a placement
 * any digit will do. */
static bool is_above_numbers(const struct head *head, size_t index)
{
    bool (*is_numeric)(struct name) = head->reading->kind == KIND_QUERIES ? has_number : has_digit;
    size_t below = head->count - index - 1, numeric = 0;
    if (!below || is_numeric(head->rows[index].text) || !is_numeric(head->rows[index + 1].text))
        return false;
    for (size_t i = index + 1; i < head->count; i++)
        numeric += is_numeric(head->rows[i].text);
    return 3 * numeric >= 2 * below;
}

/* Names an opening row that is read as data, but may be a header. */
static void note_doubt(const struct head *head)
{
    const struct reading *reading = head->reading;
    for (size_t i = head->first; i < MIN(head->count, OPENING_ROWS); i++) {
        struct row row = head->rows[i];
        struct name first = cell_at(row.text, LOOSE, 0);
        if ((i > head->first ? has_digit : has_number)(first) ||
            is_made_of(reading->known, row.text, LOOSE) ||
            (*first.text == '"' && could_be_ours(reading->kind, row.text)))
            return;
        if (reading->kind == KIND_QUERIES && is_above_numbers(head, i))
            note_at(reading, row.at,
                    "read '%.*s' as a query; if this is a header, give --header %" PRIu64
                    ", and --columns QUERY,ITEM if a query has several rows",
                    SHOWN(row.text), row.at.line);
        if (reading->kind == KIND_PLACEMENT &&
            (is_above_numbers(head, i) ||
             (!i && is_reserved(first) && !data_above(head, 1, LOOSE))))
            note_at(reading, row.at,
                    "read '%.*s' as an item; if this is a header, start it with '#'", SHOWN(first));
    }
}

bool tell_header(struct layout *layout, struct head *head)
{
    const struct reading *reading = head->reading;
    struct table *table = calloc(1, sizeof *table);
    if (!table) {
        layout->outlook = SETTLED;
        return OUT_OF_MEMORY(head->error);
    }
    size_t index = find_header(layout, head, table);
    bool ok = true;
    if (index < head->count) {
        ok = adopt(layout, head, table, index);
    } else if (reading->columns) {
        memset(table, 0, sizeof *table);
        ok = name_columns(&layout->columns, table, reading->kind, reading->columns) ||
             refuse(head, table, *head->rows);
        layout->outlook = MAX(layout->outlook, ok ? OPEN : AWAITED);
    }
    if (ok && !layout->headed && (!reading->header_given || reading->header))
        note_doubt(head);
    if (reading->kind == KIND_QUERIES && layout->columns.picks[0].key)
        layout->form = FORM_PAIRS;
    free(table);
    return ok;
}
