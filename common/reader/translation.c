#include "common/reader/translation.h"

#include "common/base/bits.h"
#include "common/base/scan.h"
#include "common/reader/spmf.h"

enum { WINDOW = 64 };

/* --sep describes only the queries. */
#define QUOTE_OR_HINT "quote the names, or start the file with a line like 'sep=;'"

/* Takes the separator from the row if there is none yet, and refuses a row that has another. */
static void follow_separator(struct translation *t, struct name row)
{
    struct layout *layout = &t->layout;
    bool queries = t->reading->kind == KIND_QUERIES, table = layout->columns.count;
    unsigned signs = signs_of(row), telling = telling_signs(signs);
    if (!layout->separator && telling == SIGN_PUNCTUATION) {
        REFUSE(t, "both commas and semicolons could split this line: %s",
               queries ? "give --sep ',' or --sep ';'" : QUOTE_OR_HINT);
        return;
    }
    bool gains_tab = !queries && layout->separator == BLANKS && telling == SIGN_TAB;
    if (gains_tab || (!layout->separator && (telling || signs & SIGN_SPACE)))
        take_separator(layout, find_separator(BLANKS, telling)->character, t->at);
    const struct separator *own = find_separator((char)(telling ? layout->separator : BLANKS), 0);
    unsigned others = signs & (SIGN_TAB | SIGN_PUNCTUATION) & ~own->sign;
    if (!others)
        return;

    /* The others are parts of names where the row shows its own too. Tabs need not, in a query. */
    const struct separator *other = find_separator(0, others);
    const char *remedy = table     ? "split every line alike, or quote the name"
                         : queries ? "give --sep "
                                   : QUOTE_OR_HINT;
    const char *argument = queries && !table ? other->argument : "";
    bool tabs = own->character == '\t';
    if (tabs ? !(signs & SIGN_TAB) && (!queries || layout->form == FORM_PAIRS)
             : own->character == BLANKS || !(signs & own->sign) || signs & SIGN_TAB)
        REFUSE(t, "this line is split by %s, but line %" PRIu64 " by %s: %s%s", other->plural,
               layout->separator_line, own->plural, remedy, argument);
    else if (!table && (queries || !tabs) && is_first(t, OF_MIX))
        note_at(t->reading, t->at,
                "read %s as parts of names, since line %" PRIu64
                " is split by %s; if that is wrong, %s%s",
                other->plural, layout->separator_line, own->plural, remedy, argument);
}

static void split_spmf(struct translation *t, struct name row)
{
    struct name items = spmf_utility_items(row), word;
    for (items = items.size ? items : row; *row.text != '@' && cut_cell(&items, BLANKS, &word);)
        add_cell(t, &t->values, spmf_item(word));
}

static void split_hmetis(struct translation *t, struct name row)
{
    struct hmetis *hmetis = &t->hmetis;
    const char *unless = t->reading->form ? "" : "; if this is not hMETIS, give --input sets";
    struct name vertices;
    if (hmetis->at.line && hmetis_take(hmetis, row, &vertices))
        add_cells(t, vertices, BLANKS);
    else if (!hmetis->at.line && hmetis_start(hmetis, (struct row){row, t->at}))
        note_at(t->reading, t->at, "skipped the hMETIS counts '%.*s'%s%s", SHOWN(row),
                hmetis->edge_weights || hmetis->vertex_weights ? " and the weights" : "", unless);
    else if (hmetis->at.line == t->at.line)
        REFUSE(t, "expected hMETIS counts: EDGES VERTICES [1|10|11]");
    else if (hmetis->rows == hmetis_rows(hmetis))
        REFUSE(t, "more rows than the hMETIS counts on line %" PRIu64 " announce%s",
               hmetis->at.line, unless);
    else if (hmetis->rows >= hmetis->edges)
        REFUSE(t, "expected the weight of an hMETIS vertex%s", unless);
    else
        REFUSE(t, "expected hMETIS vertices from 1 to %" PRIu64 "%s", hmetis->vertices, unless);
}

static void split_pair(struct translation *t, struct name row)
{
    static const struct columns plain = {{{.key = true}, {.column = 1}}, 2, .width = 2};
    bool picked = t->layout.columns.picks[0].key;
    add_columns(t, picked ? &t->layout.columns : &plain, row);
    if (!picked && !t->values.size && !memchr(row.text, t->layout.separator, row.size))
        REFUSE(t, "expected a query and an item");
    if (!t->key.size && t->values.size)
        REFUSE(t, "the row has an item but no query");
    if (!t->failed && !t->key.failed && !t->values.failed)
        t->failed = !long_form_add(&t->long_form, name_in_buffer(&t->key),
                                   name_in_buffer(&t->values), t->at, t->error);
    t->values.size = 0;
}

