#include "connector/key_advice.h"

#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "base/read/passwords.h"

/** What PCF's TypeScript calls things. `key` is the one to use, if there is one. */
static const struct {
    const char *name, *key, *advice;
} pcf_spellings[] = {
    {"modifyProps", "props", "use 'props' instead, and give each property name a value"},
    {"doSyncInstance", "where", "use 'where' instead, with an SQLite expression"},
    {"registeredClass", "", "remove this key, because a class does not need to be registered"},
    {"key", "",
     "remove this key: a node's key is its name under 'nodes', and the loader's 'primaryKey' sets a row's key"},
    {"loader", "", "write the loader as a separate node, with 'kind: loader' and the loader's settings"},
    {"filepath", "path", "write 'path'"},
    {"primaryKeyMap", "", "write 'entities: {NAME: {primaryKey: ATTRIBUTE}}'"},
    {"primaryKey", "", "in a loader, write 'defaultPrimaryKey' or 'entities: {NAME: {primaryKey: ATTRIBUTE}}'"},
    {"relationships", "", "remove this key, because a loader reads every entity that the nodes use"},
    {"domainSchemaPaths", "schemas", "write 'schemas' at the top level of the file"},
    {"connectorName", "name", "write 'connector: {name: ...}'"},
    {"appVersion", "version", "write 'connector: {version: ...}'"},
    {"appId", "", "remove this key"},
    {"schemaName", "name", "write 'dynamicSchema: {name: ...}'"},
    {"schemaAlias", "alias", "write 'dynamicSchema: {alias: ...}'"},
    {"typeName", "type", "write 'type'"},
    {"relationshipName", "relationship", "write 'relationship'"},
    {"constraintClasses", "class", "write 'class', with one class"},
    {"abstractConstraint", "class", "write 'class', with one class"},
};

/** What other tools call a key. Each counts only where that key is taken. */
static const struct {
    const char *name, *key, *advice;
} synonyms[] = {
    {"lat", "latitude"},
    {"lon", "longitude"},
    {"lng", "longitude"},
    {"long", "longitude"},
    {"altitude", "height"},
    {"elevation", "height"},
    {"rotation", "yaw"},
    {"file", "path"},
    {"separator", "delimiter"},
    {"charset", "encoding"},
    {"dateFormat", "dateOrder"},
    {"filter", "where"},
    {"table", "irEntity"},
    {"sheet", "irEntity"},
    {"table", "from"},
    {"sheet", "from"},
    {"class", "ecElement"},
    {"class", "ecRelationship"},
    {"class", "ecElementAspect"},
    {"class", "modelClass"},
    {"ECClassId", "class"},
    {"where", "match"},
    {"extends", "baseClass"},
    {"sheet", "entities", "put the sheet's name in 'irEntity' under 'dmo', or write 'entities: {NAME: {from: SHEET}}'"},
    {"table", "entities", "put the table's name in 'irEntity' under 'dmo', or write 'entities: {NAME: {from: TABLE}}'"},
    {"unit", "kindOfQuantity", "write 'units: {PROPERTY: UNIT}' under 'dmo', or put the unit in the 'label'"},
    {"units", "kindOfQuantity", "write 'units: {PROPERTY: UNIT}' under 'dmo', or put the unit in the 'label'"},
    {"values", "enum"},
    {"choices", "enum"},
};

const char *pcf_scope_title(pcf_compiler *c, const pcf_key_scope *s)
{
    if (!s->outer)
        return "the file";
    if (s->outer->value->kind == PCF_YAML_LIST)
        return pcf_compile_printf(c, "an item of %s", pcf_scope_title(c, s->outer));
    return pcf_compile_printf(c, s->form->is_node ? "node '%s'" : "'%s'", s->value->name);
}

const pcf_yaml *pcf_scope_place(const pcf_key_scope *s)
{
    return s->outer && s->outer->value->kind == PCF_YAML_MAP ? s->value->key : s->value;
}

const char *pcf_compile_enumerate(pcf_compiler *c, const char *const *names, size_t count)
{
    const char *text = "";
    for (size_t i = 0; i < count; i++)
        text = pcf_compile_printf(c, "%s%s%s", text, pcf_or_separator(i, count), names[i]);
    return text;
}

static bool takes_key(const pcf_form *form, const char *name, unsigned kinds)
{
    const pcf_key *key = pcf_form_key(form, name);
    return key && pcf_key_applies(key, kinds);
}

/** Give `map` a bad entry `name`, which `stray` was meant to be, so that it is not reported as missing too. */
static void excuse(pcf_compiler *c, pcf_yaml *map, const char *name, const pcf_yaml *stray)
{
    if (map->kind == PCF_YAML_NULL)
        map->kind = PCF_YAML_MAP;
    if (map->kind != PCF_YAML_MAP || pcf_yaml_find(map, name))
        return;
    pcf_yaml *entry = PCF_NEW(c->arena, pcf_yaml);
    if (pcf_compile_allocated(c, entry) && entry) {
        *entry = *stray;
        entry->name = name;
        entry->bad = true;
        PCF_APPEND(c, map->items, entry);
    }
}

