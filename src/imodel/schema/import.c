/* Deciding what an import has to write. All that can be refused from the schemas alone is refused before any write. */
#include "base/text.h"
#include "ec/rules/rules.h"
#include "ec/words.h"
#include "imodel/db.h"
#include "imodel/file/admit.h"
#include "imodel/map/map.h"
#include "imodel/schema/store.h"
#include "imodel/state.h"

enum { MAX_REFERENCE_DEPTH = 256 };

typedef struct planner {
    pcf_imodel *imodel;
    pcf_diags *diags;
    pcf_ec_changes *changes;
    pcf_arena arena;
    const pcf_ec_schema *const *listed;
    size_t listed_count;
    pcf_namemap chosen;                   /* By name: those that will be written. */
    PCF_LIST(const pcf_ec_schema *) plan; /* The same, each after its references. */
    bool upgrades, refused;
} planner;

/* The profile and the engine's own code depend on these. */
static bool is_fixed(const pcf_ec_schema *schema)
{
    static const char *const names[] = {
        "BisCore", "ECDbMap", "ECDbSystem", "ECDbFileInfo", "ECDbMeta", "ECDbSchemaPolicies", NULL};
    return pcf_name_in(schema->name, names);
}

static bool is_understood(const pcf_ec_schema *schema)
{
    return !schema->reduced && !pcf_ec_is_newer(schema);
}

/* A refusal is remembered and planning goes on, so that one run reports them all. */
static pcf_status note(planner *self, pcf_status status)
{
    self->refused |= status == PCF_ERR_CONFIG;
    return status == PCF_ERR_CONFIG ? PCF_OK : status;
}

static bool has_enumerator(const pcf_ec_enumeration *enumeration, const pcf_ec_enumerator *wanted)
{
    for (size_t i = 0; i < enumeration->enumerators.count; i++) {
        const pcf_ec_enumerator *found = &enumeration->enumerators.at[i];
        if (enumeration->type == PCF_EC_INT ? found->integer == wanted->integer
                                            : found->string && strcmp(found->string, wanted->string) == 0)
            return true;
    }
    return false;
}

/* Something that one form of a schema has and another lacks. */
typedef struct gap {
    const pcf_ec_item *item; /* NULL if there is nothing. */
    const char *member;      /* NULL if it is the whole item. */
} gap;

static const char *lacking_member(const pcf_ec_item *stored, const pcf_ec_item *item)
{
    if (item->kind == PCF_EC_ITEM_ENUMERATION) {
        const pcf_ec_enumeration *enumeration = (const pcf_ec_enumeration *)item;
        for (size_t i = 0; i < enumeration->enumerators.count; i++)
            if (!has_enumerator((const pcf_ec_enumeration *)stored, &enumeration->enumerators.at[i]))
                return enumeration->enumerators.at[i].name;
    }
    const pcf_ec_class *cls = item->kind == PCF_EC_ITEM_CLASS ? (const pcf_ec_class *)item : NULL;
    for (size_t i = 0; cls && i < cls->properties.count; i++) {
        const pcf_ec_property *wanted = cls->properties.at[i];
        const pcf_ec_property *found = pcf_ec_find_property((const pcf_ec_class *)stored, wanted->name);
        bool primitive = wanted->kind == PCF_EC_PRIMITIVE || wanted->kind == PCF_EC_PRIMITIVE_ARRAY;
        if (!found || found->kind != wanted->kind || (primitive && found->type != wanted->type))
            return wanted->name;
    }
    return NULL;
}

/* Whether a class of the stored schema is still all that it is in the other form. */
static bool has_bases(const pcf_ec_item *stored, const pcf_ec_item *item)
{
    const pcf_ec_class *cls = item->kind == PCF_EC_ITEM_CLASS ? (const pcf_ec_class *)item : NULL;
    for (size_t i = 0; cls && i < cls->bases.count; i++)
        if (!pcf_ec_is((const pcf_ec_class *)stored, pcf_ec_counterpart(stored->schema->set, cls->bases.at[i])))
            return false;
    return true;
}

static gap find_gap(const pcf_ec_schema *stored, const pcf_ec_schema *schema)
{
    for (size_t i = 0; i < schema->items.count; i++) {
        const pcf_ec_item *item = schema->items.at[i];
        const pcf_ec_item *found = pcf_ec_find_item(stored, item->kind, item->name);
        const char *member = found ? lacking_member(found, item) : NULL;
        if (!found || member || !has_bases(found, item))
            return (gap){item, member};
    }
    return (gap){0};
}

