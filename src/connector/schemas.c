/* Loading the schemas that a connector lists or names, and looking up their items. */
#include "connector/schemas.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "base/file.h"
#include "connector/passes.h"

static const char separators[] = ":.";

const char *pcf_class_name(pcf_compiler *c, const pcf_ec_class *cls)
{
    return pcf_compile_printf(c, "%s:%s", PCF_EC_NAME(cls));
}

static void import(pcf_compiler *c, const pcf_ec_schema *schema)
{
    if (!schema || schema == c->dynamic)
        return;
    for (size_t i = 0; i < c->connector->imports.count; i++) {
        if (c->connector->imports.at[i] == schema)
            return;
    }
    PCF_APPEND(c, c->connector->imports, schema);
}

/** As pcf_schema_named(), without the import. */
static pcf_ec_schema *load_named(pcf_compiler *c, const char *name)
{
    if (c->schemas_failed || !pcf_ec_is_valid_name(name))
        return NULL;
    pcf_ec_schema *schema = pcf_ec_find_schema(c->connector->schemas, name);
    if (!schema &&
        !pcf_compile_passed(c, pcf_ec_load_named(&schema, c->connector->schemas, name, &c->search, c->diags))) {
        c->schemas_failed = true;
        return NULL;
    }
    return schema;
}

pcf_ec_schema *pcf_schema_named(pcf_compiler *c, const char *name)
{
    pcf_ec_schema *schema = load_named(c, name);
    import(c, schema);
    return schema;
}

static const char *near_schema(const pcf_compiler *c, const char *name)
{
    pcf_nearest nearest = {.wanted = name};
    const pcf_ec_set *set = c->connector->schemas;
    for (size_t i = 0; i < set->schemas.count; i++) {
        pcf_nearest_offer(&nearest, set->schemas.at[i]->name);
        pcf_nearest_offer(&nearest, set->schemas.at[i]->alias);
    }
    for (size_t i = 0; pcf_ec_builtin_name(i); i++)
        pcf_nearest_offer(&nearest, pcf_ec_builtin_name(i));
    return nearest.best;
}

static void load_listed(pcf_compiler *c, const pcf_yaml *entry, const char *path)
{
    struct stat info;
    int error = stat(path, &info) == 0 ? 0 : errno;
    bool is_file = !error && !S_ISDIR(info.st_mode);
    if (is_file) {
        pcf_ec_schema *schema = NULL;
        if (pcf_compile_passed(c, pcf_ec_load_file(&schema, c->connector->schemas, path, &c->search, c->diags)))
            import(c, schema);
        else
            c->schemas_failed = true;
    }
    if (!error || pcf_schema_named(c, entry->text) || c->schemas_failed)
        return;
    pcf_compile_error(c, PCF_DIAG_UNKNOWN_SCHEMA, entry, "'%s' is not a file, a folder or a known schema", entry->text);
    pcf_compile_hint_name(c, near_schema(c, entry->text));
    pcf_compile_hint(c, "check the path, which is relative to the connector's folder: '%s'", path);
    c->has_missing_schema = true;
}

void pcf_load_schemas(pcf_compiler *c)
{
    const pcf_yaml *listed = pcf_yaml_get(c->root, "schemas");
    pcf_names paths = pcf_read_names(c, listed);
    pcf_names present = {0};
    for (size_t i = 0; i < paths.count; i++) {
        struct stat info;
        paths.at[i] = pcf_path_beside(c->arena, c->connector->path, paths.at[i]);
        if (!pcf_compile_allocated(c, paths.at[i]))
            return;
        if (stat(paths.at[i], &info) == 0)
            PCF_APPEND(c, present, paths.at[i]);
    }
    c->search = (pcf_ec_search){present.at, present.count};
    c->has_missing_schema = !listed && pcf_yaml_find(c->root, "schemas");
    for (size_t i = 0; listed && i < paths.count && !c->schemas_failed; i++)
        load_listed(c, listed->kind == PCF_YAML_LIST ? listed->items.at[i] : listed, paths.at[i]);
    pcf_schema_named(c, "BisCore");
}

