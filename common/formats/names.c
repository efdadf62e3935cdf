/* An open-addressed table of buckets, at most half full, each one cache line. A name of up to seven
 * bytes lies in its bucket, so finding it touches that line alone, and takes no branch that depends
 * on the name. */
#include "common/formats/names.h"

#include "common/base/array.h"
#include "common/base/bits.h"
#include "common/base/limits.h"
#include "common/base/random.h"
#include "common/base/scan.h"
#include "common/base/secret.h"

#include <stdlib.h>

enum { WORD = 8, SLOTS = 5, FIRST_BITS = 6, GROUP = 128 };

/* A tag's top byte is one more than the size of a short name, whose bytes are below it. For a
 * longer name it is WORD + 1, above a hash. So no tag is 0, as those of the empty slots are. */
struct name_bucket {
    uint64_t tags[SLOTS];
    uint32_t ids[SLOTS];
    uint32_t used;
};

static uint64_t fold(uint64_t a, uint64_t b)
{
    __uint128_t product = (__uint128_t)a * b;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

static uint64_t make_tag(size_t size, uint64_t low)
{
    return (uint64_t)(size + 1) << 56 | low;
}

static uint64_t tag_of(const struct names *names, struct name name)
{
    uint64_t word = 0;
    if (name.size < WORD) {
        for (size_t i = name.size; i--;)
            word = word << 8 | (unsigned char)name.text[i];
        return make_tag(name.size, word);
    }
    word = fold(names->secret[0] + name.size, names->secret[1]);
    for (size_t i = 0; i + WORD < name.size; i += WORD)
        word = fold(word ^ load_word(name.text + i), names->secret[1]);
    word = fold(word ^ load_word(name.text + name.size - WORD), names->secret[1]);
    return make_tag(WORD, word >> 8);
}

/* The same, for a name that has readable bytes after it. */
static ALWAYS_INLINE uint64_t padded_tag_of(const struct names *names, struct name name)
{
    if (name.size >= WORD)
        return tag_of(names, name);
    return make_tag(name.size, load_word(name.text) & ((UINT64_C(1) << 8 * name.size) - 1));
}

static struct name_bucket *home_of(const struct names *names, uint64_t tag)
{
    uint64_t hash = (tag ^ names->secret[0]) * names->secret[1];
    return &names->buckets[(hash ^ hash >> 32) * GOLDEN >> (64 - names->bits)];
}

static struct name_bucket *next_bucket(const struct names *names, const struct name_bucket *bucket)
{
    return &names
                ->buckets[(size_t)(bucket - names->buckets + 1) & (((size_t)1 << names->bits) - 1)];
}

static uint32_t search(const struct names *names, struct name name, uint64_t tag,
                       const struct name_bucket *bucket)
{
    for (;; bucket = next_bucket(names, bucket)) {
        for (size_t i = 0; i < SLOTS; i++)
            if (bucket->tags[i] == tag &&
                (name.size < WORD || name_equals(name_at(names, bucket->ids[i]), name)))
                return bucket->ids[i];
        if (bucket->used < SLOTS)
            return NO_ID;
    }
}

/* Most names are in their home bucket. */
static ALWAYS_INLINE uint32_t find(const struct names *names, struct name name, uint64_t tag,
                                   const struct name_bucket *home)
{
    uint64_t id = NO_ID;
#pragma GCC unroll 5
    for (size_t i = 0; i < SLOTS; i++)
        id = choose(home->tags[i] == tag, home->ids[i], id);
    if (id != NO_ID && (name.size < WORD || name_equals(name_at(names, id), name)))
        return (uint32_t)id;
    return id == NO_ID && home->used < SLOTS ? NO_ID : search(names, name, tag, home);
}

static void insert(struct names *names, uint64_t tag, uint32_t id)
{
    struct name_bucket *bucket = home_of(names, tag);
    while (bucket->used == SLOTS)
        bucket = next_bucket(names, bucket);
    bucket->tags[bucket->used] = tag;
    bucket->ids[bucket->used++] = id;
}

/* Homes are the top bits of a hash, so this reads and writes both tables in order. */
static bool grow(struct names *names)
{
    struct name_bucket *old = names->buckets;
    size_t old_count = old ? (size_t)1 << names->bits : 0;
    unsigned bits = old ? names->bits + 1 : FIRST_BITS;
    struct name_bucket *buckets = table_allocate((size_t)1 << bits, sizeof *buckets);
    if (!buckets)
        return false;
    if (!old) {
        draw_secret(names->secret, LENGTH(names->secret));
        names->secret[1] |= 1;
    }
    names->buckets = buckets;
    names->bits = bits;
    for (size_t b = 0; b < old_count; b++)
        for (size_t i = 0; i < old[b].used; i++)
            insert(names, old[b].tags[i], old[b].ids[i]);
    free(old);
    return true;
}

static uint32_t append(struct names *names, struct name name, uint64_t tag)
{
    uint32_t id = (uint32_t)names->count;
    if (id > MAX_ITEMS || !buffer_reserve(&names->text, name.size + 1) ||
        !RESERVE(names->starts, names->starts_capacity, names->count + 2))
        return NO_ID;
    insert(names, tag, id);
    names->starts[id] = names->text.size;
    buffer_add(&names->text, name.text, name.size);
    buffer_add_char(&names->text, '\0');
    names->starts[++names->count] = names->text.size;
    return id;
}

uint32_t names_add(struct names *names, struct name name)
{
    bool crowded = names->count * 2 >= (size_t)SLOTS << names->bits;
    if ((crowded || !names->buckets) && !grow(names))
        return NO_ID;
    uint64_t tag = tag_of(names, name);
    uint32_t id = find(names, name, tag, home_of(names, tag));
    return id == NO_ID ? append(names, name, tag) : id;
}

uint32_t names_find(const struct names *names, struct name name)
{
    if (!names->count)
        return NO_ID;
    uint64_t tag = tag_of(names, name);
    return find(names, name, tag, home_of(names, tag));
}

static void find_group(const struct names *names, const struct name *wanted, size_t count,
                       uint32_t *restrict ids)
{
    uint64_t tags[GROUP];
    const struct name_bucket *homes[GROUP];
    for (size_t i = 0; i < count; i++) {
        tags[i] = padded_tag_of(names, wanted[i]);
        homes[i] = home_of(names, tags[i]);
        __builtin_prefetch(homes[i]);
    }
    for (size_t i = 0; i < count; i++)
        ids[i] = find(names, wanted[i], tags[i], homes[i]);
}

void names_find_all(const struct names *names, const struct name *wanted, size_t count,
                    uint32_t *ids)
{
    if (!names->count) {
        for (size_t i = 0; i < count; i++)
            ids[i] = NO_ID;
        return;
    }
    for (size_t done = 0; done < count; done += GROUP)
        find_group(names, wanted + done, MIN(count - done, GROUP), ids + done);
}

bool names_add_all(struct names *names, const struct name *wanted, size_t count, uint32_t *ids)
{
    for (size_t done = 0; done < count; done += GROUP) {
        size_t end = MIN(done + GROUP, count);
        names_find_all(names, wanted + done, end - done, ids + done);
        for (size_t i = done; i < end; i++)
            if (ids[i] == NO_ID && (ids[i] = names_add(names, wanted[i])) == NO_ID)
                return false;
    }
    return true;
}

void names_clear(struct names *names)
{
    if (names->count)
        memset(names->buckets, 0, sizeof *names->buckets << names->bits);
    names->count = names->text.size = 0;
}

void names_free(struct names *names)
{
    buffer_free(&names->text);
    free(names->starts);
    free(names->buckets);
    *names = (struct names){0};
}

void write_names(struct buffer *out, const struct names *names, struct list ids)
{
    for (size_t i = 0; i < ids.count; i++) {
        if (i)
            buffer_add_char(out, ' ');
        write_name(out, name_at(names, ids.ids[i]));
    }
}
