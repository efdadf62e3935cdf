/* Gives bytes in memory to the readers, whole or in seeded pieces. */
#pragma once

#include "common/reader/reader.h"

/* A list of paths whose one file holds the bytes. It is valid until the next call. */
const char *const *feed_file(const void *bytes, size_t size);

/* The same for standard input, where each read gives one piece, and the input pauses at seeded
 * times. A pipe would join the pieces. */
const char *const *feed_pieces(const void *bytes, size_t size, uint64_t seed);

/* Appends all the blocks of a reader. False if it failed, and then read_error says why. */
bool read_text(const char *const *paths, struct reading reading, struct buffer *text);
extern struct error read_error;

/* Writes the records of a text as the tools would. False if one is malformed. */
bool write_records(struct buffer *out, struct name lines);

static inline struct name text_of(const struct buffer *buffer)
{
    return buffer->size ? (struct name){buffer->bytes, buffer->size} : name_of("");
}
