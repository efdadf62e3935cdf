/* Names and records come back as they were written, by minspan or by a spreadsheet. */
#include "common/base/random.h"
#include "common/io/utf8.h"
#include "tests/support/check.h"
#include "tests/support/feed.h"

enum { MAX_RECORDS = 14, MAX_NAMES = 4, NAME_SIZE = 64 };

/* Whatever the reader gives a meaning to. */
static const char *const fragments[] = {
    "a",
    "b",
    "7",
    "-1",
    "-2",
    " ",
    "\t",
    ",",
    ";",
    "\"",
    "#",
    "%",
    "|",
    " | ",
    "é",
    "😀",
    "\x1b",
    "\x1f",
    BYTE_ORDER_MARK,
    "item",
    "Items",
    "machine",
    "node",
    "query",
    "_id",
    " id",
    "shard",
    "sep=",
    "{",
    "[",
    "]",
    "<?xml",
    "minspan-plan",
    "@CONVERTED_FROM_TEXT",
    "PK\3\4",
    "BZh",
    "---",
};

struct table {
    size_t count, sizes[MAX_RECORDS];
    char names[MAX_RECORDS][MAX_NAMES][NAME_SIZE];
};

/* From `alphabet` fragments, starting with number `first`. */
static void draw_table(struct table *table, struct random *random, size_t first, size_t alphabet)
{
    table->count = 1 + random_below(random, 1 + random_below(random, MAX_RECORDS));
    for (size_t r = 0; r < table->count; r++) {
        table->sizes[r] = 1 + random_below(random, MAX_NAMES);
        for (size_t i = 0; i < table->sizes[r]; i++) {
            char *end = table->names[r][i];
            for (size_t n = random_below(random, 3) ? 1 : 2 + random_below(random, 2); n--;)
                end = stpcpy(end, fragments[first + random_below(random, alphabet)]);
        }
    }
}

static void check_reads_as(const struct table *table, const struct buffer *text,
                           struct reading reading)
{
    struct error error;
    struct record record = {0};
    struct reader *reader = reader_open(feed_file(text->bytes, text->size), reading, &error);
    for (size_t r = 0; r < table->count; r++) {
        CHECK(reader_record(reader, &record, &error) == READ_OK);
        CHECK(record.at.line == r + 1 && record.count == table->sizes[r]);
        CHECK(reading.kind == KIND_QUERIES ? record.fields == 1
                                           : record_field(&record, 0).count == 1);
        for (size_t i = 0; i < record.count; i++)
            CHECK(name_equals(record.names[i], name_of(table->names[r][i])));
    }
    CHECK(reader_record(reader, &record, &error) == READ_END);
    record_free(&record);
    reader_close(reader);
}

static void check_written(const struct table *table, enum kind kind)
{
    struct buffer text = {0};
    for (size_t r = 0; r < table->count; r++) {
        for (size_t i = 0; i < table->sizes[r]; i++) {
            write_name(&text, name_of(table->names[r][i]));
            if (!i && kind != KIND_QUERIES)
                buffer_add_char(&text, '\t');
            else if (i + 1 < table->sizes[r])
                buffer_add_char(&text, ' ');
        }
        buffer_add_char(&text, '\n');
    }
    check_reads_as(table, &text, (struct reading){kind});
    buffer_free(&text);
}

static void written_names_read_back(uint64_t seed)
{
    static const enum kind kinds[] = {KIND_QUERIES, KIND_PLACEMENT, KIND_CLUSTERS, KIND_ROUTES};
    struct random random = random_start(seed, 0);
    struct table table = {0};
    size_t first = random_below(&random, LENGTH(fragments));
    draw_table(&table, &random, first, 1 + random_below(&random, LENGTH(fragments) - first));
    check_written(&table, kinds[seed % LENGTH(kinds)]);
}

/* A machine word above `node 1` makes a header, but not beside an item in minspan's quotes. */
static void written_headings_read_back(uint64_t seed)
{
    static const char *const words[] = {"shard", "key", "machine", "node", "query", "m1", "7"};
    struct random random = random_start(seed, 0);
    struct table table = {1 + random_below(&random, 4)};
    for (size_t r = 0; r < table.count; r++) {
        table.sizes[r] = 2 + random_below(&random, 2);
        for (size_t i = 0; i < table.sizes[r]; i++)
            stpcpy(table.names[r][i], words[random_below(&random, r + i ? LENGTH(words) : 2)]);
    }
    check_written(&table, seed % 2 ? KIND_QUERIES : KIND_PLACEMENT);
}

