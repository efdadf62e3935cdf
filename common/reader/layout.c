#include "common/reader/head.h"
#include "common/reader/hmetis.h"
#include "common/reader/spmf.h"

#include <stdarg.h>
#include <stdio.h>

#define TWO_COLUMNS "keep just those two columns, in that order"

const struct contents contents[] = {
    [KIND_QUERIES] = {"queries", "queries", "items", ROLE_ITEM, ROLE_QUERY,
                      "give --columns QUERY,ITEM, or --input sets if each row is a query"},
    [KIND_PLACEMENT] = {"a placement", "items", "machines", ROLE_ITEM, ROLE_MACHINE,
                        "convert it with place --import table --columns ITEM,MACHINE"},
    [KIND_SHARDS] = {"a shard map", "documents", "shards", ROLE_ITEM, ROLE_MACHINE, TWO_COLUMNS},
    [KIND_ZONES] = {"zones", "machines", "zones", ROLE_MACHINE, ROLE_ZONE, TWO_COLUMNS},
    [KIND_CAPACITIES] = {"capacities", "machines", "capacities", ROLE_MACHINE, ROLE_SIZE,
                         TWO_COLUMNS},
    [KIND_SIZES] = {"sizes", "items", "sizes", ROLE_ITEM, ROLE_SIZE, TWO_COLUMNS},
    [KIND_CLUSTERS] = {"clusters"},
    [KIND_ROUTES] = {"routes"},
};

void note_at(const struct reading *reading, struct position at, const char *format, ...)
{
    struct error what, whole;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(what.text, sizeof what.text, format, arguments);
    va_end(arguments);
    error_set(&whole, at, "%s", what.text);
    if (reading->note)
        reading->note(whole.text);
}

bool layout_is_row(const struct layout *layout, struct row row)
{
    if (row.at.line <= layout->skipped || !row.text.size || *row.text.text == '#')
        return false;
    if (given_separator(layout))
        return count_cells(row.text, layout->separator) > 0;
    return !strchr("\",; \t", *row.text.text) || signs_of(row.text) & SIGN_NAME;
}

/* Excel's `sep=;`. */
static void read_hint(struct layout *layout, struct rows text)
{
    struct row row;
    if (rows_next(&text, &row) && name_matches(row.text, SEPARATOR_HINT "[!\"]")) {
        layout->skipped = MAX(layout->skipped, 1);
        if (!layout->separator)
            layout->separator = row.text.text[row.text.size - 1];
    }
}

/* The last line that --header skips is among them, since it may name the columns. */
static void gather_rows(struct head *head, const struct layout *layout)
{
    struct row row;
    for (struct rows text = head->text; head->count < HEAD_ROWS && rows_next(&text, &row);) {
        bool skipped = row.at.line == head->reading->header && row.text.size;
        if (skipped || layout_is_row(layout, row))
            head->rows[head->count++] = row;
        head->first += skipped;
    }
}

/* SPMF and hMETIS start their comments with `%`. */
static bool next_uncommented(const struct layout *layout, struct rows *text, struct row *row)
{
    while (rows_next(text, row))
        if (layout_is_row(layout, *row) && *row->text.text != '%')
            return true;
    return false;
}

static bool is_spmf(const struct head *head, struct row first)
{
    if (is_made_of(head->reading->known, first.text, BLANKS))
        return false;

    /* One item with its utility, `7:5:5`, could be a name, so a longer row has to tell. */
    size_t items = count_cells(spmf_utility_items(first.text), BLANKS);
    for (size_t i = head->first; items == 1 && i < head->count; i++)
        if (*head->rows[i].text.text != '%')
            items = count_cells(spmf_utility_items(head->rows[i].text), BLANKS);
    return items > 1 || opens_spmf(first.text);
}

static bool is_named_hmetis(const char *file)
{
    struct name name = name_of(file);
    name = skip(name, name.size - MIN(name.size, strlen(".hgr.gz")));
    return name_matches(name, "*.[Hh][Gg][Rr]") || name_matches(name, "*.[Hh][Gg][Rr].[Gg][Zz]");
}

/* Nothing marks hMETIS, so the rows in `text` have to fit its counts to the end. */
static bool follow_counts(struct layout *layout, const struct head *head, struct hmetis hmetis,
                          struct rows text)
{
    bool fits = true;
    struct name vertices;
    for (struct row row; fits && next_uncommented(layout, &text, &row);)
        fits = hmetis_take(&hmetis, row.text, &vertices);
    bool many = hmetis.rows >= HEAD_ROWS, certain = hmetis_is_certain(&hmetis);

    if (fits && !head->whole && !head->cut)
        layout->outlook = many || certain ? AWAITED : OPEN;
    else if (fits && (head->cut ? many : certain))
        layout->form = FORM_HMETIS;
    else if (fits && many && hmetis.edges > hmetis.vertices) /* as queries hardly start */
        return hmetis_finish(&hmetis, "; if they are a query, give --input sets", head->error);
    else if (many || (fits && hmetis.rows > 1 && hmetis.rows == hmetis_rows(&hmetis)))
        note_at(head->reading, hmetis.at,
                "read as a query; if these are the counts of an hMETIS file, give --input hmetis");
    return true;
}

