/* Drawing a plan's storeys as SVG figures.
 *
 * A browser's work grows with the number of nodes and points, so detail gives way as a plan grows: first elements
 * share paths and lose their tooltips, then those smaller than a pixel become dots, of which a spot gets only one. */
#include <inttypes.h>
#include <stdlib.h>

#include "inspect/report/html.h"
#include "inspect/report/plan.h"
#include "inspect/report/svg_path.h"

enum {
    MOST_IN_A_SPARSE_PLAN = 100,
    MOST_WITH_TOOLTIPS = 10000,
    MOST_AT_FULL_DETAIL = 20000,
    POINT_BUDGET = 1000000,
    ELEMENTS_IN_A_PATH = 500,
    MOST_LABELS = 400,
    PIXEL = PCF_SVG_UNITS / 1000, /* In units, at about the size at which a figure first shows. */
    SPOT = PIXEL / 2,
    MARGIN = 30 * PIXEL
};

typedef struct label {
    pcf_svg_point at;
    int width;
} label;

typedef struct drawing {
    const pcf_plan *plan;
    pcf_inspection *in;
    pcf_buf *page;
    pcf_svg_paths svg;
    pcf_outliner *outliner;
    sqlite3_stmt *element;
    pcf_idmap spots; /* Those dotted so far, to the layer that did it. */
    int64_t layer;   /* Counts the runs of one category on one storey. */
    pcf_buf label_markup;
    label labels[MOST_LABELS];
    size_t label_count;
} drawing;

enum { STREAM = PCF_PLACEMENT_COLUMNS, NAME, CLASS_NAME };

static bool has_tooltips(const pcf_plan *plan)
{
    return plan->count <= MOST_WITH_TOOLTIPS;
}

static int font_size(const pcf_plan *plan)
{
    return (plan->count <= MOST_IN_A_SPARSE_PLAN ? 14 : 8) * PIXEL;
}

/* A site or a whole floor, whose colour and name would only blur what stands on it. */
static bool is_backdrop(const pcf_plan *plan, const pcf_footprint *footprint)
{
    return plan->count > MOST_IN_A_SPARSE_PLAN && pcf_plan_area(&footprint->range) > pcf_plan_area(&plan->range) / 6;
}

static pcf_svg_point centre_of(const drawing *d, const pcf_footprint *footprint)
{
    return pcf_svg_locate(&d->svg, pcf_xyz_scale(pcf_xyz_add(footprint->range.low, footprint->range.high), 0.5));
}

/* A name is written on its element if it fits there, clear of the names written so far. */
static void try_label(drawing *d, const pcf_footprint *footprint, const char *name)
{
    const pcf_xyz size = pcf_xyz_scale(pcf_xyz_sub(footprint->range.high, footprint->range.low), d->svg.scale);
    const double width = name ? (double)strlen(name) * 0.65 * font_size(d->plan) : 0;
    if (width == 0 || width > size.x || size.y < 1.5 * font_size(d->plan) || d->label_count == MOST_LABELS)
        return;
    const label wanted = {centre_of(d, footprint), (int)width};
    for (size_t i = 0; i < d->label_count; i++) {
        const label *other = &d->labels[i];
        if (abs(other->at.y - wanted.at.y) < font_size(d->plan) &&
            abs(other->at.x - wanted.at.x) < (other->width + wanted.width) / 2)
            return;
    }
    d->labels[d->label_count++] = wanted;
    pcf_buf_printf(&d->label_markup, "<text class=\"c%u\" x=\"%d\" y=\"%d\">", footprint->category, wanted.at.x,
                   wanted.at.y);
    pcf_html_wrap(&d->label_markup, "", name, "</text>\n");
}

static size_t points_in(const pcf_outline *outline)
{
    size_t count = 0;
    for (size_t i = 0; i < outline->path_count; i++)
        count += outline->paths[i].count;
    return count;
}

