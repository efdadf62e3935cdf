/* Finds the roomiest machine that may hold a replica, without looking at them all. */
#pragma once

#include "place/rules/draft.h"

/* How much more a machine should take. */
typedef int64_t room_function(const struct draft *draft, uint32_t machine);

struct ranking {
    const struct draft *draft;
    room_function *room;

    /* A tournament. Node n has the children 2n and 2n + 1, and the leaves are the machines, zone
     * by zone. */
    struct ranked {
        int64_t room;     /* the most of any machine below */
        uint32_t zone;    /* of all those machines; NO_ID if they have several */
        uint32_t machine; /* of a leaf */
    } * nodes;
    size_t *leaves; /* of each machine */
};

struct ranking ranking_new(const struct draft *draft, room_function *room);
void ranking_free(struct ranking *ranking);

/* Says that a machine's fill has changed. It may be drained, or NO_ID. */
void ranking_update(struct ranking *ranking, uint32_t machine);

/* For the replica in focus: of the machines with `least` room or more, and no verdict graver than
 * `worst`, the one with most room. NO_ID if there is none. */
uint32_t roomiest(const struct ranking *ranking, int64_t least, enum verdict worst);
