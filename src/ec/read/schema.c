/* Reading an <ECSchema>: its header, its references and the list of its items.
 * Items may refer to later ones, so all are declared before any is filled in. */
#include "base/text.h"
#include "ec/read/reader.h"
#include "ec/rules/rules.h"

typedef struct item_syntax {
    const char *tag;
    pcf_ec_item_kind kind;
    int stage; /* An item looks only into items of earlier stages. */
    void (*read)(pcf_ec_reader *r, const pcf_ec_node *node);
} item_syntax;

enum { STAGE_COUNT = 4 };

static void read_property_category(pcf_ec_reader *r, const pcf_ec_node *node)
{
    pcf_ec_property_category *category = node->item;
    category->priority = (uint32_t)(int32_t)pcf_ec_get_priority(r, node).value;
}

static const item_syntax item_syntaxes[] = {
    {"ECEntityClass", PCF_EC_ITEM_CLASS, 3, pcf_ec_read_class},
    {"ECRelationshipClass", PCF_EC_ITEM_CLASS, 3, pcf_ec_read_class},
    {"ECStructClass", PCF_EC_ITEM_CLASS, 3, pcf_ec_read_class},
    {"ECCustomAttributeClass", PCF_EC_ITEM_CLASS, 3, pcf_ec_read_class},
    {"ECEnumeration", PCF_EC_ITEM_ENUMERATION, 0, pcf_ec_read_enumeration},
    {"PropertyCategory", PCF_EC_ITEM_PROPERTY_CATEGORY, 0, read_property_category},
    {"KindOfQuantity", PCF_EC_ITEM_KIND_OF_QUANTITY, 3, pcf_ec_read_kind_of_quantity},
    {"UnitSystem", PCF_EC_ITEM_UNIT_SYSTEM, 0, NULL},
    {"Phenomenon", PCF_EC_ITEM_PHENOMENON, 0, pcf_ec_read_phenomenon},
    {"Unit", PCF_EC_ITEM_UNIT, 0, pcf_ec_read_unit},
    {"Constant", PCF_EC_ITEM_UNIT, 0, pcf_ec_read_unit},
    {"InvertedUnit", PCF_EC_ITEM_UNIT, 1, pcf_ec_read_inverted_unit},
    {"Format", PCF_EC_ITEM_FORMAT, 2, pcf_ec_read_format},
};

static const item_syntax version2_class = {"ECClass", PCF_EC_ITEM_CLASS, 3, pcf_ec_read_class};

static const item_syntax *syntax_of(const pcf_ec_reader *r, const pcf_ec_node *node)
{
    if (r->schema->xml_major == 2)
        return pcf_ec_is_tag(node, version2_class.tag) ? &version2_class : NULL;
    for (size_t i = 0; i < PCF_COUNT(item_syntaxes); i++)
        if (pcf_ec_is_tag(node, item_syntaxes[i].tag))
            return &item_syntaxes[i];
    return NULL;
}

static bool read_xml_version(pcf_ec_header *header, pcf_ec_reader *r, const pcf_ec_node *root)
{
    static const char stem[] = "Bentley.ECXML.";
    for (size_t i = 0; pcf_ec_is_tag(root, "ECSchema") && i < root->field_count; i++) {
        const pcf_ec_field *field = &root->fields[i];
        const char *at = strncmp(field->name, "xmlns", strlen("xmlns")) == 0 ? strstr(field->value, stem) : NULL;
        pcf_ec_version version;
        if (!at || !pcf_ec_version_parse(&version, at + strlen(stem)))
            continue;
        header->xml_major = version.read;
        header->xml_minor = version.minor;
        if ((version.read == 3 && version.minor >= 1) || (version.read == 2 && version.minor == 0))
            return true;
        pcf_ec_read_error(r, PCF_DIAG_ECXML_UNSUPPORTED, root, field->name, "ECXML %u.%u is not supported",
                          version.read, version.minor);
        pcf_hint(r->diags, "convert the schema to ECXML 3.2");
        return false;
    }
    pcf_ec_read_error(r, PCF_DIAG_NOT_A_SCHEMA, root, NULL, "this is not an ECXML schema");
    pcf_hint(r->diags,
             "start the schema with <ECSchema xmlns=\"http://www.bentley.com/schemas/Bentley.ECXML.3.2\" ...>");
    return false;
}

