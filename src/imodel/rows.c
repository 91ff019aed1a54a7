/* One instance at a time, through a writer made for the occasion. */
#include "imodel/rows.h"

#include "imodel/writer.h"

typedef pcf_status (*write_fn)(pcf_writer *writer, int64_t id, const pcf_value *values, size_t count, pcf_diags *diags);

static pcf_status insert(pcf_writer *writer, int64_t id, const pcf_value *values, size_t count, pcf_diags *diags)
{
    (void)count;
    return pcf_writer_insert(writer, id, values, diags);
}

static pcf_status update(pcf_writer *writer, int64_t id, const pcf_value *values, size_t count, pcf_diags *diags)
{
    const pcf_value *stored = NULL;
    PCF_TRY(pcf_writer_read(&stored, writer, id, diags));
    if (!stored || pcf_writer_same(writer, stored, values, 0, count))
        return PCF_OK;
    return pcf_writer_update(writer, id, values, diags);
}

static pcf_status write_fields(write_fn write, pcf_imodel *imodel, const pcf_ec_class *cls, int64_t id,
                               const pcf_field *fields, size_t count, pcf_diags *diags)
{
    pcf_arena arena = {0};
    pcf_writer *writer = NULL;
    const char **paths = PCF_NEW_ARRAY(&arena, const char *, count);
    pcf_value *values = PCF_NEW_ARRAY(&arena, pcf_value, count);
    pcf_status status = paths && values ? PCF_OK : pcf_nomem(diags);
    for (size_t i = 0; status == PCF_OK && i < count; i++) {
        paths[i] = fields[i].path;
        values[i] = fields[i].value;
    }
    if (status == PCF_OK)
        status = pcf_writer_new(&writer, imodel, cls, paths, count, count, diags);
    if (status == PCF_OK)
        status = write(writer, id, values, count, diags);
    pcf_writer_free(writer);
    pcf_arena_free(&arena);
    return status;
}

pcf_status pcf_row_insert(pcf_imodel *imodel, const pcf_ec_class *cls, int64_t id, const pcf_field *fields,
                          size_t count, pcf_diags *diags)
{
    return write_fields(insert, imodel, cls, id, fields, count, diags);
}

pcf_status pcf_row_update(pcf_imodel *imodel, const pcf_ec_class *cls, int64_t id, const pcf_field *fields,
                          size_t count, pcf_diags *diags)
{
    return write_fields(update, imodel, cls, id, fields, count, diags);
}

pcf_value pcf_class_id_value(const pcf_imodel *imodel, const char *full_name)
{
    const pcf_ec_class *cls = full_name ? pcf_imodel_class_named(imodel, full_name) : NULL;
    return pcf_id(cls ? cls->item.id : 0);
}
