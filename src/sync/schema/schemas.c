/* The inline classes are applied to a private copy of the iModel's schemas, which is then imported like any other. */
#include "sync/schema/schemas.h"

#include "imodel/schema/revise.h"
#include "sync/job/result.h"
#include "sync/schema/convert.h"

/* A connector that still has a property's old name, and not its new one, would split its values between the two. */
static pcf_status check_not_outdated(pcf_context *ctx, const pcf_connector *connector, const pcf_ec_property *added)
{
    const pcf_ec_class *cls = added->owner;
    const pcf_ec_property *renamed = NULL;
    PCF_TRY(pcf_property_once_named(&renamed, ctx->imodel, cls->item.id, added->name, ctx->diags));
    if (!renamed || !pcf_ec_find_property(cls, renamed->name) ||
        pcf_ec_find_property(pcf_ec_counterpart(connector->schemas, cls), renamed->name))
        return PCF_OK;
    pcf_error(ctx->diags, PCF_DIAG_INLINE_CLASS_CHANGED, &added->place, "%s:%s.%s was renamed to '%s' in the iModel",
              PCF_EC_NAME(cls), added->name, renamed->name);
    pcf_hint(ctx->diags, "use the name '%s' in the connector too, or write 'was: %s' to restore the old name",
             renamed->name, renamed->name);
    return PCF_ERR_CONFIG;
}

static pcf_status check_additions(pcf_context *ctx, const pcf_connector *connector, const pcf_ec_schema *grown)
{
    for (size_t i = 0; i < grown->classes.count; i++) {
        const pcf_ec_class *cls = grown->classes.at[i];
        for (size_t k = 0; cls->item.id && k < cls->properties.count; k++)
            if (!cls->properties.at[k]->id)
                PCF_TRY(check_not_outdated(ctx, connector, cls->properties.at[k]));
    }
    return PCF_OK;
}

static pcf_status apply_revision(pcf_revisions *revisions, pcf_provenance *provenance, const pcf_ec_property *property)
{
    if (property->kind == PCF_EC_NAVIGATION)
        return pcf_revisions_rename_navigation(revisions, provenance, property);
    return pcf_convert_stored(revisions, provenance, property);
}

static pcf_status import_grown(pcf_revisions *revisions, pcf_provenance *provenance, const pcf_connector *connector,
                               const pcf_ec_schema *grown)
{
    pcf_context *ctx = provenance->ctx;
    PCF_TRY(check_additions(ctx, connector, grown));
    PCF_TRY(pcf_imodel_import(ctx->imodel, &grown, 1, &ctx->result->schema_changes, ctx->diags));
    for (size_t i = 0; i < grown->classes.count; i++) {
        const pcf_ec_class *cls = grown->classes.at[i];
        for (size_t k = 0; k < cls->properties.count; k++)
            if (cls->properties.at[k]->revision)
                PCF_TRY(apply_revision(revisions, provenance, cls->properties.at[k]));
    }
    return PCF_OK;
}

pcf_status pcf_schemas_update(pcf_revisions *revisions, pcf_provenance *provenance, const pcf_connector *connector)
{
    pcf_context *ctx = provenance->ctx;
    PCF_TRY(pcf_imodel_import(ctx->imodel, connector->imports.at, connector->imports.count,
                              &ctx->result->schema_changes, ctx->diags));
    if (!connector->dynamic)
        return PCF_OK;
    pcf_ec_set *copy = NULL;
    const pcf_ec_schema *grown = NULL;
    pcf_status status = pcf_imodel_read_schemas(&copy, ctx->imodel, ctx->diags);
    if (status == PCF_OK)
        status = pcf_connector_declare(&grown, connector, copy, ctx->diags);
    if (status == PCF_OK && grown)
        status = import_grown(revisions, provenance, connector, grown);
    pcf_ec_set_free(copy);
    return status;
}
