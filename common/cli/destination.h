/* The file or stream that a tool writes, and what becomes of it if the tool fails or is killed.
 * For the files of cli/ only. */
#pragma once

#include "common/io/target.h"

extern struct target destination;

MUST_CHECK bool destination_open(struct error *error);
bool destination_is_named(void); /* by -o */
bool destination_wants_gzip(bool terminal);

/* Leaves the output unfinished, whether or not it was opened. */
void destination_abandon(void);
