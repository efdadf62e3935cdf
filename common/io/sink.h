/* Writes text to a target, plain or as one gzip member.
 *
 * The gzip header goes out at once and the trailer only in sink_finish, so a writer that fails at
 * any point leaves a stream that its reader refuses. */
#pragma once

#include "common/io/target.h"

enum { LEVEL_MIRRORED = -2, LEVEL_PLAIN = -1 };

struct sink;

/* `level` is one of those, or a gzip level from 0 to 9. The target must outlive the sink. */
struct sink *sink_open(struct target *target, int level, struct error *error);
void sink_free(struct sink *sink);

/* Takes whole lines. The bytes written do not depend on how they are spread over calls. */
MUST_CHECK bool sink_write(struct sink *sink, const char *text, size_t size, struct error *error);

/* Lets a reader that waits on a pipe or a terminal see all the text so far. At levels 1 to 9, and
 * only there, this changes the compressed bytes. */
MUST_CHECK bool sink_flush(struct sink *sink, struct error *error);

MUST_CHECK bool sink_finish(struct sink *sink, struct error *error);
