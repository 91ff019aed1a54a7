/* Loading a schema and, depth first, those that it references. */
#include "ec/read/load.h"

#include <errno.h>

#include "base/file.h"
#include "base/text.h"
#include "ec/read/locate.h"
#include "ec/read/reader.h"
#include "ec/write/ecxml.h"

enum { MAX_REFERENCE_DEPTH = 64 };

struct pcf_ec_loader {
    pcf_ec_set *set;
    pcf_ec_locator locator;
    pcf_diags *diags;
    const pcf_ec_schema *open[MAX_REFERENCE_DEPTH]; /* Being read, outermost first. */
    size_t depth;
    pcf_namemap failed; /* By name: their errors have been reported once. */
};

/* A file may be named after a reference has brought its schema in. */
static pcf_ec_schema *reuse(pcf_ec_reader *r, const pcf_ec_node *root, pcf_ec_schema *known, pcf_ec_version version)
{
    if (pcf_ec_version_compare(known->version, version) == 0) {
        /* An excerpt runs on to the end of its document, so this compares all that follows the two roots. */
        if (!known->builtin && known->place.excerpt && strcmp(known->place.excerpt, root->place.excerpt) != 0)
            pcf_ec_read_warning(r, PCF_DIAG_SCHEMA_VERSION_CONFLICT, root, "version",
                                "'%s' has the same schema name and version but different contents, and is used because "
                                "it was read first",
                                known->place.file);
        return known;
    }
    pcf_ec_read_error(r, PCF_DIAG_SCHEMA_VERSION_CONFLICT, root, "version",
                      "this file is %s " PCF_EC_VERSION_FORMAT ", but " PCF_EC_VERSION_FORMAT " is already in use",
                      known->name, PCF_EC_VERSION(version), PCF_EC_VERSION(known->version));
    pcf_hint(r->diags, "give only one version, because an iModel can contain only one version of a schema");
    return NULL;
}

static pcf_ec_schema *read_root(pcf_ec_reader *r, pcf_ec_node *root)
{
    pcf_ec_loader *loader = r->loader;
    pcf_ec_header header;
    if (!pcf_ec_read_header(&header, r, root))
        return NULL;
    pcf_ec_schema *known = pcf_ec_schema_named(loader->set, header.name);
    if (known)
        return reuse(r, root, known, header.version);

    r->schema = pcf_ec_add_schema(loader->set, header.name, header.alias);
    if (!pcf_ec_allocated(r, r->schema != NULL))
        return NULL;
    r->schema->builtin = r->builtin;
    r->schema->version = header.version;
    r->schema->xml_major = header.xml_major;
    r->schema->xml_minor = header.xml_minor;
    loader->open[loader->depth++] = r->schema;
    pcf_ec_read_schema(r, root);
    loader->depth--;
    return r->schema;
}

static pcf_status read_document(pcf_ec_schema **out, pcf_ec_loader *loader, const pcf_ec_document *document,
                                bool builtin)
{
    pcf_arena scratch = {0};
    pcf_ec_reader r = {.loader = loader,
                       .arena = &loader->set->arena,
                       .scratch = &scratch,
                       .diags = loader->diags,
                       .builtin = builtin};
    pcf_ec_node *root = NULL;
    r.status = pcf_ec_dom_parse(&root, &scratch, document, loader->diags);
    pcf_ec_schema *schema = r.status == PCF_OK ? read_root(&r, root) : NULL;
    *out = r.status == PCF_OK ? schema : NULL;
    pcf_namemap_free(&r.aliases);
    pcf_arena_free(&scratch);
    return r.status;
}

/* Takes over `bytes`. */
static pcf_status read_bytes(pcf_ec_schema **out, pcf_ec_loader *loader, const char *name, pcf_buf *bytes)
{
    pcf_ec_document document;
    const char *file = bytes->failed ? NULL : pcf_arena_strdup(&loader->set->arena, name);
    pcf_status status =
        file ? pcf_ec_decode(&document, &loader->set->arena, file, bytes, loader->diags) : PCF_ERR_NOMEM;
    pcf_buf_free(bytes);
    return status == PCF_OK ? read_document(out, loader, &document, false) : status;
}

