/* The statements on categories and sub-categories. */
#include "imodel/content/categories.h"

#include "imodel/content/elements.h"
#include "imodel/content/models.h"
#include "imodel/rows.h"

#define SUB_CATEGORY "BisCore:SubCategory"

pcf_status pcf_category_add_default(pcf_imodel *imodel, int64_t category, int64_t model, const pcf_value *code,
                                    pcf_diags *diags)
{
    int64_t spec = 0;
    PCF_TRY(pcf_code_spec_get(&spec, imodel, "bis:SubCategory", diags));
    return pcf_row_insert(
        imodel, pcf_imodel_class_named(imodel, SUB_CATEGORY), pcf_imodel_new_element_id(imodel),
        PCF_FIELDS({"Model.Id", pcf_int(model)}, {"CodeSpec.Id", pcf_int(spec)}, {"CodeScope.Id", pcf_int(category)},
                   {"CodeValue", *code}, {"Parent.Id", pcf_int(category)},
                   {"Parent.RelECClassId", pcf_class_id_value(imodel, "BisCore:CategoryOwnsSubCategories")},
                   {"IsPrivate", pcf_int(0)}, {"Properties", pcf_text(PCF_WHITE_LOOK)}),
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
    return PCF_DB_RUN(imodel, diags,
                      "UPDATE OR IGNORE bis_Element SET CodeValue = ?2 WHERE Id = ?1 + 1 AND ParentId = ?1 "
                      "AND CodeValue IS NOT ?2 COLLATE BINARY",
                      pcf_int(category), *code);
}

pcf_status pcf_category_paint(bool *changed, pcf_imodel *imodel, int64_t sub_category, int64_t category, uint32_t color,
                              pcf_diags *diags)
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
                    "SELECT json_set(look, '$.color', %u) FROM (SELECT iif(json_valid(\"%w\"), \"%w\", '{}') look "
                    "FROM \"%w\" WHERE rowid = %lld) WHERE json_extract(look, '$.color') IS NOT %u",
                    color, properties->column, properties->column, properties->table->name, sub_category, color);
    if (status == PCF_OK && look) {
        *changed = true;
        pcf_model_note_recoloured(imodel, category);
        status = pcf_row_update(imodel, map->cls, sub_category, PCF_FIELDS({"Properties", pcf_text(look)}), diags);
    }
    pcf_arena_free(&arena);
    return status;
}

pcf_status pcf_categories_each_unused(pcf_imodel *imodel, pcf_db_visit visit, void *arg, pcf_diags *diags)
{
    return pcf_db_each(imodel, visit, arg, diags,
                       "SELECT Id, ECClassId, CodeValue, FederationGuid FROM bis_Element e WHERE ModelId = %d"
                       " AND NOT EXISTS (SELECT 1 FROM bis_GeometricElement3d WHERE CategoryId = e.Id)"
                       " AND NOT EXISTS (SELECT 1 FROM bis_GeometricElement2d WHERE CategoryId = e.Id)",
                       PCF_DICTIONARY);
}
