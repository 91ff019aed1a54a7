/* The part of mapping that elements and attachments share: the values of a DMO's `props`. */
#include "sync/map/mapper.h"

#include "sync/map/json_items.h"

void pcf_mapper_free(pcf_mapper *mapper)
{
    pcf_locators_free(&mapper->locators);
    pcf_buf_free(&mapper->key);
}

pcf_status pcf_map_begin(pcf_value **out, pcf_mapper *mapper, const pcf_mapping_plan *plan)
{
    *out = PCF_NEW_ARRAY(&mapper->ctx->row_memory, pcf_value, plan->paths.count);
    if (!*out)
        return pcf_nomem(mapper->ctx->diags);
    for (size_t i = plan->tracked; i < plan->paths.count; i++)
        (*out)[i] = plan->initial_values[i];
    return PCF_OK;
}

pcf_status pcf_map_locate(pcf_found *out, pcf_mapper *mapper, pcf_encoder *encoder, const pcf_source_row *row,
                          const pcf_locator_spec *written, const pcf_value *parts)
{
    *out = (pcf_found){0};
    if (parts->type == PCF_NULL)
        return PCF_OK;
    if (!written)
        return pcf_locate(out, &mapper->locators, encoder, parts);
    return pcf_written_locator_find(out, &mapper->locators, encoder, &row->task->plan->locators[written->index],
                                    row->values, parts);
}

static pcf_status to_navigation(pcf_value out[2], pcf_mapper *mapper, pcf_encoder *encoder, const pcf_source_row *row,
                                const pcf_mapped_property *mapped)
{
    const pcf_ec_property *property = mapped->property;
    pcf_found found;
    PCF_TRY(pcf_map_locate(&found, mapper, encoder, row, mapped->locator, &row->values[mapped->slot]));
    if (!found.id)
        return PCF_OK;
    const pcf_ec_class *relationship = mapped->relationship ? mapped->relationship : property->relationship;
    if (!pcf_ec_end_accepts(relationship, pcf_ec_value_end(property), found.cls))
        return pcf_encode_refuse(encoder, "refers to a %s:%s, which %s:%s does not allow", PCF_EC_NAME(found.cls),
                                 PCF_EC_NAME(relationship));
    out[0] = pcf_int(found.id);
    out[1] = pcf_int(relationship->item.id);
    return PCF_OK;
}

static pcf_status encode(pcf_value *out, pcf_mapper *mapper, pcf_encoder *encoder, const pcf_source_row *row,
                         const pcf_mapped_property *mapped)
{
    const pcf_value *in = &row->values[mapped->slot];
    if (mapped->property->kind == PCF_EC_NAVIGATION)
        return to_navigation(out, mapper, encoder, row, mapped);
    if (mapped->is_json_object && in->type != PCF_NULL) {
        pcf_json_items items;
        PCF_TRY(pcf_json_items_of(&items, mapper->ctx, in));
        if (items.opener != '{')
            return pcf_encode_refuse(encoder, "is not a JSON object");
    }
    return pcf_encode(out, encoder, mapped->property, in);
}

static pcf_status map_property(pcf_value *values, pcf_mapper *mapper, const pcf_source_row *row,
                               const pcf_mapped_property *mapped)
{
    pcf_context *ctx = mapper->ctx;
    pcf_encoder encoder = pcf_encoder_for(mapper, row, mapped->slot);
    encoder.conversion = mapped->conversion;
    encoder.choices = mapped->choices;
    pcf_status status = encode(&values[mapped->at], mapper, &encoder, row, mapped);
    if (status != PCF_ERR_SOURCE)
        return status;
    const char *why = pcf_arena_printf(&ctx->row_memory, "the value for %s %s", mapped->property->name, encoder.why);
    if (!why)
        return pcf_nomem(ctx->diags);
    for (size_t i = 0; i < mapped->count; i++)
        values[mapped->at + i] = pcf_null();
    pcf_diag_code code = encoder.ambiguous ? PCF_DIAG_AMBIGUOUS_VALUE : PCF_DIAG_BAD_VALUE;
    if (mapped->property->kind == PCF_EC_NAVIGATION)
        return pcf_row_bad_locator(row, encoder.slot, code, why, encoder.near);
    return pcf_row_bad_value(row, encoder.slot, code, why, encoder.near, encoder.fix);
}

pcf_status pcf_map_props(pcf_value *values, pcf_mapper *mapper, const pcf_source_row *row)
{
    const pcf_mapping_plan *plan = row->task->plan;
    pcf_status outcome = PCF_OK;
    for (size_t i = 0; i < plan->props.count; i++) {
        const pcf_mapped_property *mapped = &plan->props.at[i];
        const pcf_value *in = &row->values[mapped->slot];
        if (in->type == mapped->own_type && pcf_encode_is_ordinary(in)) {
            values[mapped->at] = *in;
            continue;
        }
        pcf_status status = map_property(values, mapper, row, mapped);
        if (status == PCF_ERR_SOURCE)
            outcome = status;
        else
            PCF_TRY(status);
    }
    return outcome;
}
