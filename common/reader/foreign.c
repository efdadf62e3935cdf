/* Names a file of another kind than was expected, and the way to convert it. */
#include "common/reader/head.h"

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
static bool is_orlib(struct layout *layout, const struct head *head, bool by_columns)
{
    struct name text = {head->text.next, (size_t)(head->text.end - head->text.next)};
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
    if (!text.size && !head->whole && !head->cut)
        layout->outlook = OPEN;
    return !text.size && (lists >= CONVINCING_ROWS || (lists == counts[by_columns] && !size));
}

static const struct dump *find_dump(struct layout *layout, const struct head *head)
{
    for (size_t i = head->first; i < head->count; i++) {
        struct name text = skip(head->rows[i].text, strspn(head->rows[i].text.text, " \t"));
        for (const struct dump *dump = dumps; dump < dumps + LENGTH(dumps); dump++)
            if (contains(text, "\t") == !!strchr(dump->pattern, '\t') && !contains(text, "|") &&
                name_matches(text, dump->pattern))
                return dump;
    }
    bool counts = count_cells(head->rows[head->first].text, BLANKS) == 2;
    return counts && (is_orlib(layout, head, false) || is_orlib(layout, head, true)) ? &orlib
                                                                                     : NULL;
}

/* minspan quotes a name that holds a quote or a comma, so it starts no file like this. */
static bool is_json(struct name text)
{
    return name_starts_with(text, "{\"") || name_starts_with(text, "[{\"") ||
           name_starts_with(text, "[\"") ||
           (*text.text == '[' && ends_with(text, "]") && signs_of(text) & SIGN_COMMA);
}

/* The records are objects or arrays, and may all stand in one array. */
static bool refuse_json(const struct head *head, struct row row)
{
    enum kind kind = head->reading->kind;
    struct name rest = skip(row.text, 1), inner = cut_word(&rest);
    if (!inner.size && head->first + 1 < head->count)
        inner = cell_at(head->rows[head->first + 1].text, BLANKS, 0);
    bool nested = *row.text.text == '[' && closer_of(inner);
    const char *fields = kind == KIND_QUERIES ? "[.ITEMS] | " : "[.KEY, .VALUES] | ";
    return FAIL_AT(head->error, row.at,
                   "this looks like JSON, not %s: convert it with jq -r '%s%sflatten | @csv'",
                   contents[kind].name, nested ? ".[] | " : "",
                   *(nested ? inner : row.text).text == '{' ? fields : "");
}

bool check_kind(struct layout *layout, const struct head *head)
{
    const struct reading *reading = head->reading;
    enum kind kind = reading->kind;
    struct row row = head->rows[head->first];
    if (layout->separator || layout->form || reading->columns || head->first == head->count ||
        is_made_of(reading->known, row.text, BLANKS))
        return true;
    if (kind == KIND_ROUTES && name_starts_with(row.text, "{\"")) {
        layout->form = FORM_LINES; /* evaluate parses these itself */
        return true;
    }

    /* A route without machines starts with a tab, and then with any name. */
    struct name opening = is_table(kind) ? row.text : before(row.text, "\t");
    const char *wanted = contents[kind].name;
    const char *type = is_json(row.text) ? "JSON" : file_opened_by(cell_at(opening, BLANKS, 0));
    if (name_starts_with(row.text, "{\"machines\":{"))
        return FAIL_AT(head->error, row.at, "these routes are JSON, not %s", wanted);
    if (type && !strcmp(type, "JSON") && is_table(kind))
        return refuse_json(head, row);
    if (type)
        return FAIL_AT(head->error, row.at, "this looks like %s, not %s", type, wanted);
    if (!is_table(kind) && !contains(row.text, "\t"))
        return FAIL_AT(head->error, row.at, "this looks like queries, not %s: it has no tab",
                       wanted);
    const struct dump *dump = kind == KIND_PLACEMENT ? find_dump(layout, head) : NULL;
    return !dump ||
           FAIL_AT(head->error, row.at,
                   "this looks like %s, not a placement: convert it with place --import %s",
                   dump->name, dump->import);
}

/* The other streams have two or three fields, and most often a list of ids in one. */
bool check_stream(const struct layout *layout, const struct head *head)
{
    if (head->reading->kind != KIND_QUERIES || layout->separator != '\t' ||
        given_separator(layout) || layout->headed || layout->columns.count)
        return true;
    for (size_t i = head->first; i < MIN(head->count, OPENING_ROWS); i++) {
        struct name rest = head->rows[i].text, cell;
        while (count_cells(head->rows[i].text, '\t') <= 3 && cut_cell(&rest, '\t', &cell))
            if (lists_ids(cell) && cell_inside(cell).size == cell.size)
                return FAIL_AT(head->error, head->rows[i].at,
                               "this looks like a placement, routes or clusters, not queries; "
                               "if '%.*s' is one name, give --sep tab",
                               SHOWN(cell));
    }
    return true;
}