/* Compare without reporting. `count` is the number of changes, or -1 if one of them is not allowed. */
static pcf_status count_changes(int64_t *count, planner *self, const pcf_ec_schema *stored, const pcf_ec_schema *next)
{
    pcf_diags *unseen = pcf_diags_new();
    pcf_ec_changes changes = {0};
    pcf_status status = unseen ? pcf_ec_evolve(&changes, stored, next, unseen) : PCF_ERR_NOMEM;
    *count = status == PCF_OK ? (int64_t)changes.list.count : -1;
    pcf_arena_free(&changes.arena);
    pcf_diags_free(unseen);
    return status == PCF_ERR_NOMEM ? pcf_nomem(self->diags) : PCF_OK;
}

static pcf_status record(planner *self, const char *sentence)
{
    return sentence && PCF_PUSH(&self->changes->arena, self->changes->list, sentence) ? PCF_OK : pcf_nomem(self->diags);
}

static pcf_status consider(planner *self, const pcf_ec_schema *schema, const pcf_ec_schema *referrer, int depth);

static pcf_status choose(planner *self, const pcf_ec_schema *schema, int depth)
{
    if (depth > MAX_REFERENCE_DEPTH)
        return pcf_fail(self->diags, PCF_ERR_CONFIG, PCF_DIAG_SCHEMA_CANNOT_MAP, &schema->place,
                        "the schemas have more than %d levels of references to other schemas", MAX_REFERENCE_DEPTH);
    if (!pcf_namemap_put(&self->chosen, schema->name, (void *)schema))
        return pcf_nomem(self->diags);
    for (size_t i = 0; i < schema->references.count; i++)
        PCF_TRY(note(self, consider(self, schema->references.at[i], schema, depth + 1)));
    if (!PCF_PUSH(&self->arena, self->plan, schema))
        return pcf_nomem(self->diags);
    return schema->builtin ? PCF_OK : pcf_ec_check(schema, PCF_EC_AS_IMPORT, self->diags);
}

static const pcf_ec_schema *alias_owner(const planner *self, const pcf_ec_schema *schema)
{
    const pcf_ec_set *stored = pcf_imodel_schemas(self->imodel);
    for (size_t i = 0; i < stored->schemas.count + self->plan.count; i++) {
        const pcf_ec_schema *other =
            i < stored->schemas.count ? stored->schemas.at[i] : self->plan.at[i - stored->schemas.count];
        if (other != schema && pcf_same_name(other->alias, schema->alias))
            return other;
    }
    return NULL;
}

static pcf_status add(planner *self, const pcf_ec_schema *schema, int depth)
{
    PCF_TRY(choose(self, schema, depth));
    const pcf_ec_schema *owner = alias_owner(self, schema);
    if (owner) {
        pcf_error(self->diags, PCF_DIAG_SCHEMA_ALIAS_TAKEN, &schema->place,
                  "schema '%s' has the alias '%s', but schema '%s' already uses this alias", schema->name,
                  schema->alias, owner->name);
        pcf_hint(self->diags, "give schema '%s' a different alias, because each alias must be unique in an iModel",
                 schema->name);
        return PCF_ERR_CONFIG;
    }
    return record(self, pcf_arena_printf(&self->changes->arena, "add schema %s %u.%u.%u", schema->name,
                                         PCF_EC_VERSION(schema->version)));
}

static pcf_status upgrade(planner *self, const pcf_ec_schema *stored, const pcf_ec_schema *schema, int depth)
{
    if (!is_understood(stored)) {
        pcf_error(self->diags, PCF_DIAG_SCHEMA_BUILDS_ON_NEWER, &schema->place,
                  "schema '%s' cannot be upgraded, because the iModel stores it in a form that this version of pcf "
                  "does not understand",
                  schema->name);
        pcf_hint(self->diags, "put the additions in a separate schema, or use a newer version of pcf");
        return PCF_ERR_CONFIG;
    }
    self->upgrades = true;
    PCF_TRY(choose(self, schema, depth));
    PCF_TRY(
        record(self, pcf_arena_printf(&self->changes->arena, "upgrade schema %s from %u.%u.%u to %u.%u.%u",
                                      schema->name, PCF_EC_VERSION(stored->version), PCF_EC_VERSION(schema->version))));
    return pcf_ec_evolve(self->changes, stored, schema, self->diags);
}

