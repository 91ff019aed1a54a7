/* The public calls that check, show, import and export schemas. */
#include "pcf/schema.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/file.h"
#include "base/host/c_locale.h"
#include "base/text.h"
#include "ec/read/load.h"
#include "ec/rules/rules.h"
#include "ec/words.h"
#include "ec/write/describe.h"
#include "ec/write/ecxml.h"
#include "imodel/imodel.h"

/* What one call holds, so that it is released in one place. */
typedef struct call {
    pcf_diags *diags;
    pcf_imodel *imodel;
    pcf_ec_set *set;
    pcf_ec_changes changes;
    pcf_buf text;
} call;

static pcf_status finish(char **out, call *self, pcf_status status)
{
    *out = status == PCF_OK ? pcf_buf_take(&self->text) : NULL;
    pcf_buf_free(&self->text);
    pcf_arena_free(&self->changes.arena);
    pcf_ec_set_free(self->set);
    pcf_imodel_close(self->imodel);
    return status == PCF_OK && !*out ? pcf_nomem(self->diags) : status;
}

static size_t count_of(const char *const *list)
{
    size_t count = 0;
    while (list && list[count])
        count++;
    return count;
}

pcf_status pcf_schema_check(const char *path, const char *const *search_paths, pcf_diags *diags)
{
    PCF_IN_C_LOCALE();
    PCF_REQUIRE(diags, path);
    pcf_ec_set *set = pcf_ec_set_new();
    if (!set)
        return pcf_nomem(diags);
    const pcf_ec_search search = {.paths = search_paths, .count = count_of(search_paths)};
    pcf_ec_schema *schema = NULL;
    pcf_status status = pcf_ec_load_file(&schema, set, path, &search, diags);
    if (status == PCF_OK)
        status = pcf_ec_check(schema, PCF_EC_STRICT, diags);
    pcf_ec_set_free(set);
    return status;
}

static pcf_status find(const pcf_ec_schema **out, const pcf_ec_set *set, const char *name, const char *path,
                       pcf_diags *diags)
{
    *out = pcf_ec_find_schema(set, name);
    if (*out)
        return PCF_OK;
    pcf_nearest nearest = {.wanted = name};
    for (size_t i = 0; i < set->schemas.count; i++)
        pcf_nearest_offer(&nearest, set->schemas.at[i]->name);
    pcf_error(diags, PCF_DIAG_SCHEMA_ABSENT, &(pcf_place){.file = path}, "the schema '%s' was not found", name);
    pcf_hint_name(diags, nearest.best);
    pcf_hint(diags, "run 'pcf schema show' on this file to list the schemas");
    return PCF_ERR_USAGE;
}

static bool is_imodel(const char *path)
{
    return pcf_same_name(strrchr(pcf_path_name(path), '.'), ".bim") || pcf_file_is_database(path);
}

static void list_as_json(pcf_buf *out, const pcf_ec_set *set)
{
    pcf_buf_puts(out, "{\"schemas\":[");
    for (size_t i = 0; i < set->schemas.count; i++) {
        const pcf_ec_schema *schema = set->schemas.at[i];
        pcf_buf_puts(out, i ? ",{\"name\":" : "{\"name\":");
        pcf_buf_json_text(out, schema->name, strlen(schema->name));
        pcf_buf_puts(out, ",\"alias\":");
        pcf_buf_json_text(out, schema->alias, strlen(schema->alias));
        pcf_buf_printf(out, ",\"version\":\"%u.%u.%u\",\"ecxml\":\"%u.%u\",\"classes\":%zu,\"reduced\":%s}",
                       PCF_EC_VERSION(schema->version), schema->xml_major, schema->xml_minor, schema->classes.count,
                       schema->reduced ? "true" : "false");
    }
    pcf_buf_puts(out, "]}");
}

static void list_as_text(pcf_buf *out, const pcf_ec_set *set)
{
    for (size_t i = 0; i < set->schemas.count; i++) {
        const pcf_ec_schema *schema = set->schemas.at[i];
        pcf_buf_printable(out, schema->name, strlen(schema->name));
        pcf_buf_printf(out, " %u.%u.%u (", PCF_EC_VERSION(schema->version));
        pcf_buf_printable(out, schema->alias, strlen(schema->alias));
        pcf_buf_printf(out, "): %zu %s%s\n", schema->classes.count, schema->classes.count == 1 ? "class" : "classes",
                       schema->reduced ? ", and other items that this version of pcf does not understand" : "");
    }
}

/* A name that is no file may be that of a built-in schema, such as Units. */
static pcf_status load_shown(pcf_ec_schema **out, call *self, const char *path, const pcf_ec_search *search)
{
    if (pcf_ec_is_valid_name(path) && access(path, F_OK) != 0)
        PCF_TRY(pcf_ec_load_named(out, self->set, path, search, self->diags));
    return *out ? PCF_OK : pcf_ec_load_file(out, self->set, path, search, self->diags);
}

