/* Points, ranges, placement frames and the WGS84 ellipsoid. */
#include "imodel/geometry/space.h"

static const double FLAT_PADDING = 0.0005;
static const double SAME_METRES = 1e-5, SAME_DIRECTION = 1e-11;
static const double EQUATOR_RADIUS = 6378137.0;
static const double FLATTENING = 1 / 298.257223563;

pcf_xyz pcf_xyz_unit(pcf_xyz a)
{
    double length = pcf_xyz_length(a);
    return pcf_xyz_of(a.x / length, a.y / length, a.z / length);
}

pcf_xyz pcf_xyz_across(pcf_xyz axis)
{
    pcf_xyz aside = fabs(axis.y) < M_SQRT1_2 ? pcf_xyz_of(0, 1, 0) : pcf_xyz_of(1, 0, 0);
    return pcf_xyz_unit(pcf_xyz_cross(aside, axis));
}

void pcf_range_add(pcf_range *range, pcf_xyz point)
{
    for (int axis = 0; axis < 3; axis++) {
        if (point.at[axis] < range->low.at[axis])
            range->low.at[axis] = point.at[axis];
        if (point.at[axis] > range->high.at[axis])
            range->high.at[axis] = point.at[axis];
    }
}

pcf_xyz pcf_range_corner(const pcf_range *range, int corner)
{
    return pcf_xyz_of(corner & 1 ? range->high.x : range->low.x, corner & 2 ? range->high.y : range->low.y,
                      corner & 4 ? range->high.z : range->low.z);
}

typedef struct turn {
    double cos, sin;
} turn;

static turn turn_of(double degrees)
{
    if (degrees == 0) /* Most elements are upright, and the index's triggers ask six times for each. */
        return (turn){1, 0};
    return (turn){cos(pcf_radians(degrees)), sin(pcf_radians(degrees))};
}

/* The rotation is Rz(yaw) * Ry(-pitch) * Rx(roll). */
pcf_frame pcf_frame_of(pcf_xyz origin, pcf_xyz angles)
{
    turn yaw = turn_of(angles.x);
    turn pitch = turn_of(angles.y);
    turn roll = turn_of(angles.z);
    pcf_frame frame = {.origin = origin};
    frame.rows[0] = pcf_xyz_of(yaw.cos * pitch.cos, -yaw.sin * roll.cos - yaw.cos * pitch.sin * roll.sin,
                               yaw.sin * roll.sin - yaw.cos * pitch.sin * roll.cos);
    frame.rows[1] = pcf_xyz_of(yaw.sin * pitch.cos, yaw.cos * roll.cos - yaw.sin * pitch.sin * roll.sin,
                               -yaw.cos * roll.sin - yaw.sin * pitch.sin * roll.cos);
    frame.rows[2] = pcf_xyz_of(pitch.sin, pitch.cos * roll.sin, pitch.cos * roll.cos);
    return frame;
}

pcf_frame pcf_frame_of_axes(pcf_xyz origin, pcf_xyz x, pcf_xyz y, pcf_xyz z)
{
    pcf_frame frame = {.origin = origin};
    for (int row = 0; row < 3; row++)
        frame.rows[row] = pcf_xyz_of(x.at[row], y.at[row], z.at[row]);
    return frame;
}

static pcf_xyz axis_of(const pcf_frame *frame, int axis)
{
    return pcf_xyz_of(frame->rows[0].at[axis], frame->rows[1].at[axis], frame->rows[2].at[axis]);
}

/* The roll is what remains once the yaw is taken out, which also holds at a pitch of 90, where any yaw will do. */
pcf_xyz pcf_frame_angles(const pcf_frame *frame)
{
    pcf_xyz x = axis_of(frame, 0);
    double yaw = atan2(x.y, x.x);
    pcf_xyz rest = pcf_xyz_sub(pcf_xyz_scale(frame->rows[1], cos(yaw)), pcf_xyz_scale(frame->rows[0], sin(yaw)));
    return pcf_xyz_scale(pcf_xyz_of(yaw, atan2(x.z, hypot(x.x, x.y)), atan2(-rest.z, rest.y)), 1 / pcf_radians(1));
}