static pcf_status refuse_file(pcf_ec_loader *loader, const char *path, int error)
{
    pcf_place place = {.file = path};
    if (error == EFBIG)
        return pcf_fail(loader->diags, PCF_ERR_CONFIG, PCF_DIAG_SCHEMA_UNREADABLE, &place,
                        "the schema is larger than the maximum of %d MB", PCF_EC_MAX_FILE_SIZE >> 20);
    pcf_error(loader->diags, PCF_DIAG_SCHEMA_UNREADABLE, &place, "cannot read the schema: %s", strerror(error));
    pcf_hint(loader->diags, "give the path of an ECXML file, such as Name.ecschema.xml");
    return PCF_ERR_CONFIG;
}

static pcf_status read_file(pcf_ec_schema **out, pcf_ec_loader *loader, const char *path)
{
    pcf_buf bytes = {0};
    int error = pcf_file_read(&bytes, path, PCF_EC_MAX_FILE_SIZE);
    if (error == 0)
        return read_bytes(out, loader, path, &bytes);
    pcf_buf_free(&bytes);
    return error == ENOMEM ? PCF_ERR_NOMEM : refuse_file(loader, path, error);
}

/* Pointers may not cross sets, so a stored schema comes over as ECXML. */
static pcf_status copy_stored(pcf_ec_schema **out, pcf_ec_loader *loader, const pcf_ec_schema *stored)
{
    pcf_buf text = {0};
    pcf_ec_write_understood(&text, stored);
    return read_bytes(out, loader, stored->name, &text);
}

static pcf_status read_candidate(pcf_ec_schema **out, pcf_ec_loader *loader, const pcf_ec_candidate *candidate)
{
    if (candidate->path)
        return read_file(out, loader, candidate->path);
    if (candidate->stored)
        return copy_stored(out, loader, candidate->stored);
    const pcf_ec_builtin *builtin = candidate->builtin;
    pcf_ec_document document = {.text = builtin->text, .size = builtin->size};
    document.file = pcf_arena_printf(&loader->set->arena, "<built-in %s>", builtin->name);
    return document.file ? read_document(out, loader, &document, true) : PCF_ERR_NOMEM;
}

static bool refuse_cycle(pcf_ec_reader *r, const pcf_ec_node *node, const pcf_ec_schema *schema)
{
    const pcf_ec_loader *loader = r->loader;
    pcf_buf chain = {0};
    bool found = false;
    for (size_t i = 0; i < loader->depth; i++) {
        found = found || loader->open[i] == schema;
        if (found)
            pcf_buf_printf(&chain, "%s -> ", loader->open[i]->name);
    }
    if (found) {
        pcf_ec_read_error(r, PCF_DIAG_SCHEMA_REFERENCE_CYCLE, node, "name", "schema '%s' references itself: %s%s",
                          schema->name, pcf_buf_text(&chain), schema->name);
        pcf_hint(r->diags, "remove one reference, or move the shared items into a separate schema");
    }
    pcf_buf_free(&chain);
    return found;
}

static pcf_ec_schema *accept_loaded(pcf_ec_reader *r, const pcf_ec_node *node, pcf_ec_schema *schema,
                                    const pcf_ec_version *wanted)
{
    if (refuse_cycle(r, node, schema))
        return NULL;
    if (pcf_ec_version_serves(schema->version, wanted))
        return schema;
    pcf_ec_read_error(r, PCF_DIAG_SCHEMA_VERSION_CONFLICT, node, "version",
                      "%s needs %s " PCF_EC_VERSION_FORMAT ", but " PCF_EC_VERSION_FORMAT " is already in use",
                      r->schema->name, schema->name, PCF_EC_VERSION(*wanted), PCF_EC_VERSION(schema->version));
    pcf_hint(r->diags,
             "use schemas that need the same version, because an iModel can contain only one version of a schema");
    return NULL;
}

static void report_missing(pcf_ec_reader *r, const pcf_ec_node *node, const char *name, const pcf_ec_version *wanted,
                           const pcf_ec_found *found)
{
    if (wanted && pcf_ec_candidate_exists(&found->incompatible)) {
        pcf_ec_read_error(r, PCF_DIAG_SCHEMA_MISSING_REFERENCE, node, "version",
                          "cannot find %s " PCF_EC_VERSION_FORMAT
                          " or a later %02u.x: the newest version found is " PCF_EC_VERSION_FORMAT,
                          name, PCF_EC_VERSION(*wanted), wanted->read, PCF_EC_VERSION(found->incompatible.version));
    } else {
        pcf_ec_read_error(r, PCF_DIAG_SCHEMA_MISSING_REFERENCE, node, "name", "cannot find the referenced schema '%s'",
                          name);
        pcf_hint_name(r->diags, found->near_name);
    }
    if (r->loader->locator.absent_path)
        pcf_hint(r->diags, "fix the schema path '%s', which does not exist", r->loader->locator.absent_path);
    pcf_hint(r->diags, "give the schema's file or folder with --schema-path, or under 'schemas' in the connector");
}

