/* Reading the list of a service's tables. */
#include "source/formats/api/listing.h"

#include "base/text.h"

/* An OData service lists its sets where a set has its rows. Only the context tells them apart. */
static bool has_rows(const pcf_dialect *dialect, const pcf_envelope *envelope)
{
    static const char metadata[] = "$metadata";
    const pcf_member *context = pcf_envelope_first(envelope, "", dialect->contexts);
    const char *end = context ? strstr(context->text, metadata) : NULL;
    bool is_of_service = end && strcmp(end, metadata) == 0 && pcf_envelope_find(envelope, "/value/0/url");
    return pcf_dialect_rows(dialect, envelope) && !is_of_service;
}

static bool add_table(pcf_listing *out, pcf_resource *service, const pcf_envelope *envelope, const char *item)
{
    const char *const names[] = {"", service->dialect->listing.name, NULL};
    const char *const paths[] = {"", service->dialect->listing.path, NULL};
    const pcf_member *name = pcf_envelope_first(envelope, item, names);
    const pcf_member *path = pcf_envelope_first(envelope, item, paths);
    const pcf_member *kind = pcf_envelope_findf(envelope, "%s/kind", item);
    bool is_group = pcf_member_is_set(pcf_envelope_findf(envelope, "%s/subLayerIds", item));
    if (!name || !path || is_group || (kind && !pcf_same_name(kind->text, "EntitySet")))
        return true;
    pcf_setting table = {pcf_arena_strdup(&service->arena, name->text), pcf_arena_strdup(&service->arena, path->text)};
    /* Layers may share a name, and the later ones then go by their numbers. */
    for (size_t i = 0; table.name && i < out->count; i++)
        if (pcf_same_name(out->at[i].name, table.name))
            table.name = table.value;
    return table.name && table.value && PCF_PUSH(&service->arena, *out, table);
}

static pcf_status add_tables(pcf_listing *out, pcf_resource *service, const pcf_envelope *envelope, const char *array,
                             pcf_diags *diags)
{
    for (int i = 0; !has_rows(service->dialect, envelope); i++) {
        const pcf_member *item = pcf_envelope_findf(envelope, "%s/%d", array, i);
        if (!item)
            break;
        if (!add_table(out, service, envelope, item->pointer))
            return pcf_nomem(diags);
    }
    return PCF_OK;
}

pcf_status pcf_listing_read(pcf_listing *out, pcf_resource *service, pcf_diags *diags)
{
    pcf_envelope envelope = {0};
    pcf_status status = PCF_OK;
    for (size_t i = 0; service->is_said && service->dialect->listing.arrays[i] && status == PCF_OK; i++) {
        const char *array = service->dialect->listing.arrays[i];
        if (!pcf_envelope_find(&service->first.envelope, array))
            continue;
        status = pcf_envelope_read(&envelope, &service->first.document, array, diags);
        if (status == PCF_OK)
            status = add_tables(out, service, &envelope, array, diags);
    }
    pcf_envelope_free(&envelope);
    return status;
}
