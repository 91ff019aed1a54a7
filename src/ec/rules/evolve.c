/* Comparing a stored schema with a later form of it. Additions, new wording and a property's revision pass;
 * nothing else does, because stored values, or the columns that hold them, were made for the old form. */
#include "ec/rules/evolve.h"

#include "base/text.h"
#include "ec/custom_attribute.h"
#include "ec/words.h"
#include "ec/xml_attributes.h"

typedef struct comparison {
    pcf_ec_changes *changes;
    const pcf_ec_schema *stored;
    pcf_ec_describer describer;
    pcf_diags *diags;
    bool refused;
} comparison;

/* The thing being compared. */
typedef struct subject {
    const char *title; /* Such as "property Plant:Asset.Colour". */
    const pcf_place *place;
} subject;

static const char *phrase(comparison *c, const char *format, ...) PCF_PRINTF(2, 3);

static const char *phrase(comparison *c, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    const char *kept = pcf_arena_vprintf(&c->describer.arena, format, args);
    va_end(args);
    c->describer.failed = c->describer.failed || !kept;
    return kept ? kept : "";
}

static void accept_change(comparison *c, const char *verb, const char *title)
{
    const char *sentence = pcf_arena_printf(&c->changes->arena, "%s %s", verb, title);
    if (!sentence || !PCF_PUSH(&c->changes->arena, c->changes->list, sentence))
        c->describer.failed = true;
}

static void refuse(comparison *c, const pcf_place *place, const char *change, const char *way_out)
{
    pcf_error(c->diags, PCF_DIAG_SCHEMA_CHANGE_REFUSED, place, "cannot %s, because the iModel already has this schema",
              change);
    pcf_hint(c->diags, "%s, or start a new iModel", way_out);
    c->refused = true;
}

static void refuse_removal(comparison *c, subject s)
{
    refuse(c, s.place, phrase(c, "remove %s", s.title), "keep it in the schema, even if nothing uses it");
}

static const char *shown(comparison *c, const char *text)
{
    return text && *text ? phrase(c, "'%s'", text) : "none";
}

static void refuse_edit(comparison *c, subject s, const char *what, const char *was, const char *now)
{
    refuse(c, s.place, phrase(c, "change the %s of %s from %s to %s", what, s.title, shown(c, was), shown(c, now)),
           "undo this change and add what you need under a new name");
}

/* For text made of names. Returns whether it is unchanged. */
static bool hold(comparison *c, subject s, const char *what, const char *was, const char *now)
{
    if (pcf_same_name(was, now))
        return true;
    refuse_edit(c, s, what, was, now);
    return false;
}

/* For text that people read, or that is stored as a value. */
static void hold_exactly(comparison *c, subject s, const char *what, const char *was, const char *now)
{
    if (was && now ? strcmp(was, now) != 0 : was != now)
        refuse_edit(c, s, what, was, now);
}

/* Formats are made of names, but for the label after the bar in `f:DefaultRealU[u:MEGAW|MW]`. */
static bool same_formats(const char *was, const char *now)
{
    if (!was || !now || !pcf_same_name(was, now))
        return false;
    bool in_label = false;
    for (; *was && (!in_label || *was == *now); was++, now++)
        in_label = *was == '|' || (in_label && *was != ']');
    return !*was;
}

static void compare_xml_attribute(comparison *c, subject s, const char *key, const char *was, const char *now)
{
    static const struct {
        const char *key, *verb;
    } wording[] = {
        {"displayLabel", "change the label of"},
        {"description", "change the description of"},
        {"roleLabel", "change the role label of"},
    };
    static const pcf_ec_word texts[] = {
        {"value"}, {"spacer"}, {"uomSeparator"}, {"decimalSeparator"}, {"thousandSeparator"}, {"stationSeparator"}, {0},
    };
    if (was && now && strcmp(was, now) == 0)
        return;
    for (size_t i = 0; i < PCF_COUNT(wording); i++) {
        if (strcmp(key, wording[i].key) == 0) {
            accept_change(c, wording[i].verb, s.title);
            return;
        }
    }
    bool same = strcmp(key, "presentationUnits") == 0 ? same_formats(was, now)
                                                      : !pcf_ec_word_find(texts, key) && pcf_same_name(was, now);
    if (!same)
        refuse_edit(c, s, key, was, now);
}

static void compare_xml_attributes(comparison *c, subject s, pcf_ec_xml_attributes was, pcf_ec_xml_attributes now)
{
    for (size_t i = 0; i < was.count; i++)
        compare_xml_attribute(c, s, was.at[i].key, was.at[i].text, pcf_ec_xml_attribute_text(&now, was.at[i].key));
    for (size_t i = 0; i < now.count; i++)
        if (!pcf_ec_xml_attribute_text(&was, now.at[i].key))
            compare_xml_attribute(c, s, now.at[i].key, NULL, now.at[i].text);
}