static pcf_ec_schema *load_reference(pcf_ec_reader *r, const pcf_ec_node *node, const char *name,
                                     const pcf_ec_version *wanted)
{
    pcf_ec_loader *loader = r->loader;
    pcf_ec_found found;
    if (loader->depth == MAX_REFERENCE_DEPTH) {
        pcf_ec_read_error(r, PCF_DIAG_SCHEMA_TOO_DEEP, node, "name",
                          "the chain of schema references is longer than the maximum of %d schemas",
                          MAX_REFERENCE_DEPTH);
        return NULL;
    }
    if (!pcf_ec_allocated(r, pcf_ec_locate(&found, &loader->locator, name, wanted)))
        return NULL;
    if (!pcf_ec_candidate_exists(&found.best)) {
        report_missing(r, node, name, wanted, &found);
        return NULL;
    }
    pcf_ec_schema *schema = NULL;
    pcf_status status = read_candidate(&schema, loader, &found.best);
    if (!schema) {
        const char *key = pcf_ec_keep(r, name);
        if (key && pcf_ec_allocated(r, pcf_namemap_put(&loader->failed, key, loader)) && r->status != PCF_ERR_NOMEM)
            r->status = status;
        return NULL;
    }
    if (pcf_same_name(schema->name, name))
        return accept_loaded(r, node, schema, wanted);
    report_missing(r, node, name, wanted, &found);
    return NULL;
}

pcf_ec_schema *pcf_ec_require(pcf_ec_reader *r, const pcf_ec_node *node, const char *name, const pcf_ec_version *wanted)
{
    if (pcf_namemap_get(&r->loader->failed, name)) {
        r->status = r->status == PCF_OK ? PCF_ERR_CONFIG : r->status;
        return NULL;
    }
    pcf_ec_schema *schema = pcf_ec_schema_named(r->loader->set, name);
    schema = schema ? accept_loaded(r, node, schema, wanted) : load_reference(r, node, name, wanted);
    return schema && pcf_ec_allocated(r, pcf_ec_add_reference(r->schema, schema)) ? schema : NULL;
}

static pcf_status finish(pcf_ec_loader *loader, pcf_status status)
{
    pcf_namemap_free(&loader->failed);
    pcf_ec_locator_free(&loader->locator);
    return status == PCF_ERR_NOMEM ? pcf_nomem(loader->diags) : status;
}

pcf_status pcf_ec_load_file(pcf_ec_schema **out, pcf_ec_set *set, const char *path, const pcf_ec_search *search,
                            pcf_diags *diags)
{
    *out = NULL;
    pcf_ec_loader loader = {.set = set, .locator = {.search = search, .beside = path}, .diags = diags};
    return finish(&loader, read_file(out, &loader, path));
}

pcf_status pcf_ec_load_text(pcf_ec_schema **out, pcf_ec_set *set, const char *name, const char *text, size_t size,
                            pcf_diags *diags)
{
    *out = NULL;
    pcf_ec_loader loader = {.set = set, .diags = diags};
    if (size > PCF_EC_MAX_FILE_SIZE)
        return refuse_file(&loader, name, EFBIG);
    pcf_buf bytes = {0};
    pcf_buf_add(&bytes, text, size);
    return finish(&loader, read_bytes(out, &loader, name, &bytes));
}

pcf_status pcf_ec_load_named(pcf_ec_schema **out, pcf_ec_set *set, const char *name, const pcf_ec_search *search,
                             pcf_diags *diags)
{
    *out = pcf_ec_find_schema(set, name);
    if (*out)
        return PCF_OK;
    for (size_t i = 0; i < pcf_ec_builtin_count; i++)
        if (pcf_same_name(pcf_ec_builtins[i].alias, name))
            name = pcf_ec_builtins[i].name;

    pcf_ec_loader loader = {.set = set, .locator = {.search = search}, .diags = diags};
    pcf_ec_found found;
    if (!pcf_ec_locate(&found, &loader.locator, name, NULL))
        return finish(&loader, PCF_ERR_NOMEM);
    return finish(&loader, pcf_ec_candidate_exists(&found.best) ? read_candidate(out, &loader, &found.best) : PCF_OK);
}

const char *pcf_ec_builtin_name(size_t index)
{
    return index < pcf_ec_builtin_count ? pcf_ec_builtins[index].name : NULL;
}
