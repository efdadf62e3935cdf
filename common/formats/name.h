/* The name of an item, a machine or a cluster, and how it is written. */
#pragma once

#include "common/base/buffer.h"
#include "common/base/find.h"

#include <stdint.h>
#include <strings.h>

/* Not terminated, and not owned. */
struct name {
    const char *text;
    size_t size;
};

/* The arguments of "%.*s" for a name in a message, where a long one is cut. */
#define SHOWN(name) (int)MIN((name).size, 100), (name).text

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool is_letter(char c)
{
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

static inline struct name name_of(const char *string)
{
    return (struct name){string, strlen(string)};
}

static inline bool name_equals(struct name a, struct name b)
{
    return a.size == b.size && !memcmp(a.text, b.text, a.size);
}

/* Of ASCII letters. */
static inline bool name_equals_in_any_case(struct name a, struct name b)
{
    return a.size == b.size && !strncasecmp(a.text, b.text, a.size);
}

static inline bool name_starts_with(struct name name, const char *start)
{
    return name.size >= strlen(start) && !memcmp(name.text, start, strlen(start));
}

static inline bool name_contains(struct name text, struct name part)
{
    return find_bytes(text.text, text.size, part.text, part.size);
}

static inline void buffer_add_name(struct buffer *out, struct name name)
{
    buffer_add(out, name.text, name.size);
}

/* Shorter names first, then by bytes, so that m9 comes before m10. */
int name_compare(struct name a, struct name b);
void sort_names(struct name *names, size_t count);

/* The same on every platform and in every run, so results may depend on it. Tables may not. */
uint64_t name_hash(struct name name);

/* Reads a name that is all digits. False for any other, and past UINT64_MAX. */
MUST_CHECK bool name_to_number(struct name name, uint64_t *number);

/* By a pattern of the shell. Only the first few hundred bytes of the name count. */
bool name_matches(struct name name, const char *pattern);

/* Whether record_split would take it for something else. */
bool name_needs_quotes(struct name name);

/* As files hold it: in double quotes if it needs them or is reserved (see words.h). */
void write_name(struct buffer *out, struct name name);

/* For text that goes straight to record_split, to which no name is reserved. */
void write_name_plainly(struct buffer *out, struct name name);

/* As a JSON string. */
void write_json_name(struct buffer *out, struct name name);
