/* Properties of one name share their columns wherever a class has several of them, so they can change only together. */
#include "connector/inline/revise.h"

#include <string.h>

#include "base/text.h"
#include "ec/units.h"

typedef PCF_LIST(pcf_ec_property *) namesakes;

static bool add_namesakes(namesakes *out, const pcf_ec_class *heir, const char *name)
{
    pcf_ec_lineage lineage;
    pcf_ec_trace_lineage(&lineage, heir);
    for (size_t i = 0; i < lineage.count; i++) {
        pcf_ec_property *property = pcf_ec_own_property(lineage.at[i], name);
        for (size_t k = 0; property && k < out->count; k++)
            property = out->at[k] == property ? NULL : property;
        if (property && !PCF_PUSH(&heir->item.schema->set->arena, *out, property))
            return false;
    }
    return true;
}

/** Every property of that name which `cls` or a subclass of it, in any schema, declares or inherits. */
static pcf_status list_namesakes(namesakes *out, const pcf_reviser *r, const pcf_ec_class *cls, const char *name)
{
    const pcf_ec_set *set = cls->item.schema->set;
    *out = (namesakes){0};
    for (size_t i = 0; i < set->schemas.count; i++) {
        for (size_t k = 0; k < set->schemas.at[i]->classes.count; k++) {
            const pcf_ec_class *heir = set->schemas.at[i]->classes.at[k];
            if (pcf_ec_is(heir, cls) && !add_namesakes(out, heir, name))
                return pcf_nomem(r->diags);
        }
    }
    return PCF_OK;
}

/** Let `other` change with its namesake in `cls`, if it is that or an override of it in the dynamic schema. */
static pcf_status start_revision(pcf_reviser *r, pcf_ec_property *other, const pcf_ec_class *cls, const char *what,
                                 const pcf_place *place)
{
    pcf_ec_schema *schema = cls->item.schema;
    if (other->owner->item.schema != schema || !pcf_ec_is(other->owner, cls)) {
        pcf_error(r->diags, PCF_DIAG_INLINE_CLASS_CHANGED, place,
                  "the %s of %s:%s.%s cannot be changed, because %s:%s declares the same property in the iModel", what,
                  PCF_EC_NAME(cls), other->name, PCF_EC_NAME(other->owner));
        pcf_hint(r->diags, other->owner->item.schema == schema
                               ? "declare the property in that class, and change it there"
                               : "declare and map a property with a new name, or sync into a new iModel");
        return PCF_ERR_CONFIG;
    }
    if (other->revision)
        return PCF_OK;
    other->revision = PCF_NEW(&schema->set->arena, pcf_ec_revision);
    if (!other->revision)
        return pcf_nomem(r->diags);
    *other->revision = (pcf_ec_revision){other->name, other->type, other->enumeration};
    schema->revised = true;
    return PCF_OK;
}

/* Names. */

static pcf_status refuse_both(const pcf_reviser *r, const pcf_ec_property *old, const pcf_ec_property *rival,
                              const pcf_place *place)
{
    pcf_error(r->diags, PCF_DIAG_INLINE_CLASS_CHANGED, place,
              "%s:%s.%s cannot be renamed, because the iModel already has %s:%s.%s", PCF_EC_NAME(old->owner), old->name,
              PCF_EC_NAME(rival->owner), rival->name);
    pcf_hint(r->diags, "remove 'was' to keep both properties, or choose a name that is not in use");
    return PCF_ERR_CONFIG;
}

static void warn_of_absence(const pcf_reviser *r, const pcf_ec_class *cls, const pcf_ec_property *wanted,
                            const char *was, const pcf_place *place)
{
    pcf_nearest nearest = {.wanted = was};
    for (size_t i = 0; i < cls->properties.count; i++)
        pcf_nearest_offer(&nearest, cls->properties.at[i]->name);
    pcf_warn(r->diags, PCF_DIAG_FORMER_PROPERTY_ABSENT, place,
             "%s:%s has no property '%s' in the iModel, so '%s' is added as a new property", PCF_EC_NAME(cls), was,
             wanted->name);
    if (nearest.best)
        pcf_hint(r->diags, "did you mean '%s'?", nearest.best);
    else
        pcf_hint(r->diags, "run 'pcf schema show' to list the properties in the iModel");
}

