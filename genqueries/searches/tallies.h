/* Counts what became of the lines of a log, and tells the user once of each kind. */
#pragma once

#include "genqueries/searches/resolver.h"

/* The lines of which something is true. */
struct tally {
    uint64_t count;
    struct position first;
    char culprit[128];
};

struct tallies {
    struct tally outcomes[OUTCOMES], assumptions[ASSUMPTIONS];
    struct tally whole_cluster; /* searches that name no index, and were taken at their word */
};

/* `culprit` is the name at fault, or empty. */
void tally_line(struct tally *tally, struct position at, struct name culprit);

/* Exits if no search was resolved. */
void tallies_report(const struct tallies *tallies, const char *path);
