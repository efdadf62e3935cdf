/* Tells what a file that is not text is instead. */
#pragma once

#include <stddef.h>

/* Any mark that text could hold lies within this many bytes, and before the first line end. */
enum { MAGIC_SIZE = 8 };

/* What the first bytes of a file announce, with what to do about it, or NULL. Text can start with
 * some of these marks too, so believe the answer only of a file that has proved not to be text. */
const char *magic_type(const char *bytes, size_t size);
