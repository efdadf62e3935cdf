#include "place/workload/price.h"

#include "common/base/compiler.h"

/* A smaller limit counts as this large, or a single replica would price every move out. */
static const double LEAST_SCALE = 16;

/* How much of the gap between a price and its level one adjustment closes. */
static const double FULL_STEP = 0.15;

static const double HIGHEST = 1e30;

/* Unlike pow, this gives the same bits everywhere. */
static double power(double base, unsigned exponent)
{
    double result = 1;
    for (; exponent; exponent /= 2, base *= base)
        if (exponent % 2)
            result *= base;
    return result;
}

/* How far `used` is past the limit, as a share of that. */
static double excess(double used, double limit)
{
    return clamp((used - limit) / MAX(limit, LEAST_SCALE), -1, 1);
}

double price_of(const struct price *price, double more, double used, double limit)
{
    double climb = power(1 + excess(used + more - MIN(more, 1) / 2, limit), price->steepness);
    return MIN(more * price->level * climb, HIGHEST);
}

void price_adjust(struct price *price, double used, double limit, unsigned steepness, double pace)
{
    double gap = clamp(steepness * excess(used + 0.5, limit), -2, 2);
    price->steepness = steepness;
    price->level = clamp(price->level * (1 + pace * FULL_STEP * gap), price->lowest, HIGHEST);
}