/* Nobody asked for this version, so the file's own will do unless the later one only adds to it. */
static pcf_status upgrade_if_harmless(planner *self, const pcf_ec_schema *stored, const pcf_ec_schema *schema,
                                      int depth)
{
    if (is_fixed(stored) || !is_understood(stored) || !is_understood(schema) ||
        pcf_ec_version_compare(schema->version, stored->version) <= 0 || !find_gap(stored, schema).item)
        return PCF_OK;
    for (size_t i = 0; i < schema->references.count; i++) {
        const pcf_ec_schema *other =
            pcf_ec_schema_named(pcf_imodel_schemas(self->imodel), schema->references.at[i]->name);
        if (other &&
            pcf_ec_version_compare(pcf_ec_declared_version(schema, schema->references.at[i]), other->version) > 0)
            return PCF_OK;
    }
    int64_t count = 0;
    PCF_TRY(count_changes(&count, self, stored, schema));
    return count < 0 ? PCF_OK : upgrade(self, stored, schema, depth);
}

static pcf_status refuse_version(planner *self, const pcf_ec_schema *stored, const pcf_ec_schema *schema)
{
    pcf_error(self->diags, PCF_DIAG_SCHEMA_INCOMPATIBLE, &schema->place,
              "%s %u.%u.%u is not compatible with version %u.%u.%u, which is in the iModel", schema->name,
              PCF_EC_VERSION(schema->version), PCF_EC_VERSION(stored->version));
    pcf_hint(self->diags,
             "use the version that is in the iModel ('pcf schema export' prints it), or sync into a new iModel");
    return PCF_ERR_CONFIG;
}

/* The file keeps its own form of a listed schema, so that must hold all that the listed one promises. */
static pcf_status keep(planner *self, const pcf_ec_schema *stored, const pcf_ec_schema *schema)
{
    bool same_version = pcf_ec_version_compare(schema->version, stored->version) == 0;
    gap missing = stored->reduced ? (gap){0} : find_gap(stored, schema);
    if (missing.item) {
        pcf_error(self->diags, same_version ? PCF_DIAG_SCHEMA_VERSION_REUSED : PCF_DIAG_SCHEMA_INCOMPATIBLE,
                  &missing.item->place, "the iModel has %s %u.%u.%u, in which %s%s%s is missing or different",
                  stored->name, PCF_EC_VERSION(stored->version), missing.item->name, missing.member ? "." : "",
                  missing.member ? missing.member : "");
        pcf_hint(self->diags, "give the changed schema a higher version, such as %u.%u.%u", stored->version.read,
                 stored->version.write, stored->version.minor + 1);
        return PCF_ERR_CONFIG;
    }
    if (!same_version) {
        pcf_warn(self->diags, PCF_DIAG_SCHEMA_KEPT, &schema->place,
                 "the iModel already has the newer schema %s %u.%u.%u, and keeps that version", stored->name,
                 PCF_EC_VERSION(stored->version));
        return PCF_OK;
    }
    int64_t count = 0;
    if (!stored->reduced)
        PCF_TRY(count_changes(&count, self, stored, schema));
    if (count == 0)
        return PCF_OK;
    pcf_diag_add(self->diags, count < 0 ? PCF_ERROR : PCF_WARNING, PCF_DIAG_SCHEMA_VERSION_REUSED, &schema->place,
                 "the iModel already has %s %u.%u.%u with different contents%s", stored->name,
                 PCF_EC_VERSION(stored->version), count < 0 ? "" : ", and keeps those contents");
    pcf_hint(self->diags, "give the changed schema a higher version, such as %u.%u.%u", stored->version.read,
             stored->version.write, stored->version.minor + 1);
    return count < 0 ? PCF_ERR_CONFIG : PCF_OK;
}

static pcf_status consider_listed(planner *self, const pcf_ec_schema *stored, const pcf_ec_schema *schema, int depth)
{
    int order = pcf_ec_version_compare(schema->version, stored->version);
    if (schema->version.read != stored->version.read && !schema->revised)
        return refuse_version(self, stored, schema);
    if (schema->builtin)
        return upgrade_if_harmless(self, stored, schema, depth);
    if (is_fixed(stored)) {
        if (order > 0)
            pcf_warn(self->diags, PCF_DIAG_SCHEMA_KEPT, &schema->place,
                     "the iModel keeps %s %u.%u.%u, because pcf never upgrades this schema", stored->name,
                     PCF_EC_VERSION(stored->version));
        return PCF_OK;
    }
    if (order > 0)
        return upgrade(self, stored, schema, depth);
    return schema->version.write == stored->version.write ? keep(self, stored, schema)
                                                          : refuse_version(self, stored, schema);
}

