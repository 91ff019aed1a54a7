/* Reading classes, and the ends of relationships. */
#include "base/number.h"
#include "base/text.h"
#include "ec/read/reader.h"

static uint32_t read_applies_to(pcf_ec_reader *r, const pcf_ec_node *node)
{
    const char *list = r->schema->xml_major == 2 ? NULL : pcf_ec_get_required(r, node, "appliesTo");
    uint32_t mask = 0;
    while (list && *list) {
        size_t size = strcspn(list, ",;|");
        const char *word = pcf_ec_trimmed(r, list, size);
        const pcf_ec_word *row = pcf_ec_word_find(pcf_ec_containers, word);
        if (row)
            mask |= (uint32_t)row->value;
        else if (!pcf_ec_read_unknown(r, PCF_DIAG_SCHEMA_UNKNOWN_VALUE, node, "appliesTo", "container", word,
                                      "it is ignored"))
            pcf_hint(r->diags, "list containers such as Schema, EntityClass, AnyClass, AnyProperty or Any");
        list += size + (list[size] != 0);
    }
    return mask == PCF_EC_ON_ANY ? 0 : mask;
}

static bool parse_bound(int32_t *out, const char *text, size_t size)
{
    pcf_text_trim(&text, &size);
    int64_t bound = PCF_EC_UNBOUNDED;
    if (!pcf_text_is(text, size, "*") && !pcf_text_is(text, size, "N") &&
        (!pcf_parse_int(&bound, text, size) || bound < 0 || bound > INT32_MAX))
        return false;
    *out = (int32_t)bound;
    return true;
}

static void read_multiplicity(pcf_ec_reader *r, const pcf_ec_node *node, pcf_ec_constraint *end)
{
    const char *text = pcf_ec_get_required(r, node, "multiplicity");
    if (!text)
        return;
    text = pcf_ec_trimmed(r, text, strlen(text));
    const char *dots = strstr(text, "..");
    const char *close = strchr(text, ')');
    if (*text == '(' && dots && close && close > dots && !close[1] &&
        parse_bound(&end->lower, text + 1, (size_t)(dots - text - 1)) && end->lower != PCF_EC_UNBOUNDED &&
        parse_bound(&end->upper, dots + 2, (size_t)(close - dots - 2)))
        return;
    pcf_ec_read_error(r, PCF_DIAG_SCHEMA_BAD_VALUE, node, "multiplicity", "'%s' is not a valid multiplicity", text);
    pcf_hint(r->diags, "write (lower..upper), such as (0..1) or (1..*)");
}

static void read_end_class(pcf_ec_reader *r, const pcf_ec_node *node, pcf_ec_constraint *end)
{
    const pcf_ec_class *cls =
        pcf_ec_resolve(r, node, "class", PCF_EC_ITEM_CLASS, pcf_ec_get_required(r, node, "class"));
    pcf_ec_warn_unused_attributes(r, node);
    for (const pcf_ec_node *child = node->first_child; child; child = child->next)
        pcf_ec_report_unknown_element(r, child);
    for (size_t i = 0; i < end->classes.count; i++)
        if (end->classes.at[i] == cls)
            return;
    if (cls)
        pcf_ec_allocated(r, PCF_PUSH(r->arena, end->classes, cls));
}

static void read_end(pcf_ec_reader *r, const pcf_ec_node *node, pcf_ec_constraint *end)
{
    if (end->place.line != 0) {
        pcf_ec_read_error(r, PCF_DIAG_SCHEMA_DUPLICATE, node, NULL, "the relationship already has a <%s>", node->name);
        pcf_hint(r->diags, "keep only one <%s>", node->name);
        return;
    }
    end->place = node->place;
    read_multiplicity(r, node, end);
    if (pcf_ec_get_required(r, node, "polymorphic"))
        end->polymorphic = pcf_ec_get_word(r, node, "polymorphic", pcf_ec_booleans, true);
    end->role_label = pcf_ec_keep(r, pcf_ec_get_required(r, node, "roleLabel"));
    end->abstract_class =
        pcf_ec_resolve(r, node, "abstractConstraint", PCF_EC_ITEM_CLASS, pcf_ec_dom_get(node, "abstractConstraint"));
    pcf_ec_warn_unused_attributes(r, node);

    for (const pcf_ec_node *child = node->first_child; child; child = child->next) {
        if (pcf_ec_is_tag(child, "Class"))
            read_end_class(r, child, end);
        else if (pcf_ec_is_tag(child, "ECCustomAttributes"))
            pcf_ec_read_custom_attributes(r, child, &end->attributes);
        else
            pcf_ec_report_unknown_element(r, child);
    }
}

