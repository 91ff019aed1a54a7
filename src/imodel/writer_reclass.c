/* Changing an element's class. The new class may use other tables, and gives other meanings to shared columns, so all
 * rows but the primary one are written afresh. */
#include "imodel/writer_state.h"

typedef PCF_LIST(const char *) path_list;

static bool is_tracked(const pcf_writer *writer, const pcf_property_column *mapped)
{
    for (size_t i = 0; i < writer->tracked; i++)
        if (writer->columns[i] == mapped)
            return true;
    return false;
}

/* The columns outside the primary table that the classes inherit from one declaration, and the writer does not track.
 */
static bool list_carried(path_list *out, pcf_arena *arena, const pcf_writer *writer, const pcf_class_map *from)
{
    for (size_t i = 0; i < writer->map->columns.count; i++) {
        const pcf_property_column *mapped = &writer->map->columns.at[i];
        const pcf_property_column *old = pcf_class_map_column(from, mapped->path);
        if (!old || !old->property || !mapped->property || mapped->table == writer->parts[0].table ||
            is_tracked(writer, mapped))
            continue;
        bool inherited =
            pcf_ec_is(writer->map->cls, old->property->owner) || pcf_ec_is(from->cls, mapped->property->owner);
        if (inherited && !PCF_PUSH(arena, *out, mapped->path))
            return false;
    }
    return true;
}

static pcf_status replace_rows(pcf_writer *writer, int64_t id, const pcf_class_map *from, const pcf_value *values,
                               pcf_diags *diags)
{
    for (size_t i = from->tables.count - 1; i > 0; i--)
        PCF_TRY(pcf_db_exec(writer->imodel, diags, "DELETE FROM \"%w\" WHERE \"%w\" = %lld", from->tables.at[i]->name,
                            from->tables.at[i]->id_column, id));
    const pcf_db_table *primary = writer->parts[0].table;
    PCF_TRY(pcf_db_exec(writer->imodel, diags, "UPDATE \"%w\" SET \"%w\" = %lld WHERE \"%w\" = %lld", primary->name,
                        primary->class_column, writer->map->cls->item.id, primary->id_column, id));
    for (size_t i = 1; i < writer->map->tables.count; i++)
        PCF_TRY(pcf_writer_insert_part(writer, &writer->parts[i], id, values, diags));
    return pcf_writer_update(writer, id, values, diags);
}

pcf_status pcf_writer_reclass(pcf_writer *writer, int64_t id, const pcf_ec_class *from, const pcf_value *values,
                              pcf_diags *diags)
{
    const pcf_class_map *from_map = NULL;
    PCF_TRY(pcf_class_map_get(&from_map, writer->imodel, from, diags));

    pcf_arena arena = {0};
    path_list carried = {0};
    pcf_writer *before = NULL;
    pcf_writer *after = NULL;
    const pcf_value *kept = NULL;
    pcf_status status = list_carried(&carried, &arena, writer, from_map) ? PCF_OK : pcf_nomem(diags);
    if (status == PCF_OK)
        status = pcf_writer_new(&before, writer->imodel, from, carried.at, carried.count, carried.count, diags);
    if (status == PCF_OK)
        status =
            pcf_writer_new(&after, writer->imodel, writer->map->cls, carried.at, carried.count, carried.count, diags);
    if (status == PCF_OK)
        status = pcf_writer_read(&kept, before, id, diags);
    if (status == PCF_OK)
        status = replace_rows(writer, id, from_map, values, diags);
    if (status == PCF_OK && kept)
        status = pcf_writer_update(after, id, kept, diags);
    pcf_writer_free(before);
    pcf_writer_free(after);
    pcf_arena_free(&arena);
    return status;
}
