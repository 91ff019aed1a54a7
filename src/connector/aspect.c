/* Aspect nodes, unique and multi. */
#include "connector/dmo.h"
#include "connector/inline.h"
#include "connector/schemas.h"

void pcf_compile_aspect(pcf_compiler *c, pcf_node_draft *draft)
{
    pcf_node *node = &draft->node;
    node->dmo.element = pcf_compile_reference(c, draft, PCF_ROLE_ELEMENT, "elementAttr", "elementType");
    if (pcf_ec_is_named(node->dmo.cls, "BisCore:ElementUniqueAspect")) {
        node->owner_relationship = pcf_standard_class(c, "BisCore:ElementOwnsUniqueAspect");
    } else if (pcf_ec_is_named(node->dmo.cls, "BisCore:ElementMultiAspect")) {
        node->owner_relationship = pcf_standard_class(c, "BisCore:ElementOwnsMultiAspects");
    } else if (node->dmo.cls && node->dmo.cls->modifier != PCF_EC_ABSTRACT) {
        pcf_compile_error(c, PCF_DIAG_WRONG_CLASS, pcf_class_place(pcf_class_yaml(draft)),
                          "%s:%s is neither a unique nor a multi aspect", PCF_EC_NAME(node->dmo.cls));
        pcf_compile_hint(
            c, "derive it from BisCore:ElementUniqueAspect for one per element, or BisCore:ElementMultiAspect");
    }
}
