/* What the six tools share: the common options, input, output, messages and exit status.
 *
 * This is the only part of common/ that prints, exits or keeps globals, and it is no part of the
 * installed library. Its functions do not fail: they say what is wrong and exit.
 *
 * A tool calls cli_parse, checks its options, calls cli_open_output, does its work, and returns
 * cli_finish from main. */
#pragma once

#include "common/cli/arguments.h"
#include "common/cli/input.h"
#include "common/cli/messages.h"
#include "common/cli/output.h"