static void compare_custom_attributes(comparison *c, subject s, const pcf_ec_attributes *was,
                                      const pcf_ec_attributes *now)
{
    static const char way_out[] = "keep the custom attributes as they were";
    for (size_t i = 0; i < was->count; i++) {
        const char *name = pcf_ec_item_reference(&c->describer, &was->at[i].cls->item);
        const pcf_ec_xml *body = pcf_ec_find_attribute(now, name);
        if (!body || !pcf_ec_xml_equal(was->at[i].body, body))
            refuse(c, s.place, phrase(c, "%s the custom attribute %s of %s", body ? "change" : "remove", name, s.title),
                   way_out);
    }
    for (size_t i = 0; i < now->count; i++) {
        const char *name = pcf_ec_item_reference(&c->describer, &now->at[i].cls->item);
        if (!pcf_ec_find_attribute(was, name))
            refuse(c, s.place, phrase(c, "add the custom attribute %s to %s", name, s.title), way_out);
    }
}

/* Takes over `text`. */
static const char *take(comparison *c, pcf_buf *text)
{
    const char *kept = phrase(c, "%s", pcf_buf_text(text));
    c->describer.failed = c->describer.failed || text->failed;
    pcf_buf_free(text);
    return kept;
}

static const char *class_names(comparison *c, const pcf_ec_class *const *classes, size_t count)
{
    pcf_buf text = {0};
    for (size_t i = 0; i < count; i++)
        pcf_buf_printf(&text, "%s%s:%s", i ? ", " : "", PCF_EC_NAME(classes[i]));
    return take(c, &text);
}

static const char *type_name(comparison *c, const pcf_ec_property *property)
{
    pcf_buf text = {0};
    pcf_ec_print_type(&text, property);
    return take(c, &text);
}

static const char *unit_names(comparison *c, const pcf_ec_format *format)
{
    pcf_buf text = {0};
    for (size_t i = 0; i < format->units.count; i++)
        pcf_buf_printf(&text, "%s%s:%s", i ? ", " : "", PCF_EC_NAME(format->units.at[i].unit));
    return take(c, &text);
}

static const char *property_title(comparison *c, const pcf_ec_property *property)
{
    return phrase(c, "property %s:%s.%s", PCF_EC_NAME(property->owner), property->name);
}

/* A stored class below `base` that has a property of that name, and so columns of its own for it. */
static const pcf_ec_class *subclass_with(const pcf_ec_class *base, const char *name)
{
    const pcf_ec_set *set = base->item.schema->set;
    for (size_t i = 0; i < set->schemas.count; i++) {
        for (size_t k = 0; k < set->schemas.at[i]->classes.count; k++) {
            const pcf_ec_class *cls = set->schemas.at[i]->classes.at[k];
            if (cls != base && pcf_ec_is(cls, base) && pcf_ec_find_property(cls, name))
                return cls;
        }
    }
    return NULL;
}

static void add_property(comparison *c, const pcf_ec_class *was, const pcf_ec_property *property)
{
    const char *title = property_title(c, property);
    const pcf_ec_class *below = pcf_ec_find_property(was, property->name) ? NULL : subclass_with(was, property->name);
    if (below)
        refuse(c, &property->place,
               phrase(c, "add %s when the subclass %s:%s has a property with the same name", title, PCF_EC_NAME(below)),
               "give the new property another name");
    else
        accept_change(c, "add", title);
}

static const char *earlier_name(const pcf_ec_property *property)
{
    return property->revision ? property->revision->name : property->name;
}

pcf_ec_property *pcf_ec_earlier_property(const pcf_ec_class *stored, const pcf_ec_property *property)
{
    return pcf_ec_own_property(stored, earlier_name(property));
}

static const char *quantity_name(comparison *c, const pcf_ec_kind_of_quantity *quantity)
{
    return quantity ? phrase(c, "%s:%s (in %s)", PCF_EC_NAME(quantity), quantity->persistence_unit) : "none";
}

static void accept_edit(comparison *c, subject s, const char *what, const char *was, const char *now)
{
    if (!pcf_same_name(was, now))
        accept_change(c, "change", phrase(c, "the %s of %s from %s to %s", what, s.title, was, now));
}

