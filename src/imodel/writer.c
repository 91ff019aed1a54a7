/* Inserting and updating the rows of an instance, a statement for each of its tables. */
#include "imodel/writer_state.h"

#include <stdlib.h>

#include "base/date.h"

/* Beside its values, a row may have an id, a time and a class. */
enum { OTHER_COLUMNS = 3 };

static pcf_status refuse_unknown_class(pcf_imodel *imodel, const pcf_ec_class *cls, pcf_diags *diags)
{
    pcf_error(
        diags, PCF_DIAG_CLASS_NOT_WRITABLE, &(pcf_place){.file = pcf_imodel_path(imodel)},
        "cannot write class %s:%s, because this version of pcf does not fully understand how the iModel stores it",
        PCF_EC_NAME(cls));
    pcf_hint(diags, "use another class, or a newer version of pcf");
    return PCF_ERR_CONFIG;
}

static pcf_status add_property_column(pcf_writer *writer, size_t index, const char *path, pcf_diags *diags)
{
    const pcf_property_column *mapped = writer->columns[index] = pcf_class_map_column(writer->map, path);
    if (!mapped)
        return pcf_fail(diags, PCF_ERR_IMODEL, PCF_DIAG_PROPERTY_NOT_STORED,
                        &(pcf_place){.file = pcf_imodel_path(writer->imodel)}, "the iModel has no column for %s:%s.%s",
                        PCF_EC_NAME(writer->map->cls), path);
    for (size_t i = 0; i < writer->map->tables.count && !mapped->is_virtual; i++) {
        pcf_writer_part *part = &writer->parts[i];
        if (part->table != mapped->table)
            continue;
        if (!PCF_PUSH(&writer->arena, part->indexes, index) || !PCF_PUSH(&writer->arena, part->is_updated, false))
            return pcf_nomem(diags);
        part->tracked += index < writer->tracked;
    }
    return PCF_OK;
}

static pcf_status lay_out(pcf_writer *writer, const char *const *paths, pcf_diags *diags)
{
    const pcf_class_map *map = writer->map;
    writer->columns = PCF_NEW_ARRAY(&writer->arena, const pcf_property_column *, writer->count);
    writer->parts = PCF_NEW_ARRAY(&writer->arena, pcf_writer_part, map->tables.count);
    writer->stored = PCF_NEW_ARRAY(&writer->arena, pcf_value, writer->tracked);
    writer->parameters = PCF_NEW_ARRAY(&writer->arena, pcf_value, writer->count + OTHER_COLUMNS);
    if (!writer->columns || !writer->parts || !writer->stored || !writer->parameters)
        return pcf_nomem(diags);
    for (size_t i = 0; i < map->tables.count; i++)
        writer->parts[i].table = map->tables.at[i];
    const pcf_property_column *stamp =
        pcf_ec_is_named(map->cls, "BisCore:Element") ? pcf_class_map_column(map, "LastMod") : NULL;
    writer->parts[0].stamp = stamp ? stamp->column : NULL;
    for (size_t i = 0; i < writer->count; i++)
        PCF_TRY(add_property_column(writer, i, paths[i], diags));
    return PCF_OK;
}

pcf_status pcf_writer_new(pcf_writer **out, pcf_imodel *imodel, const pcf_ec_class *cls, const char *const *paths,
                          size_t count, size_t tracked, pcf_diags *diags)
{
    *out = NULL;
    const pcf_class_map *map = NULL;
    if (!cls)
        return pcf_fail(diags, PCF_ERR_IMODEL, PCF_DIAG_IMODEL_DAMAGED, &(pcf_place){.file = pcf_imodel_path(imodel)},
                        "a class that every iModel must have is missing from this iModel");
    PCF_TRY(pcf_class_map_get(&map, imodel, cls, diags));
    if (cls->reduced || map->strategy == PCF_MAP_UNSUPPORTED || map->tables.count == 0)
        return refuse_unknown_class(imodel, cls, diags);

    pcf_writer *writer = calloc(1, sizeof *writer);
    if (!writer)
        return pcf_nomem(diags);
    *writer = (pcf_writer){.imodel = imodel, .map = map, .count = count, .tracked = tracked};
    pcf_status status = lay_out(writer, paths, diags);
    if (status == PCF_OK)
        *out = writer;
    else
        pcf_writer_free(writer);
    return status;
}

void pcf_writer_free(pcf_writer *writer)
{
    if (!writer)
        return;
    for (size_t i = 0; writer->parts && i < writer->map->tables.count; i++)
        pcf_db_finalize(writer->imodel, writer->parts[i].update);
    pcf_db_finalize(writer->imodel, writer->select);
    pcf_arena_free(&writer->stored_bytes);
    pcf_arena_free(&writer->arena);
    free(writer);
}

const pcf_class_map *pcf_writer_map(const pcf_writer *writer)
{
    return writer->map;
}

static void add_column(pcf_buf *sql, const char *before, const char *column, const char *after)
{
    pcf_buf_puts(sql, before);
    pcf_buf_sql_name(sql, column);
    pcf_buf_puts(sql, after);
}

