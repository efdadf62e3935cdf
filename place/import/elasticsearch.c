/* GET _cat/shards, of Elasticsearch and OpenSearch. A row is one copy of a shard:
 *
 *     logs 1 p RELOCATING 4980 39.7mb 39.7mb 192.0.2.2 west 1 -> 192.0.2.3 Qm3xT0aL west 2
 *
 * Any number of the sizes may be blank, and a node's name may hold spaces. So in the default
 * columns the name is what follows the address. Other columns (`h=`) are read by their positions
 * under the header. A copy can answer a read when it has started, and while it moves away. */
#include "place/import/copies.h"
#include "place/import/import.h"

/* The first four must be there. */
enum column { INDEX, SHARD, STATE, NODE, KIND, ADDRESS, NODE_ID, STORE, COLUMNS };

/* A header repeats the alias by which a column was asked for. */
static const char *const titles[COLUMNS] = {
    "index i idx", "shard s sh", "state st", "node n", "prirep p pr primaryOrReplica",
    "ip",          "id",         "store sto"};

/* In the default columns, the counts and sizes start at this word. */
enum { FIRST_FIGURE = 4 };

/* A column starts under its title and ends before the next one, but sizes end with their title. */
struct header {
    uint32_t seen; /* how many so far */
    bool custom;
    size_t word[COLUMNS], start[COLUMNS], end[COLUMNS], store_end;
};

static bool is_readable(struct name state)
{
    return is_one_of(state, "STARTED RELOCATING");
}

static bool is_state(struct name word)
{
    return is_readable(word) || is_one_of(word, "INITIALIZING UNASSIGNED");
}

/* OpenSearch marks a search replica with `s`. */
static bool starts_like_row(const struct dump *dump)
{
    return is_number(dump_word(dump, 1)) && is_one_of(dump_word(dump, 2), "p r s");
}

bool elasticsearch_is_row(const struct dump *dump)
{
    return starts_like_row(dump) && is_state(dump_word(dump, 3));
}

/* The first of `words` on the line, or SIZE_MAX. */
static size_t find_word(const struct dump *dump, const char *words)
{
    for (size_t i = 0; i < dump->count; i++)
        if (is_one_of(dump->words[i], words))
            return i;
    return SIZE_MAX;
}

/* The server aligns its tables by UTF-16 units, of which a character of four bytes has two. */
static size_t width(const char *from, const char *to)
{
    size_t count = 0;
    for (; from < to; from++)
        count += (size_t)((*from & 0xc0) != 0x80) + ((*from & 0xf8) == 0xf0);
    return count;
}

static bool is_header(const struct dump *dump)
{
    for (size_t i = 0; i < dump->count; i++)
        if (is_state(dump->words[i]) || is_number(dump->words[i]))
            return false;
    return find_word(dump, titles[INDEX]) != SIZE_MAX && find_word(dump, titles[SHARD]) != SIZE_MAX;
}

static size_t start_of(const struct dump *dump, size_t word)
{
    return word < dump->count ? width(dump->margin, dump->words[word].text) : SIZE_MAX;
}

static bool read_header(struct dump *dump, struct header *header)
{
    size_t *at = header->word;
    for (enum column column = 0; column < COLUMNS; column++) {
        at[column] = find_word(dump, titles[column]);
        if (at[column] == SIZE_MAX && column <= NODE)
            return DUMP_FAIL(dump, "this table has no column '%.*s'; expected that of _cat/shards",
                             SHOWN(before(name_of(titles[column]), " ")));
        header->start[column] = start_of(dump, at[column]);
        header->end[column] = at[column] == SIZE_MAX ? 0 : start_of(dump, at[column] + 1);
    }
    header->store_end = header->start[STORE] + dump_word(dump, at[STORE]).size;
    header->seen++;
    header->custom = at[INDEX] != 0 || at[SHARD] != 1 || at[KIND] != 2 || at[STATE] != 3 ||
                     at[NODE] != dump->count - 1 || at[ADDRESS] != at[NODE] - 1;
    dump->no_comments = at[NODE] == 0;
    return true;
}

