#include "geo/spread.h"

static const double FAR_METRES = 100e3, EARTH_DIAMETER = 12742e3;

pcf_spread pcf_spread_empty(void)
{
    return (pcf_spread){pcf_range_empty(), INFINITY};
}

void pcf_spread_add(pcf_spread *spread, pcf_xyz point, pcf_xyz location)
{
    pcf_range_add(&spread->range, point);
    spread->nearest = fmin(spread->nearest, pcf_xyz_length(pcf_xyz_sub(point, location)));
}

void pcf_spread_join(pcf_spread *spread, const pcf_spread *other)
{
    if (pcf_range_is_empty(&other->range))
        return;
    pcf_range_add(&spread->range, other->range.low);
    pcf_range_add(&spread->range, other->range.high);
    spread->nearest = fmin(spread->nearest, other->nearest);
}

bool pcf_spread_is_far(const pcf_spread *spread)
{
    return !pcf_range_is_empty(&spread->range) && spread->nearest > FAR_METRES &&
           spread->nearest > pcf_xyz_length(pcf_xyz_sub(spread->range.high, spread->range.low));
}

double pcf_spread_kilometres(const pcf_spread *spread)
{
    return EARTH_DIAMETER * asin(fmin(spread->nearest / EARTH_DIAMETER, 1)) / 1000;
}
