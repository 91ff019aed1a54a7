/* Printing where a map's features are, and a shape for each kind of them. */
#include "base/text.h"
#include "geo/feature.h"
#include "init/maps.h"
#include "init/yaml.h"

#define INDENT "      "

enum { WIDEST_IN_METRES = 4, WIDEST_IN_INCHES = 72 };

static void print_placement(pcf_buf *out, const pcf_survey *survey, const pcf_survey_drawing *drawing)
{
    pcf_yaml_write(out, INDENT "placement:\n" INDENT "  feature: %a\n", drawing->column->name);
    if (drawing->lacks_crs && !drawing->is_projected)
        pcf_buf_puts(out, INDENT
                     "  crs: EPSG:4326  # the source names no system, but the numbers fit longitude and latitude\n");
    else if (drawing->lacks_crs)
        pcf_yaml_write(
            out,
            INDENT
            "  # The source names no coordinate system. This temporary 'crs' reads the numbers as meters,\n" INDENT
            "  # and draws near latitude 0, longitude 0. Before the first sync, set the real one, such as "
            "EPSG:27700.\n" INDENT "  # If you have already synced, delete the .bim file and sync again.\n" INDENT
            "  crs: +proj=tmerc +datum=WGS84 +x_0=%d +y_0=%d +type=crs\n",
            survey->stand_in_east, survey->stand_in_north);
}

/* By the column's name, or else by the sizes that pipes have. */
static void print_pipe(pcf_buf *out, const pcf_survey_size *diameter)
{
    const char *ending = strrchr(diameter->name, '_');
    bool is_metres = ending ? pcf_same_name(ending, "_m") : diameter->largest <= WIDEST_IN_METRES;
    bool is_inches = ending ? pcf_same_name(ending, "_in")
                            : diameter->largest <= WIDEST_IN_INCHES && !pcf_same_name(diameter->name, "dn");
    pcf_yaml_write(out, INDENT "  - pipe: {radius: %s %s}  # in meters (check that %c is in %s)\n", diameter->name,
                   is_metres   ? "/ 2.0"
                   : is_inches ? "* 0.0127"
                               : "/ 2000.0",
                   diameter->name,
                   is_metres   ? "meters"
                   : is_inches ? "inches"
                               : "millimeters");
}

void pcf_survey_print_drawing(pcf_buf *out, const pcf_survey *survey, const pcf_survey_table *table)
{
    const pcf_survey_drawing *drawing = &table->drawing;
    unsigned kinds = drawing->kinds ? drawing->kinds : ~0U;
    if ((kinds != 1U << PCF_PART_POINT || drawing->has_bad_values) && table->keyless_rows == 0)
        pcf_buf_puts(
            out, INDENT
            "onBadRow: skip  # skips a row with a bad value or a feature that cannot be drawn, with a warning\n");
    print_placement(out, survey, drawing);
    pcf_buf_puts(out, INDENT "color: {value: \"#6f9fc8\"}\n" INDENT "geometry:\n");
    if (kinds & 1U << PCF_PART_POLYGON)
        pcf_yaml_write(out, INDENT "  - extrusion: {height: %s}  # in meters\n",
                       drawing->height.name ? drawing->height.name : "1");
    if (kinds == 1U << PCF_PART_LINE && drawing->diameter.name)
        print_pipe(out, &drawing->diameter);
    else if (kinds & 1U << PCF_PART_LINE)
        pcf_buf_puts(out, INDENT "  - line: {weight: 3}  # in pixels. For a solid shape, use pipe: {radius: 0.1}\n");
    if (kinds & 1U << PCF_PART_POINT)
        pcf_buf_puts(out,
                     INDENT "  - points: {weight: 8}  # in pixels. For a solid shape, use sphere: {radius: 0.5}\n");
}
