#include "common/io/magic.h"

#include "common/base/compiler.h"

#include <string.h>

#define BYTES(literal) literal, sizeof(literal) - 1

static const struct magic {
    size_t offset;
    const char *bytes;
    size_t size;
    const char *type;
} magics[] = {
    {0, BYTES("PK\3\4"), "a zip archive or an xlsx workbook: unzip it, or save the sheet as CSV"},
    {0, BYTES("\xd0\xcf\x11\xe0"), "an xls workbook: save the sheet as CSV"},
    {0, BYTES("\x28\xb5\x2f\xfd"), "a zstd file: pipe it through 'zstd -dc'"},
    {0, BYTES("\3757zXZ"), "an xz file: pipe it through 'xz -dc'"},
    {0, BYTES("BZh"), "a bzip2 file: pipe it through 'bzip2 -dc'"},
    {0, BYTES("\x04\x22\x4d\x18"), "an lz4 file: pipe it through 'lz4 -dc'"},
    {0, BYTES("\x1f\x8b"), "a file that was gzipped twice: pipe it through 'gzip -dc'"},
    {0, BYTES("7z\xbc\xaf"), "a 7z archive: unpack it"},
    {257, BYTES("ustar\0"), "a tar archive: unpack it"},
    {257, BYTES("ustar  \0"), "a tar archive: unpack it"},
    {0, BYTES("PAR1\x15"), "a Parquet file: export it as CSV"},
    {0, BYTES("SQLite format 3\0"), "an SQLite database: export the table as CSV"},
    {0, BYTES("%PDF-"), "a PDF document, not text"},
    {0, BYTES("\xff\xfe\0\0"), "UTF-32 text: save it as UTF-8"},
    {0, BYTES("\0\0\xfe\xff"), "UTF-32 text: save it as UTF-8"},
};

const char *magic_type(const char *bytes, size_t size)
{
    for (const struct magic *magic = magics; magic < magics + LENGTH(magics); magic++)
        if (magic->offset + magic->size <= size &&
            !memcmp(bytes + magic->offset, magic->bytes, magic->size))
            return magic->type;
    return NULL;
}
