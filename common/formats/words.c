#include "common/formats/words.h"

#include "common/formats/text.h"
#include "common/io/utf8.h"

/* The item words come first. Each is quoted wherever it is written, so they cannot change. */
enum { ITEM_GROUPS = 2 };

static const struct group {
    enum role role;
    enum rank rank;
    const char *words[14];
} groups[] = {
    {ROLE_ITEM, RANK_PLAIN, {"item"}},
    {ROLE_ITEM,
     RANK_USUAL,
     {"shard", "key", "object", "partition", "product", "sku", "block", "chunk", "segment",
      "tablet", "document", "doc", "file"}},
    {ROLE_MACHINE,
     RANK_PLAIN,
     {"machine", "node", "server", "host", "broker", "worker", "osd", "instance"}},
    {ROLE_MACHINE,
     RANK_USUAL,
     {"replica", "copy", "primary", "secondary", "tertiary", "backup", "leader", "follower"}},
    {ROLE_MACHINE, RANK_LAST, {"location"}},
    {ROLE_QUERY, RANK_PLAIN, {"query", "qid"}},
    {ROLE_QUERY,
     RANK_USUAL,
     {"request", "transaction", "tid", "txn", "basket", "order", "invoice"}},
    {ROLE_QUERY, RANK_LAST, {"session", "id"}},
    {ROLE_ZONE, RANK_PLAIN, {"zone", "az"}},
    {ROLE_ZONE, RANK_USUAL, {"rack", "region", "dc", "datacenter"}},
    {ROLE_SIZE, RANK_PLAIN, {"size", "byte"}},
};

static const char *const suffixes[] = {"", "id", "name", "no", "number", "key", "code"};

static const struct opening {
    const char *word, *type;
} openings[] = {
    {"minspan-plan", "a plan"},
    {"minspan-counts", "the counts of evaluate"},
    {"{", "JSON"},
    {"[", "JSON"},
    {"<?xml", "XML"},
    {"<!DOCTYPE", "HTML"},
    {"<!doctype", "HTML"},
    {"<html>", "HTML"},
};

/* If `rest` starts with a lower-case word, in any case, moves past it. */
static bool take(struct name *rest, const char *word)
{
    size_t size = 0;
    for (; word[size]; size++)
        if (size == rest->size || (rest->text[size] | 0x20) != word[size])
            return false;
    *rest = (struct name){rest->text + size, rest->size - size};
    return true;
}

static bool is_joint(char c)
{
    return c == '_' || c == '-' || c == ' ';
}

static struct name past_joint(struct name rest)
{
    return rest.size > 2 && is_joint(*rest.text) ? skip(rest, 1) : rest;
}

static bool is_suffix(struct name rest)
{
    for (size_t i = 0; i < LENGTH(suffixes); i++) {
        struct name after = past_joint(rest);
        if (take(&after, suffixes[i]) && (!after.size || (take(&after, "s") && !after.size)))
            return true;
    }
    return false;
}

/* A copy may be named with its machine, as in `backup_host`. */
static struct heading look_up(struct name name, size_t group_count)
{
    for (const struct group *group = groups; group < groups + group_count; group++) {
        bool copy = group->role == ROLE_MACHINE && group->rank == RANK_USUAL;
        for (const char *const *word = group->words; *word; word++) {
            struct name rest = name;
            if (take(&rest, *word) &&
                (is_suffix(rest) ||
                 (copy && look_up(past_joint(rest), ITEM_GROUPS + 1).role == ROLE_MACHINE)))
                return (struct heading){group->role, group->rank, name_of(*word)};
        }
    }
    return (struct heading){.word = name_of("")};
}

/* Without the end of `host1`, `replica 2` or `node_b`, or else of `node_list`. */
static struct name stem_of(struct name name, bool *list)
{
    size_t size = name.size;
    while (size && is_digit(name.text[size - 1]))
        size--;
    *list = name_matches(name, "*?[Ll][Ii][Ss][Tt]");
    size -= *list ? 4 : name_matches(name, "*[-_ ][a-dA-D]");
    return (struct name){name.text,
                         size - (size && size < name.size && is_joint(name.text[size - 1]))};
}

struct heading heading_of(struct name name)
{
    bool list;
    struct name stem = stem_of(name, &list);
    struct heading heading = look_up(stem, LENGTH(groups));
    if (stem.size < name.size && heading.role > ROLE_MACHINE)
        heading = look_up(name, 0);
    if (!heading.role &&
        (name_matches(name, "*[-_ .][Ii][Dd]") || name_matches(name, "*[a-z]I[Dd]")))
        heading = look_up(name_of("id"), LENGTH(groups));
    heading.stem = stem;
    heading.plural =
        list || name_matches(name, "*[!sSuU][sS]") || (heading.role && name_matches(name, "*[sS]"));
    return heading;
}

/* `words` are in lower case, each between spaces. */
static bool spells(struct name cell, const char *words)
{
    char word[sizeof " undefined "] = " ";
    if (!cell.size || cell.size > sizeof word - 3 || is_digit(cell.text[cell.size - 1]))
        return false;
    for (size_t i = 0; i < cell.size; i++)
        word[i + 1] = (char)(is_letter(cell.text[i]) ? cell.text[i] | 0x20 : cell.text[i]);
    word[cell.size + 1] = ' ';
    return !contains(cell, " ") && strstr(words, word);
}

bool is_null(struct name cell)
{
    return spells(cell, " null nil none na n/a nan undefined \\n - -- (null) (none) <null> <nil> "
                        "<none> <na> [null] #n/a ");
}

bool is_flag(struct name cell)
{
    struct heading word = look_up(cell, is_letter(cell.text[cell.size - 1]) ? LENGTH(groups) : 0);
    return spells(cell, " true false yes no t f y n p r ") ||
           (word.role == ROLE_MACHINE && word.rank == RANK_USUAL);
}

const char *file_opened_by(struct name word)
{
    for (size_t i = 0; i < LENGTH(openings); i++)
        if (word.size && *word.text == *openings[i].word &&
            name_equals(word, name_of(openings[i].word)))
            return openings[i].type;
    return NULL;
}

static bool is_item_word(struct name name)
{
    return name.size && is_letter(name.text[name.size - 1]) && look_up(name, ITEM_GROUPS).role;
}

/* SQL clients split a header by bars, so `query|item` is reserved too. */
static bool holds_item_word(struct name name)
{
    size_t start = 0;
    for (size_t i = 0; i < name.size; i++) {
        if (name.text[i] != '|')
            continue;
        if (name.size == 1 || is_item_word((struct name){name.text + start, i - start}))
            return true;
        start = i + 1;
    }
    return is_item_word((struct name){name.text + start, name.size - start});
}

bool is_reserved(struct name name)
{
    if (holds_item_word(name))
        return true;
    return name.size && !is_digit(*name.text) &&
           (name_equals(name, name_of(SPMF_SEQUENCE_END)) ||
            name_starts_with(name, SPMF_PREAMBLE) || name_starts_with(name, SEPARATOR_HINT) ||
            name_starts_with(name, BYTE_ORDER_MARK) || file_opened_by(name));
}
