/* The formats of the SPMF library: sequences, and sets with utilities. */
#pragma once

#include "common/reader/row.h"

/* Whether the row is SPMF's preamble, or ends as a sequence does. */
bool opens_spmf(struct name row);

/* The items of a row with utilities, `3 5:30:10 20`. Empty for any other row. */
struct name spmf_utility_items(struct name row);

/* The item in a word such as `7[3]`. Empty for a mark, a utility, or a time stamp like <3>. */
struct name spmf_item(struct name word);
