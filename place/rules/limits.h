/* The file of --limits: caps on groups of items, bans and pins. The items that one ITEMS field
 * matches are a group, and the machines that one MACHINES field matches are a tier. */
#pragma once

#include "common/base/error.h"
#include "common/formats/names.h"

enum { NO_CAP = INT32_MAX };

/* What a machine may do with a group. */
struct bound {
    uint32_t max : 31; /* of its items; 0 is a ban */
    uint32_t keep : 1; /* those that it holds at the start must stay */
};

/* Zeroed, there are none. */
struct limits {
    struct limit {
        struct position at;
        uint32_t group, tier;
        struct bound bound;
    } * lines;
    size_t count, capacity;

    struct lists groups; /* of each item */
    struct lists tiers;  /* the machines of each */

    /* All the lines together: a row for each group, with an entry for each machine. */
    struct bound *bounds;
    size_t group_count, machines;
};

/* Fails with a message. `path` may be NULL, and must outlive the result. */
struct limits read_limits(const char *path, const struct names *items,
                          const struct names *machines);
void limits_free(struct limits *limits);

/* Fails at the first line that matches no item or no machine. */
void require_matches(const struct limits *limits);

static inline struct list groups_of(const struct limits *limits, size_t item)
{
    return limits->count ? list_at(&limits->groups, item) : (struct list){0};
}

static inline struct bound bound_on(const struct limits *limits, size_t group, size_t machine)
{
    return limits->bounds[group * limits->machines + machine];
}

static inline bool is_banned(const struct limits *limits, size_t item, size_t machine)
{
    struct list groups = groups_of(limits, item);
    for (size_t i = 0; i < groups.count; i++)
        if (!bound_on(limits, groups.ids[i], machine).max)
            return true;
    return false;
}