static bool is_indexed(const pcf_ec_class *cls, const char *name)
{
    const pcf_ec_xml *list =
        pcf_ec_xml_child(pcf_ec_find_attribute(&cls->attributes, "ECDbMap:DbIndexList"), "Indexes");
    for (size_t i = 0; list && i < list->children.count; i++) {
        const pcf_ec_xml *paths = pcf_ec_xml_child(list->children.at[i], "Properties");
        for (size_t k = 0; paths && k < paths->children.count; k++)
            if (pcf_text_is(paths->children.at[k]->text, strcspn(paths->children.at[k]->text, "."), name))
                return true;
    }
    return false;
}

/** An index names its properties in text, and the engine reads that again at each import. */
static pcf_status require_unindexed(const pcf_reviser *r, const pcf_ec_property *old, const pcf_place *place)
{
    const pcf_ec_set *set = old->owner->item.schema->set;
    for (size_t i = 0; i < set->schemas.count; i++) {
        for (size_t k = 0; k < set->schemas.at[i]->classes.count; k++) {
            const pcf_ec_class *heir = set->schemas.at[i]->classes.at[k];
            if (!is_indexed(heir, old->name) || !pcf_ec_is(heir, old->owner))
                continue;
            pcf_error(r->diags, PCF_DIAG_INLINE_CLASS_CHANGED, place,
                      "%s:%s.%s cannot be renamed, because %s:%s has an index on this property",
                      PCF_EC_NAME(old->owner), old->name, PCF_EC_NAME(heir));
            pcf_hint(r->diags, "keep the name, and give the property a 'label'");
            return PCF_ERR_CONFIG;
        }
    }
    return PCF_OK;
}

pcf_status pcf_revise_name(pcf_reviser *reviser, pcf_ec_class *cls, const pcf_ec_property *wanted, const char *was,
                           const pcf_place *was_place)
{
    const pcf_ec_property *old = pcf_ec_find_property(cls, was);
    if (!old && !pcf_ec_find_property(cls, wanted->name))
        warn_of_absence(reviser, cls, wanted, was, was_place);
    if (!old || strcmp(old->name, wanted->name) == 0)
        return PCF_OK;

    namesakes all = {0};
    if (!pcf_same_name(was, wanted->name))
        PCF_TRY(list_namesakes(&all, reviser, cls, wanted->name));
    if (all.count > 0)
        return refuse_both(reviser, old, all.at[0], was_place);
    PCF_TRY(require_unindexed(reviser, old, was_place));
    const char *name = pcf_arena_strdup(&cls->item.schema->set->arena, wanted->name);
    if (!name)
        return pcf_nomem(reviser->diags);
    PCF_TRY(list_namesakes(&all, reviser, cls, was));
    for (size_t i = 0; i < all.count; i++)
        PCF_TRY(start_revision(reviser, all.at[i], cls, "name", was_place));
    for (size_t i = 0; i < all.count; i++)
        all.at[i]->name = name;
    reviser->breaks_readers = true;
    return PCF_OK;
}

/* Types. */

bool pcf_is_wider_type(const pcf_ec_property *wanted, const pcf_ec_property *stored)
{
    if (wanted->kind != stored->kind || (stored->kind != PCF_EC_PRIMITIVE && stored->kind != PCF_EC_PRIMITIVE_ARRAY) ||
        (wanted->enumeration && wanted->enumeration->strict))
        return false;
    if (stored->type == PCF_EC_STRING || stored->enumeration)
        return stored->type == PCF_EC_STRING && wanted->type == PCF_EC_STRING;
    if (wanted->type == PCF_EC_STRING)
        return stored->type == PCF_EC_INT || stored->type == PCF_EC_LONG || stored->type == PCF_EC_DOUBLE;
    return stored->type == PCF_EC_INT && (wanted->type == PCF_EC_LONG || wanted->type == PCF_EC_DOUBLE);
}

