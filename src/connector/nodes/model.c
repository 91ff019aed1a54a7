/* Model nodes: a partition and the model that breaks it down. */
#include "connector/nodes/nodes.h"
#include "connector/schemas.h"
#include "ec/bis.h"

bool pcf_require_ordinary_model(pcf_compiler *c, const pcf_node_draft *draft)
{
    const pcf_ec_class *model = draft->node.model_class;
    if (!pcf_ec_is_named(model, "BisCore:RepositoryModel") && !pcf_ec_is_named(model, "BisCore:DictionaryModel"))
        return true;
    pcf_compile_error(c, PCF_DIAG_WRONG_CLASS, pcf_yaml_get(draft->yaml, "modelClass"), "an iModel has only one %s:%s",
                      PCF_EC_NAME(model));
    pcf_compile_hint(c, "use BisCore:DefinitionModel");
    return false;
}

void pcf_compile_model(pcf_compiler *c, pcf_node_draft *draft)
{
    pcf_node *node = &draft->node;
    const pcf_ec_class *model = node->model_class;
    if (!model || model->modifier == PCF_EC_ABSTRACT || !pcf_require_ordinary_model(c, draft))
        return;
    const char *usual = pcf_bis_partition_for(model);
    const pcf_yaml *given = pcf_yaml_find(draft->yaml, "partitionClass");
    if (!given && usual) {
        node->partition_class = pcf_standard_class(c, usual);
    } else if (!given) {
        pcf_compile_error(c, PCF_DIAG_WRONG_PARTITION, pcf_yaml_get(draft->yaml, "modelClass"),
                          "no partition is known to fit a %s:%s", PCF_EC_NAME(model));
        pcf_compile_hint(c, "give a 'partitionClass', or make it the sub-model of a node of kind modeledElement");
    } else if (node->partition_class && !pcf_bis_partition_accepts(node->partition_class, model)) {
        pcf_compile_error(c, PCF_DIAG_WRONG_PARTITION, given, "a %s:%s cannot model a %s:%s", PCF_EC_NAME(model),
                          PCF_EC_NAME(node->partition_class));
        if (usual)
            pcf_compile_hint(c, "leave 'partitionClass' out to get %s", usual);
        pcf_compile_hint(c, "make it the sub-model of a node of kind modeledElement");
    }
}
