/* Turning outlines in the world into the data of SVG paths. */
#ifndef PCF_INSPECT_REPORT_PEN_H
#define PCF_INSPECT_REPORT_PEN_H

#include "base/buf.h"
#include "imodel/geometry/outline.h"

/** The length of a drawing's longer side. Its coordinates are whole numbers, with y downwards. */
enum { PCF_PEN_UNITS = 50000 };

typedef enum pcf_ink { PCF_INK_AREAS, PCF_INK_LINES, PCF_INK_DOTS, PCF_INK_COUNT } pcf_ink;

typedef struct pcf_pen {
    double left, top, scale; /**< The world's x and y at the drawing's origin, and units to the metre. */
    pcf_buf data[PCF_INK_COUNT];
} pcf_pen;

typedef struct pcf_pen_point {
    int x, y;
} pcf_pen_point;

pcf_pen_point pcf_pen_locate(const pcf_pen *pen, pcf_xyz world);

void pcf_pen_outline(pcf_pen *pen, const pcf_outline *outline);
/** The box `local`, seen from above. */
void pcf_pen_box(pcf_pen *pen, const pcf_frame *frame, const pcf_range *local);
void pcf_pen_dot(pcf_pen *pen, pcf_pen_point at);

/** Append a <path> of class "cCATEGORY" for each ink used since the last flush. */
void pcf_pen_flush(pcf_buf *page, pcf_pen *pen, uint32_t category);
void pcf_pen_free(pcf_pen *pen);

#endif
