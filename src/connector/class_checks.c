/* Whether a class suits the place where a connector names it, and has the properties that are named. */
#include "connector/passes.h"
#include "connector/schemas.h"

/** The class of Generic, if any, that exists to stand in for the abstract `base`. */
static const pcf_ec_class *concrete_subclass(pcf_compiler *c, const pcf_ec_class *base)
{
    const pcf_ec_schema *generic = pcf_schema_named(c, "Generic");
    for (size_t i = 0; generic && i < generic->classes.count; i++) {
        const pcf_ec_class *cls = generic->classes.at[i];
        if (cls->modifier != PCF_EC_ABSTRACT && cls->bases.count && cls->bases.at[0] == base)
            return cls;
    }
    return NULL;
}

static void report_abstract(pcf_compiler *c, const pcf_yaml *at, const pcf_ec_class *cls)
{
    pcf_compile_error(c, PCF_DIAG_ABSTRACT_CLASS, at, "%s:%s is abstract, so it cannot be used directly",
                      PCF_EC_NAME(cls));
    const pcf_ec_class *example = concrete_subclass(c, cls);
    const char *advice =
        example ? pcf_compile_printf(c, "use a subclass such as %s:%s", PCF_EC_NAME(example)) : "use a subclass";
    if (pcf_ec_is_named(cls, "BisCore:Model"))
        pcf_compile_hint(c, "%s", advice);
    else
        pcf_compile_hint(c, "%s, or declare a subclass with {name: ..., baseClass: %s:%s}", advice, PCF_EC_NAME(cls));
}

static const char *kind_of_node_for(const pcf_ec_class *cls)
{
    if (cls->type == PCF_EC_RELATIONSHIP_CLASS)
        return "relationship or relatedElement";
    if (pcf_ec_is_named(cls, "BisCore:ElementAspect"))
        return "aspect";
    if (pcf_ec_is_named(cls, "BisCore:Model"))
        return "model";
    return pcf_ec_is_named(cls, "BisCore:Element") ? "element" : NULL;
}

bool pcf_require_class(pcf_compiler *c, const pcf_yaml *at, const pcf_ec_class *cls, const char *base)
{
    if (!cls)
        return false;
    if (base ? !pcf_ec_is_named(cls, base) : cls->type != PCF_EC_RELATIONSHIP_CLASS) {
        pcf_compile_error(c, PCF_DIAG_WRONG_CLASS, at, "%s:%s is not a %s", PCF_EC_NAME(cls),
                          base ? base : "relationship");
        const char *kind = kind_of_node_for(cls);
        if (kind && (!base || kind != kind_of_node_for(pcf_standard_class(c, base))))
            pcf_compile_hint(c, "use this class in a node of kind %s, or choose another class", kind);
        pcf_compile_hint(c, "choose a class that derives from %s", base ? base : "a relationship");
        return false;
    }
    if (cls->reduced) {
        pcf_compile_error(c, PCF_DIAG_WRONG_CLASS, at,
                          "%s:%s uses a newer version of ECXML, so pcf cannot write data of this class",
                          PCF_EC_NAME(cls));
        pcf_compile_hint(c, "use a newer version of pcf, or choose another class");
    } else if (cls->modifier == PCF_EC_ABSTRACT) {
        report_abstract(c, at, cls);
    }
    return true;
}

void pcf_require_end(pcf_compiler *c, const pcf_yaml *at, const pcf_ec_class *relationship, pcf_ec_end end,
                     const pcf_ec_class *cls)
{
    if (!relationship || !cls || pcf_ec_end_accepts(relationship, end, cls))
        return;
    const pcf_ec_constraint *constraint = &relationship->ends[end];
    const char *side = pcf_end_name(end);
    pcf_compile_error(c, PCF_DIAG_WRONG_END_CLASS, at, "a %s:%s cannot be the %s of %s:%s", PCF_EC_NAME(cls), side,
                      PCF_EC_NAME(relationship));
    if (constraint->classes.count > 0)
        pcf_compile_hint(c, "choose another node or relationship: the %s of this relationship must be %s %s:%s", side,
                         constraint->polymorphic ? "a" : "exactly a", PCF_EC_NAME(constraint->classes.at[0]));
}

const char *pcf_near_property(pcf_compiler *c, const pcf_ec_class *cls, const char *name)
{
    return pcf_compile_wants_hints(c) ? pcf_ec_near_property(cls, name) : NULL;
}

void pcf_report_unknown_property(pcf_compiler *c, const pcf_yaml *name, const pcf_ec_class *cls)
{
    pcf_compile_error(c, PCF_DIAG_UNKNOWN_PROPERTY, name, "%s:%s has no property '%s'", PCF_EC_NAME(cls), name->text);
    if (!pcf_compile_wants_hints(c))
        return;
    pcf_compile_hint_name(c, pcf_near_property(c, cls, name->text));
    if (cls->item.schema == c->dynamic)
        pcf_compile_hint(c, "declare the property under 'properties' in the class");
    else
        pcf_compile_hint(c, "declare a new class in the connector, with this property under 'properties'");
}
