/* The order in which classes are mapped. It is the engine's, so that both choose the same shared columns. */
#include "imodel/map/map.h"

#include "imodel/map/indexes.h"
#include "imodel/map/properties.h"
#include "imodel/map/save.h"
#include "imodel/map/tables.h"

/* The catalog has refused cycles of bases, and bounds their depth. */
static pcf_status map_tree(pcf_layout *layout, pcf_layout_class *mapped)
{
    if (mapped->is_new)
        PCF_TRY(pcf_map_place_class(layout, mapped));
    if (mapped->primary && mapped->strategy != PCF_MAP_UNSUPPORTED && (mapped->is_new || layout->work->upgraded))
        PCF_TRY(pcf_map_properties(layout, mapped));
    for (size_t i = 0; i < mapped->children.count; i++)
        PCF_TRY(map_tree(layout, mapped->children.at[i]));
    return PCF_OK;
}

static pcf_status map_all(pcf_layout *layout)
{
    PCF_TRY(pcf_db_exec(layout->imodel, layout->diags,
                        "WITH RECURSIVE kin(heir, base) AS (SELECT Id, Id FROM ec_Class WHERE Id > %lld"
                        " UNION SELECT heir, BaseClassId FROM kin JOIN ec_ClassHasBaseClasses ON ClassId = base)"
                        "INSERT INTO ec_cache_ClassHierarchy (ClassId, BaseClassId) SELECT heir, base FROM kin"
                        " EXCEPT SELECT ClassId, BaseClassId FROM ec_cache_ClassHierarchy",
                        layout->work->upgraded ? 0 : layout->work->last_old_class));
    PCF_TRY(pcf_layout_load(layout));
    for (size_t i = 0; i < layout->classes.count; i++) {
        pcf_layout_class *mapped = layout->classes.at[i];
        if (mapped->cls && mapped->cls->bases.count &&
            !PCF_PUSH(&layout->arena, pcf_layout_class_of(layout, mapped->cls->bases.at[0])->children, mapped))
            return pcf_nomem(layout->diags);
    }

    /* A link table needs the tables at its ends, so relationships come last. */
    for (int relationships = 0; relationships <= 1; relationships++) {
        for (size_t i = 0; i < layout->classes.count; i++) {
            const pcf_ec_class *cls = layout->classes.at[i]->cls;
            if (cls && !cls->bases.count && (cls->type == PCF_EC_RELATIONSHIP_CLASS) == relationships)
                PCF_TRY(map_tree(layout, layout->classes.at[i]));
        }
    }
    PCF_TRY(pcf_map_plan_indexes(layout));
    return pcf_layout_save(layout);
}

pcf_status pcf_map_classes(pcf_imodel *imodel, const pcf_map_work *work, pcf_diags *diags)
{
    pcf_layout layout = {.imodel = imodel, .diags = diags, .work = work};
    pcf_status status = map_all(&layout);
    pcf_layout_free(&layout);
    return status;
}