/* List what the revision changes, and give `old` with that applied. */
static pcf_ec_property accept_revision(comparison *c, subject s, pcf_ec_property old, const pcf_ec_property *now)
{
    if (strcmp(old.name, now->name) != 0)
        accept_change(c, "rename", phrase(c, "%s to %s", property_title(c, &old), now->name));
    accept_edit(c, s, "type", type_name(c, &old), type_name(c, now));
    accept_edit(c, s, "kind of quantity", quantity_name(c, old.kind_of_quantity),
                quantity_name(c, now->kind_of_quantity));
    old.type = now->type;
    old.enumeration = now->enumeration;
    old.kind_of_quantity = now->kind_of_quantity;
    return old;
}

static void compare_property(comparison *c, const pcf_ec_property *was, const pcf_ec_property *now)
{
    subject s = {property_title(c, now), &now->place};
    const pcf_ec_property old = now->revision ? accept_revision(c, s, *was, now) : *was;
    if (!hold(c, s, "type", type_name(c, &old), type_name(c, now)))
        return;
    compare_xml_attributes(c, s, pcf_ec_property_xml_attributes(&c->describer, &old),
                           pcf_ec_property_xml_attributes(&c->describer, now));
    compare_custom_attributes(c, s, &old.attributes, &now->attributes);
}

static bool is_kept(const pcf_ec_property *old, const pcf_ec_class *now)
{
    for (size_t i = 0; i < now->properties.count; i++)
        if (pcf_same_name(old->name, earlier_name(now->properties.at[i])))
            return true;
    return false;
}

static void compare_properties(comparison *c, const pcf_ec_class *was, const pcf_ec_class *now)
{
    for (size_t i = 0; i < was->properties.count; i++)
        if (!is_kept(was->properties.at[i], now))
            refuse_removal(c, (subject){property_title(c, was->properties.at[i]), &now->item.place});

    for (size_t i = 0; i < now->properties.count; i++) {
        const pcf_ec_property *old = pcf_ec_earlier_property(was, now->properties.at[i]);
        if (old)
            compare_property(c, old, now->properties.at[i]);
        else
            add_property(c, was, now->properties.at[i]);
    }
}

/* Mixins may follow the bases that it has. */
static void compare_bases(comparison *c, subject s, const pcf_ec_class *was, const pcf_ec_class *now)
{
    size_t kept = now->bases.count;
    while (was->bases.count > 0 && kept > was->bases.count && pcf_ec_is_mixin(now->bases.at[kept - 1]))
        kept--;
    const char *stored = class_names(c, was->bases.at, was->bases.count);
    if (!pcf_same_name(stored, class_names(c, now->bases.at, kept))) {
        refuse_edit(c, s, "base classes", stored, class_names(c, now->bases.at, now->bases.count));
        return;
    }
    for (size_t i = kept; i < now->bases.count; i++)
        accept_change(c, "add", phrase(c, "mixin %s:%s to %s", PCF_EC_NAME(now->bases.at[i]), s.title));
}

static void compare_class(comparison *c, subject s, const pcf_ec_class *was, const pcf_ec_class *now)
{
    compare_bases(c, s, was, now);
    compare_custom_attributes(c, s, &was->attributes, &now->attributes);
    for (const pcf_ec_word *noun = pcf_ec_end_nouns; noun->word && now->type == PCF_EC_RELATIONSHIP_CLASS; noun++) {
        const pcf_ec_constraint *old = &was->ends[noun->value];
        const pcf_ec_constraint *end = &now->ends[noun->value];
        subject at_end = {phrase(c, "the %s of %s", noun->word, s.title), end->place.line ? &end->place : s.place};
        hold(c, at_end, "classes", class_names(c, old->classes.at, old->classes.count),
             class_names(c, end->classes.at, end->classes.count));
        compare_xml_attributes(c, at_end, pcf_ec_end_xml_attributes(&c->describer, old),
                               pcf_ec_end_xml_attributes(&c->describer, end));
        compare_custom_attributes(c, at_end, &old->attributes, &end->attributes);
    }
    compare_properties(c, was, now);
}

static void index_enumerators(comparison *c, pcf_namemap *index, const pcf_ec_enumeration *enumeration)
{
    for (size_t i = 0; i < enumeration->enumerators.count; i++)
        if (!pcf_namemap_put(index, enumeration->enumerators.at[i].name, &enumeration->enumerators.at[i]))
            c->describer.failed = true;
}

