/* Telling our view from anybody else's.
 *
 * A note names the view and holds a hash of its definition. Also, we always give its four elements one LastMod. The
 * engine stamps each element that it saves, so an edited selector or style shows as a time that differs, while the
 * rows that a selector loses when a model or category is deleted do not. */
#include <xxhash.h>

#include "imodel/geometry/setting.h"
#include "imodel/geometry/view.h"
#include "imodel/rows.h"

#define PARTS "(%lld,%lld,%lld,%lld)"
#define PARTS_OF(view) (view)->ids[0], (view)->ids[1], (view)->ids[2], (view)->ids[3]

static const pcf_scene_setting NOTE = {PCF_SCENE_NOTES, "View"};

/* The hash is stored, so this list and the way that it is hashed can never change. */
static const char *const definition_paths[] = {[PCF_VIEW_MODELS] = "ModelSelector.Id",
                                               [PCF_VIEW_CATEGORIES] = "CategorySelector.Id",
                                               [PCF_VIEW_STYLE] = "DisplayStyle.Id",
                                               "Origin.X",
                                               "Origin.Y",
                                               "Origin.Z",
                                               "Extents.X",
                                               "Extents.Y",
                                               "Extents.Z",
                                               "Yaw",
                                               "Pitch",
                                               "Roll",
                                               "IsCameraOn"};

/* NULL if the file's BisCore has no such class or property. */
static pcf_status find_property_column(const pcf_property_column **out, pcf_imodel *imodel, const pcf_ec_class *cls,
                                       const char *path, pcf_diags *diags)
{
    const pcf_class_map *map = NULL;
    if (cls)
        PCF_TRY(pcf_class_map_get(&map, imodel, cls, diags));
    *out = map ? pcf_class_map_column(map, path) : NULL;
    return PCF_OK;
}

static pcf_status read_number(void *number, sqlite3_stmt *row)
{
    *(double *)number = sqlite3_column_double(row, 0);
    return PCF_OK;
}

/* Fill in the parts that the view's definition refers to, and hash the definition. */
static pcf_status read_definition(int64_t *hash, pcf_view *view, pcf_imodel *imodel, pcf_diags *diags)
{
    static const char query[] = "SELECT \"%w\" FROM \"%w\" WHERE \"%w\"=%lld";
    const pcf_ec_class *cls = pcf_imodel_class_named(imodel, "BisCore:SpatialViewDefinition");
    int64_t id = view->ids[PCF_VIEW_DEFINITION];
    double numbers[PCF_COUNT(definition_paths)] = {0};
    for (size_t i = 0; i < PCF_COUNT(definition_paths); i++) {
        const pcf_property_column *mapped = NULL;
        PCF_TRY(find_property_column(&mapped, imodel, cls, definition_paths[i], diags));
        if (!mapped)
            continue;
        const pcf_db_table *table = mapped->table;
        if (i < PCF_VIEW_DEFINITION)
            PCF_TRY(pcf_db_int(&view->ids[i], imodel, diags, query, mapped->column, table->name, table->id_column, id));
        PCF_TRY(pcf_db_each(imodel, read_number, &numbers[i], diags, query, mapped->column, table->name,
                            table->id_column, id));
    }
    *hash = (int64_t)(XXH64(numbers, sizeof numbers, 0) >> 1);
    return PCF_OK;
}

/* Whether another view, a sheet or a drawing refers to a part of it. */
static pcf_status is_referred_to(int64_t *out, pcf_imodel *imodel, const pcf_view *view, pcf_diags *diags)
{
    static const struct {
        const char *cls, *path;
    } referrers[] = {
        {"BisCore:SpatialViewDefinition", "ModelSelector.Id"}, {"BisCore:ViewDefinition", "CategorySelector.Id"},
        {"BisCore:ViewDefinition", "DisplayStyle.Id"},         {"BisCore:ViewAttachment", "View.Id"},
        {"BisCore:SectionDrawing", "SpatialView.Id"},          {"BisCore:SectionDrawingLocation", "SectionView.Id"}};
    for (size_t i = 0; i < PCF_COUNT(referrers) && !*out; i++) {
        const pcf_ec_class *cls = pcf_imodel_class_named(imodel, referrers[i].cls);
        const pcf_property_column *mapped = NULL;
        PCF_TRY(find_property_column(&mapped, imodel, cls, referrers[i].path, diags));
        if (mapped)
            PCF_TRY(pcf_db_int(out, imodel, diags,
                               "SELECT 1 FROM bis_Element e CROSS JOIN \"%w\" t ON t.\"%w\"=e.Id WHERE e.ECClassId IN"
                               " (SELECT ClassId FROM ec_cache_ClassHierarchy WHERE BaseClassId=%lld)"
                               " AND e.Id<>%lld AND t.\"%w\" IN " PARTS,
                               mapped->table->name, mapped->table->id_column, cls->item.id,
                               view->ids[PCF_VIEW_DEFINITION], mapped->column, PARTS_OF(view)));
    }
    return PCF_OK;
}

