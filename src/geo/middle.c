#include "geo/middle.h"

#include <assert.h>
#include <stdlib.h>

#include "base/number.h"

/* A stray is this many times as far from the median as three quarters of the things are, and a further degree. */
static const double STRAY_FACTOR = 10, STRAY_DEGREES = 1;

bool pcf_middle_wants(pcf_middle *middle)
{
    return middle->met++ % ((size_t)1 << middle->halvings) == 0;
}

static double near_longitude(double longitude, double near)
{
    return longitude - 360 * round((longitude - near) / 360);
}

void pcf_middle_add(pcf_middle *middle, const pcf_xyz *places, size_t count)
{
    if (middle->count == PCF_MIDDLE_SAMPLES) {
        middle->count /= 2;
        middle->halvings++;
        for (size_t i = 0; i < middle->count; i++)
            middle->samples[i] = middle->samples[2 * i];
    }
    pcf_range range = pcf_range_empty();
    for (size_t i = 0; i < count; i++)
        pcf_range_add(&range, pcf_xyz_of(near_longitude(places[i].x, places[0].x), places[i].y, 0));
    middle->samples[middle->count++] = range;
}

/* It sorts them. */
static double quantile(double *values, size_t count, double share)
{
    pcf_sort_reals(values, count);
    return values[(size_t)(share * (double)(count - 1))];
}

/* The mean direction, so that things on both sides of the antimeridian are together. */
static double usual_longitude(const pcf_middle *middle)
{
    double east = 0;
    double north = 0;
    for (size_t i = 0; i < middle->count; i++) {
        east += cos(pcf_radians(middle->samples[i].low.x));
        north += sin(pcf_radians(middle->samples[i].low.x));
    }
    return atan2(north, east) / pcf_radians(1);
}

static pcf_range sample_near(const pcf_middle *middle, size_t index, double longitude)
{
    pcf_range range = middle->samples[index];
    double turns = near_longitude(range.low.x, longitude) - range.low.x;
    range.low.x += turns;
    range.high.x += turns;
    return range;
}

pcf_geolocation pcf_middle_find(const pcf_middle *middle)
{
    assert(middle->count > 0);
    double longitude = usual_longitude(middle);
    double values[PCF_MIDDLE_SAMPLES];
    pcf_xyz median = pcf_xyz_of(0, 0, 0);
    for (int axis = 0; axis < 2; axis++) {
        for (size_t i = 0; i < middle->count; i++)
            values[i] = sample_near(middle, i, longitude).low.at[axis];
        median.at[axis] = quantile(values, middle->count, 0.5);
    }
    for (size_t i = 0; i < middle->count; i++)
        values[i] = pcf_xyz_length(pcf_xyz_sub(sample_near(middle, i, longitude).low, median));
    double fence = STRAY_FACTOR * quantile(values, middle->count, 0.75) + STRAY_DEGREES;
    pcf_range bulk = pcf_range_empty();
    for (size_t i = 0; i < middle->count; i++) {
        pcf_range sample = sample_near(middle, i, longitude);
        if (pcf_xyz_length(pcf_xyz_sub(sample.low, median)) <= fence) {
            pcf_range_add(&bulk, sample.low);
            pcf_range_add(&bulk, sample.high);
        }
    }
    pcf_xyz centre = pcf_xyz_scale(pcf_xyz_add(bulk.low, bulk.high), 0.5);
    return (pcf_geolocation){.latitude = centre.y, .longitude = near_longitude(centre.x, 0)};
}