static void read_base(pcf_ec_reader *r, const pcf_ec_node *node, pcf_ec_class *cls)
{
    const char *name = pcf_ec_trimmed(r, node->text, strlen(node->text));
    const pcf_ec_class *base = pcf_ec_resolve(r, node, NULL, PCF_EC_ITEM_CLASS, name);
    pcf_ec_warn_unused_attributes(r, node);
    for (size_t i = 0; i < cls->bases.count && i < PCF_EC_MAX_LINEAGE; i++) {
        if (cls->bases.at[i] == base) {
            pcf_ec_read_error(r, PCF_DIAG_SCHEMA_DUPLICATE, node, NULL, "'%s' is already a base class of '%s'", name,
                              cls->item.name);
            pcf_hint(r->diags, "remove the repeated <BaseClass>");
            return;
        }
    }
    if (base)
        pcf_ec_allocated(r, PCF_PUSH(r->arena, cls->bases, base));
}

static void read_members(pcf_ec_reader *r, const pcf_ec_node *node, pcf_ec_class *cls)
{
    pcf_namemap property_names = {0};
    for (const pcf_ec_node *child = node->first_child; child; child = child->next) {
        const pcf_ec_word *end = pcf_ec_word_find(pcf_ec_end_tags, child->name);
        if (pcf_ec_is_tag(child, "BaseClass"))
            read_base(r, child, cls);
        else if (pcf_ec_is_tag(child, "ECCustomAttributes"))
            pcf_ec_read_custom_attributes(r, child, &cls->attributes);
        else if (end && cls->type == PCF_EC_RELATIONSHIP_CLASS)
            read_end(r, child, &cls->ends[end->value]);
        else
            pcf_ec_read_property(r, child, cls, &property_names);
    }
    pcf_namemap_free(&property_names);
}

static void read_relationship(pcf_ec_reader *r, const pcf_ec_node *node, pcf_ec_class *cls)
{
    pcf_ec_get_required(r, node, "modifier");
    cls->strength = (pcf_ec_strength)pcf_ec_get_word(r, node, "strength", pcf_ec_strengths, PCF_EC_REFERENCING);
    cls->direction = (pcf_ec_direction)pcf_ec_get_word(r, node, "strengthDirection", pcf_ec_directions, PCF_EC_FORWARD);
    for (const pcf_ec_word *end = pcf_ec_end_tags; end->word; end++) {
        if (cls->ends[end->value].place.line == 0) {
            pcf_ec_read_error(r, PCF_DIAG_SCHEMA_MISSING_ELEMENT, node, NULL, "relationship '%s' has no <%s>",
                              cls->item.name, end->word);
            pcf_hint(r->diags, "add both <Source> and <Target>, even if the relationship has a base class");
        }
    }
}

void pcf_ec_read_class(pcf_ec_reader *r, const pcf_ec_node *node)
{
    pcf_ec_class *cls = node->item;
    cls->modifier = (pcf_ec_modifier)pcf_ec_get_word(r, node, "modifier", pcf_ec_modifiers, PCF_EC_CONCRETE);
    if (cls->type == PCF_EC_ATTRIBUTE_CLASS)
        cls->applies_to = read_applies_to(r, node);
    read_members(r, node, cls);
    if (cls->type == PCF_EC_RELATIONSHIP_CLASS)
        read_relationship(r, node, cls);
}
