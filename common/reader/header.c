#include "common/reader/header.h"

#include "common/base/bits.h"
#include "common/reader/separator.h"

#include <stdlib.h>

#define LATE_HEADER                                     \
    "a header below other rows: give --header %" PRIu64 \
    " to skip them, or --header 0 if it is a query"

/* How a row shows that it is a header. The ways are tried in this order. */
enum proof { BY_FLAG, BY_WORDS, BY_CONTRAST, PROOFS };

static bool has_own_form(enum kind kind, struct name row)
{
    struct name item;
    if (kind != KIND_QUERIES &&
        (kind > KIND_SHARDS || !cut_cell(&row, BLANKS, &item) || !row.text ||
         row.text[-1] != '\t' || signs_of(item) & SIGN_PUNCTUATION))
        return false;
    return !(signs_of(row) & (SIGN_TAB | SIGN_PUNCTUATION));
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

/* Whether the row differs from the rows below as headings differ from data. */
static bool contrasts(const struct table *table, enum kind kind)
{
    uint64_t words = table->headed & ~table->roles[ROLE_NONE], full = table->headed & table->full;
    uint64_t singular = words & ~table->plural & ~table->numbered;
    uint64_t odd = (table->numbered & ~words) | table->like_data;
    bool queries = kind == KIND_QUERIES, runs = repeats(table, first_bit(table->headed));
    if (!table->rows || table->known || table->like_data & ~words ||
        2 * count_bits(odd) >= count_bits(table->headed) ||
        (queries && table->spills && !(table->plural >> (table->width - 1))))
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

/* Whether its words name both roles, of this kind of file or of the other. */
static bool has_words(const struct table *table, enum kind kind)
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

/* A row in the stream's own form is likelier to be names than headings, whatever its words. */
static bool is_header_in_own_form(const struct table *table, enum kind kind, struct name row)
{
    if (table->separator == '\t' &&
        table->all[IS_LABEL] & table->all[HAS_DIGIT] & worded(table, ROLE_MACHINE))
        return table->headed == 3 && !(table->like_data | table->numbered);
    if (could_be_ours(kind, row) || !has_words(table, kind))
        return false;
    if (kind != KIND_QUERIES || table->signs & (SIGN_TAB | SIGN_PUNCTUATION))
        return !table->rows || kind == KIND_QUERIES || contrasts(table, kind);
    uint64_t ids = table->roles[ROLE_QUERY];
    return !(ids & table->plural) && contrasts(table, kind) &&
           (table->some[IS_KNOWN] || lists_items(table) || (ids && repeats(table, first_bit(ids))));
}

static bool is_header(const struct reading *reading, const struct table *table, struct name row,
                      enum proof proof)
{
    enum kind kind = reading->kind;
    bool spaces = table->separator == BLANKS;
    bool own = (spaces || table->separator == '\t' ? has_own_form : could_be_ours)(kind, row);
    bool said = reading->header_given || reading->columns || reading->form == FORM_PAIRS;
    bool fits =
        reading->columns && name_columns(&(struct columns){0}, table, kind, reading->columns);
    if (proof == BY_FLAG)
        return fits && reading->columns[strspn(reading->columns, "0123456789,+ ")];
    if (proof == BY_WORDS && own && !said)
        return is_header_in_own_form(table, kind, row);

    /* So are `orders,products`. */
    bool plural = table->roles[ROLE_QUERY] && !(table->roles[ROLE_QUERY] & ~table->plural);
    if (proof == BY_WORDS)
        return has_words(table, kind) && (said || !plural || contrasts(table, kind));
    if (reading->columns)
        return fits && (reading->header_given || contrasts(table, kind));
    return !own && reading->form != FORM_SETS && count_bits(table->headed) > 1 &&
           contrasts(table, kind) &&
           !(spaces &&
             (table->signs & (SIGN_TAB | SIGN_PUNCTUATION) || table->headed & ~table->full));
}

/* Tries each separator that the row shows, and leaves the evidence in the table. */
static bool test_row(const struct layout *layout, struct table *table, const struct row *rows,
                     size_t count, enum proof proof)
{
    const struct reading *reading = &layout->reading;
    unsigned signs = signs_of(rows->text);
    bool said = reading->columns || reading->header_given;
    if (proof == BY_FLAG && !reading->columns)
        return false;

    /* This only spares a clean file the work below. */
    if (!said && could_be_ours(reading->kind, rows->text) &&
        !heading_of(cell_at(rows->text, '\t', 1)).role)
        return false;
    for (const struct separator *each = separators; each->sign; each++) {
        char given = given_separator(layout), separator = (char)(given ? given : each->character);
        bool shown =
            separator == BLANKS ? !(signs & (SIGN_TAB | SIGN_PUNCTUATION)) : signs & each->sign;
        if (given ? each > separators : !shown)
            continue;
        if (!said && is_made_of(reading->known, rows->text, separator))
            return false;
        table_read(table, rows, count, separator, reading->known);
        if (table->headed && is_header(reading, table, rows->text, proof))
            return true;
    }
    return false;
}

/* Data is made of known names, or has a digit in its first cell, or a second that comes again. */
static bool is_title(const struct layout *layout, struct name row, char separator,
                     struct name below)
{
    struct name second = cell_at(row, separator, 1);
    if (is_made_of(layout->reading.known, row, separator))
        return false;
    return count_cells(row, separator) < 2 || is_ruled(row) ||
           !(has_digit(cell_at(row, separator, 0)) ||
             (second.size && name_contains(below, cell_at(second, BLANKS, 0))));
}

/* The first row above rows[index] that is no title, or NULL. */
static const struct row *data_above(const struct layout *layout, const struct row *rows,
                                    size_t index, size_t count, char separator)
{
    const char *start = rows[index].text.text;
    const char *end = rows[count - 1].text.text + rows[count - 1].text.size;
    for (size_t i = 0; i < index; i++)
        if (!is_title(layout, rows[i].text, separator, (struct name){start, (size_t)(end - start)}))
            return &rows[i];
    return NULL;
}

static void note_header(const struct layout *layout, const struct table *table, struct row row)
{
    const struct columns *columns = &layout->columns;
    const struct contents *expected = &contents[layout->reading.kind];
    struct buffer used = {0};
    uint64_t ignored = columns->count ? table->headed : 0;
    for (const struct pick *pick = columns->picks; pick < columns->picks + columns->count; pick++) {
        if (pick == columns->picks || pick->key != pick[-1].key)
            buffer_printf(&used, "; %s from", pick->key ? expected->keys : expected->values);
        buffer_printf(&used, " '%.*s'", SHOWN(table->headings[pick->column]));
        ignored &= ~bit(pick->column);
    }
    layout_note(layout, row.at, "skipped the header '%.*s'%.*s", SHOWN(row.text), (int)used.size,
                used.size ? used.bytes : "");
    for (; ignored && !layout->reading.columns; ignored &= ignored - 1)
        layout_note(layout, row.at, "ignored the column '%.*s'",
                    SHOWN(table->headings[first_bit(ignored)]));
    buffer_free(&used);
}

static bool refuse(const struct layout *layout, const struct table *table, struct row row,
                   struct error *error)
{
    enum kind kind = layout->reading.kind, other = kind ? KIND_QUERIES : KIND_PLACEMENT;
    const struct contents *expected = &contents[kind];
    int size = (int)MIN(row.text.size, sizeof error->text / 2);
    if (layout->reading.columns)
        return FAIL_AT(error, row.at, "--columns %s does not fit the row '%.*s'",
                       layout->reading.columns, size, row.text.text);
    if (kind <= KIND_PLACEMENT && worded(table, ROLE_ITEM) && !worded(table, expected->partner) &&
        worded(table, contents[other].partner))
        return FAIL_AT(error, row.at,
                       "this looks like the header of %s, not of %s: '%.*s'; or else %s",
                       contents[other].name, expected->name, size, row.text.text, expected->remedy);
    return FAIL_AT(error, row.at, "cannot tell the %s and the %s among the columns '%.*s': %s",
                   expected->keys, expected->values, size, row.text.text, expected->remedy);
}

static bool adopt(struct layout *layout, const struct table *table, struct row row,
                  struct error *error)
{
    const struct reading *reading = &layout->reading;
    struct columns *columns = &layout->columns;
    bool told = reading->columns ? name_columns(columns, table, reading->kind, reading->columns)
                                 : choose_columns(columns, table, reading->kind);
    bool excused = reading->form || (reading->header_given && !worded(table, ROLE_QUERY));
    if (!told && (reading->columns || !excused))
        return refuse(layout, table, row, error);
    if (!told || reading->form == FORM_SETS || (table->headed == 1 && !reading->columns))
        *columns = (struct columns){0};
    if (!layout->separator && count_bits(table->headed) > 1 && (told || !reading->header_given)) {
        layout->separator = table->separator;
        layout->separator_line = row.at.line;
    }
    if (reading->kind == KIND_QUERIES && columns->picks[0].key)
        layout->form = FORM_PAIRS;
    layout->skipped = row.at.line;
    buffer_add_name(&layout->header, row.text);
    if (!reading->header_given)
        note_header(layout, table, row);
    return !layout->header.failed || OUT_OF_MEMORY(error);
}

static bool search(struct layout *layout, struct table *table, const struct row *rows, size_t count,
                   struct error *error)
{
    const struct reading *reading = &layout->reading;
    size_t candidates = reading->header_given ? rows->at.line == reading->header : OPENING_ROWS;
    for (enum proof proof = 0; proof < PROOFS; proof++) {
        for (size_t i = 0; i < MIN(count, candidates); i++) {
            if (!test_row(layout, table, rows + i, count - i, proof))
                continue;
            const struct row *data = data_above(layout, rows, i, count, table->separator);
            if ((i && table->headed == 1) ||
                (data && (proof == BY_CONTRAST ||
                          (has_own_form(reading->kind, rows[i].text) && table->separator != '|'))))
                continue;
            if (data && reading->kind == KIND_QUERIES)
                return FAIL_AT(error, rows[i].at, LATE_HEADER, rows[i].at.line);
            if (data)
                return FAIL_AT(error, rows[i].at,
                               "a header, but line %" PRIu64 " above it looks like data: "
                               "start one of them with '#'",
                               data->at.line);
            for (size_t title = 0; title < i; title++)
                if (!is_ruled(rows[title].text))
                    layout_note(layout, rows[title].at, "skipped the title '%.*s'",
                                SHOWN(rows[title].text));
            return adopt(layout, table, rows[i], error);
        }
    }
    if (!reading->columns)
        return true;
    *table = (struct table){0};
    if (reading->kind == KIND_QUERIES && strchr(reading->columns, ','))
        layout->form = FORM_PAIRS;
    return name_columns(&layout->columns, table, reading->kind, reading->columns) ||
           refuse(layout, table, *rows, error);
}

bool header_find(struct layout *layout, const struct row *rows, size_t count, struct error *error)
{
    struct table *table = calloc(1, sizeof *table);
    bool ok = table ? search(layout, table, rows, count, error) : OUT_OF_MEMORY(error);
    free(table);
    return ok;
}

bool header_check_late(const struct layout *layout, struct row row, struct error *error)
{
    if (layout->reading.header_given || has_own_form(KIND_QUERIES, row.text))
        return true;
    struct table *table = malloc(sizeof *table);
    if (!table)
        return OUT_OF_MEMORY(error);
    bool late = test_row(layout, table, &row, 1, BY_WORDS) && table->headed != 1;
    free(table);
    return !late || FAIL_AT(error, row.at, LATE_HEADER, row.at.line);
}

bool may_be_header(const struct layout *layout, struct name row)
{
    bool words = false, own = has_own_form(KIND_QUERIES, row);
    for (struct name word; !own && cut_cell(&row, LOOSE, &word);) {
        if (is_known(layout->reading.known, cell_inside(word)))
            return false;
        words |= heading_of(cell_inside(word)).role && !has_digit(word);
    }
    return words && layout->reading.form != FORM_SETS;
}
