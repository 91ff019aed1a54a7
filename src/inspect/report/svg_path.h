/* Turning outlines in the world into the data of SVG paths. */
#ifndef PCF_INSPECT_REPORT_SVG_PATH_H
#define PCF_INSPECT_REPORT_SVG_PATH_H

#include "base/buf.h"
#include "imodel/geometry/outline.h"

/** The length of a drawing's longer side. Its coordinates are whole numbers, with y downwards. */
enum { PCF_SVG_UNITS = 50000 };

typedef enum pcf_svg_layer {
    PCF_SVG_LAYER_AREAS,
    PCF_SVG_LAYER_LINES,
    PCF_SVG_LAYER_DOTS,
    PCF_SVG_LAYER_COUNT
} pcf_svg_layer;

typedef struct pcf_svg_paths {
    double left, top, scale; /**< The world's x and y at the drawing's origin, and units to the metre. */
    pcf_buf data[PCF_SVG_LAYER_COUNT];
} pcf_svg_paths;

typedef struct pcf_svg_point {
    int x, y;
} pcf_svg_point;

pcf_svg_point pcf_svg_locate(const pcf_svg_paths *svg, pcf_xyz world);

void pcf_svg_outline(pcf_svg_paths *svg, const pcf_outline *outline);
/** The box `local`, seen from above. */
void pcf_svg_box(pcf_svg_paths *svg, const pcf_frame *frame, const pcf_range *local);
void pcf_svg_dot(pcf_svg_paths *svg, pcf_svg_point at);

/** Append a <path> of class "cCATEGORY" for each layer used since the last flush. */
void pcf_svg_flush(pcf_buf *page, pcf_svg_paths *svg, uint32_t category);
void pcf_svg_free(pcf_svg_paths *svg);

#endif
