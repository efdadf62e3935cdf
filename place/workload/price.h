/* The price of something limited, in machines of span: the room on a machine, the data that may
 * move, or the spare storage.
 *
 * A hard limit would freeze the search, since every machine worth moving to is full. So a limit may
 * be passed for a time, at a price that climbs with each replica, and that drifts until demand
 * matches the limit. Amounts are in items of the mean size. */
#pragma once

struct price {
    double level;       /* of an item, when the limit is just reached */
    double lowest;      /* of the level */
    unsigned steepness; /* using 1% more costs about this many percent more */
};

/* The price of `more`, on top of what is `used`. */
double price_of(const struct price *price, double more, double used, double limit);

/* Raises the level if the limit is passed and lowers it if not, at a pace from 0 to 1. */
void price_adjust(struct price *price, double used, double limit, unsigned steepness, double pace);

static inline double clamp(double value, double low, double high)
{
    return value < low ? low : value > high ? high : value;
}
