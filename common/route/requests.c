#include "common/route/requests.h"

/* Counts each list, finds where it ends, and fills it from there back to its start. */
void list_requests(struct lists *requests, struct list query, const uint32_t *places, size_t quorum,
                   size_t span)
{
    size_t *first = requests->first, total = 0;
    for (size_t place = 0; place <= span; place++)
        first[place] = 0;
    for (size_t read = 0; read < query.count * quorum; read += places[read] == NO_ID ? quorum : 1)
        first[MIN(places[read], span)]++;
    for (size_t place = 0; place <= span; place++)
        first[place] = total += first[place];
    first[span + 1] = requests->total = total;
    requests->count = span + 1;

    for (size_t i = query.count; i--;) {
        const uint32_t *own = places + i * quorum;
        for (size_t k = 0; k < (own[0] == NO_ID ? 1 : quorum); k++)
            requests->ids[--first[MIN(own[k], span)]] = query.ids[i];
    }
}
