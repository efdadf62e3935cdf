/* place --export: the moves that turn one placement into another. */
#pragma once

#include "common/placement/placement.h"

struct migration;

struct export_format {
    const char *name;
    void (*write)(const struct migration *migration);
};

/* Ends with a row that has no name. */
extern const struct export_format export_formats[];

/* `zones_path` may be NULL. */
void export_moves(const struct export_format *format, const char *old_path, const char *new_path,
                  const char *zones_path);