static bool get_version(pcf_ec_version *out, pcf_ec_reader *r, const pcf_ec_node *node)
{
    const char *text = pcf_ec_get_required(r, node, "version");
    if (!text)
        return false;
    if (pcf_ec_version_parse(out, text))
        return true;
    pcf_ec_read_error(r, PCF_DIAG_SCHEMA_BAD_VALUE, node, "version", "'%s' is not a schema version", text);
    pcf_hint(r->diags, "write three numbers (the read, write and minor versions), such as 01.00.03");
    return false;
}

bool pcf_ec_read_header(pcf_ec_header *out, pcf_ec_reader *r, const pcf_ec_node *root)
{
    if (!read_xml_version(out, r, root))
        return false;
    out->name = pcf_ec_get_name(r, root, "schemaName");
    out->alias = pcf_ec_get_name(r, root, out->xml_major == 2 ? "nameSpacePrefix" : "alias");
    return get_version(&out->version, r, root) && out->name && out->alias;
}

static void read_reference(pcf_ec_reader *r, const pcf_ec_node *node)
{
    const char *alias_field = r->schema->xml_major == 2 ? "prefix" : "alias";
    const char *name = pcf_ec_get_name(r, node, "name");
    const char *alias = pcf_ec_get_name(r, node, alias_field);
    pcf_ec_version version;
    if (!get_version(&version, r, node) || !name || !alias)
        return;
    pcf_ec_warn_unused_attributes(r, node);
    pcf_ec_schema *reference = pcf_ec_require(r, node, name, &version);
    if (!reference)
        return;
    const pcf_ec_schema *taken = pcf_namemap_get(&r->aliases, alias);
    if (taken && taken != reference) {
        pcf_ec_read_error(r, PCF_DIAG_SCHEMA_DUPLICATE, node, alias_field,
                          "the alias '%s' is already used for schema '%s'", alias, taken->name);
        pcf_hint(r->diags, "give each schema a different alias");
        return;
    }
    pcf_ec_allocated(r, pcf_namemap_put(&r->aliases, alias, reference) &&
                            PCF_PUSH(r->arena, r->schema->requirements, (pcf_ec_requirement){reference, version}));
}

static void refuse_version2(pcf_ec_reader *r, const pcf_ec_node *node)
{
    pcf_ec_read_error(r, PCF_DIAG_ECXML_UNSUPPORTED, node, NULL,
                      "this <%s> is not a custom attribute class, and pcf reads only those classes from ECXML 2.0",
                      node->name);
    pcf_hint(r->diags, "convert the schema to ECXML 3.2");
}

static bool is_version2_attribute_class(pcf_ec_reader *r, const pcf_ec_node *node)
{
    pcf_ec_dom_get(node, "isDomainClass");
    return pcf_ec_is_tag(node, version2_class.tag) && !pcf_ec_get_word(r, node, "isStruct", pcf_ec_booleans, false) &&
           pcf_ec_get_word(r, node, "isCustomAttributeClass", pcf_ec_booleans, false);
}

static void report_unknown_item(pcf_ec_reader *r, const pcf_ec_node *node)
{
    if (pcf_ec_read_unknown(r, PCF_DIAG_SCHEMA_UNKNOWN_ELEMENT, node, NULL, "kind of schema item", node->name,
                            "it is ignored"))
        return;
    pcf_nearest nearest = {.wanted = node->name};
    for (size_t i = 0; i < PCF_COUNT(item_syntaxes); i++)
        pcf_nearest_offer(&nearest, item_syntaxes[i].tag);
    pcf_hint_name(r->diags, nearest.best);
    pcf_hint(r->diags, "for a class, use ECEntityClass, ECRelationshipClass, ECStructClass or ECCustomAttributeClass");
}