/* Empty unless a word starts just under the title. */
static struct name cell_under(const struct dump *dump, const struct header *header,
                              enum column column)
{
    size_t first = dump->count, end = 0, position = 0;
    for (const char *from = dump->margin; end < dump->count; end++) {
        struct name word = dump->words[end];
        position += width(from, word.text);
        from = word.text;
        if (position + width(from, from + word.size) > header->end[column])
            break;
        if (position == header->start[column])
            first = end;
    }
    return dump_phrase(dump, first, end);
}

static struct name store_under(const struct dump *dump, const struct header *header)
{
    size_t position = 0;
    const char *from = dump->margin;
    for (size_t i = 0; i < dump->count; i++) {
        const char *end = dump->words[i].text + dump->words[i].size;
        position += width(from, end);
        from = end;
        if (position == header->store_end)
            return dump->words[i];
    }
    return cell_under(dump, header, STORE);
}

/* In bytes, from `39.7mb` or a bare number. -1 for anything else. */
static int64_t parse_size(struct name word)
{
    static const char *const units[] = {"kb", "mb", "gb", "tb", "pb", "b"};
    size_t unit = 0;
    while (unit < LENGTH(units) && !ends_with(word, units[unit]))
        unit++;
    word.size -= unit < LENGTH(units) ? strlen(units[unit]) : 0;
    uint64_t scale = unit < 5 ? UINT64_C(1024) << 10 * unit : 1, whole, tenths = 0;

    /* The server prints one decimal at most. */
    if (!name_to_number(cut(&word, "."), &whole) || whole >= INT64_MAX / scale ||
        (word.size && (word.size > 1 || !name_to_number(word, &tenths))))
        return -1;
    return (int64_t)(whole * scale + (tenths * scale + 5) / 10);
}

/* Loose enough for an address that someone has masked, as in 10.0.x.x. A size has one dot. */
static bool is_address(struct name word)
{
    return count_of(word, '.') > 1 || count_of(word, ':') > 1;
}

static size_t find_address(const struct dump *dump)
{
    size_t word = FIRST_FIGURE;
    while (word < dump->count && !is_address(dump->words[word]))
        word++;
    return word;
}

/* The figures are docs, store, and in newer versions dataset, unless a header says otherwise. */
static struct name store_among_figures(const struct dump *dump, const struct header *header)
{
    size_t address = find_address(dump);
    if (header->seen)
        return address == header->word[ADDRESS] ? dump_word(dump, header->word[STORE])
                                                : store_under(dump, header);
    for (size_t i = FIRST_FIGURE; i < address; i++)
        if (ends_with(dump->words[i], "b"))
            return dump->words[i];
    return dump_word(dump, address > FIRST_FIGURE + 1 ? FIRST_FIGURE + 1 : SIZE_MAX);
}

/* The node of a copy that moves is `FROM -> ADDRESS ID TO`. */
static struct name source_of(struct name node)
{
    for (struct name rest = node; contains(rest, " -> ");) {
        struct name head = cut(&rest, " -> ");
        if (is_address(before(rest, " ")))
            return (struct name){node.text, (size_t)(head.text - node.text) + head.size};
    }
    return before(node, " ->");
}

static bool find_cells(const struct dump *dump, const struct header *header, struct name *cells)
{
    if (header->custom) {
        for (enum column column = 0; column < STORE; column++)
            cells[column] = cell_under(dump, header, column);
        cells[STORE] = store_under(dump, header);
        /* A remark in the last column must not make two nodes of one. */
        cells[ADDRESS] = before(cells[ADDRESS], " ");
        cells[NODE_ID] = before(cells[NODE_ID], " ");
        cells[KIND] = before(cells[KIND], " ");
    } else {
        cells[INDEX] = dump_word(dump, 0);
        cells[SHARD] = dump_word(dump, 1);
        cells[KIND] = dump_word(dump, 2);
        cells[STATE] = dump_word(dump, 3);
        cells[STORE] = store_among_figures(dump, header);
        cells[ADDRESS] = dump_word(dump, find_address(dump));
        cells[NODE_ID] = name_of("");
        cells[NODE] = dump_phrase(dump, find_address(dump) + 1, dump->count);
    }
    if (equals(cells[STATE], "RELOCATING"))
        cells[NODE] = source_of(cells[NODE]);
    return cells[INDEX].size && is_number(cells[SHARD]) && is_state(cells[STATE]) &&
           (cells[NODE].size || !is_readable(cells[STATE]));
}

