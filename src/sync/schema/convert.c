/* A stored value goes through the same encoder as a source's, so a row that has not changed finds what it would write.
 */
#include "sync/schema/convert.h"

#include "ec/units.h"
#include "imodel/schema/revise.h"
#include "sync/job/result.h"
#include "sync/map/encode.h"

typedef struct converter {
    pcf_encoder encoder;
    const pcf_ec_property *property;
    const pcf_ec_unit *from, *to; /**< NULL unless the unit changes. */
    int64_t seen;
} converter;

static pcf_status refuse_value(const converter *c, const pcf_value *value, int64_t id)
{
    pcf_diags *diags = c->encoder.ctx->diags;
    pcf_buf shown = {0};
    pcf_value_print(&shown, value);
    pcf_error(diags, PCF_DIAG_INLINE_CLASS_CHANGED, &c->property->place,
              "%s:%s.%s cannot be converted: the value '%s' of 0x%llx in the iModel %s",
              PCF_EC_NAME(c->property->owner), c->property->name, pcf_buf_text(&shown), (unsigned long long)id,
              c->encoder.why);
    pcf_hint(diags, "choose a type that can store this value, or declare and map a property with a new name");
    pcf_buf_free(&shown);
    return PCF_ERR_CONFIG;
}

static pcf_status refuse_unit(const converter *c)
{
    pcf_diags *diags = c->encoder.ctx->diags;
    pcf_error(diags, PCF_DIAG_INLINE_CLASS_CHANGED, &c->property->place,
              "the values of %s:%s.%s in the iModel have the unit %s, which cannot be converted to %s",
              PCF_EC_NAME(c->property->owner), c->property->name, pcf_ec_unit_label(c->from),
              c->to ? pcf_ec_unit_label(c->to) : "the new unit");
    pcf_hint(diags, "declare and map a property with a new name, or sync into a new iModel");
    return PCF_ERR_CONFIG;
}

static pcf_status convert_value(void *arg, pcf_value *out, const pcf_value *in, int64_t id)
{
    converter *c = arg;
    c->seen++;
    if (c->from && !c->encoder.conversion)
        return refuse_unit(c);
    pcf_arena_reset(&c->encoder.ctx->row_memory);
    pcf_status status = pcf_ec_is_array(c->property) ? pcf_encode(out, &c->encoder, c->property, in)
                                                     : pcf_encode_scalar(out, &c->encoder, c->property, in);
    return status == PCF_ERR_SOURCE ? refuse_value(c, in, id) : status;
}

static pcf_status report(const converter *c, int64_t count)
{
    pcf_context *ctx = c->encoder.ctx;
    const pcf_ec_property *property = c->property;
    pcf_ec_changes *changes = &ctx->result->schema_changes;
    if (property->revision->has_mixed_units && c->seen > 0) {
        pcf_warn(ctx->diags, PCF_DIAG_MIXED_UNITS, &property->place,
                 "the stored values of %s:%s.%s may have different units, so pcf does not convert them",
                 PCF_EC_NAME(property->owner), property->name);
        pcf_hint(ctx->diags, "check the values of stale rows and the values that other programs wrote (this job writes "
                             "the values of its own rows again)");
    }
    if (count == 0)
        return PCF_OK;
    const char *units = c->from ? pcf_arena_printf(&changes->arena, " from %s to %s", pcf_ec_unit_label(c->from),
                                                   pcf_ec_unit_label(c->to))
                                : "";
    const char *sentence =
        units ? pcf_arena_printf(&changes->arena, "convert %lld value%s of property %s:%s.%s%s", (long long)count,
                                 count == 1 ? "" : "s", PCF_EC_NAME(property->owner), property->name, units)
              : NULL;
    return sentence && PCF_PUSH(&changes->arena, changes->list, sentence) ? PCF_OK : pcf_nomem(ctx->diags);
}

pcf_status pcf_convert_stored(pcf_revisions *revisions, const pcf_provenance *provenance,
                              const pcf_ec_property *property)
{
    pcf_context *ctx = provenance->ctx;
    const pcf_ec_revision *revision = property->revision;
    bool is_stored_otherwise = property->type != revision->type && property->type != PCF_EC_LONG;
    bool has_new_spellings = property->enumeration && property->enumeration != revision->enumeration;
    bool outdates_values = is_stored_otherwise || revision->unit || revision->has_mixed_units;
    if (!outdates_values && !has_new_spellings)
        return PCF_OK;

    pcf_ec_conversion conversion;
    converter c = {.encoder.ctx = ctx, .property = property, .from = revision->unit};
    c.to = c.from ? pcf_ec_persistence_unit(property->kind_of_quantity) : NULL;
    if (c.to && pcf_ec_holds_numbers(property) && pcf_ec_conversion_between(&conversion, c.from, c.to))
        c.encoder.conversion = &conversion;
    int64_t count = 0;
    PCF_TRY(pcf_property_rewrite(&count, ctx->imodel, property, convert_value, &c, ctx->diags));
    bool leaves_old_values = revision->has_mixed_units && c.seen > 0;
    /* A new override has its id only in the iModel's own schemas. */
    const pcf_ec_property *stored =
        pcf_ec_own_property(pcf_imodel_class(ctx->imodel, property->owner->item.id), property->name);
    if (outdates_values || count > 0)
        PCF_TRY(pcf_revisions_add(revisions, provenance,
                                  leaves_old_values ? PCF_REVISION_OVERWRITTEN : PCF_REVISION_CONVERTED, stored));
    return report(&c, count);
}
