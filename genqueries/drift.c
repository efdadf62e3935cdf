/* The places stand in a row, in random order. Sweep after sweep goes along the row at a steady
 * pace, and has neighbours trade items: seats 0 and 1, 2 and 3 and so on in even sweeps, and seats
 * 1 and 2, 3 and 4 in odd ones. So an item moves one seat a sweep, straight on until it turns at an
 * end, and its path can be traced back without playing the trades. */
#include "genqueries/drift.h"

#include "common/base/bits.h"
#include "common/base/random.h"

#include <assert.h>
#include <math.h>

enum { PURPOSE_DRIFT = 0x64726966, FEISTEL_ROUNDS = 4, BILLION = 1000000000 };

enum direction { PLACE_TO_SEAT, SEAT_TO_PLACE };

/* A random order that takes no memory. A Feistel network permutes the numbers below a power of
 * four, and is undone by the same rounds in reverse. It is repeated until the result is in range.
 */
static uint64_t shuffle(const struct drift *drift, uint64_t number, enum direction direction)
{
    uint32_t half = (bit_length(drift->items) + 1) / 2;
    uint64_t mask = bit(half) - 1;
    do {
        uint64_t halves[] = {number & mask, number >> half};
        for (unsigned step = 0; step < FEISTEL_ROUNDS; step++) {
            unsigned round = direction == PLACE_TO_SEAT ? step : FEISTEL_ROUNDS - 1 - step;
            halves[round % 2] ^= draw(drift->key, halves[1 - round % 2] << 2 | round) & mask;
        }
        number = halves[1] << half | halves[0];
    } while (number >= drift->items);
    return number;
}

/* Where the item that has `seat` after so many sweeps began. Its path is a loop that passes each
 * seat twice: on the way up the row, and on the way down. */
static uint64_t first_seat(uint64_t seats, uint64_t seat, uint64_t sweeps)
{
    uint64_t loop = 2 * seats;
    uint64_t now = (seat + sweeps) % 2 == 0 ? seat : loop - 1 - seat;
    uint64_t then = (now + loop - sweeps % loop) % loop;
    return then < seats ? then : loop - 1 - then;
}

struct drift drift_at(uint64_t items, double share, uint64_t seed, uint64_t number)
{
    assert(share >= 0 && share <= 1);
    const uint64_t whole_sweep = (uint64_t)BILLION * DRIFT_PERIOD;
    __uint128_t progress = (__uint128_t)number * (uint64_t)llround(share * BILLION);
    return (struct drift){
        .items = items,
        .key = random_start(seed, PURPOSE_DRIFT).key,
        .sweeps = (uint64_t)(progress / whole_sweep),
        .seats_passed = (uint64_t)(progress % whole_sweep * items / whole_sweep),
    };
}

void drift_apply(struct drift drift, uint32_t *places, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        uint64_t seat = shuffle(&drift, places[i], PLACE_TO_SEAT);
        uint64_t upper_of_pair = seat + ((seat + drift.sweeps) % 2 == 0);
        uint64_t sweeps = drift.sweeps + (upper_of_pair < drift.seats_passed);
        places[i] = (uint32_t)shuffle(&drift, first_seat(drift.items, seat, sweeps), SEAT_TO_PLACE);
    }
}
