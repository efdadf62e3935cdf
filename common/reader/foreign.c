#include "common/reader/foreign.h"

#include "common/reader/roles.h"

/* A few numbers can fit by chance, so an instance must be whole or show this many rows. */
enum { CONVINCING_ROWS = 20 };

/* A row with a tab is matched only by a pattern with a tab. */
static const struct dump {
    const char *pattern, *name, *import;
} dumps[] = {
    {"* [0-9]* STARTED *", "a dump of Elasticsearch or OpenSearch", "elasticsearch"},
    {"* [0-9]* UNASSIGNED*", "a dump of Elasticsearch or OpenSearch", "elasticsearch"},
    {"Topic: *\tPartition*: [0-9]*", "a dump of Kafka", "kafka"},
    {"Topic: * Partition*: [0-9]*", "a dump of Kafka", "kafka"},
    {"[0-9]*. *blk_* len=*", "a dump of HDFS", "hdfs"},
    {"FSCK started by *", "a dump of HDFS", "hdfs"},
    {"[0-9]*.[0-9a-f]* [a-z]* \\[*]*", "a dump of Ceph", "ceph"},
    {"p hs [0-9]* [0-9]*", "a hitting set instance of PACE", "pace"},
};

static const struct dump orlib = {NULL, "a set cover instance of OR-Library", "orlib"};

/* The next number of a text in which line breaks mean nothing. False at the end, or at a word. */
static bool take_number(struct name *text, uint64_t *number)
{
    size_t size = 0;
    while (text->size && (*text->text == ' ' || *text->text == '\n'))
        text->text++, text->size--;
    while (size < text->size && is_digit(text->text[size]))
        size++;
    *text = (struct name){text->text + size, text->size - size};
    return name_to_number((struct name){text->text - size, size}, number);
}

/* `ROWS COLUMNS`, and then either the costs and each row as a count and its columns, or each column
 * as a cost, a count and its rows. */
static bool is_orlib(struct name text, bool by_columns)
{
    uint64_t counts[2], lists = 0, size, number;
    if (!take_number(&text, &counts[0]) || !take_number(&text, &counts[1]) || counts[0] < 2)
        return false;
    for (size = by_columns ? 0 : counts[1]; size && take_number(&text, &number);)
        size--;
    while (!size && (!by_columns || take_number(&text, &number)) && take_number(&text, &size)) {
        if (!size || ++lists > counts[by_columns])
            return false;
        for (; size && take_number(&text, &number); size--)
            if (!number || number > counts[!by_columns])
                return false;
        if (!size && !name_matches((struct name){text.text, MIN(text.size, 2)}, "*\n*"))
            return false;
    }
    return !text.size && (lists >= CONVINCING_ROWS || (lists == counts[by_columns] && !size));
}

static const struct dump *find_dump(const struct block *head, const struct row *rows, size_t count)
{
    for (const struct row *row = rows; row < rows + count; row++) {
        struct name text = skip(row->text, strspn(row->text.text, " \t"));
        for (const struct dump *dump = dumps; dump < dumps + LENGTH(dumps); dump++)
            if (contains(text, "\t") == !!strchr(dump->pattern, '\t') && !contains(text, "|") &&
                name_matches(text, dump->pattern))
                return dump;
    }
    struct name text = {head->text.bytes, head->text.size};
    bool counts = count_cells(rows->text, BLANKS) == 2;
    return counts && (is_orlib(text, false) || is_orlib(text, true)) ? &orlib : NULL;
}

/* minspan quotes a name that holds a quote or a comma, so it starts no file like this. */
static bool is_json(struct name text)
{
    return name_starts_with(text, "{\"") || name_starts_with(text, "[{\"") ||
           name_starts_with(text, "[\"") ||
           (*text.text == '[' && text.text[text.size - 1] == ']' && signs_of(text) & SIGN_COMMA);
}

static const char *jq_filter(enum kind kind, struct name row)
{
    if (*row.text == '[' && row.size > 1 && row.text[1] != '{')
        return "flatten";
    return kind == KIND_QUERIES ? "[.ITEMS] | flatten" : "[.KEY, .VALUES] | flatten";
}

bool check_kind(enum kind kind, const struct block *head, const struct row *rows, size_t count,
                struct error *error)
{
    const char *wanted = contents[kind].name;
    const char *type =
        is_json(rows->text) ? "JSON" : file_opened_by(cell_at(rows->text, BLANKS, 0));
    if (name_starts_with(rows->text, "{\"machines\":{"))
        return FAIL_AT(error, rows->at, "these routes are JSON, not %s", wanted);
    if (type && !strcmp(type, "JSON") && is_table(kind))
        return FAIL_AT(error, rows->at,
                       "this looks like JSON, not %s: convert a record a line with "
                       "jq -r '%s | @csv'",
                       wanted, jq_filter(kind, rows->text));
    if (type)
        return FAIL_AT(error, rows->at, "this looks like %s, not %s", type, wanted);
    if (!is_table(kind) && !contains(rows->text, "\t"))
        return FAIL_AT(error, rows->at, "this looks like queries, not %s: it has no tab", wanted);
    const struct dump *dump = kind == KIND_PLACEMENT ? find_dump(head, rows, count) : NULL;
    return !dump ||
           FAIL_AT(error, rows->at,
                   "this looks like %s, not a placement: convert it with place --import %s",
                   dump->name, dump->import);
}
