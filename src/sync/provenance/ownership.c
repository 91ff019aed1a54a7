/* A subject names its connector in its JsonProperties, as under PCF. */
#include "sync/provenance/ownership.h"

#include "imodel/content/elements.h"

void pcf_ownership_by_tasks(pcf_provenance *provenance)
{
    for (size_t i = 0; i < provenance->spaces.count; i++) {
        pcf_key_space *space = provenance->spaces.at[i];
        space->is_foreign = !pcf_task_with_id(provenance->tasks, PCF_NODE_SUBJECT, space->subject);
    }
}

pcf_status pcf_ownership_connector(const char **out, pcf_context *ctx, const pcf_key_space *space)
{
    PCF_TRY(pcf_element_json_text(out, &ctx->row_memory, ctx->imodel, space->subject, "$.Subject.Job.Connector",
                                  ctx->diags));
    *out = *out ? *out : "";
    return PCF_OK;
}

static pcf_status adopt_kin(pcf_provenance *provenance, const pcf_key_space *chosen)
{
    const char *ours = NULL;
    PCF_TRY(pcf_ownership_connector(&ours, provenance->ctx, chosen));
    for (size_t i = 0; i < provenance->spaces.count; i++) {
        pcf_key_space *space = provenance->spaces.at[i];
        const char *name = NULL;
        PCF_TRY(pcf_ownership_connector(&name, provenance->ctx, space));
        if (space->subject == chosen->subject || (ours[0] && strcmp(name, ours) == 0))
            space->is_foreign = false;
    }
    return PCF_OK;
}

pcf_status pcf_ownership_by_choice(pcf_provenance *provenance)
{
    for (size_t i = 0; i < provenance->spaces.count; i++)
        provenance->spaces.at[i]->is_foreign = true;
    for (size_t i = 0; i < provenance->origins.count; i++) {
        const pcf_origin *origin = provenance->origins.at[i];
        if (origin->ran && origin->space->is_foreign)
            PCF_TRY(adopt_kin(provenance, origin->space));
    }
    return PCF_OK;
}

pcf_status pcf_ownership_of_element(pcf_origin **out, const pcf_provenance *provenance, int64_t element)
{
    pcf_context *ctx = provenance->ctx;
    *out = NULL;
    for (size_t i = 0; !*out && i < provenance->origins.count; i++) {
        pcf_origin *origin = provenance->origins.at[i];
        bool has = false;
        if (origin->id && origin->space->kind == PCF_KIND_ELEMENT)
            PCF_TRY(PCF_DB_EXISTS(&has, ctx->imodel, ctx->diags, "SELECT 1 FROM pcf_row WHERE origin = ? AND id = ?",
                                  pcf_int(origin->id), pcf_int(element)));
        *out = has ? origin : NULL;
    }
    return PCF_OK;
}