static pcf_status draw_row(drawing *d, const pcf_footprint *footprint, sqlite3_stmt *row)
{
    pcf_placed placed;
    if (!pcf_placed_read(&placed, row))
        return PCF_OK;
    pcf_outline outline;
    const pcf_value stream = pcf_db_column(row, STREAM);
    PCF_TRY(pcf_outliner_trace(&outline, d->outliner, &stream, &placed.frame, d->in->diags));
    const bool backdrop = is_backdrop(d->plan, footprint), has_group = backdrop || has_tooltips(d->plan);
    if (has_group)
        pcf_svg_flush(d->page, &d->svg, footprint->category);
    if (outline.partial || outline.path_count == 0 || points_in(&outline) > 8 + POINT_BUDGET / d->plan->count)
        pcf_svg_box(&d->svg, &placed.frame, &placed.local);
    else
        pcf_svg_outline(&d->svg, &outline);

    if (!backdrop)
        try_label(d, footprint, pcf_db_column_text(row, NAME));
    if (has_group) {
        pcf_buf_puts(d->page, backdrop ? "<g class=\"backdrop\"><title>" : "<g><title>");
        pcf_html_wrap(d->page, "", pcf_db_column_text(row, NAME), "\n");
        pcf_html_text(d->page, pcf_db_column_text(row, CLASS_NAME));
        pcf_buf_printf(d->page, " 0x%" PRIx64 "</title>", footprint->id);
        pcf_svg_flush(d->page, &d->svg, footprint->category);
        pcf_buf_puts(d->page, "</g>\n");
    }
    return PCF_OK;
}

static pcf_status draw_speck(drawing *d, const pcf_footprint *footprint)
{
    const pcf_svg_point at = centre_of(d, footprint);
    const int64_t spot = 1 + at.x / SPOT + (int64_t)(at.y / SPOT) * PCF_SVG_UNITS;
    if (pcf_idmap_get(&d->spots, spot) == d->layer)
        return PCF_OK;
    pcf_svg_dot(&d->svg, at);
    return pcf_idmap_put(&d->spots, spot, d->layer) ? PCF_OK : pcf_nomem(d->in->diags);
}

static pcf_status draw_element(drawing *d, const pcf_footprint *footprint)
{
    if (d->plan->count > MOST_AT_FULL_DETAIL && pcf_plan_size(&footprint->range) * d->svg.scale < 2 * PIXEL)
        return draw_speck(d, footprint);
    sqlite3_bind_int64(d->element, 1, footprint->id);
    pcf_status status = sqlite3_step(d->element) == SQLITE_ROW ? draw_row(d, footprint, d->element) : PCF_OK;
    if (sqlite3_reset(d->element) != SQLITE_OK && status == PCF_OK)
        status = pcf_db_failed(d->in->imodel, d->in->diags);
    return status;
}

/* A bar of a round length, at most a fifth of the drawing's width, in the lower margin. */
static void draw_scale(drawing *d, int bottom)
{
    const double most = PCF_SVG_UNITS / 5.0 / d->svg.scale, decade = pow(10, floor(log10(most)));
    const double metres = decade * (most >= 5 * decade ? 5 : most >= 2 * decade ? 2 : 1);
    const int length = (int)(metres * d->svg.scale), y = bottom + MARGIN * 2 / 3;
    pcf_buf_printf(d->page, "<path class=\"line\" d=\"M0 %dv%dh%dv%d\"/>", y - 4 * PIXEL, 4 * PIXEL, length,
                   -4 * PIXEL);
    pcf_buf_printf(d->page, "<text x=\"%d\" y=\"%d\" font-size=\"%d\">", length / 2, y - 8 * PIXEL, 11 * PIXEL);
    if (metres < 1) {
        pcf_buf_count(d->page, llround(metres * 1000), NULL);
        pcf_buf_puts(d->page, " mm</text>\n");
    } else {
        pcf_buf_count(d->page, llround(fmin(metres, 1e18)), NULL);
        pcf_buf_puts(d->page, " m</text>\n");
    }
}

