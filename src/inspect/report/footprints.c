/* Reading what a plan shows: where each element with geometry lies, and the colour of its category. */
#include "base/number.h"
#include "inspect/report/plan.h"

#include <stdlib.h>

typedef struct plan_reader {
    pcf_plan *plan;
    pcf_inspection *in;
    pcf_buf footprints;
    pcf_idmap category_numbers; /* From 1. */
} plan_reader;

static pcf_status read_footprint(void *arg, sqlite3_stmt *row)
{
    plan_reader *reader = arg;
    pcf_plan *plan = reader->plan;
    pcf_placed placed;
    int64_t category = sqlite3_column_int64(row, PCF_PLACEMENT_COLUMNS + 1);
    if (!category || !pcf_placed_read(&placed, row))
        return PCF_OK;
    int64_t number = pcf_idmap_get(&reader->category_numbers, category);
    if (!number) {
        number = (int64_t)plan->categories.count + 1;
        if (!PCF_PUSH(reader->in->arena, plan->categories, (pcf_plan_category){.id = category}) ||
            !pcf_idmap_put(&reader->category_numbers, category, number))
            return pcf_nomem(reader->in->diags);
    }
    const pcf_footprint footprint = {
        .id = sqlite3_column_int64(row, PCF_PLACEMENT_COLUMNS),
        .range = placed.world,
        .category = (uint32_t)(number - 1),
    };
    pcf_buf_add(&reader->footprints, &footprint, sizeof footprint);
    return reader->footprints.failed ? pcf_nomem(reader->in->diags) : PCF_OK;
}

static double centre(const pcf_footprint *footprint, int axis)
{
    return (footprint->range.low.at[axis] + footprint->range.high.at[axis]) / 2;
}

/* The range in plan of the centres, less the outermost hundredth on each side. False when out of memory. */
static bool find_core(pcf_range *out, const pcf_plan *plan)
{
    double *centres = calloc(plan->count, sizeof *centres);
    if (!centres)
        return false;
    const size_t trimmed = plan->count < 20 ? 0 : (plan->count + 99) / 100;
    for (int axis = 0; axis < 2; axis++) {
        for (size_t i = 0; i < plan->count; i++)
            centres[i] = centre(&plan->footprints[i], axis);
        pcf_sort_reals(centres, plan->count);
        out->low.at[axis] = centres[trimmed];
        out->high.at[axis] = centres[plan->count - 1 - trimmed];
    }
    free(centres);
    return true;
}

static bool is_stray(const pcf_footprint *footprint, const pcf_range *core)
{
    const double reach = fmax(2 * pcf_plan_size(core), 10);
    for (int axis = 0; axis < 2; axis++)
        if (footprint->range.high.at[axis] < core->low.at[axis] - reach ||
            footprint->range.low.at[axis] > core->high.at[axis] + reach)
            return true;
    return false;
}

static void keep_all_but_strays(pcf_plan *plan, const pcf_range *core)
{
    size_t kept = 0;
    plan->range = pcf_range_empty();
    for (size_t i = 0; i < plan->count; i++) {
        const pcf_footprint footprint = plan->footprints[i];
        if (is_stray(&footprint, core))
            continue;
        plan->footprints[kept++] = footprint;
        pcf_range_add(&plan->range, footprint.range.low);
        pcf_range_add(&plan->range, footprint.range.high);
        plan->categories.at[footprint.category].count++;
        plan->categories.at[footprint.category].area += pcf_plan_area(&footprint.range);
    }
    plan->left_out = plan->count - kept;
    plan->count = kept;
}

/* The colour of the default sub-category as 0xrrggbb, or 0 if it has none that shows on a white page. */
static pcf_status read_colour(uint32_t *out, pcf_inspection *in, const pcf_property_column *look, int64_t category)
{
    int64_t bgr = 0;
    if (look)
        PCF_TRY(pcf_db_int(&bgr, in->imodel, in->diags,
                           "SELECT json_extract(look, '$.color') FROM (SELECT \"%w\" AS look FROM \"%w\""
                           " WHERE rowid = %lld + 1) WHERE json_valid(look)",
                           look->column, look->table->name, category));
    const uint32_t red = bgr & 0xff, green = bgr >> 8 & 0xff, blue = bgr >> 16 & 0xff;
    const bool is_faint = 0.2126 * red + 0.7152 * green + 0.0722 * blue > 235;
    *out = is_faint ? 0 : red << 16 | green << 8 | blue;
    return PCF_OK;
}

/* A category keeps its own colour unless that would not show, or not tell it from an earlier one. */
static pcf_status describe_categories(pcf_plan *plan, pcf_inspection *in, pcf_idmap *colours_taken)
{
    static const uint32_t palette[] = {0x2f6fb3, 0xe07b20, 0x2e9449, 0xc8373c, 0x8560b5,
                                       0x8a5a44, 0xd160a8, 0x1aa3b0, 0x9a9a1e, 0x66717e};
    const pcf_property_column *look = NULL;
    PCF_TRY(
        pcf_stored_column(&look, in, pcf_imodel_class_named(in->imodel, "BisCore:SubCategory"), "Properties", NULL));
    size_t lent = 0;
    for (size_t i = 0; i < plan->categories.count; i++) {
        pcf_plan_category *category = &plan->categories.at[i];
        PCF_TRY(pcf_db_text(&category->name, in->arena, in->imodel, in->diags, "SELECT" PCF_SQL_NAME_OF("%lld"),
                            category->id));
        PCF_TRY(read_colour(&category->rgb, in, look, category->id));
        if (!category->rgb || pcf_idmap_get(colours_taken, category->rgb))
            category->rgb = palette[lent++ % PCF_COUNT(palette)];
        if (!pcf_idmap_put(colours_taken, category->rgb, 1))
            return pcf_nomem(in->diags);
    }
    return PCF_OK;
}

pcf_status pcf_plan_read(pcf_plan *plan, pcf_inspection *in)
{
    plan_reader reader = {plan, in};
    pcf_status status = pcf_db_each(in->imodel, read_footprint, &reader, in->diags,
                                    "SELECT" PCF_SQL_PLACEMENT ", ElementId, CategoryId FROM bis_GeometricElement3d"
                                    " WHERE InSpatialIndex AND length(GeometryStream)");
    pcf_idmap_free(&reader.category_numbers);
    plan->footprints = (pcf_footprint *)reader.footprints.data;
    plan->count = reader.footprints.size / sizeof(pcf_footprint);
    if (status != PCF_OK || plan->count == 0)
        return status;

    pcf_range core = {0};
    if (!find_core(&core, plan))
        return pcf_nomem(in->diags);
    keep_all_but_strays(plan, &core);

    pcf_idmap colours_taken = {0};
    status = describe_categories(plan, in, &colours_taken);
    pcf_idmap_free(&colours_taken);
    return status;
}
