/* Finds the classes and enumerators that a statement names, or suggests what was meant. */
#include "ecsql/translate/names.h"

#include "ecsql/translate/value.h"

const char *ecsql_path_text(ecsql_context *c, const ecsql_name *names, size_t count)
{
    if (count == 1)
        return names[0].text;
    ecsql_texts texts = {0};
    for (size_t i = 0; i < count; i++)
        ECSQL_PUSH(c, texts, names[i].text);
    return ECSQL_JOIN(c, texts, ".");
}

static void offer_classes(pcf_nearest *nearest, const pcf_ec_schema **owner, const pcf_ec_schema *schema)
{
    for (size_t i = 0; i < schema->classes.count; i++) {
        const char *before = nearest->best;
        pcf_nearest_offer(nearest, schema->classes.at[i]->item.name);
        if (nearest->best != before)
            *owner = schema;
    }
}

/* A class of that very name in any schema, else the nearest in `schema`, else the nearest anywhere. */
static void hint_class(ecsql_context *c, const pcf_ec_schema *schema, const char *name)
{
    const pcf_ec_set *set = pcf_imodel_schemas(c->imodel);
    for (size_t i = 0; i < set->schemas.count; i++) {
        const pcf_ec_class *cls = pcf_ec_find_item(set->schemas.at[i], PCF_EC_ITEM_CLASS, name);
        if (cls)
            pcf_hint(c->diags, "did you mean '%s.%s'?", cls->item.schema->alias, cls->item.name);
    }
    pcf_nearest nearest = {.wanted = name};
    const pcf_ec_schema *owner = NULL;
    if (schema)
        offer_classes(&nearest, &owner, schema);
    bool look_elsewhere = !owner;
    for (size_t i = 0; look_elsewhere && i < set->schemas.count; i++)
        offer_classes(&nearest, &owner, set->schemas.at[i]);
    if (owner)
        pcf_hint(c->diags, "did you mean '%s.%s'?", owner->alias, nearest.best);
    pcf_hint(c->diags, "list the classes with: SELECT ec_classname(ECInstanceId) FROM meta.ECClassDef");
}

static void report_schema(ecsql_context *c, const ecsql_name *names)
{
    ecsql_error(c, names[0].at, PCF_DIAG_ECSQL_UNKNOWN_CLASS, "the iModel has no schema '%s'", names[0].text);
    const pcf_ec_set *set = pcf_imodel_schemas(c->imodel);
    pcf_nearest nearest = {.wanted = names[0].text};
    for (size_t i = 0; i < set->schemas.count; i++) {
        pcf_nearest_offer(&nearest, set->schemas.at[i]->name);
        pcf_nearest_offer(&nearest, set->schemas.at[i]->alias);
    }
    const pcf_ec_schema *schema = nearest.best ? pcf_ec_find_schema(set, nearest.best) : NULL;
    if (schema && pcf_ec_find_item(schema, PCF_EC_ITEM_CLASS, names[1].text))
        pcf_hint(c->diags, "did you mean '%s.%s'?", nearest.best, names[1].text);
    hint_class(c, schema, names[1].text);
}

const pcf_ec_class *ecsql_find_class(ecsql_context *c, const ecsql_name *names, size_t count)
{
    /* The engine can attach other files, and calls the iModel itself `main`. */
    if (count == 3 && pcf_same_name(names[0].text, "main")) {
        names++;
        count--;
    }
    if (count != 2) {
        ecsql_error(c, names[0].at, PCF_DIAG_ECSQL_UNKNOWN_CLASS, "'%s' is not a class name in the form Schema.Class",
                    ecsql_path_text(c, names, count));
        hint_class(c, NULL, names[count - 1].text);
        return NULL;
    }
    const pcf_ec_schema *schema = pcf_ec_find_schema(pcf_imodel_schemas(c->imodel), names[0].text);
    if (!schema) {
        report_schema(c, names);
        return NULL;
    }
    const pcf_ec_class *cls = pcf_ec_find_item(schema, PCF_EC_ITEM_CLASS, names[1].text);
    if (!cls) {
        ecsql_error(c, names[1].at, PCF_DIAG_ECSQL_UNKNOWN_CLASS, "schema '%s' has no class '%s'%s", schema->name,
                    names[1].text, schema->reduced ? " that this version of pcf can read" : "");
        hint_class(c, schema, names[1].text);
    }
    return cls;
}

static const char *enumerator_sql(ecsql_context *c, const pcf_ec_enumeration *enumeration,
                                  const pcf_ec_enumerator *enumerator)
{
    if (enumeration->type == PCF_EC_STRING)
        return ecsql_format(c, "%Q", enumerator->string);
    return ecsql_format(c, "(%d)", (int)enumerator->integer);
}

bool ecsql_find_enumerator(ecsql_value *out, ecsql_context *c, const ecsql_names *path)
{
    if (path->count != 3)
        return false;
    const pcf_ec_schema *schema = pcf_ec_find_schema(pcf_imodel_schemas(c->imodel), path->at[0].text);
    const pcf_ec_enumeration *enumeration =
        schema ? pcf_ec_find_item(schema, PCF_EC_ITEM_ENUMERATION, path->at[1].text) : NULL;
    if (!enumeration)
        return false;

    pcf_nearest nearest = {.wanted = path->at[2].text};
    for (size_t i = 0; i < enumeration->enumerators.count; i++) {
        const pcf_ec_enumerator *enumerator = &enumeration->enumerators.at[i];
        if (pcf_same_name(enumerator->name, nearest.wanted)) {
            *out = ecsql_scalar(c, ECSQL_PLAIN, enumerator_sql(c, enumeration, enumerator));
            return true;
        }
        if (enumerator->name)
            pcf_nearest_offer(&nearest, enumerator->name);
    }
    ecsql_error(c, path->at[2].at, PCF_DIAG_ECSQL_UNKNOWN_NAME, "the enumeration %s:%s has no value '%s'",
                PCF_EC_NAME(enumeration), nearest.wanted);
    pcf_hint_name(c->diags, nearest.best);
    *out = ecsql_unknown(c);
    return true;
}
