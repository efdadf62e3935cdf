/* Writing to a tool's one output. */
#pragma once

#include "common/base/buffer.h"
#include "common/cli/tool.h"

void cli_open_output(void);
void cli_write(struct buffer *lines); /* whole lines; empties the buffer */
void cli_flush(void);
int cli_finish(enum status status);
