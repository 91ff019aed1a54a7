/* Checking a schema: the rules on the whole, and the walk that applies the others. */
#include "base/text.h"
#include "ec/builtin/builtin.h"
#include "ec/rules/checker.h"

static const char *const core_schemas[] = {"BisCore", "ECDbFileInfo", "ECDbMeta", "ECDbSystem"};

/* With those above, the schemas that every iModel has. */
static const char *const standing_schemas[] = {"BisCustomAttributes", "CoreCustomAttributes", "ECDbMap",
                                               "ECDbSchemaPolicies", "Generic"};

static bool is_among(const char *name, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (pcf_same_name(name, names[i]))
            return true;
    return false;
}

bool pcf_ec_is_core(const pcf_ec_schema *schema)
{
    return is_among(schema->name, core_schemas, PCF_COUNT(core_schemas));
}

bool pcf_ec_lists(const pcf_ec_xml *attribute, const char *member, const char *text)
{
    const pcf_ec_xml *list = pcf_ec_xml_child(attribute, member);
    for (size_t i = 0; list && i < list->children.count; i++)
        if (pcf_same_name(list->children.at[i]->text, text))
            return true;
    return false;
}

static bool clashes(const pcf_ec_schema *schema, const char *name, const char *alias)
{
    return pcf_same_name(schema->alias, alias) && !pcf_same_name(schema->name, name);
}

static const char *alias_owner(const pcf_ec_schema *schema)
{
    for (size_t i = 0; i < pcf_ec_builtin_count; i++) {
        const char *name = pcf_ec_builtins[i].name;
        if (clashes(schema, name, pcf_ec_builtins[i].alias) &&
            (is_among(name, core_schemas, PCF_COUNT(core_schemas)) ||
             is_among(name, standing_schemas, PCF_COUNT(standing_schemas))))
            return name;
    }
    for (size_t i = 0; !pcf_ec_is_core(schema) && i < schema->set->schemas.count; i++) {
        const pcf_ec_schema *other = schema->set->schemas.at[i];
        if (clashes(schema, other->name, other->alias))
            return other->name;
    }
    return NULL;
}

static void check_alias(const pcf_ec_checker *c)
{
    const char *owner = alias_owner(c->schema);
    if (!owner)
        return;
    pcf_ec_refuse(c, PCF_DIAG_ALIAS_IN_USE, &c->schema->place,
                  "the alias '%s' of schema '%s' is already used by schema '%s'", c->schema->alias, c->schema->name,
                  owner);
    pcf_hint(c->diags, "choose another alias, because each schema in an iModel needs a different one");
}

static void check_unit_items(const pcf_ec_checker *c)
{
    for (size_t i = 0; c->schema->xml_major == 3 && c->schema->xml_minor < 2 && i < c->schema->items.count; i++) {
        const pcf_ec_item *item = c->schema->items.at[i];
        if (item->kind >= PCF_EC_ITEM_UNIT_SYSTEM) {
            pcf_ec_refuse(c, PCF_DIAG_ECXML_UNSUPPORTED, &item->place, "a %s needs ECXML 3.2",
                          pcf_ec_word_for(pcf_ec_item_nouns, (int)item->kind));
            pcf_hint(c->diags, "convert the schema to ECXML 3.2");
            return;
        }
    }
}

void pcf_ec_check_custom_attributes(const pcf_ec_checker *c, const pcf_ec_attributes *attributes, uint32_t container)
{
    for (size_t i = 0; i < attributes->count; i++) {
        const pcf_ec_attribute *attribute = &attributes->at[i];
        const pcf_ec_class *cls = attribute->cls;
        if (cls->modifier == PCF_EC_ABSTRACT) {
            pcf_ec_refuse(c, PCF_DIAG_ATTRIBUTE_ABSTRACT, &attribute->place,
                          "the custom attribute class %s:%s is abstract", PCF_EC_NAME(cls));
            pcf_hint(c->diags, "use one of its subclasses");
        }
        if (cls->applies_to == 0 || (cls->applies_to & container))
            continue;
        pcf_buf allowed = {0};
        pcf_ec_print_containers(&allowed, cls->applies_to);
        pcf_ec_refuse(c, PCF_DIAG_ATTRIBUTE_MISPLACED, &attribute->place,
                      "the custom attribute %s:%s cannot be used on %s", PCF_EC_NAME(cls),
                      pcf_ec_word_for(pcf_ec_containers, (int)container));
        pcf_hint(c->diags, "use this custom attribute only on %s", pcf_buf_text(&allowed));
        pcf_buf_free(&allowed);
    }
}

static void check_class(const pcf_ec_checker *c, const pcf_ec_class *cls)
{
    static const uint32_t containers[] = {
        [PCF_EC_ENTITY_CLASS] = PCF_EC_ON_ENTITY_CLASS,
        [PCF_EC_RELATIONSHIP_CLASS] = PCF_EC_ON_RELATIONSHIP_CLASS,
        [PCF_EC_STRUCT_CLASS] = PCF_EC_ON_STRUCT_CLASS,
        [PCF_EC_ATTRIBUTE_CLASS] = PCF_EC_ON_ATTRIBUTE_CLASS,
    };
    pcf_ec_check_custom_attributes(c, &cls->attributes, containers[cls->type]);
    pcf_ec_check_inheritance(c, cls);
    pcf_ec_check_properties(c, cls);
    pcf_ec_check_mapping(c, cls);
    if (cls->type == PCF_EC_RELATIONSHIP_CLASS)
        pcf_ec_check_relationship(c, cls);
}

pcf_status pcf_ec_check(const pcf_ec_schema *schema, pcf_ec_strictness strictness, pcf_diags *diags)
{
    bool newer = pcf_ec_is_newer(schema);
    if (newer && strictness == PCF_EC_AS_IMPORT) {
        pcf_error(diags, PCF_DIAG_ECXML_NEWER, &schema->place, "schema '%s' uses ECXML %u.%u, so it cannot be imported",
                  schema->name, schema->xml_major, schema->xml_minor);
        pcf_hint(diags, "use a release of the schema in ECXML 3.2");
        return PCF_ERR_CONFIG;
    }
    PCF_TRY(pcf_ec_check_shape(schema, diags));

    /* A newer schema was read with defaults in place of what it said, so a fault may be ours and not its own. */
    pcf_ec_checker c = {.schema = schema, .refusal = newer ? PCF_WARNING : PCF_ERROR, .diags = diags};
    c.breach = strictness == PCF_EC_STRICT ? c.refusal : PCF_WARNING;
    size_t errors = pcf_diags_errors(diags);
    check_alias(&c);
    check_unit_items(&c);
    pcf_ec_check_custom_attributes(&c, &schema->attributes, PCF_EC_ON_SCHEMA);
    for (size_t i = 0; i < schema->classes.count && pcf_diags_errors(diags) - errors < PCF_EC_MAX_ERRORS; i++)
        check_class(&c, schema->classes.at[i]);
    return pcf_diags_errors(diags) == errors ? PCF_OK : PCF_ERR_CONFIG;
}
