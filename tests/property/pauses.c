/* The pieces in which a file arrives, and the pauses between them, never change what is read. */
#include "common/base/random.h"
#include "common/formats/text.h"
#include "tests/support/check.h"
#include "tests/support/feed.h"

/* Each file is its opening, and then rows with a number for each `?`. */
static const struct file {
    const char *opening, *row;
    bool misleads; /* its first lines, alone, mean something else */
} files[] = {
    {"", "? ? ?\n"},
    {"# a comment\n\n", "s?  s? \r\n"},
    {"a\nb \n", "s?,s?\n"},
    {"sep=:\n", "a?:b?\n"},
    {"query,item\n", "?,s?\n"},
    {"trace_id;ms;shard\n", "t?;5;s?\n"},
    {"", "? -1 ? -1 -2\n"},
    {"visit,thing\n", "?,s?\n", true},
    {"query item\n", "? s?\n", true},
    {"Export of May\n\norder_id\tsku\n", "?\ts?\n", true},
    {"Items\n", "s?,s?\n", true},
    {"whole milk\n", "s?;s?\n", true},
    {"% mined\n", "? -1 -2\n", true},
    {"7:5:5\n", "? ?:9:4 5\n", true},
    {"N 4\n", "4 ?\n", true}, /* hMETIS; N is the number of rows */
};

static const struct file *draw_file(struct buffer *text, struct random *random)
{
    const struct file *file = &files[random_below(random, LENGTH(files))];
    uint32_t rows = 6 + random_below(random, random_below(random, 4) ? 10 : 150);
    if (*file->opening == 'N')
        buffer_printf(text, "%u", rows);
    buffer_add_string(text, file->opening + (*file->opening == 'N'));
    while (rows--)
        for (const char *c = file->row; *c; c++)
            buffer_add_char(text, (char)(*c == '?' ? '1' + (int)random_below(random, 4) : *c));
    return file;
}

static bool read_records(const char *const *paths, struct reading reading, struct buffer *records)
{
    struct buffer text = {0};
    records->size = 0;
    bool ok = read_text(paths, reading, &text) && write_records(records, text_of(&text));
    buffer_free(&text);
    return ok;
}

/* Sets the first flags that the message gives. `columns` gets the text of --columns. */
static void follow_advice(struct reading *reading, const char *message, struct buffer *columns)
{
    struct name flags = before(before(after(name_of(message), "give "), ", or "), "; or ");
    CHECK(name_starts_with(flags, "--"));
    while (flags.size) {
        struct name flag = cut_word(&flags), value = cut_word(&flags);
        if (equals(flag, "--input")) {
            CHECK(is_one_of(value, "spmf hmetis"));
            reading->form = equals(value, "spmf") ? FORM_SPMF : FORM_HMETIS;
        } else if (equals(flag, "--sep")) {
            reading->separator = (char)(equals(value, "tab")     ? '\t'
                                        : equals(value, "space") ? ' '
                                                                 : value.text[1]);
        } else if (equals(flag, "--header")) {
            reading->header_given = name_to_number(value, &reading->header);
        } else {
            CHECK(equals(flag, "--columns"));
            value = equals(value, "QUERY,ITEM") ? name_of("1,2") : value;
            buffer_printf(columns, "%.*s%c", SHOWN(value), 0);
            reading->columns = columns->bytes;
        }
    }
}

static struct names items;
static size_t refusals[LENGTH(files)];

static void pauses_change_nothing(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct buffer text = {0}, whole = {0}, paused = {0}, columns = {0};
    const struct file *file = draw_file(&text, &random);
    struct reading reading = {KIND_QUERIES, .known = &items, .prompt = seed % 4};
    CHECK(read_records(feed_file(text.bytes, text.size), reading, &whole) && whole.size);
    if (!read_records(feed_pieces(text.bytes, text.size, seed), reading, &paused)) {
        CHECK(reading.prompt && file->misleads);
        refusals[file - files]++;
        follow_advice(&reading, read_error.text, &columns);
        CHECK(read_records(feed_pieces(text.bytes, text.size, seed), reading, &paused));
    }
    CHECK(name_equals(text_of(&paused), text_of(&whole)));
    buffer_free(&text);
    buffer_free(&whole);
    buffer_free(&paused);
    buffer_free(&columns);
}

/* Only a line that was answered before the next had come can be found misread. */
static void lines_were_answered_early(uint64_t seed)
{
    CHECK((refusals[seed - 1] > 0) == files[seed - 1].misleads);
}

int main(void)
{
    for (struct name rest = name_of("s1 s2 s3 s4"); rest.size;)
        if (names_add(&items, cut_word(&rest)) == NO_ID)
            return 1;
    check("a file in pieces reads the same, or is refused with flags under which it does",
          pauses_change_nothing, 3000);
    check("at a pause, the lines so far are answered", lines_were_answered_early, LENGTH(files));
    names_free(&items);
    return check_finish();
}
