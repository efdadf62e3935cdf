/* The rows of queries, in each of the four forms. */
#include "common/reader/header.h"
#include "common/reader/separator.h"
#include "common/reader/split.h"

static bool split_pair(struct layout *layout, struct row row, struct error *error)
{
    static const struct columns plain = {{{.key = true}, {.column = 1}}, 2, .width = 2};
    const struct columns *columns = layout->columns.picks[0].key ? &layout->columns : &plain;
    if (!split_columns(layout, columns, row, error))
        return false;
    if (layout->key.failed || layout->values.failed)
        return OUT_OF_MEMORY(error);
    if (columns == &plain && !layout->values.size &&
        !memchr(row.text.text, layout->separator, row.text.size))
        return FAIL_AT(error, row.at, "expected a query and an item");
    if (!layout->key.size && layout->values.size)
        return FAIL_AT(error, row.at, "the row has an item but no query");
    return long_form_add(&layout->long_form, name_in_buffer(&layout->key),
                         name_in_buffer(&layout->values), row.at, error);
}

/* Marks, time stamps like <3>, and utilities, as in 7[3], are no items. */
static bool split_spmf(struct layout *layout, struct row row, struct error *error)
{
    struct name items = spmf_utility_items(row.text), word;
    if (*row.text.text == '%' || *row.text.text == '@')
        return true;
    for (items = items.size ? items : row.text; cut_cell(&items, BLANKS, &word);) {
        if (equals(word, SPMF_ITEMSET_END) || equals(word, SPMF_SEQUENCE_END) ||
            name_starts_with(word, SPMF_UTILITY) ||
            (name_starts_with(word, "<") && name_matches(word, "<[0-9]*>")))
            continue;
        if (memchr(word.text, '[', word.size) && name_matches(word, "[0-9]*\\[*[0-9]]"))
            word = cell_at(word, '[', 0);
        if (!add_cell(&layout->values, word, row.at, error))
            return false;
    }
    return true;
}

static bool split_hmetis(struct layout *layout, struct row row, struct error *error)
{
    struct hmetis *hmetis = &layout->hmetis;
    const char *unless = layout->reading.form ? "" : "; if this is not hMETIS, give --input sets";
    struct name vertices;
    if (*row.text.text == '%')
        return true;
    if (!layout->opened) {
        layout->opened = true;
        if (!hmetis_start(hmetis, row))
            return FAIL_AT(error, row.at, "expected hMETIS counts: EDGES VERTICES [1|10|11]");
        layout_note(layout, row.at, "skipped the hMETIS counts '%.*s'%s%s", SHOWN(row.text),
                    hmetis->edge_weights || hmetis->vertex_weights ? " and the weights" : "",
                    unless);
        return true;
    }
    if (hmetis_take(hmetis, row.text, &vertices))
        return add_cells(&layout->values, vertices, BLANKS, row.at, error);
    if (hmetis->rows == hmetis_rows(hmetis))
        return FAIL_AT(error, row.at,
                       "more rows than the hMETIS counts on line %" PRIu64 " announce%s",
                       hmetis->at.line, unless);
    if (hmetis->rows >= hmetis->edges)
        return FAIL_AT(error, row.at, "expected the weight of an hMETIS vertex%s", unless);
    return FAIL_AT(error, row.at, "expected hMETIS vertices from 1 to %" PRIu64 "%s",
                   hmetis->vertices, unless);
}

/* Rows that came too late for the survey may show that it was wrong. */
static bool check_late_row(const struct layout *layout, struct row row, struct error *error)
{
    if (row.at.line <= layout->last_surveyed)
        return true;
    if (!layout->opened && *row.text.text != '%' && form_opened_by(layout, row))
        return FAIL_AT(error, row.at, "the '%%' lines above were read as queries: give --input %s",
                       form_opened_by(layout, row) == FORM_SPMF ? "spmf" : "hmetis");
    return layout->rows > OPENING_ROWS || layout->header.size ||
           header_check_late(layout, row, error);
}

static void note_doubt(const struct layout *layout)
{
    layout_note(layout, layout->hmetis.at,
                "read as a query; "
                "if these are the counts of an hMETIS file, give --input hmetis");
}

/* Follows a file that is read as sets for as long as it could be hMETIS. */
static void watch_for_hmetis(struct layout *layout, struct row row)
{
    struct name vertices;
    if (*row.text.text == '%')
        return;
    if (!layout->opened) {
        layout->opened = true;
        layout->doubting = could_open_hmetis(layout, row, &layout->hmetis);
    } else if (layout->doubting && !hmetis_take(&layout->hmetis, row.text, &vertices)) {
        layout->doubting = false;
        if (layout->hmetis.rows >= SURVEYED_ROWS)
            note_doubt(layout);
    }
}

/* The other streams have two or three fields, and most often a list of ids in one. */
static bool check_tabs(const struct layout *layout, struct row row, struct error *error)
{
    if (layout->rows > OPENING_ROWS || layout->separator != '\t' || given_separator(layout) ||
        layout->header.size || layout->columns.count || count_cells(row.text, '\t') > 3)
        return true;
    for (struct name cell; cut_cell(&row.text, '\t', &cell);)
        if (lists_ids(cell) && cell_inside(cell).size == cell.size)
            return FAIL_AT(error, row.at,
                           "this looks like a placement, routes or clusters, not "
                           "queries; if '%.*s' is one name, give --sep tab",
                           SHOWN(cell));
    return true;
}

static bool is_own_query(const struct layout *layout, struct name text)
{
    bool own = layout->separator == BLANKS;
    for (size_t i = 0; own && i < text.size; i++)
        own = text.text[i] != '\t' && text.text[i] != ',' && text.text[i] != ';';
    return own;
}

bool split_query(struct layout *layout, struct row row, struct error *error)
{
    static const struct columns every = {.open_end = true};
    if (layout->form == FORM_SPMF)
        return split_spmf(layout, row, error);
    if (layout->form == FORM_HMETIS)
        return split_hmetis(layout, row, error);
    if (!check_late_row(layout, row, error) || !separator_follow(layout, row, error) ||
        !check_tabs(layout, row, error))
        return false;
    watch_for_hmetis(layout, row);
    if (layout->form == FORM_PAIRS)
        return split_pair(layout, row, error);
    if (layout->columns.count || !is_own_query(layout, row.text))
        return split_columns(layout, layout->columns.count ? &layout->columns : &every, row, error);
    buffer_add_name(&layout->values, row.text);
    return true;
}

bool layout_finish(struct layout *layout, struct error *error)
{
    const struct hmetis *hmetis = &layout->hmetis;
    bool complete = hmetis->rows == hmetis_rows(hmetis), many = hmetis->rows >= SURVEYED_ROWS;

    /* Queries do not start with their two largest items, the larger never to be seen again. */
    bool evident = layout->doubting && many && hmetis->edges > hmetis->vertices;
    if (!complete && (layout->form == FORM_HMETIS || evident))
        return FAIL_AT(error, hmetis->at,
                       "these hMETIS counts announce %" PRIu64 " rows, but only %" PRIu64
                       " follow%s",
                       hmetis_rows(hmetis), hmetis->rows,
                       layout->reading.form ? "" : "; if they are a query, give --input sets");
    if (layout->doubting && hmetis_is_certain(hmetis))
        return FAIL_AT(error, hmetis->at,
                       "this was read as a query, but the file has turned out "
                       "to be hMETIS: give --input hmetis, or --input sets");
    if (layout->doubting && (many || (complete && hmetis->rows > 1)))
        note_doubt(layout);
    return true;
}
