/* A name can match a pattern only if it contains each of the pattern's literals, the runs of plain
 * characters. So each pattern is filed in a trie under its rarest literal, and a name is tried on
 * the patterns whose literals it contains. Line feeds around both stand for their two ends. */
#include "place/rules/patterns.h"

#include "common/cli/cli.h"

#include <fnmatch.h>
#include <limits.h>
#include <stdlib.h>

/* A node stands for the text on the way to it. A link of 0 leads nowhere. */
struct node {
    uint32_t child, sibling;
    uint32_t uses;    /* how many literals are this text */
    uint32_t pattern; /* the last one filed here, plus one */
    char byte;
};

struct trie {
    struct node *nodes;
    uint32_t count;
    uint32_t roots[UCHAR_MAX + 1];
    uint32_t *earlier; /* for each pattern: the one filed before it in its node, plus one */
    struct buffer text;
};

/* The text between two line feeds. It is valid until the next call. */
static const char *with_ends(struct trie *trie, struct name name)
{
    trie->text.size = 0;
    buffer_printf(&trie->text, "\n%s\n", name.text);
    cli_check_memory(!trie->text.failed);
    return trie->text.bytes;
}

/* The link from `parent` to its child for that byte. */
static uint32_t *link_to(struct trie *trie, uint32_t parent, char byte)
{
    uint32_t *link = parent ? &trie->nodes[parent].child : &trie->roots[(unsigned char)byte];
    while (*link && trie->nodes[*link].byte != byte)
        link = &trie->nodes[*link].sibling;
    return link;
}

/* Adds the literal that starts at `*text`, and moves on past the wildcard that ends it. All up to
 * the last bracket or backslash counts as that wildcard, which spares parsing them. An empty
 * literal gives node 0. */
static struct node *take_literal(struct trie *trie, const char **text)
{
    uint32_t node = 0;
    for (; !strchr("*?[\\", **text); ++*text) {
        uint32_t *link = link_to(trie, node, **text);
        if (!*link)
            trie->nodes[ *link = ++trie->count].byte = **text;
        node = *link;
    }
    if (**text == '[' || **text == '\\')
        for (const char *later = *text; (later = strpbrk(later + 1, "]\\"));)
            *text = later;
    *text += **text != '\0';
    return &trie->nodes[node];
}

static void file_patterns(struct trie *trie, const struct names *patterns)
{
    for (uint32_t id = 0; id < patterns->count; id++) {
        for (const char *text = with_ends(trie, name_at(patterns, id)); *text;)
            take_literal(trie, &text)->uses++;
    }
    for (uint32_t id = 0; id < patterns->count; id++) {
        const char *text = with_ends(trie, name_at(patterns, id));
        struct node *rarest = take_literal(trie, &text);
        while (*text) {
            struct node *literal = take_literal(trie, &text);
            rarest = literal != trie->nodes && literal->uses < rarest->uses ? literal : rarest;
        }
        trie->earlier[id] = rarest->pattern;
        rarest->pattern = id + 1;
    }
}

struct lists match_patterns(const struct names *patterns, const struct names *names)
{
    struct trie trie = {cli_allocate(patterns->text.size + patterns->count + 1, sizeof *trie.nodes),
                        .earlier = cli_allocate(patterns->count, sizeof *trie.earlier)};
    uint32_t *tried = cli_allocate(patterns->count, sizeof *tried); /* the last name, plus one */
    uint32_t *found = cli_allocate(patterns->count, sizeof *found);
    struct lists matches = {0};
    file_patterns(&trie, patterns);

    for (uint32_t id = 0; id < names->count; id++) {
        struct name name = name_at(names, id);
        size_t count = 0;
        for (const char *start = with_ends(&trie, name); *start; start++) {
            uint32_t node = 0;
            for (const char *at = start; (node = *link_to(&trie, node, *at)); at++) {
                for (uint32_t p = trie.nodes[node].pattern; p--; p = trie.earlier[p]) {
                    if (tried[p] != id + 1 && !fnmatch(name_at(patterns, p).text, name.text, 0))
                        found[count++] = p;
                    tried[p] = id + 1;
                }
            }
        }
        cli_check_memory(lists_add(&matches, (struct list){found, count}));
    }
    free(trie.nodes);
    free(trie.earlier);
    buffer_free(&trie.text);
    free(tried);
    free(found);
    return matches;
}
