/* Source aspects are written as Bentley's PCF writes them, so that each program can read the other's. */
#include "imodel/content/source_aspects.h"

static const char *const paths[] = {"Element.Id", "Element.RelECClassId", "Scope.Id", "Scope.RelECClassId",
                                    "Kind",       "Identifier",           "Checksum", "Version"};

/* Version is empty when we insert, as PCF leaves it, and is not ours after that. */
enum { TRACKED = PCF_COUNT(paths) - 1, CHECKSUM_DIGITS = 16 };

pcf_status pcf_source_aspects_open(pcf_source_aspects *out, pcf_imodel *imodel, pcf_diags *diags)
{
    const pcf_ec_class *cls = pcf_imodel_class_named(imodel, "BisCore:ExternalSourceAspect");
    PCF_TRY(pcf_writer_new(&out->writer, imodel, cls, paths, PCF_COUNT(paths), TRACKED, diags));
    const pcf_class_map *map = pcf_writer_map(out->writer);
    out->imodel = imodel;
    out->class_id = cls->item.id;
    out->owns = pcf_class_map_column(map, "Element.Id")->property->relationship->item.id;
    out->scopes = pcf_class_map_column(map, "Scope.Id")->property->relationship->item.id;
    out->scope_column = pcf_class_map_column(map, "Scope.Id")->column;
    out->kind_column = pcf_class_map_column(map, "Kind")->column;
    out->identifier_column = pcf_class_map_column(map, "Identifier")->column;
    return PCF_OK;
}

void pcf_source_aspects_close(pcf_source_aspects *aspects)
{
    pcf_writer_free(aspects->writer);
}

pcf_status pcf_source_aspect_put(int64_t *id, const pcf_source_aspects *aspects, const pcf_source_aspect *aspect,
                                 pcf_diags *diags)
{
    char digits[CHECKSUM_DIGITS];
    for (int i = 0; i < CHECKSUM_DIGITS; i++)
        digits[i] = "0123456789abcdef"[aspect->checksum >> (60 - 4 * i) & 0xf];
    const pcf_value values[] = {pcf_int(aspect->element),
                                pcf_int(aspects->owns),
                                pcf_int(aspect->scope),
                                pcf_int(aspects->scopes),
                                pcf_text(aspect->kind),
                                aspect->identifier,
                                aspect->checksum ? pcf_bytes(PCF_TEXT, digits, sizeof digits) : pcf_null(),
                                pcf_text("")};
    const pcf_value *stored = NULL;
    if (*id)
        PCF_TRY(pcf_writer_read(&stored, aspects->writer, *id, diags));
    if (stored && pcf_writer_same(aspects->writer, stored, values, 0, TRACKED))
        return PCF_OK;
    if (stored)
        return pcf_writer_amend(aspects->writer, *id, stored, values, diags);
    *id = pcf_imodel_new_instance_id(aspects->imodel);
    return pcf_writer_insert(aspects->writer, *id, values, diags);
}

pcf_status pcf_source_aspect_find(int64_t *out, const pcf_source_aspects *aspects, const pcf_source_aspect *aspect,
                                  pcf_diags *diags)
{
    return pcf_db_int(out, aspects->imodel, diags,
                      "SELECT Id FROM bis_ElementMultiAspect WHERE ElementId = %lld AND +ECClassId = %lld "
                      "AND \"%w\" = %Q COLLATE NOCASE AND \"%w\" = %Q COLLATE NOCASE",
                      aspect->element, aspects->class_id, aspects->kind_column, aspect->kind,
                      aspects->identifier_column, aspect->identifier.bytes);
}

pcf_status pcf_source_aspect_rename(const pcf_source_aspects *aspects, int64_t id, const char *kind, const char *key,
                                    pcf_diags *diags)
{
    sqlite3_stmt *update = NULL;
    PCF_TRY(pcf_db_shared(&update, aspects->imodel, diags,
                          "UPDATE bis_ElementMultiAspect SET \"%w\" = ?2, "
                          "\"%w\" = ?2 || '-' || coalesce(?3, substr(\"%w\", length(\"%w\") + 2)) WHERE Id = ?1",
                          aspects->kind_column, aspects->identifier_column, aspects->identifier_column,
                          aspects->kind_column));
    return pcf_db_run(aspects->imodel, update, PCF_VALUES(pcf_int(id), pcf_text(kind), pcf_text(key)), diags);
}