/* Whether a part is gone or was saved by another, or has a child, a code, an aspect or a link that we did not give it.
 */
static pcf_status is_touched(int64_t *out, pcf_imodel *imodel, const pcf_view *view, pcf_diags *diags)
{
    return pcf_db_int(out, imodel, diags,
                      "WITH part(id) AS (VALUES(%lld),(%lld),(%lld),(%lld)) SELECT"
                      " (SELECT count(*)<>%d OR min(LastMod)<>max(LastMod) FROM bis_Element WHERE Id IN part)"
                      " OR EXISTS(SELECT 1 FROM bis_Element WHERE ParentId IN part)"
                      " OR EXISTS(SELECT 1 FROM bis_Element WHERE CodeScopeId IN part)"
                      " OR EXISTS(SELECT 1 FROM bis_ElementUniqueAspect WHERE ElementId IN part)"
                      " OR EXISTS(SELECT 1 FROM bis_ElementMultiAspect WHERE ElementId IN part)"
                      " OR EXISTS(SELECT 1 FROM bis_ElementRefersToElements WHERE TargetId IN part)"
                      " OR EXISTS(SELECT 1 FROM bis_ElementRefersToElements"
                      "  WHERE SourceId IN (SELECT id FROM part WHERE id<>%lld))",
                      PARTS_OF(view), PCF_VIEW_PARTS, view->ids[PCF_VIEW_CATEGORIES]);
}

pcf_status pcf_view_find_own(pcf_view *out, pcf_imodel *imodel, pcf_diags *diags)
{
    *out = (pcf_view){0};
    const char *note = NULL;
    PCF_TRY(pcf_scene_setting_get(&note, imodel, NOTE, diags));
    if (!note)
        return PCF_OK;
    pcf_view view = {0};
    int64_t hash = 0;
    int64_t theirs = 0;
    PCF_TRY(pcf_db_int(&view.ids[PCF_VIEW_DEFINITION], imodel, diags, "SELECT %Q->>'id'", note));
    PCF_TRY(read_definition(&hash, &view, imodel, diags));
    PCF_TRY(pcf_db_int(&theirs, imodel, diags, "SELECT %Q->>'hash' IS NOT %lld", note, hash));
    if (!theirs)
        PCF_TRY(is_touched(&theirs, imodel, &view, diags));
    PCF_TRY(is_referred_to(&theirs, imodel, &view, diags));
    if (!theirs)
        *out = view;
    return PCF_OK;
}

pcf_status pcf_view_claim(pcf_imodel *imodel, const pcf_view *view, pcf_diags *diags)
{
    if (!view)
        return pcf_scene_setting_put(imodel, NOTE, NULL, diags);
    pcf_view stored = *view;
    int64_t hash = 0;
    PCF_TRY(read_definition(&hash, &stored, imodel, diags));
    const char *note = pcf_arena_printf(pcf_imodel_arena(imodel), "{\"id\":%lld,\"hash\":%lld}",
                                        (long long)view->ids[PCF_VIEW_DEFINITION], (long long)hash);
    if (!note)
        return pcf_nomem(diags);
    PCF_TRY(pcf_scene_setting_put(imodel, NOTE, note, diags));
    return pcf_db_exec(imodel, diags,
                       "WITH latest(time) AS MATERIALIZED (SELECT max(LastMod) FROM bis_Element WHERE Id IN " PARTS ")"
                       " UPDATE bis_Element SET LastMod=time FROM latest WHERE LastMod<>time AND Id IN " PARTS,
                       PARTS_OF(view), PARTS_OF(view));
}
