/* Translates the rows of a surveyed file into minspan's own form. */
#include "common/base/bits.h"
#include "common/base/scan.h"
#include "common/reader/split.h"

enum { WINDOW = 64 };

static bool rewrite_row(struct layout *layout, struct row row, struct error *error)
{
    enum kind kind = layout->reading.kind;
    struct buffer *out = &layout->text;
    layout->rows++;
    if (!is_table(kind)) {
        write_without_punctuation(out, row.text);
        return true;
    }
    if (layout->header.size &&
        is_furniture(row.text,
                     layout->columns.count ? name_in_buffer(&layout->header) : name_of(""),
                     layout->separator)) {
        if (!is_ruled(row.text))
            layout_note(layout, row.at, "skipped '%.*s'", SHOWN(row.text));
        return true;
    }
    layout->key.size = layout->values.size = 0;
    if (!(kind == KIND_QUERIES ? split_query : split_placement)(layout, row, error))
        return false;
    if (kind == KIND_QUERIES)
        buffer_add_name(out, name_in_buffer(&layout->values));

    /* A row such as `machine,items` has several keys, and each gets a line. */
    struct name keys = name_in_buffer(&layout->key), key;
    while (kind != KIND_QUERIES && cut_cell(&keys, BLANKS, &key)) {
        buffer_add_name(out, key);
        buffer_add_char(out, '\t');
        buffer_add_name(out, name_in_buffer(&layout->values));
        buffer_add_string(out, keys.text ? "\n" : "");
    }
    return true;
}

/* Whether each line has one tab, and no space before it. Taking the tabs from the line feeds, as
 * numbers, sets the bits from each tab up to its line feed. */
static bool has_one_item_a_line(const struct buffer *text)
{
    uint64_t borrow = 0, faults = 0;
    for (size_t start = 0; start < text->size; start += WINDOW) {
        uint64_t spaces = 0, tabs = 0, ends = 0;
#pragma GCC unroll 4
        for (size_t i = 0; i < WINDOW; i += sizeof(chunk)) {
            chunk c = load_chunk(text->bytes + start + i);
            spaces |= chunk_bits(c == ' ') << i;
            tabs |= chunk_bits(c == '\t') << i;
            ends |= chunk_bits(c == '\n') << i;
        }
        uint64_t machines = ends - tabs - borrow;
        uint64_t inside = text->size - start < WINDOW ? bit(text->size - start) - 1 : UINT64_MAX;
        faults |= ((ends & machines) | ((tabs | spaces) & ~machines)) & inside;
        borrow = machines >> (WINDOW - 1);
    }
    return !faults;
}

/* Whether rewriting would neither change the meaning of a line nor learn anything from it. */
static bool is_clean(const struct layout *layout, const struct block *block)
{
    if (block->punctuation || layout->header.size || layout->columns.count ||
        layout->rows <= OPENING_ROWS)
        return false;
    if (!is_table(layout->reading.kind))
        return true;
    if (layout->reading.kind != KIND_QUERIES)
        return layout->separator == '\t' && has_one_item_a_line(&block->text);
    return layout->form <= FORM_SETS && layout->opened && !layout->doubting && !block->tabs &&
           (layout->separator == BLANKS ||
            (!layout->separator && !memchr(block->text.bytes, ' ', block->text.size)));
}

bool layout_rewrite(struct layout *layout, struct block *block, struct error *error)
{
    if (is_clean(layout, block))
        return true;
    struct buffer *out = &layout->text;
    struct rows rows = rows_of(block);
    bool ok = true;
    out->size = 0;
    for (struct row row; ok && rows_next(&rows, &row);) {
        if (layout_is_row(layout, row))
            ok = rewrite_row(layout, row, error);
        else if (name_starts_with(row.text, "#"))
            buffer_add_name(out, row.text);
        if (ok)
            buffer_add_char(out, '\n');
    }
    if (!buffer_reserve(out, 0) || out->failed || layout->key.failed || layout->values.failed ||
        layout->scratch.failed) {
        block->text.size = 0;
        return OUT_OF_MEMORY(error);
    }
    memset(out->bytes + out->size, 0, BUFFER_SLACK);
    struct buffer original = block->text;
    block->text = *out;
    *out = original;
    return ok;
}
