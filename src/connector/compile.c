/* Compiling a connector file: the order of the passes, and the keys at the top level. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/host/c_locale.h"
#include "connector/forms.h"
#include "connector/passes.h"
#include "source/source.h"

static void read_job(pcf_compiler *c, const pcf_yaml *job)
{
    pcf_connector *connector = c->connector;
    const char *imodel = pcf_yaml_text(job, "imodel");
    if (imodel) {
        connector->job.imodel = pcf_path_beside(c->arena, connector->path, imodel);
        pcf_compile_allocated(c, connector->job.imodel);
    }
    connector->job.enable_delete = pcf_yaml_says(job, "enableDelete", "true");
    connector->job.skip_bad_rows = pcf_yaml_says(job, "skipBadRows", "true");
    connector->job.history =
        pcf_yaml_get(job, "history") ? (int64_t)pcf_yaml_number(job, "history") : PCF_DEFAULT_HISTORY;
    const pcf_yaml *limit = pcf_yaml_get(job, "maxDelete");
    connector->job.max_delete = limit ? limit->text : NULL;
    if (limit && !pcf_parse_max_delete(&(double){0}, limit->text, 0)) {
        pcf_compile_error(c, PCF_DIAG_WRONG_FORM, limit, "'maxDelete' must be a number or a percentage, not '%s'",
                          limit->text);
        pcf_compile_hint(c, "write a whole number such as 100, or a percentage from 0%% to 100%% such as 10%%");
    }
}

static void read_top_level(pcf_compiler *c)
{
    pcf_connector *connector = c->connector;
    const pcf_yaml *about = pcf_yaml_get(c->root, "connector");
    const char *version = pcf_yaml_text(about, "version");
    connector->name = pcf_yaml_text(about, "name");
    connector->was = pcf_yaml_text(about, "was");
    connector->version = version ? version : "1.0.0";
    const pcf_yaml *location = pcf_yaml_get(c->root, "location");
    connector->location.given = location != NULL;
    connector->location.latitude = pcf_yaml_number(location, "latitude");
    connector->location.longitude = pcf_yaml_number(location, "longitude");
    connector->location.height = pcf_yaml_number(location, "height");
    read_job(c, pcf_yaml_get(c->root, "job"));
}

static pcf_status run_passes(pcf_compiler *c, const char *bytes, size_t size)
{
    static void (*const passes[])(pcf_compiler *) = {read_top_level,   pcf_load_schemas,    pcf_resolve_nodes,
                                                     pcf_order_nodes,  pcf_resolve_classes, pcf_compile_nodes,
                                                     pcf_publish_nodes};
    PCF_TRY(pcf_document_decode(&c->document, c->arena, c->connector->path, bytes, size, c->diags));
    PCF_TRY(pcf_yaml_parse(&c->root, c->arena, &c->document, c->diags));
    pcf_check_keys(c);
    for (size_t i = 0; i < PCF_COUNT(passes) && c->status == PCF_OK && !c->root->bad; i++)
        passes[i](c);
    return c->status == PCF_OK && pcf_diags_errors(c->diags) > 0 ? PCF_ERR_CONFIG : c->status;
}

pcf_status pcf_connector_compile_text(pcf_connector **out, const char *path, const char *bytes, size_t size,
                                      pcf_diags *diags)
{
    *out = NULL;
    pcf_connector *connector = calloc(1, sizeof *connector);
    if (!connector)
        return pcf_nomem(diags);
    connector->path = pcf_arena_strdup(&connector->arena, path);
    connector->schemas = pcf_ec_set_new();
    pcf_compiler c = {.connector = connector,
                      .arena = &connector->arena,
                      .diags = pcf_diags_new(),
                      .reported.with_case = true,
                      .drafts_by_key.with_case = true};
    pcf_status status =
        connector->path && connector->schemas && c.diags ? run_passes(&c, bytes, size) : pcf_nomem(diags);
    if (c.diags)
        pcf_compile_deliver(diags, &c);
    pcf_diags_free(c.diags);
    pcf_namemap_free(&c.reported);
    pcf_namemap_free(&c.drafts_by_key);
    pcf_namemap_free(&c.declarations);
    pcf_namemap_free(&c.key_sizes);
    pcf_namemap_free(&c.row_takers);
    if (status == PCF_OK)
        *out = connector;
    else
        pcf_connector_free(connector);
    return status;
}

static pcf_status report_unreadable(const char *path, int error, pcf_diags *diags)
{
    const pcf_place place = {.file = path};
    if (error == ENOMEM)
        return pcf_nomem(diags);
    if (error == EFBIG)
        pcf_error(diags, PCF_DIAG_CONNECTOR_LIMIT, &place, "the connector file is larger than the maximum of %d MiB",
                  PCF_MAX_CONNECTOR_SIZE >> 20);
    else
        pcf_error(diags, PCF_DIAG_CONNECTOR_UNREADABLE, &place, "cannot read the connector: %s", strerror(error));
    pcf_hint(diags, "give the path of the connector's YAML file, or create one with 'pcf init SOURCE'");
    return PCF_ERR_CONFIG;
}

/** YAML's complaints about an iModel or a table would only mislead whoever gave it in the connector's place. */
static pcf_status refuse_other_file(const char *path, pcf_diags *diags)
{
    bool is_imodel = pcf_same_name(strrchr(pcf_path_name(path), '.'), ".bim");
    const char *format = pcf_source_format_of_name(path);
    /* JSON is YAML too. */
    if (!is_imodel && (!format || strcmp(format, "json") == 0))
        return PCF_OK;
    pcf_error(diags, PCF_DIAG_CONNECTOR_UNREADABLE, &(pcf_place){.file = path}, "this file is %s, not a connector",
              is_imodel ? "an iModel" : "a source");
    if (is_imodel)
        pcf_hint(diags, "give the connector's YAML file first: 'pcf sync CONNECTOR IMODEL'");
    else
        pcf_hint(diags,
                 "give a connector's YAML file, or create one for this source with 'pcf init SOURCE > connector.yaml'");
    return PCF_ERR_CONFIG;
}

pcf_status pcf_connector_compile(pcf_connector **out, const char *path, pcf_diags *diags)
{
    PCF_IN_C_LOCALE();
    if (out)
        *out = NULL;
    PCF_REQUIRE(diags, out);
    PCF_REQUIRE(diags, path);
    PCF_TRY(refuse_other_file(path, diags));
    pcf_buf bytes = {0};
    int error = pcf_file_read(&bytes, path, PCF_MAX_CONNECTOR_SIZE);
    pcf_status status = error ? report_unreadable(path, error, diags)
                              : pcf_connector_compile_text(out, path, pcf_buf_text(&bytes), bytes.size, diags);
    pcf_buf_free(&bytes);
    return status;
}