static pcf_ec_item *declare_item(pcf_ec_reader *r, const pcf_ec_node *node, pcf_ec_item_kind kind)
{
    const char *name = pcf_ec_get_name(r, node, "typeName");
    if (!name)
        return NULL;
    const pcf_ec_item *first = pcf_namemap_get(&r->schema->items_by_name, name);
    if (first) {
        pcf_ec_read_error(r, PCF_DIAG_SCHEMA_DUPLICATE, node, "typeName", "'%s' is already declared on line %d", name,
                          first->place.line);
        pcf_hint(r->diags, "rename one of them (letter case is ignored in names)");
        return NULL;
    }
    pcf_ec_item *item = pcf_ec_add_item(r->schema, kind, name);
    if (!pcf_ec_allocated(r, item != NULL))
        return NULL;
    item->label = pcf_ec_get_text(r, node, "displayLabel");
    item->description = pcf_ec_get_text(r, node, "description");
    item->place = node->place;
    if (kind == PCF_EC_ITEM_CLASS) {
        const pcf_ec_word *tag = pcf_ec_word_find(pcf_ec_class_tags, node->name);
        ((pcf_ec_class *)item)->type = tag ? (pcf_ec_class_type)tag->value : PCF_EC_ATTRIBUTE_CLASS;
    }
    return item;
}

static void declare_items(pcf_ec_reader *r, pcf_ec_node *root)
{
    for (pcf_ec_node *node = root->first_child; node; node = node->next) {
        if (pcf_ec_is_tag(node, "ECSchemaReference") || pcf_ec_is_tag(node, "ECCustomAttributes"))
            continue;
        const item_syntax *syntax = syntax_of(r, node);
        if (r->schema->xml_major == 2 && !is_version2_attribute_class(r, node)) {
            refuse_version2(r, node);
            return;
        }
        if (syntax)
            node->item = declare_item(r, node, syntax->kind);
        else
            report_unknown_item(r, node);
    }
}

static void fill_items(pcf_ec_reader *r, const pcf_ec_node *root, int stage)
{
    for (const pcf_ec_node *node = root->first_child; node && r->errors < PCF_EC_MAX_ERRORS; node = node->next) {
        const item_syntax *syntax = node->item ? syntax_of(r, node) : NULL;
        if (!syntax || syntax->stage != stage)
            continue;
        if (syntax->read)
            syntax->read(r, node);
        pcf_ec_warn_unused_attributes(r, node);
    }
}

void pcf_ec_read_schema(pcf_ec_reader *r, pcf_ec_node *root)
{
    pcf_ec_schema *schema = r->schema;
    schema->place = root->place;
    schema->label = pcf_ec_get_text(r, root, "displayLabel");
    schema->description = pcf_ec_get_text(r, root, "description");
    if (pcf_ec_is_newer(schema))
        pcf_ec_read_warning(
            r, PCF_DIAG_ECXML_NEWER, root, "xmlns",
            "schema '%s' uses ECXML %u.%u, which is newer than 3.2, so pcf can read it but cannot import or export it",
            schema->name, schema->xml_major, schema->xml_minor);
    pcf_ec_warn_unused_attributes(r, root);

    pcf_ec_allocated(r, pcf_namemap_put(&r->aliases, schema->alias, schema));
    for (const pcf_ec_node *node = root->first_child; node && r->errors < PCF_EC_MAX_ERRORS; node = node->next)
        if (pcf_ec_is_tag(node, "ECSchemaReference"))
            read_reference(r, node);
    /* Without a reference, every use of it would be one more error that says nothing new. */
    if (r->status != PCF_OK)
        return;

    declare_items(r, root);
    if (schema->xml_major == 2 && r->status != PCF_OK)
        return;
    for (int stage = 0; stage < STAGE_COUNT; stage++)
        fill_items(r, root, stage);
    for (const pcf_ec_node *node = root->first_child; node; node = node->next)
        if (pcf_ec_is_tag(node, "ECCustomAttributes"))
            pcf_ec_read_custom_attributes(r, node, &schema->attributes);

    pcf_status shape = pcf_ec_check_shape(schema, r->diags);
    r->status = r->status == PCF_OK ? shape : r->status;
}
