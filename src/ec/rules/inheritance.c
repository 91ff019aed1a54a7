/* The rules on base classes and mixins. */
#include "ec/rules/checker.h"

static bool is_excepted(const pcf_ec_xml *policy, const pcf_ec_class *cls)
{
    const pcf_ec_xml *exceptions = pcf_ec_xml_child(policy, "Exceptions");
    for (size_t i = 0; exceptions && i < exceptions->children.count; i++)
        if (pcf_ec_item_is(&cls->item, exceptions->children.at[i]->text))
            return true;
    return false;
}

static void check_subclassable(const pcf_ec_checker *c, const pcf_ec_class *cls, const pcf_ec_class *base)
{
    const pcf_ec_xml *policy =
        pcf_ec_find_attribute(&base->attributes, "CoreCustomAttributes:NotSubclassableInReferencingSchemas");
    if (base->modifier == PCF_EC_SEALED) {
        pcf_ec_refuse(c, PCF_DIAG_BASE_SEALED, &cls->item.place,
                      "'%s' derives from %s:%s, which is sealed and cannot have subclasses", cls->item.name,
                      PCF_EC_NAME(base));
        pcf_hint(c->diags, "use the sealed class directly, or choose a base class that is not sealed");
    } else if (policy && base->item.schema != c->schema && !is_excepted(policy, cls)) {
        pcf_ec_refuse(c, PCF_DIAG_BASE_NOT_SUBCLASSABLE, &cls->item.place,
                      "'%s' derives from %s:%s, which can have direct subclasses only in schema '%s'", cls->item.name,
                      PCF_EC_NAME(base), base->item.schema->name);
        pcf_hint(c->diags, "derive from one of its subclasses, such as BisCore:PhysicalElement for an element");
    }
}

static void check_mixin_base(const pcf_ec_checker *c, const pcf_ec_class *cls, const pcf_ec_class *base)
{
    bool is_mixin = pcf_ec_is_mixin(cls);
    if (is_mixin && !pcf_ec_is_mixin(base)) {
        pcf_ec_refuse(c, PCF_DIAG_MIXIN_BASE, &cls->item.place,
                      "the mixin '%s' derives from %s:%s, which is not a mixin", cls->item.name, PCF_EC_NAME(base));
        pcf_hint(c->diags, "put that class in <AppliesToEntityClass> instead");
        return;
    }
    const pcf_ec_class *needed = pcf_ec_mixin_host(base);
    const pcf_ec_class *host = is_mixin ? pcf_ec_mixin_host(cls) : cls;
    if (needed && host && !pcf_ec_is(host, needed)) {
        pcf_ec_refuse(c, PCF_DIAG_MIXIN_DOES_NOT_APPLY, &cls->item.place,
                      "the mixin %s:%s applies only to %s:%s, and '%s' does not derive from that class",
                      PCF_EC_NAME(base), PCF_EC_NAME(needed), host->item.name);
        pcf_hint(c->diags, "use a subclass of %s:%s as the first base class, or remove the mixin", PCF_EC_NAME(needed));
    }
}

static void check_base(const pcf_ec_checker *c, const pcf_ec_class *cls, size_t position)
{
    const pcf_ec_class *base = cls->bases.at[position];
    if (base->type != cls->type) {
        pcf_ec_refuse(c, PCF_DIAG_BASE_WRONG_KIND, &cls->item.place, "the %s '%s' cannot derive from the %s %s:%s",
                      pcf_ec_word_for(pcf_ec_class_nouns, (int)cls->type), cls->item.name,
                      pcf_ec_word_for(pcf_ec_class_nouns, (int)base->type), PCF_EC_NAME(base));
        pcf_hint(c->diags, "choose a base class of the same kind");
        return;
    }
    check_subclassable(c, cls, base);
    if (position > 0 && cls->type == PCF_EC_RELATIONSHIP_CLASS) {
        pcf_ec_refuse(c, PCF_DIAG_RELATIONSHIP_MULTIPLE_BASES, &cls->item.place, "'%s' has a second base class, %s:%s",
                      cls->item.name, PCF_EC_NAME(base));
        pcf_hint(c->diags, "keep only one base class, because a relationship cannot have more");
    } else if (position > 0 && pcf_ec_is_mixin(cls)) {
        pcf_ec_refuse(c, PCF_DIAG_MIXIN_BASE, &cls->item.place, "the mixin '%s' has a second base class, %s:%s",
                      cls->item.name, PCF_EC_NAME(base));
        pcf_hint(c->diags, "keep only one base class, and list the other in the classes that use the mixin");
    } else if (position > 0 && !pcf_ec_is_mixin(base)) {
        pcf_ec_refuse(c, PCF_DIAG_BASE_NOT_MIXIN, &cls->item.place,
                      "%s:%s is not a mixin, so it can only be the first base class of '%s'", PCF_EC_NAME(base),
                      cls->item.name);
        pcf_hint(c->diags, "list one normal base class first, and then the mixins");
    } else if (cls->type == PCF_EC_ENTITY_CLASS) {
        check_mixin_base(c, cls, base);
    }
}

void pcf_ec_check_inheritance(const pcf_ec_checker *c, const pcf_ec_class *cls)
{
    for (size_t i = 0; i < cls->bases.count; i++)
        check_base(c, cls, i);
    if (cls->type != PCF_EC_ENTITY_CLASS)
        return;

    if (pcf_ec_is_mixin(cls)) {
        if (cls->modifier != PCF_EC_ABSTRACT) {
            pcf_ec_refuse(c, PCF_DIAG_MIXIN_NOT_ABSTRACT, &cls->item.place, "the mixin '%s' is not abstract",
                          cls->item.name);
            pcf_hint(c->diags, "add modifier=\"Abstract\" to the mixin");
        }
        if (!pcf_ec_mixin_host(cls)) {
            pcf_ec_refuse(c, PCF_DIAG_MIXIN_WITHOUT_HOST, &cls->item.place,
                          "the mixin '%s' does not name an entity class that it applies to", cls->item.name);
            pcf_hint(c->diags, "in <IsMixin>, set <AppliesToEntityClass> to a class that exists, such as bis:Element");
        }
    } else if (cls->bases.count == 0 && !pcf_ec_is_core(c->schema) &&
               !pcf_ec_find_attribute(&cls->attributes, "ECDbMap:QueryView")) {
        pcf_ec_refuse(c, PCF_DIAG_CLASS_NEEDS_BASE, &cls->item.place, "the entity class '%s' has no base class",
                      cls->item.name);
        pcf_hint(c->diags, "add a base class from BisCore, such as PhysicalElement or ElementMultiAspect");
    }
}
