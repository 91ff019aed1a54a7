#include "geo/degrees.h"

/* As degrees this is 10 km, which few maps' steps exceed; as metres, few outlines' steps are so short. */
static const double LONGEST_MEAN_STEP = 0.1;
static const double LEAST_DISTANCE_IN_SIZES = 3;

void pcf_degree_signs_add(pcf_degree_signs *signs, const pcf_xyz *points, size_t count)
{
    for (size_t i = 0; i < count && !signs->is_ruled_out; i++) {
        pcf_xyz at = points[i];
        double reach = hypot(at.x - points[0].x, at.y - points[0].y);
        signs->is_ruled_out =
            fabs(at.x) > 180 || fabs(at.y) > 90 || hypot(at.x, at.y) < fmax(1, LEAST_DISTANCE_IN_SIZES * reach);
        double step = i > 0 ? hypot(at.x - points[i - 1].x, at.y - points[i - 1].y) : 0;
        signs->steps += step > 0;
        signs->length += step;
    }
}

bool pcf_looks_like_degrees(const pcf_degree_signs *signs)
{
    return !signs->is_ruled_out && signs->length < LONGEST_MEAN_STEP * (double)signs->steps;
}