/* 16 bytes in Base64, whose last digit holds two bits. */
static bool is_node_id(struct name word)
{
    return word.size == 22 && strchr("AQgw", word.text[21]) &&
           made_of(word, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_");
}

/* Without a header, a name with a space in it may be a name and another column. Padding, an id or a
 * size shows that it is. Blank figures, which the default columns seldom have, hint at it. */
static bool check_name(struct dump *dump, struct name node)
{
    if (!contains(node, " "))
        return true;
    bool other_column = contains(node, "  ");
    for (struct name rest = node; rest.size;) {
        struct name word = cut(&rest, " ");
        other_column |= is_node_id(word) || (ends_with(word, "b") && parse_size(word) >= 0);
    }
    if (other_column)
        return DUMP_FAIL(dump,
                         "'%.*s' is more than a node's name; remove any remark. Other columns "
                         "than the default ones need a header, from _cat/shards?v",
                         SHOWN(node));
    if (find_address(dump) == FIRST_FIGURE)
        dump_note(dump, "took '%.*s' for one name; a header, from _cat/shards?v, leaves no doubt",
                  SHOWN(node));
    return true;
}

static bool read_row(struct dump *dump, const struct header *header, struct copies *copies,
                     const struct name *cells)
{
    struct copy_row row = {cells[INDEX],
                           cells[NODE],
                           cells[ADDRESS],
                           cells[NODE_ID],
                           .primary = equals(cells[KIND], "p"),
                           .search_replica = equals(cells[KIND], "s"),
                           .readable = is_readable(cells[STATE]),
                           .node_ends_line = !header->custom || header->end[NODE] == SIZE_MAX,
                           .table = header->seen};
    if (contains(row.index, " "))
        return DUMP_FAIL(dump, "'%.*s' is more than an index's name", SHOWN(row.index));
    if (!dump_add_item(dump, row.index, "/", cells[SHARD]) ||
        (row.readable && !header->seen && !check_name(dump, row.node)))
        return false;
    int64_t *size = &dump->import->sizes[dump->item];
    if (row.readable)
        *size = MAX(*size, parse_size(cells[STORE]));
    return copies_add(copies, dump, &row);
}

/* A pasted command may name a state too, as in `| grep STARTED`. */
static bool is_part_of_row(const struct dump *dump)
{
    bool state = false;
    for (size_t i = 0; i < dump->count; i++)
        state |= is_state(dump->words[i]);
    return starts_like_row(dump) || (state && !contains(dump->text, "_cat/"));
}

static bool read_line(struct dump *dump, struct header *header, struct copies *copies)
{
    struct name cells[COLUMNS];
    if (find_cells(dump, header, cells))
        return read_row(dump, header, copies, cells);
    if (is_header(dump))
        return read_header(dump, header);
    if (!is_part_of_row(dump))
        return import_pass_over(dump);
    return DUMP_FAIL(dump, "%s",
                     header->custom
                         ? "this row does not line up with the header, or ends with a remark"
                         : "expected index, shard, prirep, state, ip and node; "
                           "other columns need a header, from _cat/shards?v");
}

bool elasticsearch_read(struct dump *dump)
{
    struct header header = {0};
    struct copies copies = {0};
    bool ok = true;
    while (ok && dump_next(dump))
        ok = read_line(dump, &header, &copies);
    ok = ok && dump->ended && copies_finish(&copies, dump);
    copies_free(&copies);
    return ok;
}
