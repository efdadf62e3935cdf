#include "evaluate/print/table.h"

#include "common/cli/cli.h"
#include "common/io/utf8.h"

#include <assert.h>
#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

enum { BAR_WIDTH = 40, PAGE_WIDTH = 80, TEXT_SIZE = 512 };

struct row {
    const char *const *cells;
    size_t count;
};

static size_t column_count(const struct table *table)
{
    size_t count = 0;
    while (count < MAX_COLUMNS && table->headings[count])
        count++;
    assert(count);
    return count;
}

static void end_cell(struct table *table, bool flush_left)
{
    buffer_add_char(&table->cells, '\0');
    table->flush_left[table->cell_count++ % column_count(table)] |= flush_left;
}

/* Spells out control characters, and bytes that are not UTF-8. */
static void write_visible(struct buffer *out, struct name name)
{
    for (size_t i = 0, size; i < name.size; i += MAX(size, 1)) {
        uint32_t code;
        size = utf8_read(name.text + i, name.size - i, &code);
        if (!size || is_control(code))
            buffer_printf(out, "\\x%02x", code);
        else
            buffer_add(out, name.text + i, size);
    }
}

/* A spreadsheet takes a cell that starts with an apostrophe as text, whatever follows. */
static void write_tsv_name(struct buffer *out, struct name name)
{
    struct buffer text = {0};
    if (name.size && strchr("=+-@ ", name.text[0]))
        buffer_add_char(&text, '\'');
    write_visible(&text, name);
    cli_check_memory(!text.failed);
    write_name_plainly(out, (struct name){text.bytes, text.size});
    buffer_free(&text);
}

static const char *const unknown[] = {
    [FORMAT_TABLE] = "-", [FORMAT_TSV] = "NaN", [FORMAT_JSON] = "null"};

void table_name(struct table *table, struct name name)
{
    if (!name.text)
        buffer_add_string(&table->cells, unknown[table->format]);
    else if (table->format == FORMAT_JSON)
        write_json_name(&table->cells, name);
    else if (table->format == FORMAT_TSV)
        write_tsv_name(&table->cells, name);
    else
        write_visible(&table->cells, name);
    end_cell(table, true);
}

PRINTF_LIKE(2, 0) static void add_text(struct buffer *out, const char *format, va_list arguments)
{
    char text[TEXT_SIZE];
    vsnprintf(text, sizeof text, format, arguments);
    buffer_add_string(out, text);
}

void table_text(struct table *table, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_text(&table->cells, format, arguments);
    va_end(arguments);
    end_cell(table, false);
}

void table_remark(struct table *table, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_text(&table->cells, format, arguments);
    va_end(arguments);
    end_cell(table, true);
}

void table_count(struct table *table, uint64_t count)
{
    table_text(table, "%" PRIu64, count);
}

void table_real(struct table *table, double value, int decimals)
{
    if (!isfinite(value))
        table_text(table, "%s", unknown[table->format]);
    else if (table->format == FORMAT_TABLE)
        table_text(table, "%.*f", decimals, value);
    else
        table_text(table, "%.12g", value);
}

void table_counts(struct table *table, const struct histogram *histogram)
{
    buffer_add_char(&table->cells, '[');
    for (size_t value = 0; value < histogram->size; value++)
        buffer_printf(&table->cells, "%s%" PRIu64, value ? "," : "", histogram->counts[value]);
    buffer_add_char(&table->cells, ']');
    end_cell(table, false);
}

void table_percent(struct table *table, double share)
{
    if (isfinite(share))
        table_text(table, "%.1f%%", 100 * share);
    else
        table_real(table, share, 0);
}

void table_bar(struct table *table, double share)
{
    for (int i = 0; i < BAR_WIDTH && i + 0.5 <= share * BAR_WIDTH; i++)
        buffer_add_char(&table->cells, '#');
    end_cell(table, true);
}

static const char *next_cell(const char *cell)
{
    return strchr(cell, '\0') + 1;
}