static bool is_listed(const planner *self, const pcf_ec_schema *schema)
{
    for (size_t i = 0; i < self->listed_count; i++)
        if (self->listed[i] == schema)
            return true;
    return false;
}

static pcf_status consider_reference(planner *self, const pcf_ec_schema *stored, const pcf_ec_schema *schema,
                                     const pcf_ec_schema *referrer, int depth)
{
    pcf_ec_version declared = pcf_ec_declared_version(referrer, schema);
    bool later = pcf_ec_version_compare(schema->version, stored->version) > 0;
    if (schema->version.read != stored->version.read)
        return refuse_version(self, stored, schema);
    if (pcf_ec_version_compare(declared, stored->version) <= 0) {
        if (is_listed(self, schema))
            return later && !is_fixed(stored) ? consider_listed(self, stored, schema, depth) : PCF_OK;
        return declared.read ? PCF_OK : upgrade_if_harmless(self, stored, schema, depth);
    }
    if (later && !is_fixed(stored))
        return upgrade(self, stored, schema, depth);
    pcf_error(self->diags, PCF_DIAG_SCHEMA_NEEDS_LATER, &referrer->place,
              "schema '%s' needs %s %u.%u.%u, but the iModel has version %u.%u.%u", referrer->name, stored->name,
              PCF_EC_VERSION(declared), PCF_EC_VERSION(stored->version));
    pcf_hint(self->diags, "use a version of '%s' that works with the older schema, or upgrade the iModel with iTwin.js",
             referrer->name);
    return PCF_ERR_CONFIG;
}

/* `referrer`, which will be written, references `schema`; or it is NULL, and `schema` is listed. */
static pcf_status consider(planner *self, const pcf_ec_schema *schema, const pcf_ec_schema *referrer, int depth)
{
    const pcf_ec_schema *chosen = pcf_namemap_get(&self->chosen, schema->name);
    if (chosen)
        return pcf_ec_version_compare(chosen->version, schema->version) == 0 ? PCF_OK
                                                                             : refuse_version(self, chosen, schema);
    const pcf_ec_schema *stored = pcf_ec_schema_named(pcf_imodel_schemas(self->imodel), schema->name);
    if (!stored)
        return add(self, schema, depth);
    return referrer ? consider_reference(self, stored, schema, referrer, depth)
                    : consider_listed(self, stored, schema, depth);
}

static pcf_status run(planner *self)
{
    pcf_imodel *imodel = self->imodel;
    for (size_t i = 0; i < self->listed_count; i++)
        PCF_TRY(note(self, consider(self, self->listed[i], NULL, 0)));
    if (self->refused || self->plan.count == 0)
        return self->refused ? PCF_ERR_CONFIG : PCF_OK;

    PCF_TRY(pcf_admit_importing(imodel, self->diags));
    pcf_map_work work = {.schemas = self->plan.at, .count = self->plan.count, .upgraded = self->upgrades};
    PCF_TRY(pcf_db_int(&work.last_old_class, imodel, self->diags, "SELECT max(Id) FROM ec_Class"));
    PCF_TRY(pcf_db_int(&work.last_old_property, imodel, self->diags, "SELECT max(Id) FROM ec_Property"));
    PCF_TRY(pcf_store_schemas(imodel, work.schemas, work.count, self->diags));
    PCF_TRY(pcf_catalog_load(&imodel->catalog, imodel, self->diags));
    return pcf_map_classes(imodel, &work, self->diags);
}

pcf_status pcf_imodel_import(pcf_imodel *imodel, const pcf_ec_schema *const *schemas, size_t count,
                             pcf_ec_changes *changes, pcf_diags *diags)
{
    planner self = {.imodel = imodel, .diags = diags, .changes = changes, .listed = schemas, .listed_count = count};
    pcf_status status = run(&self);
    pcf_namemap_free(&self.chosen);
    pcf_arena_free(&self.arena);
    return status;
}