static void write_csv_cell(struct buffer *text, const char *name, struct random *random)
{
    bool quoted = strpbrk(name, "\",;\t#") || *name == ' ' || name[strlen(name) - 1] == ' ' ||
                  random_below(random, 2);
    buffer_add_string(text, random_below(random, 2) ? "  " : "");
    buffer_add_string(text, quoted ? "\"" : "");
    for (; *name; name++)
        buffer_add(text, *name == '"' ? "\"\"" : name, *name == '"' ? 2 : 1);
    buffer_add_string(text, quoted ? "\"" : "");
    buffer_add_string(text, random_below(random, 2) ? " " : "");
}

/* Of the fragments, those up to the byte-order mark, and with no header. */
static void spreadsheets_read_back(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct table table = {0};
    struct buffer text = {0};
    draw_table(&table, &random, 0, 18);
    for (size_t r = 0; r < table.count; r++) {
        for (size_t i = 0; i < MAX_NAMES; i++) {
            if (i < table.sizes[r])
                write_csv_cell(&text, table.names[r][i], &random);
            buffer_add_char(&text, seed % 2 ? ',' : ';');
        }
        buffer_add_string(&text, "\r\n");
    }
    enum kind kind = seed / 2 % 2 ? KIND_QUERIES : KIND_PLACEMENT;
    check_reads_as(&table, &text, (struct reading){kind, .header_given = true});
    buffer_free(&text);
}

/* One odd line in a file of many blocks, so that it falls among clean ones. */
static void late_lines_are_seen(uint64_t seed)
{
    static const struct {
        enum kind kind;
        const char *usual, *odd, *meaning; /* no meaning if it is refused */
    } cases[] = {
        {KIND_QUERIES, "7 19\n", "7\t19\n", NULL},
        {KIND_QUERIES, "7 19\n", "7;19\n", NULL},
        {KIND_QUERIES, "7 19\n", ",,\n", ""},
        {KIND_QUERIES, "7\n", "a b,c\n", "\"a b\" c\n"},
        {KIND_QUERIES, "7\n", "a b\nc,d\n", NULL},
        {KIND_PLACEMENT, "7\tm1 m2\n", "8 m1\n", "8\tm1\n"},
        {KIND_PLACEMENT, "7\tm1 m2\n", "8\tm1\tm2\n9\n", "8\tm1 m2\n9\t\n"},
        {KIND_PLACEMENT, "7\tm1 m2\n", "m1 m2\t7\n", NULL},
        {KIND_ROUTES, "m1\t7\n", "m1,m2\t7;8\n", "m1 m2\t7 8\n"},
    };
    size_t index = seed % LENGTH(cases), before = 40000 + seed * 3;
    struct buffer text = {0}, expected = {0}, read = {0}, records = {0};
    for (size_t line = 0; line < before + 20; line++) {
        const char *meaning = cases[index].meaning ? cases[index].meaning : "";
        buffer_add_string(&text, line == before ? cases[index].odd : cases[index].usual);
        buffer_add_string(&expected, line == before ? meaning : cases[index].usual);
    }
    bool ok =
        read_text(feed_file(text.bytes, text.size), (struct reading){cases[index].kind}, &read);
    CHECK(ok == (cases[index].meaning != NULL) && write_records(&records, text_of(&read)));
    CHECK(!ok || name_equals(text_of(&records), text_of(&expected)));
    buffer_free(&text);
    buffer_free(&expected);
    buffer_free(&read);
    buffer_free(&records);
}

int main(void)
{
    check("any name that is written reads back", written_names_read_back, 8000);
    check("so do first names that are the words of a header", written_headings_read_back, 4000);
    check("any name in a spreadsheet's CSV reads back", spreadsheets_read_back, 2000);
    check("a line far into a clean file is still translated or refused", late_lines_are_seen, 36);
    return check_finish();
}