/* Several words before the tab are one item only where the file cannot be routes. */
static void split_at_tab(struct translation *t, struct name row)
{
    struct name rest = row, item = rest;
    cut_cell(&rest, '\t', &item);
    bool spaced = count_cells(item, LOOSE) > 1;
    if (spaced && !rest.text) {
        if (t->spaced_items)
            REFUSE(t, "no tab shows where the item ends");
        rest = row;
        cut_cell(&rest, BLANKS, &item);
    } else if (spaced) {
        if (!t->layout.headed && (!t->layout.grid || !is_grid_row(row) || lists_ids(item)))
            REFUSE(t, "this looks like routes, not a placement; if '%.*s' is one item, quote it",
                   SHOWN(item));
        t->spaced_items = true;
    }
    add_cell(t, &t->key, item);
    add_cells(t, rest, LOOSE);
}

/* A row of a placement, or of another table of keys and values. */
static void split_entry(struct translation *t, struct name row)
{
    static const struct columns plain = {{{.key = true}}, 1, .width = 1, .open_end = true};
    const struct columns *columns = &t->layout.columns;
    bool key_first = columns->width == 2 && !columns->picks[0].column;
    if (t->layout.separator == '\t' && (!columns->count || (key_first && !contains(row, "\t")))) {
        split_at_tab(t, row);
    } else {
        add_columns(t, columns->count ? columns : &plain, row);
        t->spaced_items |= name_starts_with(name_in_buffer(&t->key), "\"");
    }
    if (!t->key.size && t->values.size)
        REFUSE(t, "the row has %s but no item", contents[t->reading->kind].values);
}

static void split_row(struct translation *t, struct name row)
{
    static const struct columns every = {.open_end = true};
    const struct layout *layout = &t->layout;
    if (layout->form > FORM_PAIRS) {
        if (*row.text != '%')
            (layout->form == FORM_SPMF ? split_spmf : split_hmetis)(t, row);
        return;
    }
    if (!given_separator(layout))
        follow_separator(t, row);
    if (t->reading->kind != KIND_QUERIES)
        split_entry(t, row);
    else if (layout->form == FORM_PAIRS)
        split_pair(t, row);
    else
        add_columns(t, layout->columns.count ? &layout->columns : &every, row);
}

static void translate_row(struct translation *t, struct name row)
{
    const struct layout *layout = &t->layout;
    struct buffer *out = &t->text;
    if (!is_table(t->reading->kind)) {
        write_without_punctuation(out, row);
        return;
    }
    struct name header = layout->columns.count ? name_in_buffer(&t->header) : name_of("");
    if (layout->headed && is_furniture(row, header, layout->separator)) {
        if (!is_ruled(row))
            note_at(t->reading, t->at, "skipped '%.*s'", SHOWN(row));
        return;
    }
    t->rows++;
    t->key.size = t->values.size = 0;
    split_row(t, row);
    if (t->failed || t->reading->kind == KIND_QUERIES) {
        buffer_add(out, t->values.bytes, t->failed ? 0 : t->values.size);
        return;
    }

    /* A row such as `machine,items` has several keys, and each gets a line. */
    for (struct name keys = name_in_buffer(&t->key), key; cut_cell(&keys, BLANKS, &key);) {
        buffer_add_name(out, key);
        buffer_add_char(out, '\t');
        buffer_add_name(out, name_in_buffer(&t->values));
        buffer_add_string(out, keys.text ? "\n" : "");
    }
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
            spaces |= chunk_bits((c == ' ') | (c == '"')) << i;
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

/* Whether translating would neither change the meaning of a line nor learn anything from it. */
static bool is_clean(const struct translation *t, const struct block *block)
{
    const struct layout *layout = &t->layout;
    if (block->punctuation || layout->headed || layout->columns.count ||
        block->at.line <= layout->skipped)
        return false;
    if (t->reading->kind != KIND_QUERIES)
        return !is_table(t->reading->kind) ||
               (layout->separator == '\t' && has_one_item_a_line(&block->text));
    return layout->form <= FORM_SETS && !block->tabs &&
           (layout->separator == BLANKS ||
            (!layout->separator && !memchr(block->text.bytes, ' ', block->text.size)));
}

bool translate(struct translation *t, struct block *block)
{
    if (!block->text.size || t->layout.form == FORM_LINES || is_clean(t, block))
        return true;
    struct buffer *out = &t->text;
    struct row row;
    out->size = 0;
    for (struct rows rows = rows_of(&block->text, block->at);
         !t->failed && rows_next(&rows, &row);) {
        t->at = row.at;
        if (layout_is_row(&t->layout, row))
            translate_row(t, row.text);
        else if (t->layout.headed && row.at.line == t->layout.skipped)
            buffer_add_name(&t->header, row.text);
        else if (name_starts_with(row.text, "#"))
            buffer_add_name(out, row.text);
        if (!t->failed)
            buffer_add_char(out, '\n');
    }
    if (!buffer_reserve(out, 0) || out->failed || t->header.failed || t->key.failed ||
        t->values.failed || t->scratch.failed) {
        block->text.size = 0;
        return OUT_OF_MEMORY(t->error);
    }
    memset(out->bytes + out->size, 0, BUFFER_SLACK);
    struct buffer original = block->text;
    block->text = *out;
    *out = original;
    return !t->failed;
}

void translation_free(struct translation *t)
{
    long_form_free(&t->long_form);
    buffer_free(&t->header);
    buffer_free(&t->key);
    buffer_free(&t->values);
    buffer_free(&t->scratch);
    buffer_free(&t->text);
}
