/* Making our default view, and keeping it on the content: every spatial model and category, seen from above a corner.
 */
#include "imodel/geometry/view.h"

#include "imodel/db.h"
#include "imodel/geometry/location.h"
#include "imodel/rows.h"

#define DEFAULT_VIEW "Namespace='dgn_View' AND Name='DefaultView' AND Id=0 AND SubId=0"
#define DERIVED_FROM "(SELECT ClassId FROM ec_cache_ClassHierarchy WHERE BaseClassId=%lld)"

static const pcf_xyz ISOMETRIC = {.at = {30, -35.264389682754654, -45}};
/* A viewer cannot zoom in on less than this many metres across, as a single point would have it. */
static const double MIN_VIEW_SIZE = 1;
/* A viewer keeps a view's width and centre, and takes its height from the window. So the width must do for the widest
 * window that is to show everything. */
static const double WIDEST_WINDOW = 2, MARGIN = 1.06;

/* Smooth shading on white, with thin grey edges. The sun lights the three faces of a box that the view shows each
 * differently, and the ambient light keeps all of them bright. */
#define STYLE(more_flags)                                                                                    \
    "{\"styles\":{\"viewflags\":{\"renderMode\":6,\"visEdges\":true" more_flags "},"                         \
    "\"backgroundColor\":16777215,"                                                                          \
    "\"hline\":{\"visible\":{\"ovrColor\":true,\"color\":5263440,\"pattern\":0,\"width\":1}},"               \
    "\"lights\":{\"ambient\":{\"intensity\":0.62},\"portrait\":{\"intensity\":0.1},\"specularIntensity\":0," \
    "\"solar\":{\"intensity\":0.8,\"direction\":[0.1,0.45,-0.89],\"alwaysEnabled\":true}}}}"

static const struct {
    const char *cls, *code_spec;
} parts[PCF_VIEW_PARTS] = {[PCF_VIEW_MODELS] = {"BisCore:ModelSelector", "bis:ModelSelector"},
                           [PCF_VIEW_CATEGORIES] = {"BisCore:CategorySelector", "bis:CategorySelector"},
                           [PCF_VIEW_STYLE] = {"BisCore:DisplayStyle3d", "bis:DisplayStyle"},
                           [PCF_VIEW_DEFINITION] = {"BisCore:SpatialViewDefinition", "bis:ViewDefinition"}};

static pcf_status find_class(const pcf_ec_class **out, pcf_imodel *imodel, const char *name, pcf_diags *diags)
{
    *out = pcf_imodel_class_named(imodel, name);
    if (*out)
        return PCF_OK;
    pcf_error(diags, PCF_DIAG_NO_VIEW_CLASS, &(pcf_place){.file = pcf_imodel_path(imodel)},
              "the iModel does not have the class %s, which a view needs", name);
    pcf_hint(diags, "run 'pcf check' on the iModel, because its BisCore schema is damaged");
    return PCF_ERR_IMODEL;
}

static pcf_status read_id_bytes(void *id, sqlite3_stmt *row)
{
    const void *bytes = sqlite3_column_blob(row, 0);
    if (bytes && sqlite3_column_bytes(row, 0) == sizeof(int64_t))
        memcpy(id, bytes, sizeof(int64_t));
    return PCF_OK;
}

/* 0 if there is none, or it has been deleted. */
static pcf_status get_default(int64_t *out, pcf_imodel *imodel, pcf_diags *diags)
{
    int64_t id = 0;
    PCF_TRY(pcf_db_each(imodel, read_id_bytes, &id, diags, "SELECT Data FROM be_Prop WHERE " DEFAULT_VIEW));
    return pcf_db_int(out, imodel, diags, "SELECT Id FROM bis_Element WHERE Id=%lld", id);
}

static pcf_status set_default(pcf_imodel *imodel, int64_t id, pcf_diags *diags)
{
    return pcf_db_exec(imodel, diags,
                       "REPLACE INTO be_Prop(Namespace,Name,Id,SubId,TxnMode,Data)"
                       " VALUES('dgn_View','DefaultView',0,0,0,x'%016llx')",
                       __builtin_bswap64((uint64_t)id));
}

/* The first of "Overview", "Overview 2", ... that is free. */
static pcf_status find_name(const char **out, pcf_imodel *imodel, int64_t code_spec, pcf_diags *diags)
{
    return pcf_db_text(out, pcf_imodel_arena(imodel), imodel, diags,
                       "WITH RECURSIVE try(n,name) AS (SELECT 1,'Overview' UNION ALL SELECT n+1,'Overview '||(n+1)"
                       " FROM try WHERE EXISTS(SELECT 1 FROM bis_Element WHERE CodeSpecId=%lld AND CodeScopeId=%d"
                       " AND CodeValue=name)) SELECT name FROM try ORDER BY n DESC",
                       code_spec, PCF_DICTIONARY);
}