static pcf_status show(call *self, const char *path, const char *name, bool json, const char *const *search_paths)
{
    pcf_ec_schema *loaded = NULL;
    if (is_imodel(path)) {
        PCF_TRY(pcf_imodel_open(&self->imodel, path, &(pcf_open_options){.mode = PCF_OPEN_READ}, self->diags));
    } else {
        self->set = pcf_ec_set_new();
        const pcf_ec_search search = {.paths = search_paths, .count = count_of(search_paths)};
        PCF_TRY(self->set ? load_shown(&loaded, self, path, &search) : pcf_nomem(self->diags));
    }
    const pcf_ec_set *set = self->imodel ? pcf_imodel_schemas(self->imodel) : self->set;
    const pcf_ec_schema *schema = loaded;
    if (name)
        PCF_TRY(find(&schema, set, name, path, self->diags));
    if (schema)
        (json ? pcf_ec_describe_json : pcf_ec_describe_text)(&self->text, schema);
    else
        (json ? list_as_json : list_as_text)(&self->text, set);
    if (json)
        pcf_buf_putc(&self->text, '\n');
    return PCF_OK;
}

pcf_status pcf_schemas_show(char **out, const char *path, const char *name, bool json, const char *const *search_paths,
                            pcf_diags *diags)
{
    PCF_IN_C_LOCALE();
    if (out)
        *out = NULL;
    PCF_REQUIRE(diags, out);
    PCF_REQUIRE(diags, path);
    call self = {.diags = diags};
    return finish(out, &self, show(&self, path, name, json, search_paths));
}

static pcf_status import(call *self, const char *path, const char *const *files, const char *const *search_paths)
{
    PCF_TRY(
        pcf_imodel_open(&self->imodel, path, &(pcf_open_options){.mode = PCF_OPEN_WRITE, .create = true}, self->diags));
    size_t count = count_of(files);
    size_t searched = count + count_of(search_paths);
    self->set = pcf_ec_set_new();
    const char **paths = self->set ? PCF_NEW_ARRAY(&self->set->arena, const char *, searched + 1) : NULL;
    const pcf_ec_schema **schemas = paths ? PCF_NEW_ARRAY(&self->set->arena, const pcf_ec_schema *, count + 1) : NULL;
    if (!schemas)
        return pcf_nomem(self->diags);

    /* The files may reference each other, in any order. */
    for (size_t i = 0; i < searched; i++)
        paths[i] = i < count ? files[i] : search_paths[i - count];
    const pcf_ec_search search = {.paths = paths, .count = searched, .stored = pcf_imodel_schemas(self->imodel)};
    for (size_t i = 0; i < count; i++) {
        pcf_ec_schema *schema = NULL;
        PCF_TRY(pcf_ec_load_file(&schema, self->set, files[i], &search, self->diags));
        schemas[i] = schema;
    }
    PCF_TRY(pcf_imodel_import(self->imodel, schemas, count, &self->changes, self->diags));
    for (size_t i = 0; i < self->changes.list.count; i++) {
        pcf_buf_printable(&self->text, self->changes.list.at[i], strlen(self->changes.list.at[i]));
        pcf_buf_putc(&self->text, '\n');
    }
    return self->text.failed ? pcf_nomem(self->diags) : pcf_imodel_commit(self->imodel, self->diags);
}

pcf_status pcf_schemas_import(char **out, const char *imodel, const char *const *files, const char *const *search_paths,
                              pcf_diags *diags)
{
    PCF_IN_C_LOCALE();
    if (out)
        *out = NULL;
    PCF_REQUIRE(diags, out);
    PCF_REQUIRE(diags, imodel);
    PCF_REQUIRE(diags, files);
    call self = {.diags = diags};
    return finish(out, &self, import(&self, imodel, files, search_paths));
}

static pcf_status export(call *self, const char *path, const char *name)
{
    const pcf_ec_schema *schema = NULL;
    PCF_TRY(pcf_imodel_open(&self->imodel, path, &(pcf_open_options){.mode = PCF_OPEN_READ}, self->diags));
    PCF_TRY(find(&schema, pcf_imodel_schemas(self->imodel), name, path, self->diags));
    return pcf_ec_write_xml(&self->text, schema, self->diags);
}

pcf_status pcf_schemas_export(char **out, const char *imodel, const char *name, pcf_diags *diags)
{
    PCF_IN_C_LOCALE();
    if (out)
        *out = NULL;
    PCF_REQUIRE(diags, out);
    PCF_REQUIRE(diags, imodel);
    PCF_REQUIRE(diags, name);
    call self = {.diags = diags};
    return finish(out, &self, export(&self, imodel, name));
}
