/* The numbers and layouts of the geometry stream format, which its writer and its reader share.
 *
 * A stored stream is a run of snappy chunks. Unpacked, it is a signature, a length and records; a record is an opcode,
 * a length and, mostly, a FlatBuffer. docs/internals/geometry-format.md has the details. */
#ifndef PCF_IMODEL_GEOMETRY_FORMAT_H
#define PCF_IMODEL_GEOMETRY_FORMAT_H

#include <stdint.h>

#include "imodel/geometry/space.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "geometry streams are copied to and from memory as they are");

enum { PCF_STREAM_SIGNATURE = 0x0600, PCF_STREAM_CHUNK = 32768 };

/** Opens the stream, where `kind` is the signature, and each record, where it is the opcode. */
typedef struct pcf_stream_head {
    uint32_t kind, size;
} pcf_stream_head;

typedef enum pcf_opcode {
    PCF_OP_HEADER = 1,
    PCF_OP_RANGE = 2,
    PCF_OP_PART = 3,
    PCF_OP_APPEARANCE = 4,
    PCF_OP_POINTS = 5,
    PCF_OP_ARC = 7,
    PCF_OP_CURVES = 8,
    PCF_OP_MESH = 9,
    PCF_OP_CURVE = 10,
    PCF_OP_SOLID = 11,
    PCF_OP_FILL = 19,
    PCF_OP_PATTERN = 20,
    PCF_OP_MATERIAL = 21,
    PCF_OP_LINE_STYLE = 23
} pcf_opcode;

/** Comes before the FlatBuffer of a record that holds a variant: a tag, and the table that it names. */
#define PCF_VARIANT_PREFIX "bg0001fb"
enum { PCF_VARIANT_PREFIX_SIZE = sizeof PCF_VARIANT_PREFIX - 1 };

typedef enum pcf_variant_tag {
    PCF_TAG_SEGMENT = 1,
    PCF_TAG_ARC = 2,
    PCF_TAG_LINE_STRING = 4,
    PCF_TAG_CURVES = 5,
    PCF_TAG_CONE = 6,
    PCF_TAG_SPHERE = 7,
    PCF_TAG_BOX = 9,
    PCF_TAG_EXTRUSION = 10,
    PCF_TAG_REVOLUTION = 11,
    PCF_TAG_MESH = 13
} pcf_variant_tag;

/** How the points of a PCF_OP_POINTS record are joined. */
typedef enum pcf_point_join { PCF_JOIN_NONE, PCF_JOIN_OPEN, PCF_JOIN_CLOSED } pcf_point_join;

/** What a collection of curves bounds. */
typedef enum pcf_boundary {
    PCF_BOUNDS_NOTHING = 0,
    PCF_BOUNDS_OPEN = 1,
    PCF_BOUNDS_OUTSIDE = 2,
    PCF_BOUNDS_HOLE = 3,
    PCF_BOUNDS_PARITY = 4 /**< Loops, of which the inner ones are holes. */
} pcf_boundary;

/* The slots of tables that have more than a few. */
enum { PCF_LOOK_COLOR = 1, PCF_LOOK_WEIGHT, PCF_LOOK_TRANSPARENCY = 4, PCF_LOOK_USE_COLOR = 7, PCF_LOOK_USE_WEIGHT };
enum { PCF_REVOLUTION_CURVES, PCF_REVOLUTION_AXIS, PCF_REVOLUTION_SWEEP };
enum { PCF_MESH_POINTS = 0, PCF_MESH_INDICES = 5, PCF_MESH_PER_FACE = 10, PCF_MESH_STYLE = 12, PCF_MESH_TWO_SIDED };
enum { PCF_MESH_STYLE_INDEXED = 1 };

/** The points `center + u * cos(t) + v * sin(t)`, from `start` through `sweep` radians. */
typedef struct pcf_arc_detail {
    pcf_xyz center, u, v;
    double start, sweep;
} pcf_arc_detail;

typedef struct pcf_axis_detail {
    pcf_xyz origin, direction;
} pcf_axis_detail;

/* The structs of solids. `capped` is a byte and its padding. */

typedef struct pcf_box_detail {
    pcf_xyz corners[2]; /**< Of the base and the top. */
    pcf_xyz x, y;
    struct {
        double x, y;
    } sizes[2];
    uint64_t capped;
} pcf_box_detail;

typedef struct pcf_cone_detail {
    pcf_xyz centers[2];
    pcf_xyz u, v;
    double radii[2];
    uint64_t capped;
} pcf_cone_detail;

typedef struct pcf_sphere_detail {
    struct {
        pcf_xyz axes;
        double center;
    } rows[3];
    double start_latitude, latitude_sweep;
    uint64_t capped;
} pcf_sphere_detail;

#endif