const pcf_ec_class *pcf_standard_class(pcf_compiler *c, const char *full_name)
{
    size_t size = strcspn(full_name, separators);
    const pcf_ec_schema *schema = pcf_schema_named(c, pcf_compile_printf(c, "%.*s", (int)size, full_name));
    return schema ? pcf_ec_find_item(schema, PCF_EC_ITEM_CLASS, full_name + size + 1) : NULL;
}

/** Advise the full name of an item called `name` in any schema at hand. */
static void advise_other_schema(pcf_compiler *c, const char *name, pcf_ec_item_kind kind)
{
    pcf_schema_named(c, "Generic");
    const pcf_ec_set *set = c->connector->schemas;
    for (size_t i = set->schemas.count; i-- > 0 && !c->schemas_failed;) {
        const pcf_ec_item *item = pcf_ec_find_item(set->schemas.at[i], kind, name);
        if (item)
            pcf_compile_hint_name(c, pcf_compile_printf(c, "%s:%s", item->schema->name, item->name));
    }
}

static const char *noun(pcf_ec_item_kind kind)
{
    return kind == PCF_EC_ITEM_CLASS ? "class" : kind == PCF_EC_ITEM_ENUMERATION ? "type" : "kind of quantity";
}

static void advise_quantity(pcf_compiler *c)
{
    pcf_compile_hint(c, "put a unit under 'units' in 'dmo', or use a kind of quantity such as AecUnits:LENGTH and list "
                        "its schema under 'schemas'");
}

static void report_bare_name(pcf_compiler *c, const pcf_yaml *name, pcf_ec_item_kind kind)
{
    const char *key = name->name ? name->name : "";
    pcf_compile_error(c, PCF_DIAG_UNKNOWN_CLASS, name, "the schema name is missing from the %s '%s'", noun(kind),
                      name->text);
    if (strcmp(key, "modelClass") == 0)
        advise_other_schema(c, pcf_compile_printf(c, "%sModel", name->text), kind);
    advise_other_schema(c, name->text, kind);
    if (strcmp(key, "kindOfQuantity") == 0)
        advise_quantity(c);
    else if (strncmp(key, "ec", 2) == 0)
        pcf_compile_hint(c, "write the name as Schema:Class, or declare a new class with {name: %s, baseClass: ...}",
                         name->text);
    else
        pcf_compile_hint(c, "put the schema name and a colon before the name, for example BisCore:Element");
}

/** Advise a schema with a name like `prefix`, if it has the item. */
static void advise_near_schema(pcf_compiler *c, const char *prefix, const char *item, pcf_ec_item_kind kind)
{
    const char *near = near_schema(c, prefix);
    const pcf_ec_schema *schema = near ? pcf_schema_named(c, near) : NULL;
    bool may_be_struct = kind == PCF_EC_ITEM_ENUMERATION;
    if (schema &&
        (pcf_ec_find_item(schema, kind, item) || (may_be_struct && pcf_ec_find_item(schema, PCF_EC_ITEM_CLASS, item))))
        pcf_compile_hint_name(c, pcf_compile_printf(c, "%s:%s", near, item));
}

/** The schema that `name` starts with; `*item` is the rest of the name. */
static const pcf_ec_schema *lookup_schema(const char **item, pcf_compiler *c, const pcf_yaml *name,
                                          pcf_ec_item_kind kind)
{
    size_t size = strcspn(name->text, separators);
    if (!name->text[size]) {
        report_bare_name(c, name, kind);
        return NULL;
    }
    *item = name->text + size + 1;
    const char *prefix = pcf_compile_printf(c, "%.*s", (int)size, name->text);
    const pcf_ec_schema *schema = pcf_schema_named(c, prefix);
    if (!schema && !c->schemas_failed && !c->has_missing_schema) {
        pcf_compile_error(c, PCF_DIAG_UNKNOWN_SCHEMA, name, "schema '%s' was not found", prefix);
        advise_near_schema(c, prefix, *item, kind);
        pcf_compile_hint(c, "under 'schemas', list the schema's ECXML file or the folder that contains the file");
    }
    return schema;
}

