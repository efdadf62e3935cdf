/* Learns the layout of a file from its first rows. */
#include "common/reader/foreign.h"
#include "common/reader/header.h"
#include "common/reader/separator.h"

static bool next_row(const struct layout *layout, struct rows *rows, struct row *row)
{
    while (rows_next(rows, row))
        if (layout_is_row(layout, *row))
            return true;
    return false;
}

static bool next_uncommented(const struct layout *layout, struct rows *rows, struct row *row)
{
    while (next_row(layout, rows, row))
        if (*row->text.text != '%')
            return true;
    return false;
}

/* The last line that --header skips is among them, since it may still name the columns. */
static size_t first_rows(const struct layout *layout, const struct block *head,
                         struct row rows[SURVEYED_ROWS])
{
    size_t count = 0;
    for (struct rows all = rows_of(head); count < SURVEYED_ROWS && rows_next(&all, &rows[count]);)
        count += layout_is_row(layout, rows[count]) ||
                 (rows[count].at.line == layout->reading.header && rows[count].text.size);
    return count;
}

static bool fits_hmetis(const struct layout *layout, const struct block *head,
                        struct hmetis *hmetis)
{
    struct rows rows = rows_of(head);
    struct row row;
    if (!next_uncommented(layout, &rows, &row) || form_opened_by(layout, row) ||
        !could_open_hmetis(layout, row, hmetis))
        return false;
    for (struct name vertices; next_uncommented(layout, &rows, &row);)
        if (!hmetis_take(hmetis, row.text, &vertices))
            return false;
    return true;
}

enum lookahead layout_lookahead(const struct layout *layout, const struct block *head)
{
    struct row rows[SURVEYED_ROWS];
    struct hmetis hmetis;
    size_t count = is_table(layout->reading.kind) ? first_rows(layout, head, rows) : SURVEYED_ROWS;
    if (count == SURVEYED_ROWS)
        return fits_hmetis(layout, head, &hmetis) ? HEAD_IN_DOUBT : HEAD_ENOUGH;
    return count && may_be_header(layout, rows->text) ? HEAD_IN_DOUBT : HEAD_SHORT;
}

static enum form guess_form(const struct layout *layout, const struct block *head, bool whole)
{
    struct rows rows = rows_of(head);
    struct row row;
    struct hmetis hmetis;
    if (!next_uncommented(layout, &rows, &row))
        return FORM_UNSAID;

    /* One item with its utility, `7:5:5`, could be a name, so a longer row has to tell. */
    for (struct row next; count_cells(spmf_utility_items(row.text), BLANKS) == 1 &&
                          next_uncommented(layout, &rows, &next) &&
                          spmf_utility_items(next.text).size;)
        row = next;
    if (!fits_hmetis(layout, head, &hmetis))
        return form_opened_by(layout, row);

    /* So many rows that fit are no chance, and the end of the file will check the rest. */
    bool vast = head->text.size >= MAX_HEAD && hmetis.rows >= SURVEYED_ROWS;
    return (whole ? hmetis_is_certain(&hmetis) : vast) ? FORM_HMETIS : FORM_UNSAID;
}

/* Excel's `sep=;`. */
static void read_hint(struct layout *layout, const struct block *head)
{
    struct rows rows = rows_of(head);
    struct row row;
    if (rows_next(&rows, &row) && row.at.line == 1 &&
        name_matches(row.text, SEPARATOR_HINT "[!\"]")) {
        layout->skipped = MAX(layout->skipped, 1);
        if (!layout->separator)
            layout->separator = row.text.text[row.text.size - 1];
    }
}

bool layout_survey(struct layout *layout, const struct block *head, bool whole, struct error *error)
{
    const struct reading *reading = &layout->reading;
    if (is_table(reading->kind))
        read_hint(layout, head);
    struct row rows[SURVEYED_ROWS];
    size_t count = first_rows(layout, head, rows), first = count && !layout_is_row(layout, *rows);
    if (!count)
        return true;

    layout->surveyed = true;
    if (reading->kind == KIND_ROUTES && name_starts_with(rows->text, "{\"")) {
        layout->form = FORM_LINES;
        return true;
    }
    layout->last_surveyed = rows[count - 1].at.line;
    if (!layout->separator && !layout->form && !reading->columns && first < count &&
        !is_made_of(reading->known, rows[first].text, BLANKS) &&
        !check_kind(reading->kind, head, rows + first, count - first, error))
        return false;
    if (!layout->form)
        layout->form = guess_form(layout, head, whole);
    if (!is_table(reading->kind) || layout->form > FORM_PAIRS)
        return true;

    if (!header_find(layout, rows, count, error))
        return false;
    while (first < count && rows[first].at.line <= layout->skipped)
        first++;
    if (!layout->separator)
        separator_survey(layout, rows + first, count - first);
    layout->grid = true;
    for (size_t i = first; i < count; i++)
        layout->grid = layout->grid && is_grid_row(rows[i].text);
    return true;
}
