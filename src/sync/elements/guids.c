/* A stored guid never changes, so it is the newcomer that gives way. */
#include "sync/elements/guids.h"

#include "imodel/content/names.h"

pcf_status pcf_guid_choose(pcf_value *out, unsigned char bytes[PCF_GUID_SIZE], pcf_context *ctx, uint64_t seed,
                           const pcf_value *key)
{
    pcf_identity identity = pcf_identity_of(seed, key);
    for (uint64_t attempt = 0;; attempt++) {
        int64_t holder = 0;
        *out = pcf_identity_guid(bytes, identity);
        PCF_TRY(pcf_element_with_guid(&holder, ctx->imodel, out, ctx->diags));
        if (!holder)
            return PCF_OK;
        identity = pcf_identity_exact(seed + attempt, key);
    }
}

pcf_status pcf_guid_choose_named(pcf_value *out, unsigned char bytes[PCF_GUID_SIZE], pcf_context *ctx, uint64_t seed,
                                 const pcf_value *name, int64_t element)
{
    unsigned char usual_bytes[PCF_GUID_SIZE];
    const pcf_value usual = pcf_identity_guid(usual_bytes, pcf_identity_of(seed, name));
    PCF_TRY(pcf_guid_choose(out, bytes, ctx, seed, name));
    return pcf_value_same(out, &usual) ? PCF_OK : pcf_name_note(ctx->imodel, element, name, ctx->diags);
}
