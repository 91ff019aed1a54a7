/* Rows that were met have been written in their places. These steps concern the elements that were not: stale ones,
 * those of skipped rows and other loaders, and other people's. */
#include "sync/aftermath.h"

#include "base/date.h"
#include "ec/bis.h"
#include "imodel/geometry/scene.h"
#include "sync/codes.h"
#include "sync/ledger.h"
#include "sync/tags.h"

/* The descendants of ?1 that are not in its model, and all below them. */
#define STRAYS                                                                                                     \
    "WITH RECURSIVE stray(id) AS (SELECT c.Id FROM bis_Element p JOIN bis_Element c ON c.ParentId = p.Id"          \
    " WHERE p.Id = ?1 AND c.ModelId <> p.ModelId UNION SELECT e.Id FROM stray JOIN bis_Element e ON e.ParentId = " \
    "stray.id) "

static pcf_status refuse(pcf_job *job, int64_t element, pcf_diag_code code, const char *problem, const char *hint)
{
    pcf_buf name = {0};
    pcf_ledger_describe(job, element, &name);
    pcf_error(job->diags, code, &(pcf_place){.file = pcf_imodel_path(job->imodel)}, "%s%selement 0x%llx%s %s",
              pcf_buf_text(&name), name.size ? " (" : "", (unsigned long long)element, name.size ? ")" : "", problem);
    pcf_hint(job->diags, "%s", hint);
    pcf_buf_free(&name);
    return PCF_ERR_SOURCE;
}

pcf_status pcf_aftermath_note_element(pcf_job *job, int64_t element)
{
    int64_t model = 0;
    PCF_TRY(
        pcf_job_lookup(&model, 1, job, "SELECT ModelId FROM bis_Element WHERE Id = ?", PCF_VALUES(pcf_int(element))));
    pcf_aftermath_note(job, &job->aftermath->changed_models, model);
    return PCF_OK;
}

/* Climb from an element through parents and modeled elements. `visits` holds the climb in which each was passed. */
static pcf_status climb(pcf_job *job, pcf_idmap *visits, int64_t start)
{
    for (int64_t at = start; at && at != PCF_ROOT_SUBJECT;) {
        int64_t visit = pcf_idmap_get(visits, at);
        if (visit == start)
            return refuse(job, at, PCF_DIAG_PARENT_CYCLE,
                          "would become its own ancestor, through an element that is kept as it is",
                          "mend the skipped rows, or let the stale ones be deleted with --enable-delete");
        if (visit)
            break;
        if (!pcf_idmap_put(visits, at, start))
            return pcf_nomem(job->diags);
        PCF_TRY(pcf_job_lookup(&at, 1, job, "SELECT coalesce(ParentId, ModelId) FROM bis_Element WHERE Id = ?",
                               PCF_VALUES(pcf_int(at))));
    }
    return PCF_OK;
}

static pcf_status refuse_cycles(pcf_job *job)
{
    const pcf_idset *starts = &job->aftermath->kept_parents;
    pcf_idmap visits = {0};
    pcf_status status = PCF_OK;
    for (size_t i = 0; job->aftermath->reparented && status == PCF_OK && i < starts->count; i++)
        status = climb(job, &visits, starts->at[i]);
    pcf_idmap_free(&visits);
    return status;
}

/* A code that is taken in the new model may yet come free, or its element may be pruned. */
static pcf_status set_aside_taken_codes(pcf_job *job, int64_t element, int64_t model)
{
    for (;;) {
        int64_t stray = 0;
        PCF_TRY(pcf_job_lookup(&stray, 1, job,
                               STRAYS "SELECT s.Id FROM stray CROSS JOIN bis_Element s ON s.Id = stray.id CROSS JOIN "
                                      "bis_Element e ON e.CodeSpecId = s.CodeSpecId AND e.CodeScopeId = ?2 AND "
                                      "e.CodeValue = s.CodeValue WHERE s.CodeScopeId = s.ModelId AND e.Id <> s.Id",
                               PCF_VALUES(pcf_int(element), pcf_int(model))));
        if (!stray)
            return PCF_OK;
        PCF_TRY(pcf_code_set_aside(job, stray));
    }
}

/* Codes and tags that the old model scoped are scoped by the new one. */
static pcf_status bring_along(pcf_job *job, sqlite3_stmt *rescope, int64_t element)
{
    int64_t model = 0;
    PCF_TRY(
        pcf_job_lookup(&model, 1, job, "SELECT ModelId FROM bis_Element WHERE Id = ?", PCF_VALUES(pcf_int(element))));
    PCF_TRY(set_aside_taken_codes(job, element, model));
    PCF_TRY(pcf_db_run(job->imodel, rescope, PCF_VALUES(pcf_int(element), pcf_int(model)), job->diags));
    pcf_status status =
        pcf_job_run(job,
                    STRAYS "UPDATE bis_Element SET ModelId = ?2, CodeScopeId = "
                           "CASE CodeScopeId WHEN ModelId THEN ?2 ELSE CodeScopeId END WHERE Id IN stray",
                    PCF_VALUES(pcf_int(element), pcf_int(model)));
    if (status == PCF_OK && sqlite3_changes(pcf_imodel_db(job->imodel))) {
        pcf_aftermath_note(job, &job->aftermath->remodeled, model);
        pcf_aftermath_note(job, &job->aftermath->redrawn_models, model);
    }
    return status;
}

