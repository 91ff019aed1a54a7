/* The statements on `bis_Model`. */
#include "imodel/content/models.h"

#include "base/date.h"
#include "ec/bis.h"
#include "imodel/content/elements.h"
#include "imodel/geometry/scene.h"
#include "imodel/rows.h"
#include "imodel/state.h"

pcf_status pcf_model_class_id(int64_t *out, pcf_imodel *imodel, int64_t model, pcf_diags *diags)
{
    return PCF_DB_LOOKUP(out, 1, imodel, diags, "SELECT ECClassId FROM bis_Model WHERE Id = ?", pcf_int(model));
}

pcf_status pcf_model_has_elements(bool *out, pcf_imodel *imodel, int64_t model, pcf_diags *diags)
{
    return PCF_DB_EXISTS(out, imodel, diags, "SELECT 1 FROM bis_Element WHERE ModelId = ?", pcf_int(model));
}

typedef struct misfit_search {
    const pcf_imodel *imodel;
    int64_t found;
} misfit_search;

static pcf_status check_content(void *arg, sqlite3_stmt *row)
{
    misfit_search *search = arg;
    const pcf_ec_class *model = pcf_imodel_class(search->imodel, sqlite3_column_int64(row, 0));
    const pcf_ec_class *element = pcf_imodel_class(search->imodel, sqlite3_column_int64(row, 1));
    if (!search->found && model && element && !pcf_bis_model_accepts(model, element))
        search->found = sqlite3_column_int64(row, 2);
    return PCF_OK;
}

pcf_status pcf_model_find_misfit(int64_t *out, pcf_imodel *imodel, int64_t model, pcf_diags *diags)
{
    misfit_search search = {.imodel = imodel};
    PCF_TRY(pcf_db_each(imodel, check_content, &search, diags,
                        "SELECT m.ECClassId, e.ECClassId, min(e.Id) FROM bis_Model m JOIN bis_Element e "
                        "ON e.ModelId = m.Id WHERE m.Id = %lld GROUP BY e.ECClassId",
                        model));
    *out = search.found;
    return PCF_OK;
}

pcf_status pcf_model_insert(pcf_imodel *imodel, const pcf_ec_class *cls, int64_t model, int64_t parent_model,
                            pcf_diags *diags)
{
    const pcf_field fields[] = {
        {"ModeledElement.Id", pcf_int(model)},
        {"ModeledElement.RelECClassId", pcf_class_id_value(imodel, "BisCore:ModelModelsElement")},
        {"ParentModel.Id", pcf_int(parent_model)},
        {"IsPrivate", pcf_int(0)},
        {"IsTemplate", pcf_int(0)},
        {"IsNotSpatiallyLocated", pcf_int(0)},
        {"IsPlanProjection", pcf_int(0)}};
    enum { SPATIAL_FIELDS = 2 };
    size_t count = PCF_COUNT(fields) - (pcf_ec_find_property(cls, "IsPlanProjection") ? 0 : SPATIAL_FIELDS);
    return pcf_row_insert(imodel, cls, model, fields, count, diags);
}

static pcf_status erase_row(pcf_imodel *imodel, int64_t model, pcf_diags *diags)
{
    return PCF_DB_RUN(imodel, diags, "DELETE FROM bis_Model WHERE Id = ?", pcf_int(model));
}

pcf_status pcf_model_reclass(pcf_imodel *imodel, const pcf_ec_class *cls, int64_t model, int64_t parent_model,
                             pcf_diags *diags)
{
    PCF_TRY(erase_row(imodel, model, diags));
    return pcf_model_insert(imodel, cls, model, parent_model, diags);
}

pcf_status pcf_model_erase(pcf_imodel *imodel, int64_t model, pcf_diags *diags)
{
    return erase_row(imodel, model, diags);
}

void pcf_model_changes_free(pcf_model_changes *changes)
{
    pcf_idset_free(&changes->changed);
    pcf_idset_free(&changes->redrawn);
    pcf_idset_free(&changes->recoloured);
}

void pcf_model_note_change(pcf_imodel *imodel, int64_t model, bool is_redrawn)
{
    pcf_model_changes *changes = &imodel->model_changes;
    changes->failed |= !pcf_idset_add(is_redrawn ? &changes->redrawn : &changes->changed, model);
}

pcf_status pcf_model_note_element(pcf_imodel *imodel, int64_t element, pcf_diags *diags)
{
    int64_t model = 0;
    PCF_TRY(pcf_element_model(&model, imodel, element, diags));
    pcf_model_note_change(imodel, model, false);
    return PCF_OK;
}

void pcf_model_note_recoloured(pcf_imodel *imodel, int64_t category)
{
    imodel->model_changes.failed |= !pcf_idset_add(&imodel->model_changes.recoloured, category);
}

static pcf_status note_redrawn(void *imodel, sqlite3_stmt *row)
{
    pcf_model_note_change(imodel, sqlite3_column_int64(row, 0), true);
    return PCF_OK;
}

pcf_status pcf_models_stamp(pcf_imodel *imodel, pcf_diags *diags)
{
    const pcf_model_changes *changes = &imodel->model_changes;
    for (size_t i = 0; i < changes->recoloured.count; i++)
        PCF_TRY(pcf_db_each(imodel, note_redrawn, imodel, diags,
                            "SELECT DISTINCT e.ModelId FROM bis_GeometricElement3d g JOIN bis_Element e "
                            "ON e.Id = g.ElementId WHERE g.CategoryId = %lld AND g.GeometryStream IS NOT NULL",
                            changes->recoloured.at[i]));
    for (size_t i = 0; i < changes->redrawn.count; i++) {
        PCF_TRY(pcf_scene_touch_model(imodel, changes->redrawn.at[i], diags));
        pcf_model_note_change(imodel, changes->redrawn.at[i], false);
    }
    for (size_t i = 0; i < changes->changed.count; i++)
        PCF_TRY(PCF_DB_RUN(imodel, diags, "UPDATE bis_Model SET LastMod = ? WHERE Id = ?",
                           pcf_real(pcf_date_to_julian(imodel->now)), pcf_int(changes->changed.at[i])));
    return changes->failed ? pcf_nomem(diags) : PCF_OK;
}
