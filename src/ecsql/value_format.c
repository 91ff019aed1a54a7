/* Showing stored values as a query does, without a statement. */
#include "ecsql/decode.h"
#include "ecsql/ecsql.h"

static pcf_status lay_out(pcf_value_format *out, ecsql_context *c, const pcf_ec_property *property)
{
    if (setjmp(c->stop) == 0) {
        ecsql_texts paths = {0};
        out->type = ecsql_property_type(c, property);
        ecsql_part_names(c, &paths, out->type, property->name);
        out->paths = paths.at;
        out->count = paths.count;
    }
    return c->status;
}

pcf_status pcf_value_format_of(pcf_value_format *out, pcf_arena *arena, pcf_imodel *imodel,
                               const pcf_ec_property *property, pcf_diags *diags)
{
    ecsql_context c = {.imodel = imodel, .diags = diags, .arena = arena, .statement = property->name};
    return lay_out(out, &c, property);
}

pcf_type pcf_value_format_print(pcf_buf *out, const pcf_imodel *imodel, const pcf_value_format *format,
                                const pcf_value *parts)
{
    return ecsql_decode(out, imodel, format->type, parts);
}