static void report_unknown_item(pcf_compiler *c, const pcf_yaml *name, const pcf_ec_schema *schema, const char *item,
                                pcf_ec_item_kind kind)
{
    if (schema == c->dynamic && (c->has_bad_node || c->has_bad_class))
        return;
    pcf_compile_error(c, PCF_DIAG_UNKNOWN_CLASS, name, "schema '%s' has no %s '%s'", schema->name, noun(kind), item);
    if (!pcf_compile_wants_hints(c))
        return;
    advise_other_schema(c, item, kind);
    const char *near = pcf_ec_near_item(schema, kind, item);
    pcf_compile_hint_name(c, near ? pcf_compile_printf(c, "%s:%s", schema->name, near) : NULL);
    if (kind == PCF_EC_ITEM_CLASS)
        pcf_compile_hint(c, "to declare a new class, write {name: %s, baseClass: ...}", item);
    else if (pcf_ec_find_item(schema, PCF_EC_ITEM_UNIT, item))
        advise_quantity(c);
    else
        pcf_compile_hint(c, "run 'pcf schema show' to list the contents of a schema");
}

/** An item of `kind`, or else of `other_kind`. */
static const pcf_ec_item *lookup(pcf_compiler *c, const pcf_yaml *name, pcf_ec_item_kind kind,
                                 pcf_ec_item_kind other_kind)
{
    const char *item_name = NULL;
    const pcf_ec_schema *schema = name && !c->schemas_failed ? lookup_schema(&item_name, c, name, kind) : NULL;
    if (!schema)
        return NULL;
    const pcf_ec_item *item = pcf_ec_find_item(schema, kind, item_name);
    if (!item)
        item = pcf_ec_find_item(schema, other_kind, item_name);
    if (!item)
        report_unknown_item(c, name, schema, item_name, kind);
    return item;
}

const void *pcf_lookup_item(pcf_compiler *c, const pcf_yaml *name, pcf_ec_item_kind kind)
{
    return lookup(c, name, kind, kind);
}

const pcf_ec_class *pcf_lookup_class(pcf_compiler *c, const pcf_yaml *name)
{
    return pcf_lookup_item(c, name, PCF_EC_ITEM_CLASS);
}

/** Whether the near name differs by no more than a slip of the finger. */
static bool is_slip(const char *typed, const char *near)
{
    pcf_nearest nearest = {.wanted = typed};
    if (near)
        pcf_nearest_offer(&nearest, near);
    return nearest.best && nearest.distance <= 1;
}

static bool has_slip_of(const pcf_ec_schema *schema, const char *typed)
{
    for (size_t i = 0; i < schema->classes.count; i++) {
        if (is_slip(typed, schema->classes.at[i]->item.name))
            return true;
    }
    return false;
}

const pcf_ec_class *pcf_lookup_foreign_class(pcf_compiler *c, const pcf_yaml *name)
{
    size_t size = name ? strcspn(name->text, separators) : 0;
    if (!name || !name->text[size])
        return pcf_lookup_class(c, name);
    const char *prefix = pcf_compile_printf(c, "%.*s", (int)size, name->text);
    const char *item = name->text + size + 1;
    const pcf_ec_schema *schema = load_named(c, prefix);
    if (!schema) {
        const char *near = near_schema(c, prefix);
        const pcf_ec_schema *meant = is_slip(prefix, near) ? load_named(c, near) : NULL;
        bool is_mistake = meant && meant->builtin && pcf_ec_find_item(meant, PCF_EC_ITEM_CLASS, item);
        return is_mistake ? pcf_lookup_class(c, name) : NULL;
    }
    const pcf_ec_class *cls = pcf_ec_find_item(schema, PCF_EC_ITEM_CLASS, item);
    /* Other connectors may have put classes in the dynamic schema. */
    return cls || (schema == c->dynamic && !has_slip_of(schema, item)) ? cls : pcf_lookup_class(c, name);
}

const pcf_ec_item *pcf_lookup_type(pcf_compiler *c, const pcf_yaml *name)
{
    return lookup(c, name, PCF_EC_ITEM_ENUMERATION, PCF_EC_ITEM_CLASS);
}