pcf_status pcf_source_aspect_remove(pcf_imodel *imodel, int64_t id, pcf_diags *diags)
{
    return id ? PCF_DB_RUN(imodel, diags, "DELETE FROM bis_ElementMultiAspect WHERE Id = ?", pcf_int(id)) : PCF_OK;
}

pcf_status pcf_source_aspects_list(pcf_idset *out, const pcf_source_aspects *aspects,
                                   const pcf_source_aspect_filter *filter, pcf_diags *diags)
{
    return pcf_db_ids(out, aspects->imodel, diags,
                      "SELECT Id FROM bis_ElementMultiAspect WHERE ECClassId = %lld AND \"%w\" = %lld "
                      "AND \"%w\" = %Q COLLATE NOCASE AND Id <= %lld",
                      aspects->class_id, aspects->scope_column, filter->scope, aspects->kind_column, filter->entity,
                      filter->last_id);
}

pcf_status pcf_source_aspects_each_element(const pcf_source_aspects *aspects, const pcf_source_aspect_filter *filter,
                                           pcf_db_visit visit, void *arg, pcf_diags *diags)
{
    const char *entity = filter->entity;
    return pcf_db_each(
        aspects->imodel, visit, arg, diags,
        "WITH RECURSIVE model(id) AS (SELECT %lld "
        "UNION SELECT m.Id FROM bis_Model m JOIN model ON m.ParentModelId = model.id) "
        "SELECT *, max(Id) OVER (PARTITION BY lower(trim(key))) FROM ("
        "SELECT e.Id, e.ECClassId, min(t.Id), substr(t.\"%w\", length(%Q) + 2) key FROM bis_Element e "
        "CROSS JOIN bis_ElementMultiAspect t ON t.ElementId = e.Id WHERE e.ModelId IN model AND +t.ECClassId = %lld "
        "AND t.Id <= %lld AND t.\"%w\" IN model AND t.\"%w\" = %Q COLLATE NOCASE "
        "AND substr(t.\"%w\", 1, length(%Q) + 1) = %Q || '-' COLLATE NOCASE GROUP BY e.Id) ORDER BY Id",
        filter->scope, aspects->identifier_column, entity, aspects->class_id, filter->last_id, aspects->scope_column,
        aspects->kind_column, entity, aspects->identifier_column, entity, entity);
}

pcf_status pcf_source_aspects_each_identified(pcf_imodel *imodel, const pcf_writer *writer, pcf_db_visit visit,
                                              void *arg, pcf_diags *diags)
{
    const pcf_class_map *map = NULL;
    PCF_TRY(pcf_class_map_get(&map, imodel, pcf_imodel_class_named(imodel, "BisCore:ExternalSourceAspect"), diags));
    pcf_select_sql sql;
    PCF_TRY(pcf_writer_select(&sql, writer, "e.Id", diags));
    return pcf_db_each(imodel, visit, arg, diags,
                       "SELECT e.Id%s, a.\"%w\", a.\"%w\", a.\"%w\" FROM bis_ElementMultiAspect a "
                       "CROSS JOIN bis_Element e ON e.Id = a.ElementId%s "
                       "WHERE a.ECClassId IN (SELECT ClassId FROM ec_cache_ClassHierarchy WHERE BaseClassId = %lld) "
                       "AND +e.ECClassId IN (SELECT ClassId FROM ec_cache_ClassHierarchy WHERE BaseClassId = %lld)",
                       sql.columns, pcf_class_map_column(map, "Identifier")->column,
                       pcf_class_map_column(map, "Scope.Id")->column, pcf_class_map_column(map, "Kind")->column,
                       sql.joins, map->cls->item.id, pcf_writer_map(writer)->cls->item.id);
}

pcf_status pcf_source_aspects_each_loader(const pcf_source_aspects *aspects, const char *key, pcf_db_visit visit,
                                          void *arg, pcf_diags *diags)
{
    return pcf_db_each(aspects->imodel, visit, arg, diags,
                       "SELECT t.ElementId, t.Id, partition.ParentId FROM bis_ElementMultiAspect t "
                       "JOIN bis_Element link ON link.Id = t.ElementId "
                       "JOIN bis_Element partition ON partition.Id = link.ModelId "
                       "WHERE t.ECClassId = %lld AND t.\"%w\" = %Q AND t.\"%w\" = %Q COLLATE NOCASE",
                       aspects->class_id, aspects->kind_column, PCF_LOADER_ASPECT_KIND, aspects->identifier_column,
                       key);
}