static void compare_enumerators(comparison *c, const pcf_ec_enumeration *was, const pcf_ec_enumeration *now)
{
    pcf_namemap before = {0};
    pcf_namemap after = {0};
    index_enumerators(c, &before, was);
    index_enumerators(c, &after, now);
    for (size_t i = 0; i < was->enumerators.count; i++) {
        const pcf_ec_enumerator *old = &was->enumerators.at[i];
        const pcf_ec_enumerator *kept = pcf_namemap_get(&after, old->name);
        subject s = {phrase(c, "enumerator %s:%s.%s", PCF_EC_NAME(now), old->name), &now->item.place};
        if (kept)
            compare_xml_attributes(c, s, pcf_ec_enumerator_xml_attributes(&c->describer, was, old),
                                   pcf_ec_enumerator_xml_attributes(&c->describer, now, kept));
        else
            refuse_removal(c, s);
    }
    for (size_t i = 0; i < now->enumerators.count; i++)
        if (!pcf_namemap_get(&before, now->enumerators.at[i].name))
            accept_change(c, "add", phrase(c, "enumerator %s:%s.%s", PCF_EC_NAME(now), now->enumerators.at[i].name));
    pcf_namemap_free(&before);
    pcf_namemap_free(&after);
}

static void compare_format(comparison *c, subject s, const pcf_ec_format *was, const pcf_ec_format *now)
{
    if (!hold(c, s, "units", unit_names(c, was), unit_names(c, now)))
        return;
    compare_xml_attributes(c, s, pcf_ec_composite_xml_attributes(&c->describer, was),
                           pcf_ec_composite_xml_attributes(&c->describer, now));
    for (size_t i = 0; i < now->units.count; i++)
        hold_exactly(c, s, "unit label", was->units.at[i].label, now->units.at[i].label);
}

static const char *item_title(comparison *c, const pcf_ec_item *item)
{
    return phrase(c, "%s %s:%s", pcf_ec_word_for(pcf_ec_item_nouns, (int)item->kind), item->schema->name, item->name);
}

static void compare_item(comparison *c, const pcf_ec_item *now)
{
    const pcf_ec_item *was = pcf_namemap_get(&c->stored->items_by_name, now->name);
    subject s = {item_title(c, now), &now->place};
    if (!was) {
        accept_change(c, "add", s.title);
        return;
    }
    if (!hold(c, s, "kind", pcf_ec_item_tag(was), pcf_ec_item_tag(now)))
        return;
    compare_xml_attributes(c, s, pcf_ec_item_xml_attributes(&c->describer, was),
                           pcf_ec_item_xml_attributes(&c->describer, now));
    if (now->kind == PCF_EC_ITEM_CLASS)
        compare_class(c, s, (const pcf_ec_class *)was, (const pcf_ec_class *)now);
    else if (now->kind == PCF_EC_ITEM_ENUMERATION)
        compare_enumerators(c, (const pcf_ec_enumeration *)was, (const pcf_ec_enumeration *)now);
    else if (now->kind == PCF_EC_ITEM_FORMAT)
        compare_format(c, s, (const pcf_ec_format *)was, (const pcf_ec_format *)now);
}

/* A reference that is no longer declared stays in the iModel, where it does no harm. */
static void compare_references(comparison *c, const pcf_ec_schema *next)
{
    for (size_t i = 0; i < next->references.count; i++) {
        const char *name = next->references.at[i]->name;
        bool known = false;
        for (size_t k = 0; !known && k < c->stored->references.count; k++)
            known = pcf_same_name(c->stored->references.at[k]->name, name);
        if (!known)
            accept_change(c, "add", phrase(c, "reference from %s to %s", next->name, name));
    }
}

pcf_status pcf_ec_evolve(pcf_ec_changes *changes, const pcf_ec_schema *stored, const pcf_ec_schema *next,
                         pcf_diags *diags)
{
    comparison c = {.changes = changes, .stored = stored, .diags = diags};
    subject s = {phrase(&c, "schema %s", next->name), &next->place};
    compare_xml_attributes(&c, s, pcf_ec_schema_xml_attributes(&c.describer, stored),
                           pcf_ec_schema_xml_attributes(&c.describer, next));
    compare_custom_attributes(&c, s, &stored->attributes, &next->attributes);
    compare_references(&c, next);
    for (size_t i = 0; i < stored->items.count; i++)
        if (!pcf_namemap_get(&next->items_by_name, stored->items.at[i]->name))
            refuse_removal(&c, (subject){item_title(&c, stored->items.at[i]), &next->place});
    for (size_t i = 0; i < next->items.count; i++) {
        pcf_arena_reset(&c.describer.arena);
        compare_item(&c, next->items.at[i]);
    }
    pcf_arena_free(&c.describer.arena);
    if (c.describer.failed)
        return pcf_nomem(diags);
    return c.refused ? PCF_ERR_CONFIG : PCF_OK;
}
