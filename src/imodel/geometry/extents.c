/* Keeping the project extents around the content.
 *
 * Two notes make the result independent of history: the extents that we found, and those that we left. If the file no
 * longer holds what we left, someone has chosen others, and they become what we found. */
#include "imodel/geometry/extents.h"

#include "imodel/geometry/setting.h"

static const pcf_scene_setting EXTENTS = {"dgn_Db", "Extents"};
static const pcf_scene_setting FOUND = {PCF_SCENE_NOTES, "FoundExtents"};
static const pcf_scene_setting LEFT = {PCF_SCENE_NOTES, "LeftExtents"};

/* What an iModel has when nobody has chosen. */
static const char UNCHOSEN[] = "{\"low\":[-50,-50,-10],\"high\":[50,50,30]}";

/* A node of an SQLite R-tree is big-endian: 16 bits of depth, 16 bits of cell count, then cells. A cell is a 64-bit id
 * and a low and a high 32-bit float for each axis, which are kept tight around all that is below it. */
enum { NODE_HEAD = 4, CELL_ID = 8, CELL_SIZE = CELL_ID + 6 * 4 };

static double cell_bound(const unsigned char *cell, size_t index)
{
    const unsigned char *at = cell + CELL_ID + index * sizeof(float);
    uint32_t bits = (uint32_t)at[0] << 24 | (uint32_t)at[1] << 16 | (uint32_t)at[2] << 8 | at[3];
    float bound = 0;
    memcpy(&bound, &bits, sizeof bound);
    return bound;
}

/* JSON has no infinity, so a range that has one is passed over. */
static void add_finite(pcf_range *range, pcf_xyz low, pcf_xyz high)
{
    if (isfinite(pcf_xyz_length(pcf_xyz_sub(high, low)))) {
        pcf_range_add(range, low);
        pcf_range_add(range, high);
    }
}

static pcf_status add_root_cells(void *range, sqlite3_stmt *row)
{
    const unsigned char *node = sqlite3_column_blob(row, 0);
    size_t size = (size_t)sqlite3_column_bytes(row, 0);
    size_t count = node && size >= NODE_HEAD ? (size_t)node[2] << 8 | node[3] : 0;
    for (size_t i = 0; i < count && NODE_HEAD + (i + 1) * CELL_SIZE <= size; i++) {
        const unsigned char *cell = node + NODE_HEAD + i * CELL_SIZE;
        add_finite(range, pcf_xyz_of(cell_bound(cell, 0), cell_bound(cell, 2), cell_bound(cell, 4)),
                   pcf_xyz_of(cell_bound(cell, 1), cell_bound(cell, 3), cell_bound(cell, 5)));
    }
    return PCF_OK;
}

pcf_status pcf_content_range(pcf_range *out, pcf_imodel *imodel, pcf_diags *diags)
{
    *out = pcf_range_empty();
    return pcf_db_each(imodel, add_root_cells, out, diags, "SELECT data FROM dgn_SpatialIndex_node WHERE nodeno=1");
}

static pcf_status add_corner(void *range, sqlite3_stmt *row)
{
    pcf_xyz corner =
        pcf_xyz_of(sqlite3_column_double(row, 0), sqlite3_column_double(row, 1), sqlite3_column_double(row, 2));
    add_finite(range, corner, corner);
    return PCF_OK;
}

/* Extents that someone chose may hold what the index does not know of, such as a reality mesh. */
static pcf_status add_chosen(pcf_range *range, pcf_imodel *imodel, const char *found, pcf_diags *diags)
{
    bool unchosen = false;
    PCF_TRY(pcf_scene_json_agrees(&unchosen, imodel, found, UNCHOSEN, diags));
    if (unchosen)
        return PCF_OK;
    return pcf_db_each(imodel, add_corner, range, diags,
                       "SELECT value->>0, value->>1, value->>2 FROM json_each(%Q)"
                       " WHERE key IN ('low','high') AND type='array'",
                       found);
}

static pcf_status store(pcf_imodel *imodel, const char *extents, const char *found, const char *left, pcf_diags *diags)
{
    PCF_TRY(pcf_scene_setting_put(imodel, EXTENTS, extents, diags));
    PCF_TRY(pcf_scene_setting_put(imodel, FOUND, found, diags));
    return pcf_scene_setting_put(imodel, LEFT, left, diags);
}

pcf_status pcf_extents_fit(pcf_imodel *imodel, const pcf_range *content, pcf_diags *diags)
{
    const char *left = NULL;
    PCF_TRY(pcf_scene_setting_get(&left, imodel, LEFT, diags));
    if (!left && pcf_range_is_empty(content))
        return PCF_OK;

    const char *found = NULL;
    bool as_left = false;
    PCF_TRY(pcf_scene_setting_get(&found, imodel, EXTENTS, diags));
    if (left)
        PCF_TRY(pcf_scene_json_agrees(&as_left, imodel, found, left, diags));
    if (as_left)
        PCF_TRY(pcf_scene_setting_get(&found, imodel, FOUND, diags));
    if (!found)
        found = UNCHOSEN;
    if (pcf_range_is_empty(content))
        return store(imodel, found, NULL, NULL, diags);

    pcf_range range = *content;
    PCF_TRY(add_chosen(&range, imodel, found, diags));
    pcf_buf json = {0};
    pcf_scene_json_fill(&json, "{\"low\":[?,?,?],\"high\":[?,?,?]}",
                        (double[]){range.low.x, range.low.y, range.low.z, range.high.x, range.high.y, range.high.z});
    const char *fitted = pcf_buf_text(&json);
    pcf_status status = json.failed ? pcf_nomem(diags) : store(imodel, fitted, found, fitted, diags);
    pcf_buf_free(&json);
    return status;
}
