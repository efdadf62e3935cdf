/* What the streams ask of a compression library. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A codec consumes from `in` and fills `out`, and moves both along. Sizes fit in 32 bits. */
struct flow {
    unsigned char *in, *out;
    size_t in_size, out_size;
};

enum inflated { INFLATED_SOME, INFLATED_MEMBER, INFLATED_CORRUPT, INFLATED_NO_MEMORY };
enum flush { FLUSH_NONE, FLUSH_SYNC, FLUSH_FINISH };

struct codec {
    const char *name;
    int max_level;
    uint32_t (*crc)(uint32_t crc, const void *bytes, size_t size);

    /* Reads gzip members, and is ready for the next one after each INFLATED_MEMBER. */
    void *(*inflater_new)(void);
    enum inflated (*inflate)(void *inflater, struct flow *flow);
    void (*inflater_free)(void *inflater);

    /* Writes raw deflate data. Call `deflate` again for as long as it fills `out`. */
    void *(*deflater_new)(int level);
    void (*deflate)(void *deflater, struct flow *flow, enum flush flush);
    void (*deflater_free)(void *deflater);
};

extern const struct codec zlib_codec, isal_codec;

/* The fastest codec of this build that has `level`. Any of them inflates, so ask for level 0. */
static inline const struct codec *codec_for(int level)
{
#ifdef HAVE_ISAL
    if (level <= isal_codec.max_level)
        return &isal_codec;
#endif
    (void)level;
    return &zlib_codec;
}
