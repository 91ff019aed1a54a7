/* Asking an ArcGIS layer about itself. */
#include "source/formats/api/layer.h"

#include <inttypes.h>

#include "base/text.h"
#include "source/formats/http/url.h"

static bool is_false(const pcf_envelope *envelope, const char *pointer)
{
    const pcf_member *member = pcf_envelope_find(envelope, pointer);
    return member && member->type == PCF_BOOL && !pcf_member_is_set(member);
}

static const pcf_member *find_id_field(const pcf_envelope *envelope)
{
    static const char *const pointers[] = {"/objectIdField", "/objectIdFieldName", NULL};
    for (int i = 0; pcf_envelope_findf(envelope, "/fields/%d", i); i++) {
        const pcf_member *type = pcf_envelope_findf(envelope, "/fields/%d/type", i);
        if (type && strcmp(type->text, "esriFieldTypeOID") == 0)
            return pcf_envelope_findf(envelope, "/fields/%d/name", i);
    }
    return pcf_envelope_first(envelope, "", pointers);
}

pcf_status pcf_layer_learn(pcf_layer_facts *layer, const pcf_envelope *envelope, pcf_diags *diags)
{
    const pcf_member *id = layer->id_field ? NULL : find_id_field(envelope);
    if (!id)
        return PCF_OK;
    layer->id_field = pcf_arena_strdup(&layer->arena, id->text);
    return layer->id_field ? PCF_OK : pcf_nomem(diags);
}

pcf_status pcf_layer_describe(pcf_layer_facts *layer, const pcf_asker *asker, const char *url, pcf_diags *diags)
{
    const pcf_envelope *envelope = &layer->description.envelope;
    pcf_buf own = {0};
    bool is_good = false;
    pcf_buf_puts(&own, url);
    if (pcf_url_ends_in(url, "query"))
        pcf_url_ascend(&own);
    pcf_url_set_parameter(&own, "f", "json");
    pcf_status status = pcf_page_try(&is_good, &layer->description, asker, &own, diags);
    pcf_buf_free(&own);
    if (!is_good) {
        pcf_page_free(&layer->description);
        return status;
    }
    if (!pcf_member_count(&layer->most_rows, pcf_envelope_find(envelope, "/maxRecordCount")))
        layer->most_rows = 0;
    layer->cannot_page = is_false(envelope, "/advancedQueryCapabilities/supportsPagination");
    layer->cannot_order = is_false(envelope, "/advancedQueryCapabilities/supportsOrderBy");
    return pcf_layer_learn(layer, envelope, diags);
}

void pcf_layer_start_after(pcf_buf *url, const pcf_layer_facts *layer, int64_t id)
{
    pcf_buf own = {0};
    pcf_buf where = {0};
    if (pcf_url_parameter(&own, pcf_buf_text(url), "where") && own.size > 0)
        pcf_buf_printf(&where, "(%s) AND ", pcf_buf_text(&own));
    pcf_buf_printf(&where, "%s > %" PRId64, layer->id_field, id);
    pcf_url_set_parameter(url, "where", pcf_buf_text(&where));
    url->failed |= own.failed || where.failed;
    pcf_buf_free(&own);
    pcf_buf_free(&where);
}

void pcf_layer_free(pcf_layer_facts *layer)
{
    pcf_page_free(&layer->description);
    pcf_arena_free(&layer->arena);
}
