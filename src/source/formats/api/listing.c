/* Reading the list of a service's tables. */
#include "source/formats/api/listing.h"

#include "base/text.h"
#include "source/formats/http/url.h"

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

static pcf_status list_from(pcf_listing *out, pcf_resource *service, const pcf_page *page, pcf_diags *diags)
{
    pcf_envelope envelope = {0};
    pcf_status status = PCF_OK;
    for (const char *const *array = service->dialect->listing.arrays; *array && status == PCF_OK; array++) {
        if (!pcf_envelope_find(&page->envelope, *array))
            continue;
        status = pcf_envelope_read(&envelope, &page->document, *array, diags);
        if (status == PCF_OK)
            status = add_tables(out, service, &envelope, *array, diags);
    }
    pcf_envelope_free(&envelope);
    return status;
}

static pcf_status list_from_below(pcf_listing *out, pcf_resource *service, const char *step, pcf_diags *diags)
{
    pcf_buf url = {0};
    pcf_page page = {0};
    bool is_good = false;
    pcf_buf_puts(&url, pcf_buf_text(&service->route.url));
    pcf_url_descend(&url, step);
    pcf_status status = pcf_page_try(&is_good, &page, &service->asker, &url, diags);
    if (is_good)
        status = list_from(out, service, &page, diags);
    for (size_t i = 0; i < out->count && status == PCF_OK; i++) {
        out->at[i].value = pcf_arena_printf(&service->arena, "%s/%s", step, out->at[i].value);
        status = out->at[i].value ? PCF_OK : pcf_nomem(diags);
    }
    pcf_page_free(&page);
    pcf_buf_free(&url);
    return status;
}

pcf_status pcf_listing_read(pcf_listing *out, pcf_resource *service, pcf_diags *diags)
{
    if (!service->is_said)
        return PCF_OK;
    const char *step = service->dialect->listing.step;
    PCF_TRY(list_from(out, service, &service->first, diags));
    bool may_be_landing_page = step && out->count == 0 && !pcf_resource_dialect_rows(service);
    return may_be_landing_page ? list_from_below(out, service, step, diags) : PCF_OK;
}