static void open_figure(drawing *d, uint32_t storey, size_t count)
{
    const pcf_plan *plan = d->plan;
    pcf_buf_puts(d->page, "<figure>");
    if (plan->storey_count > 1) {
        char height[32];
        pcf_buf_printf(d->page, "<figcaption>Level at %s m <span class=\"note\">",
                       sqlite3_snprintf(sizeof height, height, "%.4g", round(plan->floors[storey] * 10) / 10 + 0.0));
        pcf_buf_count(d->page, (int64_t)count, "element");
        pcf_buf_puts(d->page, "</span></figcaption>");
    }
    const pcf_svg_point corner = pcf_svg_locate(&d->svg, pcf_xyz_of(plan->range.high.x, plan->range.low.y, 0));
    const int width = corner.x > PCF_SVG_UNITS / 4 ? corner.x : PCF_SVG_UNITS / 4;
    pcf_buf_printf(d->page,
                   "<svg class=\"plan\" role=\"img\" aria-label=\"Plan\" viewBox=\"%d %d %d %d\" font-size=\"%d\">\n",
                   -MARGIN, -MARGIN, width + 2 * MARGIN, corner.y + 2 * MARGIN, font_size(d->plan));
    draw_scale(d, corner.y);
}

static pcf_status draw_storey(drawing *d, const pcf_footprint *footprints, size_t count)
{
    open_figure(d, footprints->storey, count);
    d->label_count = 0;
    pcf_buf_clear(&d->label_markup);
    for (size_t i = 0; i < count; i++) {
        PCF_TRY(draw_element(d, &footprints[i]));
        const bool ends_layer = i + 1 == count || footprints[i + 1].category != footprints[i].category;
        if (ends_layer || (i + 1) % ELEMENTS_IN_A_PATH == 0)
            pcf_svg_flush(d->page, &d->svg, footprints[i].category);
        d->layer += ends_layer;
    }
    d->page->failed |= d->label_markup.failed;
    pcf_buf_printf(d->page, "%s</svg></figure>\n", pcf_buf_text(&d->label_markup));
    return PCF_OK;
}

static int compare_for_drawing(const void *first, const void *second)
{
    const pcf_footprint *a = first, *b = second;
    if (a->storey != b->storey)
        return a->storey < b->storey ? -1 : 1;
    if (a->layer != b->layer)
        return a->layer > b->layer ? -1 : 1;
    if (a->category != b->category)
        return a->category < b->category ? -1 : 1;
    return (a->id > b->id) - (a->id < b->id);
}

/* Large things go beneath small ones: element by element, or by category where elements share paths. */
static void sort_for_drawing(pcf_plan *plan)
{
    for (size_t i = 0; i < plan->count; i++) {
        pcf_footprint *footprint = &plan->footprints[i];
        const pcf_plan_category *category = &plan->categories.at[footprint->category];
        footprint->layer = has_tooltips(plan) ? pcf_plan_area(&footprint->range) : category->area / category->count;
    }
    qsort(plan->footprints, plan->count, sizeof *plan->footprints, compare_for_drawing);
}

static pcf_status draw_storeys(drawing *d)
{
    const pcf_plan *plan = d->plan;
    PCF_TRY(pcf_db_prepare(&d->element, d->in->imodel, d->in->diags,
                           "SELECT" PCF_SQL_PLACEMENT ", GeometryStream, %s, class_name(ECClassId)"
                           " FROM bis_GeometricElement3d WHERE ElementId = ?",
                           PCF_SQL_NAME_OF("ElementId")));
    for (size_t first = 0, end = 0; first < plan->count; first = end) {
        while (end < plan->count && plan->footprints[end].storey == plan->footprints[first].storey)
            end++;
        PCF_TRY(draw_storey(d, &plan->footprints[first], end - first));
    }
    return PCF_OK;
}

pcf_status pcf_plan_draw(pcf_buf *page, pcf_plan *plan, pcf_inspection *in)
{
    sort_for_drawing(plan);
    const double smallest_side = 0.1;
    drawing d = {.plan = plan, .in = in, .page = page, .outliner = pcf_outliner_new(in->imodel), .layer = 1};
    d.svg = (pcf_svg_paths){plan->range.low.x, plan->range.high.y,
                            PCF_SVG_UNITS / fmax(pcf_plan_size(&plan->range), smallest_side)};
    pcf_status status = d.outliner ? draw_storeys(&d) : pcf_nomem(in->diags);
    pcf_outliner_free(d.outliner);
    pcf_svg_free(&d.svg);
    pcf_idmap_free(&d.spots);
    pcf_buf_free(&d.label_markup);
    return status;
}
