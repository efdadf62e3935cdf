/* Looks into pieces of a line, and takes them apart. */
#pragma once

#include "common/formats/name.h"

static inline bool equals(struct name text, const char *string)
{
    return name_equals(text, name_of(string));
}

static inline bool ends_with(struct name text, const char *suffix)
{
    size_t size = strlen(suffix);
    return text.size >= size && !memcmp(text.text + text.size - size, suffix, size);
}

static inline bool contains(struct name text, const char *part)
{
    return find_bytes(text.text, text.size, part, strlen(part));
}

static inline size_t count_of(struct name text, char c)
{
    size_t count = 0;
    for (size_t i = 0; i < text.size; i++)
        count += text.text[i] == c;
    return count;
}

/* Whether the text has at least one character, and none but those of `alphabet`. */
static inline bool made_of(struct name text, const char *alphabet)
{
    for (size_t i = 0; i < text.size; i++)
        if (!text.text[i] || !strchr(alphabet, text.text[i]))
            return false;
    return text.size;
}

static inline bool is_number(struct name text)
{
    return made_of(text, "0123456789");
}

static inline struct name skip(struct name text, size_t size)
{
    return (struct name){text.text + size, text.size - size};
}

/* Returns what comes before the first `separator`, or everything if there is none, and leaves in
 * `rest` what comes after it. */
static inline struct name cut(struct name *rest, const char *separator)
{
    const char *found = find_bytes(rest->text, rest->size, separator, strlen(separator));
    struct name head = {rest->text, found ? (size_t)(found - rest->text) : rest->size};
    *rest = skip(*rest, head.size + (found ? strlen(separator) : 0));
    return head;
}

static inline struct name before(struct name text, const char *separator)
{
    return cut(&text, separator);
}

static inline struct name after(struct name text, const char *separator)
{
    cut(&text, separator);
    return text;
}

/* Whether `member` is one of the parts of `list`. */
static inline bool is_among(struct name member, struct name list, const char *separator)
{
    while (list.size)
        if (name_equals(cut(&list, separator), member))
            return true;
    return false;
}

/* `words` has spaces between them. */
static inline bool is_one_of(struct name word, const char *words)
{
    return is_among(word, name_of(words), " ");
}

/* The next word between spaces or tabs. It is empty at the end. */
static inline struct name cut_word(struct name *rest)
{
    while (rest->size && (*rest->text == ' ' || *rest->text == '\t'))
        *rest = skip(*rest, 1);
    struct name word = {rest->text, 0};
    while (word.size < rest->size && word.text[word.size] != ' ' && word.text[word.size] != '\t')
        word.size++;
    *rest = skip(*rest, word.size);
    return word;
}
