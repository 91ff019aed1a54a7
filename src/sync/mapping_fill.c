/* The values of a DMO's `props` for one row. */
#include "sync/mapping.h"

#include "sync/json_items.h"
#include "sync/locator.h"

static pcf_status to_navigation(pcf_value *out, pcf_encoder *encoder, const pcf_ec_property *property,
                                const pcf_value *in)
{
    pcf_found found = {0};
    out[0] = out[1] = pcf_null();
    if (in->type == PCF_NULL)
        return PCF_OK;
    PCF_TRY(pcf_locate(&found, encoder, in));
    const pcf_ec_class *relationship = property->relationship;
    if (!pcf_ec_end_accepts(relationship, property->direction == PCF_EC_FORWARD ? PCF_EC_TARGET : PCF_EC_SOURCE,
                            found.cls))
        return pcf_encode_refuse(encoder, "names a %s:%s, which %s:%s does not allow", PCF_EC_NAME(found.cls),
                                 PCF_EC_NAME(relationship));
    out[0] = pcf_int(found.id);
    out[1] = pcf_int(relationship->item.id);
    return PCF_OK;
}

static pcf_status encode(pcf_value *out, pcf_encoder *encoder, const pcf_mapped *mapped, const pcf_value *in)
{
    if (mapped->property->kind == PCF_EC_NAVIGATION)
        return to_navigation(out, encoder, mapped->property, in);
    if (mapped->is_json_object && in->type != PCF_NULL) {
        pcf_json_items items;
        PCF_TRY(pcf_json_items_of(&items, encoder->job, in));
        if (items.opener != '{')
            return pcf_encode_refuse(encoder, "is not a JSON object");
    }
    return pcf_encode(out, encoder, mapped->property, in);
}

static pcf_status reject(pcf_job *job, const pcf_input *input, const pcf_mapped *mapped, const pcf_encoder *encoder)
{
    const char *why = pcf_arena_printf(&job->row_memory, "the value for %s %s", mapped->property->name, encoder->why);
    if (!why)
        return pcf_nomem(job->diags);
    for (size_t i = 0; i < mapped->count; i++)
        input->feed->task->plan->values[mapped->at + i] = pcf_null();
    return pcf_input_bad_value(job, input, mapped->slot,
                               encoder->ambiguous ? PCF_DIAG_AMBIGUOUS_VALUE : PCF_DIAG_BAD_VALUE, why);
}

pcf_status pcf_mapping_fill(pcf_job *job, const pcf_input *input)
{
    pcf_mapping_plan *plan = input->feed->task->plan;
    pcf_status outcome = PCF_OK;
    for (size_t i = 0; i < plan->props.count; i++) {
        const pcf_mapped *mapped = &plan->props.at[i];
        pcf_encoder encoder = {.job = job, .scan = input->feed->scan, .slot = mapped->slot};
        pcf_status status = encode(&plan->values[mapped->at], &encoder, mapped, &input->values[mapped->slot]);
        if (status == PCF_BAD_ROW)
            status = reject(job, input, mapped, &encoder);
        if (status == PCF_BAD_ROW)
            outcome = PCF_BAD_ROW;
        else
            PCF_TRY(status);
    }
    return outcome;
}
