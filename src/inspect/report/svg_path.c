/* Turning outlines in the world into the data of SVG paths. */
#include "inspect/report/svg_path.h"

/* A stream may reach far outside the box that it claims. */
static int units(double length)
{
    const double limit = 100.0 * PCF_SVG_UNITS;
    return (int)lround(fmax(-limit, fmin(limit, length)));
}

pcf_svg_point pcf_svg_locate(const pcf_svg_paths *svg, pcf_xyz world)
{
    return (pcf_svg_point){units((world.x - svg->left) * svg->scale), units((svg->top - world.y) * svg->scale)};
}

void pcf_svg_dot(pcf_svg_paths *svg, pcf_svg_point at)
{
    pcf_buf_printf(&svg->data[PCF_SVG_LAYER_DOTS], "M%d %dh0", at.x, at.y);
}

static void draw_through(pcf_svg_paths *svg, const pcf_xyz *points, size_t count, bool closed)
{
    pcf_buf *data = &svg->data[closed ? PCF_SVG_LAYER_AREAS : PCF_SVG_LAYER_LINES];
    pcf_svg_point at = pcf_svg_locate(svg, points[0]);
    pcf_buf_printf(data, "M%d %d", at.x, at.y);
    for (size_t i = 1; i < count; i++) {
        const pcf_svg_point to = pcf_svg_locate(svg, points[i]);
        if (to.x != at.x || to.y != at.y)
            pcf_buf_printf(data, "l%d %d", to.x - at.x, to.y - at.y);
        at = to;
    }
    pcf_buf_puts(data, closed ? "z" : "h0");
}

/* Anticlockwise, as areas run, so that the two never cancel. */
static void draw_disc(pcf_svg_paths *svg, pcf_xyz centre, double radius)
{
    const pcf_svg_point at = pcf_svg_locate(svg, centre);
    const int r = units(radius * svg->scale);
    if (r < 1)
        pcf_svg_dot(svg, at);
    else
        pcf_buf_printf(&svg->data[PCF_SVG_LAYER_AREAS], "M%d %da%d %d 0 0 0 %d 0a%d %d 0 0 0 %d 0", at.x - r, at.y, r,
                       r, 2 * r, r, r, -2 * r);
}

void pcf_svg_outline(pcf_svg_paths *svg, const pcf_outline *outline)
{
    for (size_t i = 0; i < outline->path_count; i++) {
        const pcf_outline_path *path = &outline->paths[i];
        const pcf_xyz *points = &outline->points[path->first];
        if (path->kind == PCF_PATH_DISC) {
            draw_disc(svg, points[0], path->radius);
        } else if (path->kind == PCF_PATH_DOTS) {
            for (size_t j = 0; j < path->count; j++)
                pcf_svg_dot(svg, pcf_svg_locate(svg, points[j]));
        } else {
            draw_through(svg, points, path->count, path->kind == PCF_PATH_AREA);
        }
    }
}

/* An upright box shows its own base; a tilted one, the rectangle around it. */
void pcf_svg_box(pcf_svg_paths *svg, const pcf_frame *frame, const pcf_range *local)
{
    static const int around[] = {0, 1, 3, 2};
    const bool is_upright = frame->rows[2].z > 0.999;
    const pcf_range world = pcf_frame_range(frame, local);
    pcf_xyz corners[4];
    for (int i = 0; i < 4; i++)
        corners[i] = is_upright ? pcf_frame_apply(frame, pcf_range_corner(local, around[i]))
                                : pcf_range_corner(&world, around[i]);
    draw_through(svg, corners, 4, true);
}

void pcf_svg_flush(pcf_buf *page, pcf_svg_paths *svg, uint32_t category)
{
    static const char *const classes[] = {
        [PCF_SVG_LAYER_AREAS] = "", [PCF_SVG_LAYER_LINES] = " line", [PCF_SVG_LAYER_DOTS] = " dots"};
    for (int layer = 0; layer < PCF_SVG_LAYER_COUNT; layer++) {
        pcf_buf *data = &svg->data[layer];
        page->failed |= data->failed;
        if (data->size)
            pcf_buf_printf(page, "<path class=\"c%u%s\" d=\"%s\"/>", category, classes[layer], pcf_buf_text(data));
        pcf_buf_clear(data);
    }
}

void pcf_svg_free(pcf_svg_paths *svg)
{
    for (int layer = 0; layer < PCF_SVG_LAYER_COUNT; layer++)
        pcf_buf_free(&svg->data[layer]);
}