pcf_status pcf_revise_type(pcf_reviser *reviser, pcf_ec_property *stored, const pcf_ec_property *wanted)
{
    namesakes all;
    bool loses_unit = stored->type != PCF_EC_STRING && wanted->type == PCF_EC_STRING && !wanted->kind_of_quantity;
    reviser->breaks_readers |= stored->type != wanted->type;
    PCF_TRY(list_namesakes(&all, reviser, stored->owner, stored->name));
    for (size_t i = 0; i < all.count; i++) {
        PCF_TRY(start_revision(reviser, all.at[i], stored->owner, "type", &wanted->place));
        all.at[i]->type = wanted->type;
        all.at[i]->enumeration = wanted->enumeration;
        if (loses_unit) /* No sync converts text to a unit. */
            all.at[i]->kind_of_quantity = NULL;
    }
    return PCF_OK;
}

/* Kinds of quantity. */

static bool same_unit(const pcf_ec_unit *a, const pcf_ec_unit *b)
{
    pcf_ec_conversion conversion;
    return a == b || (a && b && pcf_ec_conversion_between(&conversion, a, b) && pcf_ec_conversion_is_idle(&conversion));
}

/** Numbers that had no unit were stored as the source gave them, so they are in the unit that the nodes now name. */
static void take_unit_of_sources(pcf_ec_revision *revision, const pcf_connector *connector,
                                 const pcf_ec_class *declared, const char *name, const pcf_ec_unit *target)
{
    const pcf_ec_unit *found = NULL;
    for (size_t i = 0; i < connector->nodes.count; i++) {
        const pcf_dmo *dmo = &connector->nodes.at[i]->dmo;
        for (size_t k = 0; k < dmo->props.count; k++) {
            const pcf_mapping *mapping = &dmo->props.at[k];
            if (!pcf_same_name(mapping->property->name, name) || !pcf_ec_is(dmo->cls, declared))
                continue;
            const pcf_ec_unit *unit = mapping->unit ? mapping->unit : target;
            revision->has_mixed_units |= found && !same_unit(found, unit);
            found = unit;
        }
    }
    revision->unit = revision->has_mixed_units || same_unit(found, target) ? NULL : found;
}

/** Its numbers are in `from`, and so are those of its overrides. */
static pcf_status change_unit(pcf_reviser *r, pcf_ec_property *stored, const pcf_ec_unit *from, const namesakes *all,
                              const pcf_ec_kind_of_quantity *quantity)
{
    stored->revision->unit = from;
    for (size_t i = 0; i < all->count; i++) {
        if (!all->at[i]->kind_of_quantity)
            continue;
        PCF_TRY(start_revision(r, all->at[i], stored->owner, "unit", &stored->place));
        all->at[i]->kind_of_quantity = quantity;
    }
    return PCF_OK;
}

pcf_status pcf_revise_quantity(pcf_reviser *reviser, pcf_ec_property *stored, const pcf_ec_class *declared,
                               const pcf_ec_kind_of_quantity *quantity)
{
    const pcf_ec_unit *from = pcf_ec_persistence_unit(pcf_ec_quantity_of(stored));
    const pcf_ec_unit *to = pcf_ec_persistence_unit(quantity);
    namesakes all;
    PCF_TRY(list_namesakes(&all, reviser, stored->owner, stored->name));
    PCF_TRY(start_revision(reviser, stored, stored->owner, "unit", &stored->place));
    pcf_ec_revision *revision = stored->revision;
    if (!from)
        take_unit_of_sources(revision, reviser->connector, declared, stored->name, to);
    for (size_t i = 0; revision->unit && i < all.count; i++)
        revision->has_mixed_units |= all.at[i]->kind_of_quantity != NULL;
    if (revision->has_mixed_units)
        revision->unit = NULL;
    if (from && from != to)
        PCF_TRY(change_unit(reviser, stored, from, &all, quantity));
    stored->kind_of_quantity = quantity;
    reviser->breaks_readers |= revision->unit || revision->has_mixed_units;
    return PCF_OK;
}
