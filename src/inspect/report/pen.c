/* Turning outlines in the world into the data of SVG paths. */
#include "inspect/report/pen.h"

/* A stream may reach far outside the box that it claims. */
static int units(double length)
{
    const double limit = 100.0 * PCF_PEN_UNITS;
    return (int)lround(fmax(-limit, fmin(limit, length)));
}

pcf_pen_point pcf_pen_locate(const pcf_pen *pen, pcf_xyz world)
{
    return (pcf_pen_point){units((world.x - pen->left) * pen->scale), units((pen->top - world.y) * pen->scale)};
}

void pcf_pen_dot(pcf_pen *pen, pcf_pen_point at)
{
    pcf_buf_printf(&pen->data[PCF_INK_DOTS], "M%d %dh0", at.x, at.y);
}

static void draw_through(pcf_pen *pen, const pcf_xyz *points, size_t count, bool closed)
{
    pcf_buf *data = &pen->data[closed ? PCF_INK_AREAS : PCF_INK_LINES];
    pcf_pen_point at = pcf_pen_locate(pen, points[0]);
    pcf_buf_printf(data, "M%d %d", at.x, at.y);
    for (size_t i = 1; i < count; i++) {
        const pcf_pen_point to = pcf_pen_locate(pen, points[i]);
        if (to.x != at.x || to.y != at.y)
            pcf_buf_printf(data, "l%d %d", to.x - at.x, to.y - at.y);
        at = to;
    }
    pcf_buf_puts(data, closed ? "z" : "h0");
}

/* Anticlockwise, as areas run, so that the two never cancel. */
static void draw_disc(pcf_pen *pen, pcf_xyz centre, double radius)
{
    const pcf_pen_point at = pcf_pen_locate(pen, centre);
    const int r = units(radius * pen->scale);
    if (r < 1)
        pcf_pen_dot(pen, at);
    else
        pcf_buf_printf(&pen->data[PCF_INK_AREAS], "M%d %da%d %d 0 0 0 %d 0a%d %d 0 0 0 %d 0", at.x - r, at.y, r, r,
                       2 * r, r, r, -2 * r);
}

void pcf_pen_outline(pcf_pen *pen, const pcf_outline *outline)
{
    for (size_t i = 0; i < outline->path_count; i++) {
        const pcf_outline_path *path = &outline->paths[i];
        const pcf_xyz *points = &outline->points[path->first];
        if (path->kind == PCF_PATH_DISC) {
            draw_disc(pen, points[0], path->radius);
        } else if (path->kind == PCF_PATH_DOTS) {
            for (size_t j = 0; j < path->count; j++)
                pcf_pen_dot(pen, pcf_pen_locate(pen, points[j]));
        } else {
            draw_through(pen, points, path->count, path->kind == PCF_PATH_AREA);
        }
    }
}

/* An upright box shows its own base; a tilted one, the rectangle around it. */
void pcf_pen_box(pcf_pen *pen, const pcf_frame *frame, const pcf_range *local)
{
    static const int around[] = {0, 1, 3, 2};
    const bool is_upright = frame->rows[2].z > 0.999;
    const pcf_range world = pcf_frame_range(frame, local);
    pcf_xyz corners[4];
    for (int i = 0; i < 4; i++)
        corners[i] = is_upright ? pcf_frame_apply(frame, pcf_range_corner(local, around[i]))
                                : pcf_range_corner(&world, around[i]);
    draw_through(pen, corners, 4, true);
}

void pcf_pen_flush(pcf_buf *page, pcf_pen *pen, uint32_t category)
{
    static const char *const classes[] = {[PCF_INK_AREAS] = "", [PCF_INK_LINES] = " line", [PCF_INK_DOTS] = " dots"};
    for (int ink = 0; ink < PCF_INK_COUNT; ink++) {
        pcf_buf *data = &pen->data[ink];
        page->failed |= data->failed;
        if (data->size)
            pcf_buf_printf(page, "<path class=\"c%u%s\" d=\"%s\"/>", category, classes[ink], pcf_buf_text(data));
        pcf_buf_clear(data);
    }
}

void pcf_pen_free(pcf_pen *pen)
{
    for (int ink = 0; ink < PCF_INK_COUNT; ink++)
        pcf_buf_free(&pen->data[ink]);
}
