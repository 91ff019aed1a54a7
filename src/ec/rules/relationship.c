/* The rules on relationships: their ends, how they narrow their base, and where they are stored. */
#include "ec/rules/checker.h"

/* One end under examination. */
typedef struct end_view {
    const pcf_ec_class *relationship;
    pcf_ec_end side;
    const pcf_ec_constraint *end;
    const char *noun;
    const pcf_place *place;
} end_view;

/* A mixin counts as the class that it applies to. */
static const pcf_ec_class *embodied(const pcf_ec_class *cls)
{
    const pcf_ec_class *host = pcf_ec_mixin_host(cls);
    return host ? host : cls;
}

static bool falls_under(const pcf_ec_class *cls, const pcf_ec_class *general)
{
    return pcf_ec_is(cls, general) || pcf_ec_is(embodied(cls), general);
}

static bool supports(const pcf_ec_constraint *end, const pcf_ec_class *cls, bool polymorphic)
{
    if (end->abstract_class && (cls == end->abstract_class || (polymorphic && falls_under(cls, end->abstract_class))))
        return true;
    for (size_t i = 0; i < end->classes.count; i++)
        if (cls == end->classes.at[i] || (polymorphic && falls_under(cls, end->classes.at[i])))
            return true;
    return false;
}

static void check_narrower_class(const pcf_ec_checker *c, const end_view *v, const pcf_ec_class *base,
                                 const pcf_ec_class *cls)
{
    const pcf_ec_constraint *wide = &base->ends[v->side];
    if (wide->classes.count == 0 || supports(wide, cls, wide->polymorphic))
        return;
    pcf_ec_refuse(c, PCF_DIAG_RELATIONSHIP_WIDENS_CLASS, v->place,
                  "the %s of '%s' is %s:%s, which its base class %s:%s does not allow", v->noun,
                  v->relationship->item.name, PCF_EC_NAME(cls), PCF_EC_NAME(base));
    pcf_hint(c->diags, "use %s:%s%s", PCF_EC_NAME(wide->classes.at[0]),
             wide->polymorphic ? " or a subclass of it" : " itself, because the base class is not polymorphic");
}

static void check_narrower_end(const pcf_ec_checker *c, const end_view *v, const pcf_ec_class *base)
{
    const pcf_ec_constraint *wide = &base->ends[v->side];
    if (v->end->abstract_class)
        check_narrower_class(c, v, base, v->end->abstract_class);
    for (size_t i = 0; i < v->end->classes.count; i++)
        if (v->end->classes.at[i] != v->end->abstract_class)
            check_narrower_class(c, v, base, v->end->classes.at[i]);

    if (v->end->lower < wide->lower || v->end->upper > wide->upper) {
        pcf_ec_refuse(c, PCF_DIAG_RELATIONSHIP_WIDENS_MULTIPLICITY, v->place,
                      "the %s of '%s' has the multiplicity %s, which allows more than the %s of %s:%s", v->noun,
                      v->relationship->item.name, pcf_ec_multiplicity_of(v->end).text,
                      pcf_ec_multiplicity_of(wide).text, PCF_EC_NAME(base));
        pcf_hint(c->diags, "use a multiplicity within the limits of the base class");
    }
    if (v->end->polymorphic && !wide->polymorphic) {
        pcf_ec_breach(c, PCF_DIAG_RELATIONSHIP_WIDENS_POLYMORPHIC, v->place,
                      "the %s of '%s' is polymorphic, but the same end of %s:%s is not", v->noun,
                      v->relationship->item.name, PCF_EC_NAME(base));
        pcf_hint(c->diags, "set 'polymorphic' to false");
    }
}

static bool owns_aspects(const pcf_ec_class *relationship)
{
    return pcf_ec_is_named(relationship, "BisCore:ElementOwnsUniqueAspect") ||
           pcf_ec_is_named(relationship, "BisCore:ElementOwnsMultiAspects");
}

static void check_models_and_aspects(const pcf_ec_checker *c, const end_view *v, const pcf_ec_class *cls)
{
    const char *name = v->relationship->item.name;
    bool is_aspect = pcf_ec_is_named(embodied(cls), "BisCore:ElementAspect");
    bool is_model = pcf_ec_is_named(embodied(cls), "BisCore:Model");
    if ((is_aspect || is_model) && pcf_ec_is_link_table(v->relationship)) {
        pcf_ec_refuse(c, is_aspect ? PCF_DIAG_LINK_TABLE_ASPECT_END : PCF_DIAG_LINK_TABLE_MODEL_END, v->place,
                      "the %s of the link-table relationship '%s' cannot be the %s %s:%s", v->noun, name,
                      is_aspect ? "aspect" : "model", PCF_EC_NAME(cls));
        pcf_hint(c->diags, "link to an element instead, or use a navigation property");
    } else if (is_aspect && v->side == PCF_EC_TARGET && !owns_aspects(v->relationship)) {
        pcf_ec_breach(
            c, PCF_DIAG_RELATIONSHIP_ASPECT_TARGET, v->place,
            "the target of '%s' is the aspect %s:%s, but an aspect can be a target only for the element that owns it",
            name, PCF_EC_NAME(cls));
        pcf_hint(c->diags, "make the aspect the source and give it the navigation property, or derive from "
                           "BisCore:ElementOwnsUniqueAspect or ElementOwnsMultiAspects");
    }
}

