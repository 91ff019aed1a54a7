/* Holding a YAML tree to the key tables. After this pass, a value that is not marked bad has the form of its key. */
#include <string.h>

#include "base/number.h"
#include "connector/key_advice.h"
#include "connector/passes.h"

static void check_value(pcf_compiler *c, pcf_key_scope *s);

static const char *kind_names(pcf_compiler *c, unsigned kinds)
{
    const char *names[PCF_NODE_KINDS];
    size_t count = 0;
    for (unsigned kind = 0; kind < PCF_NODE_KINDS; kind++) {
        if (kinds & PCF_KIND(kind))
            names[count++] = pcf_node_kind_names[kind];
    }
    return pcf_compile_enumerate(c, names, count);
}

const pcf_key *pcf_form_key(const pcf_form *form, const char *name)
{
    for (const pcf_key *key = form->keys; key && key->name; key++) {
        if (strcmp(key->name, name) == 0)
            return key;
    }
    return NULL;
}

bool pcf_form_fits_keys(const pcf_form *form, const pcf_yaml *value)
{
    for (size_t i = 0; value->kind == PCF_YAML_MAP && i < value->items.count; i++) {
        if (pcf_form_key(form, value->items.at[i]->name))
            return true;
    }
    return false;
}

static void check_names(pcf_compiler *c, const pcf_key_scope *s)
{
    size_t given = s->value->items.count;
    for (size_t i = 0; i < given; i++) {
        pcf_yaml *entry = s->value->items.at[i];
        const pcf_key *key = pcf_form_key(s->form, entry->name);
        if (entry->bad || (key && pcf_key_applies(key, s->kinds)))
            continue;
        entry->bad = true;
        if (!key) {
            pcf_report_unknown_key(c, s, entry);
            continue;
        }
        pcf_compile_error(c, PCF_DIAG_UNKNOWN_KEY, entry->key, "a node of kind %s cannot have the key '%s'",
                          kind_names(c, s->kinds), entry->name);
        pcf_compile_hint(c, "remove this key, or change 'kind' to %s", kind_names(c, key->only));
    }
}

static void report_missing(pcf_compiler *c, const pcf_key_scope *s, const pcf_key *key)
{
    pcf_compile_error(c, PCF_DIAG_MISSING_KEY, pcf_scope_place(s), "%s needs '%s'", pcf_scope_title(c, s), key->name);
    pcf_compile_hint(c, "add this key, and give %c%.*s", pcf_lower(key->description[0]),
                     (int)strlen(key->description) - 2, key->description + 1);
}

static void check_entry(pcf_compiler *c, pcf_key_scope *s, pcf_yaml *entry, const pcf_form *form)
{
    check_value(c, &(pcf_key_scope){.outer = s, .value = entry, .form = form, .kinds = s->kinds});
}

/** Settle which keys a node takes. False if its kind is not known. */
static bool check_kind(pcf_compiler *c, pcf_key_scope *s)
{
    const pcf_key *key = pcf_form_key(s->form, "kind");
    pcf_yaml *kind = pcf_yaml_find(s->value, key->name);
    if (!kind) {
        report_missing(c, s, key);
        return false;
    }
    check_entry(c, s, kind, key->form);
    int index = kind->bad ? -1 : pcf_choice_index(pcf_node_kind_names, kind->text);
    if (index >= 0)
        s->kinds = PCF_KIND(index);
    return index >= 0;
}

static void check_record(pcf_compiler *c, pcf_key_scope *s)
{
    pcf_yaml *map = s->value;
    if (s->form->is_node && !check_kind(c, s)) {
        map->bad = true;
        return;
    }
    check_names(c, s);
    for (size_t i = 0; i < map->items.count; i++) {
        if (!map->items.at[i]->bad)
            check_entry(c, s, map->items.at[i], pcf_form_key(s->form, map->items.at[i]->name)->form);
    }
    for (const pcf_key *key = s->form->keys; key->name; key++) {
        if ((key->required & s->kinds) && !pcf_yaml_find(map, key->name))
            report_missing(c, s, key);
    }
}

static bool scalar_fits(const pcf_form *form, const pcf_yaml *value)
{
    double number = 0;
    if (form->word && pcf_same_name(form->word, value->text))
        return true;
    switch (form->scalar) {
    case PCF_SCALAR_NONE:
        return false;
    case PCF_SCALAR_NAME:
        return value->kind != PCF_YAML_NULL && *value->text;
    case PCF_SCALAR_STRING:
        return value->kind != PCF_YAML_NULL || *value->text;
    case PCF_SCALAR_BOOL:
        return value->kind == PCF_YAML_BOOL;
    case PCF_SCALAR_CHOICE:
        return pcf_choice_index(form->choices, value->text) >= 0;
    case PCF_SCALAR_INTEGER:
    case PCF_SCALAR_NUMBER:
        return (form->scalar == PCF_SCALAR_NUMBER ? pcf_yaml_is_number(value) : value->kind == PCF_YAML_INT) &&
               pcf_parse_real(&number, value->text, strlen(value->text)) && number >= form->min && number <= form->max;
    }
    return false;
}

static void check_value(pcf_compiler *c, pcf_key_scope *s)
{
    pcf_yaml *value = s->value;
    if (s->form->variant && pcf_form_fits_keys(s->form->variant, value))
        s->form = s->form->variant;
    const pcf_form *form = s->form;
    if (value->bad || form->anything || (value->kind == PCF_YAML_NULL && form->nullable))
        return;
    /* A key with nothing under it is an empty mapping or list. */
    if (value->kind == PCF_YAML_NULL && !form->scalar)
        value->kind = form->items ? PCF_YAML_LIST : PCF_YAML_MAP;

    if (value->kind == PCF_YAML_MAP && form->keys) {
        check_record(c, s);
    } else if (value->kind == PCF_YAML_MAP && form->entries) {
        for (size_t i = 0; i < value->items.count; i++)
            check_entry(c, s, value->items.at[i], form->entries);
    } else if (value->kind == PCF_YAML_LIST && form->items) {
        for (size_t i = 0; i < value->items.count; i++) {
            check_entry(c, s, value->items.at[i], form->items);
            value->bad |= value->items.at[i]->bad;
        }
    } else if (!pcf_yaml_is_scalar(value) || !scalar_fits(form, value)) {
        pcf_report_form(c, s);
    }
}

void pcf_check_keys(pcf_compiler *c)
{
    if (c->root->kind == PCF_YAML_NULL) {
        pcf_compile_error(c, PCF_DIAG_MISSING_KEY, c->root,
                          "the file is empty, but a connector needs the keys 'connector' and 'nodes'");
        pcf_compile_hint(c, "create a connector with 'pcf init SOURCE', and if that command left this file empty, read "
                            "its error message");
        c->root->bad = true;
    }
    check_value(c, &(pcf_key_scope){.value = c->root, .form = &pcf_connector_form, .kinds = PCF_ALL_KINDS});
}
