/* The statements on categories and sub-categories. */
#include "imodel/content/categories.h"

#include <stdio.h>

#include "imodel/bulk.h"
#include "imodel/content/elements.h"
#include "imodel/content/models.h"
#include "imodel/rows.h"

#define SUB_CATEGORY "BisCore:SubCategory"

/* With no weight, a point or line is one pixel across. */
enum { DEFAULT_WEIGHT = 3 };

pcf_status pcf_category_add_default(pcf_imodel *imodel, int64_t category, int64_t model, const pcf_value *code,
                                    pcf_diags *diags)
{
    int64_t spec = 0;
    char look[48];
    snprintf(look, sizeof look, "{\"color\":%d,\"weight\":%d}", PCF_WHITE, DEFAULT_WEIGHT);
    PCF_TRY(pcf_code_spec_get(&spec, imodel, "bis:SubCategory", diags));
    return pcf_row_insert(
        imodel, pcf_imodel_class_named(imodel, SUB_CATEGORY), pcf_imodel_new_element_id(imodel),
        PCF_FIELDS({"Model.Id", pcf_int(model)}, {"CodeSpec.Id", pcf_int(spec)}, {"CodeScope.Id", pcf_int(category)},
                   {"CodeValue", *code}, {"Parent.Id", pcf_int(category)},
                   {"Parent.RelECClassId", pcf_class_id_value(imodel, "BisCore:CategoryOwnsSubCategories")},
                   {"IsPrivate", pcf_int(0)}, {"Properties", pcf_text(look)}),
        diags);
}

pcf_status pcf_category_has_default(bool *out, pcf_imodel *imodel, int64_t element, pcf_diags *diags)
{
    return PCF_DB_EXISTS(out, imodel, diags,
                         "SELECT 1 FROM bis_Element WHERE Id = ?1 + 1 AND ParentId = ?1 AND ECClassId = ?2",
                         pcf_int(element), pcf_class_id_value(imodel, SUB_CATEGORY));
}

pcf_status pcf_category_rename_default(pcf_imodel *imodel, int64_t category, const pcf_value *code, pcf_diags *diags)
{
    PCF_TRY(pcf_bulk_end(imodel, diags)); /* For the unique index. */
    return PCF_DB_RUN(imodel, diags,
                      "UPDATE OR IGNORE bis_Element SET CodeValue = ?2 WHERE Id = ?1 + 1 AND ParentId = ?1 "
                      "AND CodeValue IS NOT ?2 COLLATE BINARY",
                      pcf_int(category), *code);
}

/* Set `key` in the look, if the SQL `condition` on `look` is true. */
static pcf_status change_look(bool *changed, pcf_imodel *imodel, int64_t sub_category, const char *key, uint32_t value,
                              const char *condition, pcf_diags *diags)
{
    const pcf_class_map *map = NULL;
    PCF_TRY(pcf_class_map_get(&map, imodel, pcf_imodel_class_named(imodel, SUB_CATEGORY), diags));
    const pcf_property_column *properties = pcf_class_map_column(map, "Properties");
    if (!properties)
        return PCF_OK;
    pcf_arena arena = {0};
    const char *look = NULL;
    pcf_status status =
        pcf_db_text(&look, &arena, imodel, diags,
                    "SELECT json_set(look, %Q, %u) FROM (SELECT iif(json_valid(\"%w\"), \"%w\", '{}') look "
                    "FROM \"%w\" WHERE rowid = %lld) WHERE json_extract(look, %Q) IS NOT %u AND %s",
                    key, value, properties->column, properties->column, properties->table->name, sub_category, key,
                    value, condition);
    *changed = status == PCF_OK && look;
    if (*changed)
        status = pcf_row_update(imodel, map->cls, sub_category, PCF_FIELDS({"Properties", pcf_text(look)}), diags);
    pcf_arena_free(&arena);
    return status;
}

pcf_status pcf_category_paint(bool *changed, pcf_imodel *imodel, int64_t sub_category, int64_t category, uint32_t color,
                              pcf_diags *diags)
{
    bool is_painted = false;
    PCF_TRY(change_look(&is_painted, imodel, sub_category, "$.color", color, "true", diags));
    if (is_painted)
        pcf_model_note_recoloured(imodel, category);
    *changed |= is_painted;
    return PCF_OK;
}

pcf_status pcf_category_give_weight(pcf_imodel *imodel, int64_t category, pcf_diags *diags)
{
    bool has_default = false;
    bool changed = false;
    PCF_TRY(pcf_category_has_default(&has_default, imodel, category, diags));
    if (has_default)
        PCF_TRY(change_look(&changed, imodel, category + 1, "$.weight", DEFAULT_WEIGHT,
                            "json_remove(look, '$.color') = '{}'", diags));
    if (changed)
        pcf_model_note_recoloured(imodel, category);
    return PCF_OK;
}

pcf_status pcf_categories_each_unused(pcf_imodel *imodel, pcf_db_visit visit, void *arg, pcf_diags *diags)
{
    return pcf_db_each(imodel, visit, arg, diags,
                       "SELECT Id, ECClassId, CodeValue FROM bis_Element e WHERE ModelId = %d"
                       " AND NOT EXISTS (SELECT 1 FROM bis_GeometricElement3d WHERE CategoryId = e.Id)"
                       " AND NOT EXISTS (SELECT 1 FROM bis_GeometricElement2d WHERE CategoryId = e.Id)",
                       PCF_DICTIONARY);
}

pcf_status pcf_category_of(int64_t *out, pcf_imodel *imodel, int64_t element, pcf_diags *diags)
{
    return PCF_DB_LOOKUP(out, 1, imodel, diags,
                         "SELECT nullif(CategoryId, ?1) FROM bis_GeometricElement3d WHERE ElementId = ?1 UNION ALL "
                         "SELECT nullif(CategoryId, ?1) FROM bis_GeometricElement2d WHERE ElementId = ?1",
                         pcf_int(element));
}
