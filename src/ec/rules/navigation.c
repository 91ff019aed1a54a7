/* The rules on navigation properties. One is a foreign key: it holds one id, at the end where one is enough. */
#include "ec/rules/checker.h"

const pcf_ec_property *pcf_ec_navigation_of(const pcf_ec_class *cls, const pcf_ec_class *relationship)
{
    for (size_t i = 0; i < cls->properties.count; i++)
        if (cls->properties.at[i]->relationship == relationship)
            return cls->properties.at[i];
    return NULL;
}

bool pcf_ec_is_link_table(const pcf_ec_class *relationship)
{
    const pcf_ec_class *root = pcf_ec_root(relationship);
    for (size_t end = 0; end < PCF_COUNT(root->ends); end++)
        for (size_t i = 0; i < root->ends[end].classes.count; i++)
            if (pcf_ec_navigation_of(root->ends[end].classes.at[i], root))
                return false;
    return true;
}

static bool lists_class(const pcf_ec_constraint *end, const pcf_ec_class *cls)
{
    for (size_t i = 0; i < end->classes.count; i++)
        if (end->classes.at[i] == cls)
            return true;
    return false;
}

static void refuse_owner(const pcf_ec_checker *c, const pcf_ec_property *property, pcf_ec_end own)
{
    const pcf_ec_class *relationship = property->relationship;
    pcf_ec_refuse(c, PCF_DIAG_NAVIGATION_WRONG_CLASS, &property->place,
                  "%s.%s is declared on '%s', which is not the %s class of %s:%s", property->owner->item.name,
                  property->name, property->owner->item.name, pcf_ec_word_for(pcf_ec_end_nouns, (int)own),
                  PCF_EC_NAME(relationship));
    if (lists_class(&relationship->ends[pcf_ec_opposite(own)], property->owner))
        pcf_hint(c->diags, "set the 'direction' of the property to %s", own == PCF_EC_SOURCE ? "Backward" : "Forward");
    pcf_hint(c->diags, "declare the property on exactly the class that this end of the relationship lists");
}

static void check_far_end(const pcf_ec_checker *c, const pcf_ec_property *property, pcf_ec_end own)
{
    const pcf_ec_class *relationship = property->relationship;
    const pcf_ec_constraint *far = &relationship->ends[pcf_ec_opposite(own)];
    const char *far_name = pcf_ec_word_for(pcf_ec_end_nouns, (int)pcf_ec_opposite(own));
    pcf_ec_end key_end = relationship->direction == PCF_EC_FORWARD ? PCF_EC_TARGET : PCF_EC_SOURCE;
    if (far->upper != 1) {
        pcf_ec_refuse(c, PCF_DIAG_NAVIGATION_TO_MANY, &property->place,
                      "%s.%s can store only one id, but the %s of %s:%s has the multiplicity %s",
                      property->owner->item.name, property->name, far_name, PCF_EC_NAME(relationship),
                      pcf_ec_multiplicity_of(far).text);
        pcf_hint(c->diags, "make that end (0..1) or (1..1), or use a subclass of BisCore:ElementRefersToElements");
    } else if (relationship->ends[own].upper == 1 && own != key_end) {
        pcf_ec_refuse(c, PCF_DIAG_NAVIGATION_WRONG_END, &property->place,
                      "%s:%s is one-to-one and %s, so its navigation property must be on its %s",
                      PCF_EC_NAME(relationship), pcf_ec_word_for(pcf_ec_directions, (int)relationship->direction),
                      far_name);
        pcf_hint(c->diags,
                 "move the property to the other end, or reverse the 'strengthDirection' of the relationship");
    } else if (far->classes.count > 0 && pcf_ec_item_is(&far->classes.at[0]->item, "BisCore:ElementAspect")) {
        pcf_ec_refuse(c, PCF_DIAG_NAVIGATION_TO_TWO_TABLES, &property->place,
                      "%s.%s cannot refer to BisCore:ElementAspect, because aspects are stored in two tables",
                      property->owner->item.name, property->name);
        pcf_hint(c->diags, "refer to ElementUniqueAspect, ElementMultiAspect or one of their subclasses");
    } else if (far->classes.count > 0 && far->classes.at[0]->type == PCF_EC_RELATIONSHIP_CLASS) {
        pcf_ec_refuse(c, PCF_DIAG_NAVIGATION_TO_RELATIONSHIP, &property->place,
                      "%s.%s cannot refer to the relationship class %s:%s", property->owner->item.name, property->name,
                      PCF_EC_NAME(far->classes.at[0]));
        pcf_hint(c->diags, "reverse the direction, and put the navigation property on the link");
    }
}

/* Each class at the key's end must have the property once and by one name, and no class at the other end. */
static void check_siblings(const pcf_ec_checker *c, const pcf_ec_property *property, pcf_ec_end own)
{
    const pcf_ec_class *relationship = property->relationship;
    const pcf_ec_property *first = pcf_ec_navigation_of(property->owner, relationship);
    if (first != property) {
        pcf_ec_refuse(c, PCF_DIAG_NAVIGATION_REPEATED, &property->place,
                      "%s.%s and '%s' both use the relationship %s:%s", property->owner->item.name, property->name,
                      first->name, PCF_EC_NAME(relationship));
        pcf_hint(c->diags, "give each navigation property a different relationship");
        return;
    }
    for (size_t i = 0; i < relationship->ends[own].classes.count; i++) {
        const pcf_ec_class *sibling = relationship->ends[own].classes.at[i];
        const pcf_ec_property *twin = pcf_ec_own_property(sibling, property->name);
        if (!twin || twin->relationship != relationship) {
            pcf_ec_refuse(c, PCF_DIAG_NAVIGATION_MISSING, &property->place,
                          "%s:%s is at the same end of '%s' but has no property '%s'", PCF_EC_NAME(sibling),
                          relationship->item.name, property->name);
            pcf_hint(c->diags, "list one common base class at that end, and declare the property there");
            return;
        }
    }
}

void pcf_ec_check_navigation(const pcf_ec_checker *c, const pcf_ec_property *property)
{
    const pcf_ec_class *relationship = property->relationship;
    pcf_ec_end own = pcf_ec_holder_end(property);
    if (relationship->bases.count > 0) {
        pcf_ec_refuse(c, PCF_DIAG_NAVIGATION_NOT_ROOT, &property->place,
                      "%s.%s uses the relationship %s:%s, which has a base class", property->owner->item.name,
                      property->name, PCF_EC_NAME(relationship));
        pcf_hint(c->diags, "use a relationship that has no base class (its subclasses share the navigation property)");
    } else if (!lists_class(&relationship->ends[own], property->owner)) {
        refuse_owner(c, property, own);
    } else {
        check_far_end(c, property, own);
        check_siblings(c, property, own);
    }
}
