/* Queries and tables in every form. Queries have one reading however they arrive, and whatever was
 * read, once written, reads back the same. */
#include "common/reader/hmetis.h"
#include "common/reader/load.h"
#include "common/reader/spmf.h"
#include "tests/fuzz/fuzz.h"

/* Plain numbers can spell hMETIS or SPMF, so queries that start like those are declared sets. */
static void check_written(struct name records)
{
    struct rows rows = {records.text, records.text + records.size};
    struct row row = {name_of("")};
    while (rows_next(&rows, &row) && *row.text.text == '%')
        continue;
    struct hmetis counts;
    bool numbers = hmetis_start(&counts, row) || spmf_utility_items(row.text).size;
    struct reading reading = {KIND_QUERIES, numbers ? FORM_SETS : FORM_UNSAID};
    struct buffer text = {0}, again = {0};
    assert(read_text(feed_file(records.text, records.size), reading, &text));
    assert(write_records(&again, text_of(&text)) && name_equals(text_of(&again), records));
    buffer_free(&text);
    buffer_free(&again);
}

static void check_queries(struct name lines, struct reading reading)
{
    struct buffer whole = {0}, halting = {0}, records = {0}, others = {0};
    bool loads = read_text(feed_file(lines.text, lines.size), reading, &whole) &&
                 write_records(&records, text_of(&whole));
    reading.prompt = name_hash(lines) % 4;
    bool halts =
        !read_text(feed_pieces(lines.text, lines.size, name_hash(lines)), reading, &halting) ||
        !write_records(&others, text_of(&halting));
    assert(halts ? !loads || reading.prompt
                 : loads && name_equals(text_of(&others), text_of(&records)));
    if (loads) {
        check_written(text_of(&records));

        struct queries queries = {0};
        struct block block = {whole};
        struct error error;
        assert(!whole.size || queries_parse(&queries, &block, &error));
        queries_free(&queries);
    }
    buffer_free(&whole);
    buffer_free(&halting);
    buffer_free(&records);
    buffer_free(&others);
}

static void check_table(struct name lines, struct reading reading)
{
    struct buffer text = {0}, records = {0};
    if (read_text(feed_file(lines.text, lines.size), reading, &text))
        (void)write_records(&records, text_of(&text));
    buffer_free(&text);
    buffer_free(&records);
}

static void check_placement(struct name lines)
{
    struct placement placement = {0}, again = {0};
    struct reading reading = {0};
    struct buffer text = {0};
    struct error error;
    if (placement_load(&placement, *feed_file(lines.text, lines.size), reading, &error)) {
        for (uint32_t item = 0; item < placement.items.count; item++) {
            write_name(&text, name_at(&placement.items, item));
            buffer_add_char(&text, '\t');
            write_names(&text, &placement.machines, replicas_of(&placement, item));
            buffer_add_char(&text, '\n');
        }
        assert(placement_load(&again, *feed_file(text.bytes, text.size), reading, &error));
        assert(placement_fingerprint(&again) == placement_fingerprint(&placement));
    }
    placement_free(&placement);
    placement_free(&again);
    buffer_free(&text);
}

/* Half of the inputs get no flags, and the size of the others picks theirs. */
static struct reading flags_for(size_t size)
{
    static const char separators[] = {0, 0, 0, ' ', '\t', ',', ':'};
    static const char *const columns[] = {NULL, "2...", "1+3,2", "query,item+2,4"};
    struct reading reading = {KIND_QUERIES};
    reading.known = size / 2 % 2 ? &seed_placement()->items : NULL;
    if (size % 2) {
        reading.columns = size % 5 ? NULL : columns[size / 10 % LENGTH(columns)];
        reading.form = (enum form)(size % 5);
        reading.separator = separators[size % LENGTH(separators)];
        reading.header_given = size % 3 == 0;
        reading.header = reading.header_given ? size / 3 % 3 : 0;
    }
    return reading;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    struct buffer lines = {0};
    if (read_text(feed_file(bytes, size), (struct reading){KIND_TEXT}, &lines)) {
        check_queries(text_of(&lines), flags_for(size));
        check_placement(text_of(&lines));
        struct reading other = flags_for(size);
        other.kind = (enum kind)(KIND_PLACEMENT + size / 4 % KIND_SIZES);
        other.form = FORM_UNSAID;
        check_table(text_of(&lines), other);
    }
    buffer_free(&lines);
    return 0;
}