pcf_status pcf_aftermath_follow_moves(pcf_job *job)
{
    const pcf_idset *moved = &job->aftermath->moved;
    PCF_TRY(refuse_cycles(job));
    if (moved->count == 0)
        return PCF_OK;
    sqlite3_stmt *rescope = NULL;
    PCF_TRY(pcf_db_prepare(&rescope, job->imodel, job->diags,
                           STRAYS
                           "UPDATE bis_ElementMultiAspect SET \"%w\" = ?2 WHERE ElementId IN stray AND "
                           "+ECClassId = %lld AND \"%w\" = (SELECT ModelId FROM bis_Element WHERE Id = ElementId)",
                           job->tags->scope_column, job->bis.source_aspect->item.id, job->tags->scope_column));
    for (size_t i = 0; i < moved->count; i++)
        PCF_TRY(bring_along(job, rescope, moved->at[i]));
    return pcf_db_exec(job->imodel, job->diags,
                       "UPDATE bis_Model SET ParentModelId = e.ModelId FROM bis_Element e "
                       "WHERE e.Id = ModeledElementId AND ParentModelId <> e.ModelId");
}

static pcf_status drop_sub_model(pcf_job *job, int64_t element)
{
    int64_t found[2];
    PCF_TRY(pcf_job_lookup(found, 2, job,
                           "SELECT ECClassId, EXISTS (SELECT 1 FROM bis_Element WHERE ModelId = ?1) FROM bis_Element "
                           "WHERE Id = ?1 AND Id IN (SELECT Id FROM bis_Model)",
                           PCF_VALUES(pcf_int(element))));
    if (found[1] && !pcf_ec_is_named(pcf_imodel_class(job->imodel, found[0]), "BisCore:ISubModeledElement"))
        return refuse(job, element, PCF_DIAG_SUB_MODEL_IN_USE,
                      "would get a class that cannot have a sub-model, and its own is not empty",
                      "move or delete the elements in it; stale ones go with --enable-delete");
    if (!found[0] || found[1])
        return PCF_OK;
    PCF_TRY(pcf_job_run(job, "DELETE FROM bis_ModelSelectorRefersToModels WHERE TargetId = ?",
                        PCF_VALUES(pcf_int(element))));
    return pcf_job_run(job, "DELETE FROM bis_Model WHERE Id = ?", PCF_VALUES(pcf_int(element)));
}

static pcf_status check_content(void *arg, sqlite3_stmt *row)
{
    pcf_job *job = arg;
    const pcf_ec_class *model = pcf_imodel_class(job->imodel, sqlite3_column_int64(row, 0));
    const pcf_ec_class *element = pcf_imodel_class(job->imodel, sqlite3_column_int64(row, 1));
    if (!model || !element || pcf_bis_model_accepts(model, element))
        return PCF_OK;
    return refuse(job, sqlite3_column_int64(row, 2), PCF_DIAG_WRONG_MODEL,
                  "would be left in a kind of model that cannot hold it",
                  "move or delete it first; a stale one goes with --enable-delete");
}

pcf_status pcf_aftermath_check_models(pcf_job *job)
{
    const pcf_aftermath *aftermath = job->aftermath;
    for (size_t i = 0; i < aftermath->unmodeled.count; i++)
        PCF_TRY(drop_sub_model(job, aftermath->unmodeled.at[i]));
    for (size_t i = 0; i < aftermath->remodeled.count; i++)
        PCF_TRY(pcf_db_each(job->imodel, check_content, job, job->diags,
                            "SELECT m.ECClassId, e.ECClassId, min(e.Id) FROM bis_Model m JOIN bis_Element e "
                            "ON e.ModelId = m.Id WHERE m.Id = %lld GROUP BY e.ECClassId",
                            aftermath->remodeled.at[i]));
    return PCF_OK;
}

static pcf_status note_redrawn(void *arg, sqlite3_stmt *row)
{
    pcf_job *job = arg;
    pcf_aftermath_note(job, &job->aftermath->redrawn_models, sqlite3_column_int64(row, 0));
    return PCF_OK;
}

pcf_status pcf_aftermath_stamp(pcf_job *job)
{
    pcf_aftermath *aftermath = job->aftermath;
    const pcf_value now = pcf_real(pcf_date_to_julian(pcf_imodel_now(job->imodel)));
    for (size_t i = 0; i < aftermath->recoloured.count; i++)
        PCF_TRY(pcf_db_each(job->imodel, note_redrawn, job, job->diags,
                            "SELECT DISTINCT e.ModelId FROM bis_GeometricElement3d g JOIN bis_Element e "
                            "ON e.Id = g.ElementId WHERE g.CategoryId = %lld AND g.GeometryStream IS NOT NULL",
                            aftermath->recoloured.at[i]));
    for (size_t i = 0; i < aftermath->redrawn_models.count; i++) {
        PCF_TRY(pcf_scene_touch_model(job->imodel, aftermath->redrawn_models.at[i], job->diags));
        pcf_aftermath_note(job, &aftermath->changed_models, aftermath->redrawn_models.at[i]);
    }
    for (size_t i = 0; i < aftermath->changed_models.count; i++)
        PCF_TRY(pcf_job_run(job, "UPDATE bis_Model SET LastMod = ? WHERE Id = ?",
                            PCF_VALUES(now, pcf_int(aftermath->changed_models.at[i]))));
    return aftermath->failed ? pcf_nomem(job->diags) : PCF_OK;
}

void pcf_aftermath_free(pcf_aftermath *aftermath)
{
    if (!aftermath)
        return;
    pcf_idset *const sets[] = {&aftermath->changed_models, &aftermath->redrawn_models, &aftermath->recoloured,
                               &aftermath->moved,          &aftermath->kept_parents,   &aftermath->reclassed,
                               &aftermath->unmodeled,      &aftermath->remodeled};
    for (size_t i = 0; i < PCF_COUNT(sets); i++)
        pcf_idset_free(sets[i]);
}
