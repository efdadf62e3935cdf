/* place --import: reads the files, says what is doubtful in them, and writes the result. */
#pragma once

#include "place/import/import.h"

/* The choices of --emit. */
struct import_output {
    const char *name;
    void (*write)(const struct import *import);
    bool needs_sizes;
};

extern const struct import_output import_outputs[];

/* Refuses, as wrong usage, an output that the format cannot give. */
void import_check(const struct import_format *format, size_t output);

void import_files(const struct import_format *format, size_t output, const char *const *paths);
