/* Finding the few elements that lie far from all the others, without reading the whole spatial index.
 *
 * A sample gives the core of the content: its range once the outer tenth on each side is cut off. The index is then
 * asked for what reaches beyond a fence far around that core. */
#include <inttypes.h>
#include <stdlib.h>

#include "base/number.h"
#include "imodel/db.h"
#include "imodel/geometry/extents.h"

enum {
    SAMPLE_SIZE = 500,
    MIN_ELEMENTS = 4,    /* Fewer have no bulk to lie far from. */
    ONE_IN = 10,         /* "A few" is up to one element in this many, */
    MAX_OUTLIERS = 1000, /* and never more than this. */
    MAX_NAMED = 10,
    BOUNDS = 6
};

/* The fence stands this many diagonals of the core away from it, and at least so many metres. */
static const double FENCE_DIAGONALS = 10;
static const double FENCE_METRES = 100;

typedef struct sample {
    double bounds[BOUNDS][SAMPLE_SIZE]; /* Low x, y, z, then high x, y, z. */
    size_t count;
} sample;

/* Takes ids at even steps, or the next one where a step would not advance, so a small index is taken whole. */
#define SAMPLE_SQL                                                                                            \
    "WITH RECURSIVE span(first,last) AS (SELECT (SELECT min(rowid) FROM dgn_SpatialIndex_rowid),"             \
    " (SELECT max(rowid) FROM dgn_SpatialIndex_rowid)),"                                                      \
    " walk(n,id) AS (SELECT 1,first FROM span UNION ALL SELECT n+1,(SELECT min(rowid) FROM"                   \
    " dgn_SpatialIndex_rowid WHERE rowid>=max(id+1,first+CAST((last-first)*1.0*n/%d AS INT))) FROM walk,span" \
    " WHERE id IS NOT NULL LIMIT %d)"                                                                         \
    " SELECT MinX,MinY,MinZ,MaxX,MaxY,MaxZ FROM walk CROSS JOIN dgn_SpatialIndex ON ElementId=id"

static pcf_status add_to_sample(void *arg, sqlite3_stmt *row)
{
    sample *taken = arg;
    for (int i = 0; i < BOUNDS; i++)
        taken->bounds[i][taken->count] = sqlite3_column_double(row, i);
    taken->count++;
    return PCF_OK;
}

static size_t a_few_of(size_t count)
{
    return count < ONE_IN ? 1 : count / ONE_IN;
}

static pcf_range core_of(sample *taken)
{
    size_t cut = a_few_of(taken->count);
    for (int i = 0; i < BOUNDS; i++)
        pcf_sort_reals(taken->bounds[i], taken->count);
    pcf_range core;
    for (int axis = 0; axis < 3; axis++) {
        core.low.at[axis] = taken->bounds[axis][cut];
        core.high.at[axis] = taken->bounds[3 + axis][taken->count - 1 - cut];
    }
    return core;
}

static double diagonal(const pcf_range *range)
{
    return pcf_xyz_length(pcf_xyz_sub(range->high, range->low));
}

typedef struct outliers {
    int64_t named[MAX_NAMED];
    size_t count;
} outliers;

static pcf_status add_outlier(void *arg, sqlite3_stmt *row)
{
    outliers *found = arg;
    if (found->count < MAX_NAMED)
        found->named[found->count] = sqlite3_column_int64(row, 0);
    found->count++;
    return PCF_OK;
}

#define BEYOND(test) \
    "SELECT * FROM (SELECT ElementId FROM dgn_SpatialIndex WHERE " test "%.17g LIMIT (SELECT n FROM most))"

static pcf_status find_outliers(outliers *out, pcf_imodel *imodel, const pcf_range *core, pcf_diags *diags)
{
    double gap = fmax(FENCE_DIAGONALS * diagonal(core), FENCE_METRES);
    if (!isfinite(gap))
        return PCF_OK;
    static const char query[] = "WITH most(n) AS (VALUES(%d)) " BEYOND("MinX<") " UNION " BEYOND("MinY<") " UNION " //
        BEYOND("MinZ<") " UNION " BEYOND("MaxX>") " UNION " BEYOND("MaxY>") " UNION " BEYOND("MaxZ>") " ORDER BY 1";
    return pcf_db_each(imodel, add_outlier, out, diags, query, MAX_OUTLIERS + 1, core->low.x - gap, core->low.y - gap,
                       core->low.z - gap, core->high.x + gap, core->high.y + gap, core->high.z + gap);
}

static void name_outliers(pcf_buf *out, const outliers *found, pcf_scene_describe describe, void *arg)
{
    for (size_t i = 0; i < found->count && i < MAX_NAMED; i++) {
        pcf_buf_puts(out, i > 0 ? "; " : "");
        size_t before = out->size;
        if (describe)
            describe(arg, found->named[i], out);
        if (out->size == before)
            pcf_buf_printf(out, "element 0x%" PRIx64, (uint64_t)found->named[i]);
    }
    if (found->count > MAX_NAMED)
        pcf_buf_printf(out, "; and %zu more", found->count - MAX_NAMED);
}

pcf_status pcf_outliers_warn(pcf_imodel *imodel, const pcf_range *content, pcf_scene_describe describe, void *arg,
                             pcf_diags *diags)
{
    if (pcf_range_is_empty(content) || diagonal(content) <= FENCE_METRES)
        return PCF_OK;
    sample taken = {0};
    PCF_TRY(pcf_db_each(imodel, add_to_sample, &taken, diags, SAMPLE_SQL, SAMPLE_SIZE, SAMPLE_SIZE));
    if (taken.count < MIN_ELEMENTS)
        return PCF_OK;
    pcf_range core = core_of(&taken);
    outliers found = {0};
    PCF_TRY(find_outliers(&found, imodel, &core, diags));
    if (found.count == 0)
        return PCF_OK;
    int64_t elements = 0;
    PCF_TRY(pcf_db_int(&elements, imodel, diags, "SELECT count(*) FROM (SELECT 1 FROM dgn_SpatialIndex_rowid LIMIT %d)",
                       ONE_IN * MAX_OUTLIERS));
    if (found.count > a_few_of((size_t)elements))
        return PCF_OK;

    pcf_buf names = {0};
    name_outliers(&names, &found, describe, arg);
    pcf_warn(diags, PCF_DIAG_OUTLIERS, NULL,
             "%zu %s the project extents to %.0f m, although most elements are within %.0f m: %s", found.count,
             found.count == 1 ? "distant element increases" : "distant elements increase", ceil(diagonal(content)),
             ceil(diagonal(&core)), pcf_buf_text(&names));
    pcf_hint(
        diags,
        "check the coordinates and units, because a viewer that zooms to all elements will show the others as a dot");
    pcf_status status = names.failed ? pcf_nomem(diags) : PCF_OK;
    pcf_buf_free(&names);
    return status;
}
