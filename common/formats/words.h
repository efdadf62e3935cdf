/* The words by which the reader tells a header, a foreign form or a wrong kind of file. Those that
 * could mislead it are reserved: write_name quotes them, so what minspan writes reads back. */
#pragma once

#include "common/formats/name.h"

#define SPMF_ITEMSET_END "-1"
#define SPMF_SEQUENCE_END "-2"
#define SPMF_UTILITY "SUtility:"
#define SPMF_PREAMBLE "@CONVERTED_FROM_"
#define SEPARATOR_HINT "sep="

/* What a heading says that its column holds, and how surely. */
enum role { ROLE_NONE, ROLE_ITEM, ROLE_MACHINE, ROLE_QUERY, ROLE_ZONE, ROLE_SIZE, ROLES };
enum rank { RANK_NONE, RANK_LAST, RANK_USUAL, RANK_PLAIN, RANKS };

struct heading {
    enum role role;
    enum rank rank;
    struct name word; /* as the table of words has it */
    struct name stem; /* the heading without its number */
    bool plural;
};

/* Knows `item`, `Shards`, `query_id`, `Node Name`, `host_2` and the like. */
struct heading heading_of(struct name name);

/* Whether a cell spells nothing, as `NULL` does; or a flag, as `true` and `leader` do. The
 * second takes no empty cell. */
bool is_null(struct name cell);
bool is_flag(struct name cell);

/* What a file that starts with this word is, such as "a plan", or NULL. */
const char *file_opened_by(struct name word);

bool is_reserved(struct name name);
