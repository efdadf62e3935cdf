/* place --export: the moves that turn one placement into another. */
#pragma once

#include "place/tables.h"

struct migration;

struct export_format {
    const char *name;
    void (*check)(const struct migration *migration); /* sees all moves; may be NULL */
    void (*write)(const struct migration *migration);
};

/* Ends with a row that has no name. */
extern const struct export_format export_formats[];

/* A `wave` of 0 asks for all the moves. */
void export_moves(const struct export_format *format, const char *old_path, const char *new_path,
                  struct table_paths tables, uint64_t wave);
