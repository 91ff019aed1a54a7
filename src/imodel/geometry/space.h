/* Points, ranges and the frames that place an element in the world. Lengths are metres and angles degrees. */
#ifndef PCF_IMODEL_GEOMETRY_SPACE_H
#define PCF_IMODEL_GEOMETRY_SPACE_H

#include <math.h>
#include <stdbool.h>

/** Three packed doubles, as a geometry stream stores them. */
typedef union pcf_xyz {
    struct {
        double x, y, z;
    };
    double at[3];
} pcf_xyz;

static inline pcf_xyz pcf_xyz_of(double x, double y, double z)
{
    return (pcf_xyz){.at = {x, y, z}};
}

static inline pcf_xyz pcf_xyz_add(pcf_xyz a, pcf_xyz b)
{
    return pcf_xyz_of(a.x + b.x, a.y + b.y, a.z + b.z);
}

static inline pcf_xyz pcf_xyz_sub(pcf_xyz a, pcf_xyz b)
{
    return pcf_xyz_of(a.x - b.x, a.y - b.y, a.z - b.z);
}

static inline pcf_xyz pcf_xyz_scale(pcf_xyz a, double factor)
{
    return pcf_xyz_of(a.x * factor, a.y * factor, a.z * factor);
}

static inline double pcf_xyz_dot(pcf_xyz a, pcf_xyz b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline pcf_xyz pcf_xyz_cross(pcf_xyz a, pcf_xyz b)
{
    return pcf_xyz_of(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

static inline double pcf_xyz_length(pcf_xyz a)
{
    return sqrt(pcf_xyz_dot(a, a));
}

/** `a`, which is not zero, scaled to a length of one. */
pcf_xyz pcf_xyz_unit(pcf_xyz a);
/** A unit vector at right angles to `axis`, which is one too. */
pcf_xyz pcf_xyz_across(pcf_xyz axis);

/** A box along the axes. */
typedef struct pcf_range {
    pcf_xyz low, high;
} pcf_range;

static inline pcf_range pcf_range_empty(void)
{
    return (pcf_range){pcf_xyz_of(INFINITY, INFINITY, INFINITY), pcf_xyz_of(-INFINITY, -INFINITY, -INFINITY)};
}

static inline bool pcf_range_is_empty(const pcf_range *range)
{
    return range->low.x > range->high.x;
}

void pcf_range_add(pcf_range *range, pcf_xyz point);
/** Corner 0 to 7: bits 0, 1 and 2 choose the high end of x, y and z. */
pcf_xyz pcf_range_corner(const pcf_range *range, int corner);

/** Takes a local point to `origin + rows * point`. */
typedef struct pcf_frame {
    pcf_xyz origin;
    pcf_xyz rows[3];
} pcf_frame;

/** The frame of an iModel placement, where `angles` holds yaw, pitch and roll. */
pcf_frame pcf_frame_of(pcf_xyz origin, pcf_xyz angles);
/** The frame that takes the three axes to these vectors. */
pcf_frame pcf_frame_of_axes(pcf_xyz origin, pcf_xyz x, pcf_xyz y, pcf_xyz z);
/** The yaw, pitch and roll of a frame that only turns and moves. */
pcf_xyz pcf_frame_angles(const pcf_frame *frame);
/** The reverse of any frame that flattens nothing. */
pcf_frame pcf_frame_inverse(const pcf_frame *frame);
/** The frame with the same origin, x direction and x-y plane that only turns and moves. */
pcf_frame pcf_frame_squared(const pcf_frame *frame);
/** Whether two frames on the earth are the same, give or take the rounding of another program. */
bool pcf_frames_agree(const pcf_frame *a, const pcf_frame *b);
pcf_xyz pcf_frame_apply(const pcf_frame *frame, pcf_xyz local);
/** The reverse of pcf_frame_apply(), for a frame that only turns and moves. */
pcf_xyz pcf_frame_undo(const pcf_frame *frame, pcf_xyz world);
/** The frame that applies `inner`, then `outer`. */
pcf_frame pcf_frame_compose(const pcf_frame *outer, const pcf_frame *inner);
/** The range of the eight corners of `local`. */
pcf_range pcf_frame_range(const pcf_frame *frame, const pcf_range *local);

/** The range that the spatial index holds for an element: a flat one is given a millimetre of thickness. */
pcf_range pcf_indexed_range(pcf_xyz origin, pcf_xyz angles, const pcf_range *local);

/** Degrees and metres on WGS84. */
typedef struct pcf_geolocation {
    double latitude, longitude, height;
} pcf_geolocation;

static inline double pcf_radians(double degrees)
{
    return degrees * (M_PI / 180);
}

/** Earth-centred, earth-fixed coordinates. */
pcf_xyz pcf_earth_point(const pcf_geolocation *place);
/** The yaw, pitch and roll that turn east, north and up at `place` into earth-centred axes. */
pcf_xyz pcf_earth_angles(const pcf_geolocation *place);
/** From metres east, north and up at `place` to earth-centred coordinates. */
pcf_frame pcf_earth_frame(const pcf_geolocation *place);

#endif