static void check_end_class(const pcf_ec_checker *c, const end_view *v, const pcf_ec_class *cls)
{
    const char *name = v->relationship->item.name;
    if (cls->type == PCF_EC_STRUCT_CLASS || cls->type == PCF_EC_ATTRIBUTE_CLASS) {
        pcf_ec_refuse(c, PCF_DIAG_RELATIONSHIP_END_KIND, v->place, "the %s of '%s' cannot be the %s %s:%s", v->noun,
                      name, pcf_ec_word_for(pcf_ec_class_nouns, (int)cls->type), PCF_EC_NAME(cls));
        pcf_hint(c->diags, "use an entity class or a link-table relationship at this end");
    } else if (cls->type == PCF_EC_RELATIONSHIP_CLASS && !pcf_ec_is_link_table(cls)) {
        pcf_ec_refuse(c, PCF_DIAG_RELATIONSHIP_END_KIND, v->place,
                      "the %s of '%s' is %s:%s, which is not stored in a link table", v->noun, name, PCF_EC_NAME(cls));
        pcf_hint(c->diags, "use an entity class or a link-table relationship at this end");
    } else if (v->end->abstract_class && !falls_under(cls, v->end->abstract_class)) {
        pcf_ec_refuse(c, PCF_DIAG_RELATIONSHIP_ABSTRACT_CONSTRAINT, v->place, "%s:%s at the %s of '%s' is not a %s:%s",
                      PCF_EC_NAME(cls), v->noun, name, PCF_EC_NAME(v->end->abstract_class));
        pcf_hint(c->diags, "set 'abstractConstraint' to a base class of every class at this end, or remove it");
    } else if (!pcf_ec_is_core(c->schema)) {
        check_models_and_aspects(c, v, cls);
    }
}

static void check_class_count(const pcf_ec_checker *c, const end_view *v)
{
    const char *name = v->relationship->item.name;
    size_t count = v->end->classes.count;
    if (count == 0) {
        pcf_ec_refuse(c, PCF_DIAG_RELATIONSHIP_END_EMPTY, v->place, "the %s of '%s' has no class", v->noun, name);
        pcf_hint(c->diags, "add the class for that end");
    } else if (count > 1 && !pcf_ec_is_core(c->schema)) {
        pcf_diag_add(c->diags, v->end->abstract_class ? c->breach : c->refusal, PCF_DIAG_RELATIONSHIP_END_CLASSES,
                     v->place, "the %s of '%s' lists %zu classes, but BIS allows only one", v->noun, name, count);
        pcf_hint(c->diags, "list their common base class or a mixin, or declare one relationship for each class");
    }
}

static void check_end(const pcf_ec_checker *c, const pcf_ec_class *relationship, pcf_ec_end side,
                      const pcf_ec_class *base)
{
    const pcf_ec_constraint *end = &relationship->ends[side];
    end_view v = {relationship, side, end, pcf_ec_word_for(pcf_ec_end_nouns, (int)side),
                  end->place.line ? &end->place : &relationship->item.place};
    pcf_ec_check_custom_attributes(c, &end->attributes, side == PCF_EC_SOURCE ? PCF_EC_ON_SOURCE : PCF_EC_ON_TARGET);
    if (end->upper < 1 || end->lower > end->upper) {
        pcf_ec_breach(c, PCF_DIAG_RELATIONSHIP_BAD_MULTIPLICITY, v.place,
                      "the multiplicity %s at the %s of '%s' is not possible", pcf_ec_multiplicity_of(end).text, v.noun,
                      relationship->item.name);
        pcf_hint(c->diags, "use an upper limit that is 1 or more, and not less than the lower limit");
    }
    check_class_count(c, &v);
    for (size_t i = 0; i < end->classes.count; i++)
        check_end_class(c, &v, end->classes.at[i]);
    if (base)
        check_narrower_end(c, &v, base);
}