/* In characters of UTF-8. */
static size_t width_of(const char *text)
{
    size_t width = 0;
    for (; *text; text++)
        width += (*text & 0xc0) != 0x80;
    return width;
}

/* Two spaces between columns, or one if only that fits the figures on the page. A bar or a remark
 * comes last, has no heading, and may run over. */
static size_t gap_between(const struct table *table, const size_t *widths, size_t columns)
{
    size_t figures = columns - !*table->headings[columns - 1], text = 0;
    for (size_t column = 0; column < figures; column++)
        text += widths[column];
    return text + 2 * (figures - 1) > PAGE_WIDTH && text + figures - 1 <= PAGE_WIDTH ? 1 : 2;
}

/* Spaces are owed until text follows them, so that no line ends in one. */
static void write_aligned_row(const struct table *table, struct row row, const size_t *widths,
                              struct buffer *out)
{
    size_t gap = gap_between(table, widths, row.count);
    for (size_t column = 0, owed = 0; column < row.count; column++) {
        size_t padding = widths[column] - width_of(row.cells[column]);
        owed += table->flush_left[column] ? 0 : padding;
        for (; *row.cells[column] && owed; owed--)
            buffer_add_char(out, ' ');
        buffer_add_string(out, row.cells[column]);
        owed += gap + (table->flush_left[column] ? padding : 0);
    }
    buffer_add_char(out, '\n');
}

static void write_tsv_row(struct row row, struct buffer *out)
{
    for (size_t column = 0; column < row.count; column++)
        buffer_printf(out, "%s%s", column ? "\t" : "", row.cells[column]);
    buffer_add_char(out, '\n');
}

static void write_json_row(const struct table *table, struct row row, bool last, struct buffer *out)
{
    for (size_t column = 0; column < row.count; column++)
        buffer_printf(out, "%s\"%s\":%s", column ? "," : "{", table->headings[column],
                      row.cells[column]);
    buffer_add_string(out, last ? "}\n" : "},\n");
}

static void measure(const struct table *table, size_t columns, size_t *widths)
{
    for (size_t column = 0; column < columns; column++)
        widths[column] = width_of(table->headings[column]);
    const char *cell = table->cells.bytes;
    for (size_t left = table->cell_count / columns; left--;)
        for (size_t column = 0; column < columns; column++, cell = next_cell(cell))
            widths[column] = MAX(widths[column], width_of(cell));
}

void table_print(struct table *table)
{
    cli_check_memory(!table->cells.failed);
    size_t widths[MAX_COLUMNS] = {0}, columns = column_count(table);
    assert(columns && table->cell_count % columns == 0);
    measure(table, columns, widths);

    const char *cell = table->cells.bytes, *cells[MAX_COLUMNS];
    struct row headings = {table->headings, columns}, row = {cells, columns};
    struct buffer out = {0};
    if (table->format == FORMAT_JSON)
        buffer_add_string(&out, "[\n");
    else if (table->format == FORMAT_TSV)
        write_tsv_row(headings, &out);
    else
        write_aligned_row(table, headings, widths, &out);

    for (size_t left = table->cell_count / columns; left--;) {
        for (size_t column = 0; column < columns; column++, cell = next_cell(cell))
            cells[column] = cell;
        if (table->format == FORMAT_JSON)
            write_json_row(table, row, !left, &out);
        else if (table->format == FORMAT_TSV)
            write_tsv_row(row, &out);
        else
            write_aligned_row(table, row, widths, &out);
    }
    if (table->format == FORMAT_JSON)
        buffer_add_string(&out, "]\n");
    cli_write(&out);
    buffer_free(&out);
    buffer_free(&table->cells);
}

void print_caption(struct name subject, const char *format, ...)
{
    struct buffer out = {0};
    write_visible(&out, subject);
    va_list arguments;
    va_start(arguments, format);
    add_text(&out, format, arguments);
    va_end(arguments);
    buffer_add_char(&out, '\n');
    cli_write(&out);
    buffer_free(&out);
}

void print_blank_line(void)
{
    print_caption(name_of(""), "%s", "");
}