/* Parameters: the id, the tracked values, the time; some may go unused. */
static void update_sql(pcf_buf *sql, const pcf_writer *writer, const pcf_writer_part *part)
{
    add_column(sql, "UPDATE ", part->table->name, " SET ");
    const char *comma = "";
    for (size_t i = 0; i < part->tracked + (part->stamp != NULL); i++) {
        if (i < part->tracked && !part->is_updated.at[i])
            continue;
        add_column(sql, comma, i < part->tracked ? writer->columns[part->indexes.at[i]]->column : part->stamp, "=");
        pcf_buf_printf(sql, "?%zu", i + 2);
        comma = ",";
    }
    add_column(sql, " WHERE ", part->table->id_column, "=?1");
}

/* The columns are those of set_parameters(), and then the class. */
static pcf_status prepare_insert(pcf_writer *writer, pcf_writer_part *part, pcf_diags *diags)
{
    const char **columns = PCF_NEW_ARRAY(&writer->arena, const char *, part->indexes.count + OTHER_COLUMNS);
    size_t width = 0;
    if (!columns)
        return pcf_nomem(diags);
    columns[width++] = part->table->id_column;
    for (size_t i = 0; i < part->indexes.count; i++)
        columns[width++] = writer->columns[part->indexes.at[i]]->column;
    if (part->stamp)
        columns[width++] = part->stamp;
    if (part->table->class_column)
        columns[width++] = part->table->class_column;
    return pcf_insert_get(&part->insert, writer->imodel, (pcf_insert_form){part->table->name, columns, width}, diags);
}

static pcf_status prepare_update(const pcf_writer *writer, pcf_writer_part *part, pcf_diags *diags)
{
    pcf_buf sql = {0};
    update_sql(&sql, writer, part);
    pcf_status status =
        sql.failed ? pcf_nomem(diags) : pcf_db_prepare(&part->update, writer->imodel, diags, "%s", pcf_buf_text(&sql));
    pcf_buf_free(&sql);
    return status;
}

/* With the first `count` of the part's values. Returns how many there are. */
static size_t set_parameters(pcf_writer *writer, const pcf_writer_part *part, size_t count, int64_t id,
                             const pcf_value *values)
{
    pcf_value *next = writer->parameters;
    *next++ = pcf_int(id);
    for (size_t i = 0; i < count; i++)
        *next++ = values[part->indexes.at[i]];
    if (part->stamp)
        *next++ = pcf_real(pcf_date_to_julian(pcf_imodel_now(writer->imodel)));
    return (size_t)(next - writer->parameters);
}

pcf_status pcf_writer_insert_part(pcf_writer *writer, pcf_writer_part *part, int64_t id, const pcf_value *values,
                                  pcf_diags *diags)
{
    if (!part->insert)
        PCF_TRY(prepare_insert(writer, part, diags));
    size_t count = set_parameters(writer, part, part->indexes.count, id, values);
    writer->parameters[count] = pcf_int(writer->map->cls->item.id);
    return pcf_insert_row(part->insert, writer->parameters, diags);
}

pcf_status pcf_writer_insert(pcf_writer *writer, int64_t id, const pcf_value *values, pcf_diags *diags)
{
    for (size_t i = 0; i < writer->map->tables.count; i++)
        PCF_TRY(pcf_writer_insert_part(writer, &writer->parts[i], id, values, diags));
    return PCF_OK;
}

/* SQLite rewrites the index entries of every column that an UPDATE names, changed or not. So the statement names only
 * the columns that have differed so far, and is prepared again for each new one. Returns whether any differs now. */
static bool widen_update(const pcf_writer *writer, pcf_writer_part *part, const pcf_value *stored,
                         const pcf_value *values)
{
    bool differs = false;
    for (size_t i = 0; i < part->tracked; i++) {
        size_t index = part->indexes.at[i];
        if (stored && pcf_value_same(&stored[index], &values[index]))
            continue;
        differs = true;
        if (part->is_updated.at[i])
            continue;
        part->is_updated.at[i] = true;
        pcf_db_finalize(writer->imodel, part->update);
        part->update = NULL;
    }
    return differs;
}

pcf_status pcf_writer_update(pcf_writer *writer, int64_t id, const pcf_value *values, pcf_diags *diags)
{
    return pcf_writer_amend(writer, id, NULL, values, diags);
}

pcf_status pcf_writer_amend(pcf_writer *writer, int64_t id, const pcf_value *stored, const pcf_value *values,
                            pcf_diags *diags)
{
    for (size_t i = 0; i < writer->map->tables.count; i++) {
        pcf_writer_part *part = &writer->parts[i];
        if (!widen_update(writer, part, stored, values) && !part->stamp)
            continue;
        if (!part->update)
            PCF_TRY(prepare_update(writer, part, diags));
        size_t count = set_parameters(writer, part, part->tracked, id, values);
        PCF_TRY(pcf_db_run(writer->imodel, part->update, writer->parameters, count, diags));
    }
    return PCF_OK;
}
