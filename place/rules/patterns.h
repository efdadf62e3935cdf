/* Matches many shell patterns against many names, without trying every pair. */
#pragma once

#include "common/formats/names.h"

/* Has a list for each of the `names`: the `patterns` that match it, by fnmatch without flags. */
struct lists match_patterns(const struct names *patterns, const struct names *names);