/** Advise on a key that belongs one level further in or out. */
static bool advise_level(pcf_compiler *c, const pcf_key_scope *s, const pcf_yaml *entry)
{
    for (const pcf_key *key = s->form->keys; key->name; key++) {
        if (key->form->scalar || !pcf_key_applies(key, s->kinds) || !takes_key(key->form, entry->name, s->kinds))
            continue;
        pcf_compile_hint(c, "move '%s' under '%s', and indent it", entry->name, key->name);
        pcf_yaml *inner = pcf_yaml_find(s->value, key->name);
        excuse(c, inner ? inner : s->value, inner ? entry->name : key->name, entry);
        return true;
    }
    if (!s->outer || !takes_key(s->outer->form, entry->name, s->kinds))
        return false;
    pcf_compile_hint(c, "move '%s' out of %s, so that both have the same indentation", entry->name,
                     pcf_scope_title(c, s));
    excuse(c, s->outer->value, entry->name, entry);
    return true;
}

static bool advise_spelling(pcf_compiler *c, const pcf_key_scope *s, const pcf_yaml *entry)
{
    for (size_t i = 0; i < PCF_COUNT(pcf_spellings); i++) {
        if (pcf_same_name(entry->name, pcf_spellings[i].name) && !takes_key(s->form, pcf_spellings[i].name, s->kinds)) {
            pcf_compile_hint(c, "%s", pcf_spellings[i].advice);
            excuse(c, s->value, pcf_spellings[i].key, entry);
            return true;
        }
    }
    return false;
}

static bool advise_synonym(pcf_compiler *c, const pcf_key_scope *s, const pcf_yaml *entry)
{
    for (size_t i = 0; i < PCF_COUNT(synonyms); i++) {
        if (!pcf_same_name(entry->name, synonyms[i].name) || !takes_key(s->form, synonyms[i].key, s->kinds))
            continue;
        if (synonyms[i].advice)
            pcf_compile_hint(c, "%s", synonyms[i].advice);
        else
            pcf_compile_hint_name(c, synonyms[i].key);
        excuse(c, s->value, synonyms[i].key, entry);
        return true;
    }
    return false;
}

static void advise_near_key(pcf_compiler *c, const pcf_key_scope *s, const pcf_yaml *entry)
{
    enum { MAX_KEYS = 32 };
    const char *names[MAX_KEYS];
    size_t count = 0;
    pcf_nearest nearest = {.wanted = entry->name};
    for (const pcf_key *key = s->form->keys; key->name && count < MAX_KEYS; key++) {
        if (pcf_key_applies(key, s->kinds)) {
            pcf_nearest_offer(&nearest, key->name);
            names[count++] = key->name;
        }
    }
    const char *meant = count == 1 ? names[0] : nearest.best;
    if (meant) {
        pcf_compile_hint_name(c, meant);
        excuse(c, s->value, meant, entry);
    } else {
        pcf_compile_hint(c, "use a key that %s can have: %s", pcf_scope_title(c, s),
                         pcf_compile_enumerate(c, names, count));
    }
}

void pcf_report_unknown_key(pcf_compiler *c, const pcf_key_scope *s, const pcf_yaml *entry)
{
    pcf_compile_error(c, PCF_DIAG_UNKNOWN_KEY, entry->key, "unknown key '%s'", entry->name);
    if (!pcf_compile_wants_hints(c))
        return;
    if (strncmp(entry->name, "\xc2\xa0", 2) == 0) {
        pcf_compile_hint(c, "replace the no-break spaces at the start of this line with normal spaces");
    } else if (pcf_yaml_find(entry, "kind")) {
        pcf_compile_hint(c, "if this is a node, indent it one level under 'nodes'");
        c->has_bad_node = true;
        excuse(c, c->root, "nodes", entry);
    } else if (!advise_level(c, s, entry) && !advise_spelling(c, s, entry) && !advise_synonym(c, s, entry)) {
        advise_near_key(c, s, entry);
    }
}

static const char *expectation(pcf_compiler *c, const pcf_form *form)
{
    size_t count = 0;
    while (form->choices && form->choices[count])
        count++;
    if (count)
        return pcf_compile_enumerate(c, form->choices, count);
    if (form->what)
        return form->what;
    char min[PCF_NUMBER_SIZE];
    char max[PCF_NUMBER_SIZE];
    pcf_format_real(min, form->min);
    pcf_format_real(max, form->max);
    return pcf_compile_printf(c, "a %snumber from %s to %s", form->scalar == PCF_SCALAR_INTEGER ? "whole " : "", min,
                              max);
}

