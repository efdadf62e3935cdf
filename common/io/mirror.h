/* Mirrored gzip: what the tools write into a pipe, unless they are given a level.
 *
 * It is one deflate block whose Huffman codes all have eight bits. So a byte of text becomes one
 * byte: its value less one, with the bits in mirrored order. Any gzip reader takes it. It packs
 * nothing, but it cannot pass for text, and costs little more than a copy. No bits are left over,
 * so a line can be read as soon as it is written, and the bytes do not depend on when that was. */
#pragma once

#include "common/io/codec.h"

/* A member is the opening, the mirrored text, MIRROR_END, and gzip's trailer. */
enum { MIRROR_OPENING_SIZE = 24 << 10, MIRROR_END = 0xff };

void mirror_opening(unsigned char opening[MIRROR_OPENING_SIZE]);

/* In place. The text must hold no NUL, since that would become MIRROR_END. */
void mirror_text(unsigned char *text, size_t size);

/* Only inflates. It reads a mirrored member by itself, which is many times faster, and hands any
 * other to the fastest codec. */
extern const struct codec mirror_codec;
