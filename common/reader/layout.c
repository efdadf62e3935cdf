/* What the survey and the rewriting share. */
#include "common/reader/layout.h"

#include <fnmatch.h>
#include <stdarg.h>
#include <stdio.h>

struct layout layout_start(struct reading reading)
{
    return (struct layout){reading, .form = reading.form, .skipped = reading.header,
                           .separator = reading.separator};
}

void layout_note(const struct layout *layout, struct position at, const char *format, ...)
{
    if (!layout->reading.note)
        return;
    struct error what, whole;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(what.text, sizeof what.text, format, arguments);
    va_end(arguments);
    error_set(&whole, at, "%s", what.text);
    layout->reading.note(whole.text);
}

bool layout_is_row(const struct layout *layout, struct row row)
{
    if (row.at.line <= layout->skipped || !row.text.size || *row.text.text == '#')
        return false;
    if (given_separator(layout))
        return count_cells(row.text, layout->separator) > 0;
    return !strchr("\",; \t", *row.text.text) || signs_of(row.text) & SIGN_NAME;
}

static bool is_spmf_sequence(struct name text)
{
    struct name word, last = name_of(""), before = last;
    while (cut_cell(&text, BLANKS, &word)) {
        if (word.size && !name_starts_with(word, SPMF_UTILITY)) {
            before = last;
            last = word;
        }
    }
    return equals(before, SPMF_ITEMSET_END) && equals(last, SPMF_SEQUENCE_END);
}

struct name spmf_utility_items(struct name row)
{
    struct name items = cell_at(row, ':', 0);
    bool fits = strspn(row.text, "0123456789:.- ") >= row.size &&
                strspn(items.text, "0123456789 ") >= items.size &&
                count_cells(cell_at(row, ':', 1), BLANKS) == 1 &&
                count_cells(cell_at(row, ':', 2), BLANKS) == count_cells(items, BLANKS);
    return fits ? items : name_of("");
}

static bool form_is_open(const struct layout *layout)
{
    return layout->reading.kind == KIND_QUERIES && !layout->reading.form &&
           !layout->reading.columns && !layout->header.size &&
           (!given_separator(layout) || layout->separator == BLANKS);
}

bool could_open_hmetis(const struct layout *layout, struct row row, struct hmetis *hmetis)
{
    return form_is_open(layout) && !layout->reading.header_given && hmetis_start(hmetis, row);
}

enum form form_opened_by(const struct layout *layout, struct row row)
{
    struct hmetis counts;
    bool named = !fnmatch("*.hgr", row.at.file, FNM_CASEFOLD) ||
                 !fnmatch("*.hgr.gz", row.at.file, FNM_CASEFOLD);
    if (named && could_open_hmetis(layout, row, &counts))
        return FORM_HMETIS;
    bool spmf = name_starts_with(row.text, SPMF_PREAMBLE) || is_spmf_sequence(row.text) ||
                count_cells(spmf_utility_items(row.text), BLANKS) > 1;
    spmf &= !is_made_of(layout->reading.known, row.text, BLANKS);
    return spmf && form_is_open(layout) ? FORM_SPMF : FORM_UNSAID;
}

void layout_free(struct layout *layout)
{
    long_form_free(&layout->long_form);
    buffer_free(&layout->header);
    buffer_free(&layout->scratch);
    buffer_free(&layout->key);
    buffer_free(&layout->values);
    buffer_free(&layout->text);
}