/* Tells SPMF and hMETIS, unless a flag has ruled them out. */
static bool tell_form(struct layout *layout, const struct head *head)
{
    const struct reading *reading = head->reading;
    struct rows text = head->text;
    struct row first;
    struct hmetis hmetis;
    if (reading->kind != KIND_QUERIES || reading->form || reading->columns ||
        (layout->separator && layout->separator != BLANKS))
        return true;

    if (!next_uncommented(layout, &text, &first))
        layout->outlook = head->whole || head->cut ? SETTLED : OPEN;
    else if (is_spmf(head, first))
        layout->form = FORM_SPMF;
    else if (reading->header_given || !hmetis_start(&hmetis, first))
        return true;
    else if (is_named_hmetis(first.at.file))
        layout->form = FORM_HMETIS;
    else
        return follow_counts(layout, head, hmetis, text);
    return true;
}

/* A row that has only spaces, in a file that has not, may as well be a title. */
static void note_spaced(const struct layout *layout, const struct head *head, struct row row)
{
    bool split = head->reading->kind != KIND_QUERIES && layout->separator == '\t';
    if (!split || !contains(row.text, "\t"))
        note_at(head->reading, row.at, "read '%.*s' as %s line %" PRIu64 " is split by %s",
                SHOWN(row.text), split ? "an item and its machines, though" : "one name, since",
                layout->separator_line, find_separator(layout->separator, 0)->plural);
}

/* A name may hold a bar, so only one that stands alone is a separator. */
static bool has_lone_bar(struct name text)
{
    for (struct name word; cut_cell(&text, BLANKS, &word);)
        if (equals(word, "|"))
            return true;
    return false;
}

/* Spaces split the names if no row shows another separator, or a row like `7 19` comes first. */
static void tell_separator(struct layout *layout, const struct head *head)
{
    const struct row *first = head->rows + head->first, *spaced = NULL;
    for (const struct row *row = first; row < head->rows + head->count; row++) {
        unsigned signs = signs_of(row->text), telling = telling_signs(signs);
        if (row == first && !telling && has_lone_bar(row->text))
            telling = SIGN_BAR;
        if (telling && telling != SIGN_PUNCTUATION) {
            take_separator(layout, find_separator(0, telling)->character, row->at);
            if (spaced)
                note_spaced(layout, head, *spaced);
            return;
        }
        if (!telling && signs & SIGN_SPACE) {
            spaced = spaced ? spaced : row;
            if (lists_ids(row->text))
                break;
        }
    }
    if (spaced)
        take_separator(layout, BLANKS, spaced->at);
}

bool tell_layout(struct layout *layout, struct rows text, bool whole, const struct reading *reading,
                 struct error *error)
{
    size_t size = (size_t)(text.end - text.next);
    bool cut = size > MAX_HEAD;
    if (cut)
        text.end = (char *)memchr(text.next + MAX_HEAD, '\n', size - MAX_HEAD) + 1;
    struct head head = {reading, error, text, whole && !cut, cut, {{name_of(""), text.at}}};
    *layout = (struct layout){OPEN, reading->form, reading->header, false, reading->separator};
    if (is_table(reading->kind))
        read_hint(layout, text);
    gather_rows(&head, layout);
    if (whole || cut || head.count >= (is_table(reading->kind) ? HEAD_ROWS : 1))
        layout->outlook = SETTLED;
    if (!head.count && !cut)
        return true;

    if (!check_kind(layout, &head) || !tell_form(layout, &head))
        return false;
    if (!is_table(reading->kind) || layout->form > FORM_PAIRS)
        return true;
    if (!tell_header(layout, &head))
        return false;
    if (!layout->separator)
        tell_separator(layout, &head);
    layout->grid = true;
    for (size_t i = head.first; i < head.count; i++)
        layout->grid = layout->grid && is_grid_row(head.rows[i].text);
    if (layout->form == FORM_PAIRS && layout->outlook == OPEN)
        layout->outlook = AWAITED;
    return check_stream(layout, &head);
}

struct flags flags_of(const struct layout *layout, size_t list)
{
    if (layout->form > FORM_PAIRS)
        return layout->form == FORM_SPMF ? (struct flags){"--input spmf"}
                                         : (struct flags){"--input hmetis"};
    struct flags flags;
    char *end = flags.text;
    if (layout->separator_line)
        end += sprintf(end, "--sep %s ", find_separator(layout->separator, 0)->argument);
    end += sprintf(end, "--header %" PRIu64, layout->skipped);

    /* Of several names in --columns, the first is the key. */
    const struct columns *columns = &layout->columns;
    for (size_t i = 0; i < columns->count && (columns->picks[0].key || columns->count == 1); i++) {
        const struct pick *pick = &columns->picks[i];
        const char *joint = !i ? " --columns " : pick[-1].joins_next ? "+" : ",";
        end +=
            sprintf(end, "%s%d%s", joint, pick->column + 1, pick->column == list ? LIST_MARK : "");
    }
    return flags;
}
