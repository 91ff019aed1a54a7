#include "geo/forms/reading.h"

enum { BEZIER_STEPS = 16 };

static const double ARC_STEP_DEGREES = 4;
/* Three points whose angle has a smaller sine are in line. */
static const double LEAST_BEND = 1e-8;

bool pcf_reading_require(pcf_feature_reading *reading, bool condition, size_t offset, const char *fault)
{
    if (!condition && reading->status == PCF_OK) {
        reading->status = PCF_ERR_SOURCE;
        pcf_buf_printf(&reading->notes->fault, "cannot be read as %s: at %s %zu, %s", reading->form, reading->unit,
                       offset + 1, fault);
    }
    return pcf_reading_ok(reading);
}

void pcf_reading_add(pcf_feature_reading *reading, pcf_xyz vertex, size_t offset)
{
    if (!pcf_reading_require(reading, isfinite(vertex.x) && isfinite(vertex.y) && !isinf(vertex.z), offset,
                             "a coordinate is not a finite number"))
        return;
    reading->feature->has_z |= !isnan(vertex.z);
    pcf_feature_add(reading->feature, vertex);
}

/* Copy the last `count` vertices, and remove all but the first of them. */
static void take_controls(pcf_xyz *out, pcf_feature *feature, size_t count)
{
    memcpy(out, feature->vertices.data + feature->vertices.size - count * sizeof *out, count * sizeof *out);
    feature->vertices.size -= (count - 1) * sizeof *out;
}

/* Huge control points may overflow, which leaves the step out. */
static void add_step(pcf_feature *feature, pcf_xyz step)
{
    if (isfinite(step.x) && isfinite(step.y) && !isinf(step.z))
        pcf_feature_add(feature, step);
}

/* `sense` is 1 for anticlockwise and -1 for clockwise. */
static void add_arc(pcf_feature *feature, pcf_xyz centre, pcf_xyz from, pcf_xyz to, double sense)
{
    double radius = hypot(from.x - centre.x, from.y - centre.y);
    double start = atan2(from.y - centre.y, from.x - centre.x);
    double sweep = fmod(sense * (atan2(to.y - centre.y, to.x - centre.x) - start) + 2 * M_PI, 2 * M_PI);
    int steps = isfinite(sweep) ? (int)ceil(sweep / pcf_radians(ARC_STEP_DEGREES)) : 0;
    for (int i = 1; i < steps; i++) {
        double share = (double)i / steps;
        double angle = start + sense * sweep * share;
        add_step(feature, pcf_xyz_of(centre.x + radius * cos(angle), centre.y + radius * sin(angle),
                                     from.z + (to.z - from.z) * share));
    }
    pcf_feature_add(feature, to);
}

void pcf_reading_bend(pcf_feature_reading *reading)
{
    pcf_xyz at[3];
    if (!pcf_reading_ok(reading))
        return;
    take_controls(at, reading->feature, PCF_COUNT(at));
    pcf_xyz a = pcf_xyz_of(at[1].x - at[0].x, at[1].y - at[0].y, 0);
    pcf_xyz b = pcf_xyz_of(at[2].x - at[0].x, at[2].y - at[0].y, 0);
    double turn = pcf_xyz_cross(a, b).z;
    bool is_circle = b.x == 0 && b.y == 0;
    if (!is_circle && fabs(turn) <= LEAST_BEND * pcf_xyz_length(a) * pcf_xyz_length(b)) {
        pcf_feature_add(reading->feature, at[1]);
        pcf_feature_add(reading->feature, at[2]);
        return;
    }
    pcf_xyz mix = pcf_xyz_sub(pcf_xyz_scale(b, pcf_xyz_dot(a, a)), pcf_xyz_scale(a, pcf_xyz_dot(b, b)));
    pcf_xyz to_centre = is_circle ? a : pcf_xyz_of(mix.y / turn, -mix.x / turn, 0);
    pcf_xyz centre = pcf_xyz_add(at[0], pcf_xyz_scale(to_centre, 0.5));
    add_arc(reading->feature, centre, at[0], at[1], turn < 0 ? -1 : 1);
    add_arc(reading->feature, centre, at[1], at[2], turn < 0 ? -1 : 1);
}

void pcf_reading_ease(pcf_feature_reading *reading)
{
    pcf_xyz at[4];
    if (!pcf_reading_ok(reading))
        return;
    take_controls(at, reading->feature, PCF_COUNT(at));
    for (int i = 1; i < BEZIER_STEPS; i++) {
        double t = (double)i / BEZIER_STEPS;
        const double weights[] = {(1 - t) * (1 - t) * (1 - t), 3 * t * (1 - t) * (1 - t), 3 * t * t * (1 - t),
                                  t * t * t};
        pcf_xyz step = pcf_xyz_of(0, 0, 0);
        for (size_t k = 0; k < PCF_COUNT(at); k++)
            step = pcf_xyz_add(step, pcf_xyz_scale(at[k], weights[k]));
        step.z = at[0].z + (at[3].z - at[0].z) * t;
        add_step(reading->feature, step);
    }
    pcf_feature_add(reading->feature, at[3]);
}