static const char *near_choice(pcf_compiler *c, const pcf_form *form, const char *text)
{
    /* PCF's classes are ElementNode, ElementAspectNode and so on. */
    size_t size = strlen(text);
    if (size > 4 && pcf_same_name(text + size - 4, "Node"))
        text = pcf_compile_printf(c, "%.*s", (int)size - 4, text);
    pcf_nearest nearest = {.wanted = pcf_same_name(text, "ElementAspect") ? "aspect" : text};
    for (const char *const *choice = form->choices; *choice; choice++)
        pcf_nearest_offer(&nearest, *choice);
    return nearest.best;
}

/** Show the mapping with its first few keys, for whoever gave its values alone. */
static void advise_mapping(pcf_compiler *c, const pcf_key_scope *s)
{
    enum { MOST_SHOWN = 3 };
    const char *text = "";
    size_t shown = 0;
    for (const pcf_key *key = s->form->keys; key->name && shown < MOST_SHOWN; key++) {
        if (pcf_key_applies(key, s->kinds))
            text = pcf_compile_printf(c, "%s%s%s: ...", text, shown++ ? ", " : "", key->name);
    }
    pcf_compile_hint(c, "write a key before each value, for example {%s}", text);
}

static bool is_bare_values(const pcf_yaml *value)
{
    bool is_list = value->kind == PCF_YAML_LIST && value->items.count > 0;
    return pcf_yaml_is_scalar(is_list ? value->items.at[0] : value);
}

static void advise_form(pcf_compiler *c, const pcf_key_scope *s)
{
    const pcf_yaml *value = s->value;
    const pcf_form *form = s->form;
    bool wants_mapping = (form->keys || form->entries) && !form->scalar;
    if (form->choices)
        pcf_compile_hint_name(c, near_choice(c, form, value->text));
    if (!s->outer)
        pcf_compile_hint(c, "give the path of a connector's YAML file, or create one with 'pcf init SOURCE'");
    else if (form->is_node && pcf_form_key(form, value->name))
        pcf_compile_hint(c, "indent '%s' under the node that it belongs to", value->name);
    else if (wants_mapping && strchr(value->text, ':'))
        pcf_compile_hint(c, "put a space after the colon that ends a key");
    else if (wants_mapping && form->keys && !form->is_node && s->outer->value->kind == PCF_YAML_MAP &&
             is_bare_values(value))
        advise_mapping(c, s);
    else if (pcf_form_key(form, "array") && value->kind == PCF_YAML_LIST)
        pcf_compile_hint(c, "for a list, write {type: ..., array: true}, and for a choice of values, write {type: "
                            "string, enum: [...]}");
    else if (wants_mapping && value->kind == PCF_YAML_LIST)
        pcf_compile_hint(c, "write each entry as 'name: ...', with no '-' before it");
    else if (form->items && value->kind == PCF_YAML_MAP)
        pcf_compile_hint(c, "start each item with '- ', or put the list in [ ]");
    else if (form->scalar == PCF_SCALAR_NAME && !pcf_yaml_is_scalar(value))
        pcf_compile_hint(c, "if the brackets or colons are part of the text, put it in double quotes");
    else if (form->keys && pcf_form_key(form, "value") && value->kind == PCF_YAML_TEXT)
        pcf_compile_hint(c, "for empty text, write {value: \"\"}");
    else if (form->word)
        pcf_compile_hint(c, "write a number without quotes, or write %s", form->word);
    else if (value->kind == PCF_YAML_TEXT && (form->max > form->min || form->scalar == PCF_SCALAR_BOOL))
        pcf_compile_hint(c, "write the value as %s, without quotes",
                         form->max > form->min ? "a number" : "true or false");
    else if (!*value->text && pcf_yaml_is_scalar(value))
        pcf_compile_hint(c, "give this key a value, or remove the key");
    else
        pcf_compile_hint(c, "fix the value (docs/reference/connector-file.md describes each key)");
}

void pcf_report_form(pcf_compiler *c, const pcf_key_scope *s)
{
    enum { LONGEST_SHOWN = 60 };
    pcf_yaml *value = s->value;
    char shown[LONGEST_SHOWN + 1];
    (void)snprintf(shown, sizeof shown, "%s", value->text);
    pcf_mask_passwords(shown);
    const char *found = value->kind == PCF_YAML_MAP    ? "a mapping"
                        : value->kind == PCF_YAML_LIST ? "a list"
                        : *value->text                 ? pcf_compile_printf(c, "'%s'", shown)
                                                       : "empty";
    pcf_compile_error(c, PCF_DIAG_WRONG_FORM, *value->text ? value : pcf_scope_place(s), "%s must be %s, not %s",
                      pcf_scope_title(c, s), expectation(c, s->form), found);
    advise_form(c, s);
    value->bad = true;
}