static pcf_status insert_part(pcf_view *view, pcf_imodel *imodel, pcf_view_part part, pcf_diags *diags)
{
    const pcf_ec_class *cls = NULL;
    int64_t code_spec = 0;
    const char *name = NULL;
    PCF_TRY(find_class(&cls, imodel, parts[part].cls, diags));
    PCF_TRY(
        pcf_db_int(&code_spec, imodel, diags,
                   "SELECT coalesce((SELECT Id FROM bis_CodeSpec WHERE Name=%Q),(SELECT min(Id) FROM bis_CodeSpec))",
                   parts[part].code_spec));
    PCF_TRY(find_name(&name, imodel, code_spec, diags));
    view->ids[part] = pcf_imodel_new_element_id(imodel);
    return pcf_row_insert(imodel, cls, view->ids[part],
                          PCF_FIELDS({"Model.Id", pcf_int(PCF_DICTIONARY)}, {"CodeSpec.Id", pcf_int(code_spec)},
                                     {"CodeScope.Id", pcf_int(PCF_DICTIONARY)}, {"CodeValue", pcf_text(name)},
                                     {"IsPrivate", pcf_bool(false)}),
                          diags);
}

/* An iModel that lies somewhere on the earth is shown on a map. */
static pcf_status set_style(pcf_imodel *imodel, int64_t id, pcf_diags *diags)
{
    const pcf_ec_class *cls = NULL;
    pcf_location location;
    PCF_TRY(find_class(&cls, imodel, parts[PCF_VIEW_STYLE].cls, diags));
    PCF_TRY(pcf_location_read(&location, imodel, diags));
    const char *style = location.kind == PCF_UNPLACED ? STYLE("") : STYLE(",\"backgroundMap\":true");
    return pcf_row_update(imodel, cls, id, PCF_FIELDS({"JsonProperties", pcf_text(style)}), diags);
}

/* The size of a view of something that size, along the view's own axes. */
static pcf_xyz size_to_show(pcf_xyz size)
{
    double height = fmax(MIN_VIEW_SIZE, MARGIN * size.y);
    return pcf_xyz_of(fmax(MARGIN * size.x, WIDEST_WINDOW * height), height, fmax(MIN_VIEW_SIZE, size.z));
}

/* Write the whole definition: its parts, and a box along the view's own axes that holds `content`. */
static pcf_status aim(pcf_imodel *imodel, const pcf_view *view, const pcf_range *content, pcf_diags *diags)
{
    pcf_frame to_view = pcf_frame_of(pcf_xyz_of(0, 0, 0), ISOMETRIC);
    pcf_range seen = pcf_frame_range(&to_view, content);
    pcf_xyz needed = pcf_xyz_sub(seen.high, seen.low);
    pcf_xyz size = size_to_show(needed);
    for (int axis = 0; axis < 3; axis++)
        seen.low.at[axis] -= (size.at[axis] - needed.at[axis]) / 2;
    pcf_xyz origin = pcf_frame_undo(&to_view, seen.low);

    const pcf_ec_class *cls = NULL;
    PCF_TRY(find_class(&cls, imodel, parts[PCF_VIEW_DEFINITION].cls, diags));
    const pcf_field fields[] = {{"ModelSelector.Id", pcf_int(view->ids[PCF_VIEW_MODELS])},
                                {"CategorySelector.Id", pcf_int(view->ids[PCF_VIEW_CATEGORIES])},
                                {"DisplayStyle.Id", pcf_int(view->ids[PCF_VIEW_STYLE])},
                                {"Origin.X", pcf_real(origin.x)},
                                {"Origin.Y", pcf_real(origin.y)},
                                {"Origin.Z", pcf_real(origin.z)},
                                {"Extents.X", pcf_real(size.x)},
                                {"Extents.Y", pcf_real(size.y)},
                                {"Extents.Z", pcf_real(size.z)},
                                {"Yaw", pcf_real(ISOMETRIC.x)},
                                {"Pitch", pcf_real(ISOMETRIC.y)},
                                {"Roll", pcf_real(ISOMETRIC.z)},
                                {"IsCameraOn", pcf_bool(false)},
                                {"EyePoint.X", pcf_real(0)},
                                {"EyePoint.Y", pcf_real(0)},
                                {"EyePoint.Z", pcf_real(0)},
                                {"LensAngle", pcf_real(M_PI_2)},
                                {"FocusDistance", pcf_real(1)}};
    return pcf_row_update(imodel, cls, view->ids[PCF_VIEW_DEFINITION], fields, PCF_COUNT(fields), diags);
}

typedef struct selector {
    pcf_view_part part;
    const char *table, *link_class, *member_class;
    const char *members; /* Selects their ids, given the id of `member_class`. */
} selector;

static const selector selectors[] = {
    {PCF_VIEW_MODELS, "bis_ModelSelectorRefersToModels", "BisCore:ModelSelectorRefersToModels", "BisCore:SpatialModel",
     "SELECT Id FROM bis_Model WHERE ECClassId IN " DERIVED_FROM " AND IsPrivate IS NOT 1 AND IsTemplate IS NOT 1"},
    {PCF_VIEW_CATEGORIES, "bis_ElementRefersToElements", "BisCore:CategorySelectorRefersToCategories",
     "BisCore:SpatialCategory", "SELECT Id FROM bis_Element WHERE ECClassId IN " DERIVED_FROM}};

