/* Copying the features of an ArcGIS page, as the layer's fields say that they are meant. */
#include "source/formats/api/features.h"

#include <math.h>
#include <xxhash.h>

#include "base/date.h"
#include "base/text.h"
#include "source/formats/json/walk.h"
#include "source/sink.h"
#include "source/values/epoch.h"

static const struct {
    const char *name;
    pcf_declared_type type;
} field_types[] = {
    {"esriFieldTypeString", PCF_DECLARED_TEXT},
    {"esriFieldTypeGUID", PCF_DECLARED_TEXT},
    {"esriFieldTypeGlobalID", PCF_DECLARED_TEXT},
    {"esriFieldTypeSmallInteger", PCF_DECLARED_INT},
    {"esriFieldTypeInteger", PCF_DECLARED_INT},
    {"esriFieldTypeBigInteger", PCF_DECLARED_LONG},
    {"esriFieldTypeSingle", PCF_DECLARED_DOUBLE},
    {"esriFieldTypeDouble", PCF_DECLARED_DOUBLE},
    {"esriFieldTypeDate", PCF_DECLARED_DATE},
    {"esriFieldTypeDateOnly", PCF_DECLARED_DATE},
    {"esriFieldTypeTimestampOffset", PCF_DECLARED_DATE},
    {"esriFieldTypeOID", PCF_DECLARED_LONG},
};

static pcf_status declare(pcf_features *features, const char *field, const char *type, pcf_sink *sink, pcf_diags *diags)
{
    for (size_t i = 0; i < PCF_COUNT(field_types); i++) {
        if (strcmp(type, field_types[i].name) != 0)
            continue;
        char *name = pcf_arena_strdup(&sink->table.arena, field);
        if (!name || (field_types[i].type == PCF_DECLARED_DATE && !pcf_namemap_put(&features->dates, name, name)))
            return pcf_nomem(diags);
        return pcf_sink_declare_member(sink, name, field_types[i].type) ? PCF_OK : pcf_nomem(diags);
    }
    return PCF_OK;
}

pcf_status pcf_features_declare(pcf_features *features, const pcf_envelope *envelope, pcf_sink *sink, pcf_diags *diags)
{
    for (int i = 0; pcf_envelope_findf(envelope, "/fields/%d", i); i++) {
        const pcf_member *name = pcf_envelope_findf(envelope, "/fields/%d/name", i);
        const pcf_member *type = pcf_envelope_findf(envelope, "/fields/%d/type", i);
        if (name && type)
            PCF_TRY(declare(features, name->text, type->text, sink, diags));
    }
    return PCF_OK;
}

typedef struct copying {
    pcf_features *features;
    pcf_json_lexer lexer;
    const char *copied; /* The text up to here has been dealt with. */
    pcf_buf name;
    bool has_id;
} copying;

static void copy_up_to_here(copying *job)
{
    pcf_buf_add(&job->features->text, job->copied, (size_t)(job->lexer.at - job->copied));
    job->copied = job->lexer.at;
}

static void copy_date(copying *job)
{
    copy_up_to_here(job);
    pcf_value value = pcf_json_value(&job->lexer, false);
    double ms = value.type == PCF_INT ? (double)value.integer : value.type == PCF_REAL ? round(value.real) : INFINITY;
    if (!pcf_epoch_is_in_calendar(ms))
        return;
    char date[PCF_DATE_SIZE];
    pcf_date_format(date, (int64_t)ms);
    pcf_buf_printf(&job->features->text, "\"%sZ\"", date);
    job->copied = job->lexer.at;
}

static void note_id(copying *job)
{
    pcf_value id = pcf_json_value(&job->lexer, false);
    job->has_id |= id.type == PCF_INT;
    if (id.type == PCF_INT && id.integer > job->features->last_id)
        job->features->last_id = id.integer;
}

static const char *read_name(copying *job)
{
    pcf_value name = pcf_json_name(&job->lexer);
    pcf_buf_clear(&job->name);
    pcf_buf_add(&job->name, name.bytes, name.size);
    pcf_json_colon(&job->lexer);
    return pcf_buf_text(&job->name);
}

static void copy_attributes(copying *job)
{
    for (size_t i = 0; pcf_json_more(&job->lexer, i, '}'); i++) {
        const char *name = read_name(job);
        if (pcf_namemap_get(&job->features->dates, name))
            copy_date(job);
        else if (pcf_same_name(name, job->features->id_field))
            note_id(job);
        else
            pcf_json_skip(&job->lexer);
    }
}

static void copy_feature(copying *job)
{
    job->has_id = false;
    bool is_object = pcf_json_accept(&job->lexer, '{');
    for (size_t i = 0; is_object && pcf_json_more(&job->lexer, i, '}'); i++) {
        const char *name = read_name(job);
        if ((strcmp(name, "attributes") == 0 || strcmp(name, "properties") == 0) && pcf_json_accept(&job->lexer, '{'))
            copy_attributes(job);
        else if (strcmp(name, "id") == 0 && job->features->id_field)
            note_id(job);
        else
            pcf_json_skip(&job->lexer);
    }
    if (!is_object)
        pcf_json_skip(&job->lexer);
    copy_up_to_here(job);
}

/* Without their ids, two features may rightly be the same. */
static void copy_features(copying *job)
{
    pcf_features *features = job->features;
    pcf_buf *text = &features->text;
    pcf_json_accept(&job->lexer, '[');
    for (size_t i = 0; pcf_json_more(&job->lexer, i, ']'); i++) {
        size_t before = text->size;
        const char *start = job->copied = job->lexer.at;
        pcf_buf_puts(text, before > 1 ? "," : "");
        copy_feature(job);
        int64_t hash = (int64_t)(XXH3_64bits(start, (size_t)(job->lexer.at - start)) | 1U);
        int64_t page = job->has_id ? pcf_idmap_get(&features->seen, hash) : features->pages;
        if (!page)
            text->failed |= !pcf_idmap_put(&features->seen, hash, features->pages);
        else if (page < features->pages)
            text->size = before;
    }
}

pcf_status pcf_features_take(pcf_features *features, const pcf_json_document *page, const char *items, pcf_diags *diags)
{
    pcf_buf array = {0};
    bool found = false;
    pcf_status status = pcf_json_scalar(&found, &array, page, items, diags);
    copying job = {.features = features, .lexer = pcf_json_lexer_of(pcf_buf_text(&array), array.size)};
    features->pages++;
    pcf_buf_clear(&features->text);
    pcf_buf_putc(&features->text, '[');
    if (status == PCF_OK)
        copy_features(&job);
    pcf_buf_putc(&features->text, ']');
    if (status == PCF_OK && (job.lexer.status != PCF_OK || job.name.failed || features->text.failed))
        status = pcf_nomem(diags);
    pcf_json_lexer_free(&job.lexer);
    pcf_buf_free(&job.name);
    pcf_buf_free(&array);
    return status;
}

void pcf_features_free(pcf_features *features)
{
    pcf_namemap_free(&features->dates);
    pcf_idmap_free(&features->seen);
    pcf_buf_free(&features->text);
}