static void check_strength(const pcf_ec_checker *c, const pcf_ec_class *relationship, const pcf_ec_class *base)
{
    const char *name = relationship->item.name;
    const pcf_place *place = &relationship->item.place;
    if (base && relationship->strength != base->strength) {
        pcf_ec_refuse(c, PCF_DIAG_RELATIONSHIP_CHANGES_STRENGTH, place, "'%s' is %s, but its base class %s:%s is not",
                      name, pcf_ec_word_for(pcf_ec_strengths, (int)relationship->strength), PCF_EC_NAME(base));
        pcf_hint(c->diags, "set 'strength' to %s", pcf_ec_word_for(pcf_ec_strengths, (int)base->strength));
    }
    if (base && relationship->direction != base->direction) {
        pcf_ec_refuse(c, PCF_DIAG_RELATIONSHIP_CHANGES_DIRECTION, place, "'%s' is %s, but its base class %s:%s is not",
                      name, pcf_ec_word_for(pcf_ec_directions, (int)relationship->direction), PCF_EC_NAME(base));
        pcf_hint(c->diags, "set 'strengthDirection' to %s", pcf_ec_word_for(pcf_ec_directions, (int)base->direction));
    }
    if (relationship->strength == PCF_EC_HOLDING) {
        pcf_ec_breach(c, PCF_DIAG_RELATIONSHIP_HOLDING, place,
                      "'%s' has the strength 'holding', which BIS does not use", name);
        pcf_hint(c->diags, "use 'embedding' if one end owns the other end, or 'referencing' if not");
    }
    pcf_ec_end owner = relationship->direction == PCF_EC_FORWARD ? PCF_EC_SOURCE : PCF_EC_TARGET;
    if (!base && relationship->strength == PCF_EC_EMBEDDING && relationship->ends[owner].upper > 1 &&
        relationship->ends[pcf_ec_opposite(owner)].upper == 1) {
        pcf_ec_refuse(
            c, PCF_DIAG_RELATIONSHIP_MANY_OWNERS, place,
            "'%s' is embedding, so it allows only one owner, but the owning end (the %s) has the multiplicity %s", name,
            pcf_ec_word_for(pcf_ec_end_nouns, (int)owner), pcf_ec_multiplicity_of(&relationship->ends[owner]).text);
        pcf_hint(c->diags, "reverse 'strengthDirection', or set 'strength' to referencing");
    }
}

/* Whether any class of the schema has a navigation property for it, even a faulty one. */
static bool is_navigated(const pcf_ec_class *relationship)
{
    const pcf_ec_schema *schema = relationship->item.schema;
    for (size_t i = 0; i < schema->classes.count; i++)
        if (pcf_ec_navigation_of(schema->classes.at[i], relationship))
            return true;
    return false;
}

static void check_storage(const pcf_ec_checker *c, const pcf_ec_class *relationship)
{
    static const char use_link_table[] = "use BisCore:ElementRefersToElements as the base class";
    const char *name = relationship->item.name;
    const pcf_place *place = &relationship->item.place;
    bool in_link_table = pcf_ec_is_link_table(relationship);
    if (pcf_ec_is_core(c->schema) || (in_link_table && relationship->bases.count > 0))
        return;

    if (relationship->properties.count > 0) {
        pcf_ec_refuse(c, PCF_DIAG_PROPERTIES_NEED_LINK_TABLE, place,
                      "'%s' has properties, so it must be stored in a link table", name);
        pcf_hint(c->diags, use_link_table);
    } else if (relationship->ends[PCF_EC_SOURCE].upper > 1 && relationship->ends[PCF_EC_TARGET].upper > 1) {
        pcf_ec_refuse(c, PCF_DIAG_MANY_TO_MANY_NEEDS_LINK_TABLE, place,
                      "'%s' is many-to-many, so it must be stored in a link table", name);
        pcf_hint(c->diags, use_link_table);
    } else if (in_link_table && !is_navigated(relationship)) {
        pcf_ec_refuse(c, PCF_DIAG_RELATIONSHIP_NEEDS_BASE, place, "'%s' has no base class and no navigation property",
                      name);
        pcf_hint(c->diags, "%s, or declare a navigation property for the relationship", use_link_table);
    }
}

void pcf_ec_check_relationship(const pcf_ec_checker *c, const pcf_ec_class *relationship)
{
    const pcf_ec_class *base = relationship->bases.count > 0 ? relationship->bases.at[0] : NULL;
    if (base && base->type != PCF_EC_RELATIONSHIP_CLASS)
        base = NULL;
    check_strength(c, relationship, base);
    check_end(c, relationship, PCF_EC_SOURCE, base);
    check_end(c, relationship, PCF_EC_TARGET, base);
    check_storage(c, relationship);
}