pcf_frame pcf_frame_inverse(const pcf_frame *frame)
{
    double volume = pcf_xyz_dot(frame->rows[0], pcf_xyz_cross(frame->rows[1], frame->rows[2]));
    pcf_frame inverse;
    for (int row = 0; row < 3; row++) {
        pcf_xyz normal = pcf_xyz_cross(axis_of(frame, (row + 1) % 3), axis_of(frame, (row + 2) % 3));
        inverse.rows[row] = pcf_xyz_scale(normal, 1 / volume);
        inverse.origin.at[row] = -pcf_xyz_dot(inverse.rows[row], frame->origin);
    }
    return inverse;
}

pcf_frame pcf_frame_squared(const pcf_frame *frame)
{
    pcf_xyz x = pcf_xyz_unit(axis_of(frame, 0));
    pcf_xyz z = pcf_xyz_unit(pcf_xyz_cross(x, axis_of(frame, 1)));
    return pcf_frame_of_axes(frame->origin, x, pcf_xyz_cross(z, x), z);
}

bool pcf_frames_agree(const pcf_frame *a, const pcf_frame *b)
{
    for (int row = 0; row < 3; row++)
        if (pcf_xyz_length(pcf_xyz_sub(a->rows[row], b->rows[row])) > SAME_DIRECTION)
            return false;
    return pcf_xyz_length(pcf_xyz_sub(a->origin, b->origin)) <= SAME_METRES;
}

pcf_xyz pcf_frame_apply(const pcf_frame *frame, pcf_xyz local)
{
    pcf_xyz turned = pcf_xyz_of(pcf_xyz_dot(frame->rows[0], local), pcf_xyz_dot(frame->rows[1], local),
                                pcf_xyz_dot(frame->rows[2], local));
    return pcf_xyz_add(frame->origin, turned);
}

static pcf_xyz mix_rows(const pcf_frame *frame, pcf_xyz weights)
{
    pcf_xyz sum = pcf_xyz_of(0, 0, 0);
    for (int row = 0; row < 3; row++)
        sum = pcf_xyz_add(sum, pcf_xyz_scale(frame->rows[row], weights.at[row]));
    return sum;
}

pcf_xyz pcf_frame_undo(const pcf_frame *frame, pcf_xyz world)
{
    return mix_rows(frame, pcf_xyz_sub(world, frame->origin));
}

pcf_frame pcf_frame_compose(const pcf_frame *outer, const pcf_frame *inner)
{
    pcf_frame both = {.origin = pcf_frame_apply(outer, inner->origin)};
    for (int row = 0; row < 3; row++)
        both.rows[row] = mix_rows(inner, outer->rows[row]);
    return both;
}

pcf_range pcf_frame_range(const pcf_frame *frame, const pcf_range *local)
{
    pcf_range range = pcf_range_empty();
    for (int corner = 0; corner < 8; corner++)
        pcf_range_add(&range, pcf_frame_apply(frame, pcf_range_corner(local, corner)));
    return range;
}

pcf_range pcf_indexed_range(pcf_xyz origin, pcf_xyz angles, const pcf_range *local)
{
    pcf_frame frame = pcf_frame_of(origin, angles);
    pcf_range range = pcf_frame_range(&frame, local);
    for (int axis = 0; axis < 3; axis++) {
        if (range.low.at[axis] == range.high.at[axis]) {
            range.low.at[axis] -= FLAT_PADDING;
            range.high.at[axis] += FLAT_PADDING;
        }
    }
    return range;
}

pcf_xyz pcf_earth_point(const pcf_geolocation *place)
{
    turn latitude = turn_of(place->latitude);
    turn longitude = turn_of(place->longitude);
    double eccentricity_squared = FLATTENING * (2 - FLATTENING);
    double normal = EQUATOR_RADIUS / sqrt(1 - eccentricity_squared * latitude.sin * latitude.sin);
    double from_axis = (normal + place->height) * latitude.cos;
    return pcf_xyz_of(from_axis * longitude.cos, from_axis * longitude.sin,
                      (normal * (1 - eccentricity_squared) + place->height) * latitude.sin);
}

pcf_xyz pcf_earth_angles(const pcf_geolocation *place)
{
    return pcf_xyz_of(place->longitude + 90, 0, 90 - place->latitude);
}

pcf_frame pcf_earth_frame(const pcf_geolocation *place)
{
    return pcf_frame_of(pcf_earth_point(place), pcf_earth_angles(place));
}