static pcf_status collect_id(void *ids, sqlite3_stmt *row)
{
    int64_t id = sqlite3_column_int64(row, 0);
    pcf_buf_add(ids, &id, sizeof id);
    return PCF_OK;
}

static pcf_status add_members(pcf_imodel *imodel, const pcf_ec_class *link, int64_t owner, const pcf_buf *ids,
                              pcf_diags *diags)
{
    if (ids->failed)
        return pcf_nomem(diags);
    const int64_t *members = (const int64_t *)ids->data;
    for (size_t i = 0; i < ids->size / sizeof *members; i++)
        PCF_TRY(pcf_row_insert(
            imodel, link, pcf_imodel_new_instance_id(imodel),
            PCF_FIELDS({"SourceECInstanceId", pcf_int(owner)}, {"TargetECInstanceId", pcf_int(members[i])}), diags));
    return PCF_OK;
}

static pcf_status select_all(pcf_imodel *imodel, const selector *kind, int64_t owner, pcf_diags *diags)
{
    const pcf_ec_class *link = NULL;
    const pcf_ec_class *member = NULL;
    PCF_TRY(find_class(&link, imodel, kind->link_class, diags));
    PCF_TRY(find_class(&member, imodel, kind->member_class, diags));
    const char *members = pcf_arena_printf(pcf_imodel_arena(imodel), kind->members, (long long)member->item.id);
    if (!members)
        return pcf_nomem(diags);
    PCF_TRY(pcf_db_exec(imodel, diags, "DELETE FROM %s WHERE SourceId=%lld AND TargetId NOT IN (%s)", kind->table,
                        owner, members));
    pcf_buf missing = {0};
    pcf_status status =
        pcf_db_each(imodel, collect_id, &missing, diags,
                    "%s EXCEPT SELECT TargetId FROM %s WHERE SourceId=%lld ORDER BY 1", members, kind->table, owner);
    if (status == PCF_OK)
        status = add_members(imodel, link, owner, &missing, diags);
    pcf_buf_free(&missing);
    return status;
}

static pcf_status remove_view(pcf_imodel *imodel, const pcf_view *view, pcf_diags *diags)
{
    for (size_t i = 0; i < PCF_COUNT(selectors); i++)
        PCF_TRY(pcf_db_exec(imodel, diags, "DELETE FROM %s WHERE SourceId=%lld", selectors[i].table,
                            view->ids[selectors[i].part]));
    /* The joined rows go by cascade: a file that has a view to remove is not new, so foreign keys are on. */
    for (int part = PCF_VIEW_PARTS - 1; part >= 0; part--)
        PCF_TRY(pcf_db_exec(imodel, diags, "DELETE FROM bis_Element WHERE Id=%lld", view->ids[part]));
    int64_t default_view = 0;
    PCF_TRY(get_default(&default_view, imodel, diags));
    if (!default_view)
        PCF_TRY(pcf_db_exec(imodel, diags, "DELETE FROM be_Prop WHERE " DEFAULT_VIEW));
    return pcf_view_claim(imodel, NULL, diags);
}

static pcf_status update_view(pcf_imodel *imodel, const pcf_view *view, const pcf_range *content, pcf_diags *diags)
{
    PCF_TRY(aim(imodel, view, content, diags));
    PCF_TRY(set_style(imodel, view->ids[PCF_VIEW_STYLE], diags));
    for (size_t i = 0; i < PCF_COUNT(selectors); i++)
        PCF_TRY(select_all(imodel, &selectors[i], view->ids[selectors[i].part], diags));
    return pcf_view_claim(imodel, view, diags);
}

pcf_status pcf_view_is_users(bool *out, pcf_imodel *imodel, pcf_diags *diags)
{
    pcf_view own;
    int64_t default_view = 0;
    PCF_TRY(pcf_view_find_own(&own, imodel, diags));
    PCF_TRY(get_default(&default_view, imodel, diags));
    *out = default_view && default_view != own.ids[PCF_VIEW_DEFINITION];
    return PCF_OK;
}

pcf_status pcf_view_fit(pcf_imodel *imodel, const pcf_range *content, pcf_diags *diags)
{
    pcf_view view;
    PCF_TRY(pcf_view_find_own(&view, imodel, diags));
    bool exists = view.ids[PCF_VIEW_DEFINITION] != 0;
    if (pcf_range_is_empty(content))
        return exists ? remove_view(imodel, &view, diags) : PCF_OK;

    int64_t default_view = 0;
    PCF_TRY(get_default(&default_view, imodel, diags));
    if (!exists && default_view)
        return PCF_OK;
    for (pcf_view_part part = 0; !exists && part < PCF_VIEW_PARTS; part++)
        PCF_TRY(insert_part(&view, imodel, part, diags));
    if (!default_view)
        PCF_TRY(set_default(imodel, view.ids[PCF_VIEW_DEFINITION], diags));
    return update_view(imodel, &view, content, diags);
}
