/* What stands before and after the deflate data of a gzip member (RFC 1952). */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum { GZIP_MAGIC_1 = 0x1f, GZIP_MAGIC_2 = 0x8b, GZIP_HEADER_SIZE = 10, GZIP_TRAILER_SIZE = 8 };

/* The lowest byte first. */
static inline void put_number(unsigned char *bytes, uint64_t number, size_t size)
{
    for (size_t i = 0; i < size; i++)
        bytes[i] = (unsigned char)(number >> 8 * i);
}

/* No name, no time and no system, so that the same text gives the same bytes. */
static inline void put_gzip_header(unsigned char *bytes, unsigned char flags)
{
    enum { DEFLATE = 8, ANY_SYSTEM = 0xff };
    const unsigned char header[] = {GZIP_MAGIC_1, GZIP_MAGIC_2, DEFLATE, flags, [9] = ANY_SYSTEM};
    memcpy(bytes, header, GZIP_HEADER_SIZE);
}

static inline void put_gzip_trailer(unsigned char *bytes, uint32_t crc, uint32_t length)
{
    put_number(bytes, crc, 4);
    put_number(bytes + 4, length, 4);
}
