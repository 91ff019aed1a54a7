/* Model nodes: a partition and the model that breaks it down. */
#include "connector/nodes/nodes.h"
#include "connector/schemas.h"
#include "ec/bis.h"

bool pcf_require_ordinary_model(pcf_compiler *c, const pcf_node_draft *draft)
{
    const pcf_ec_class *model = draft->node.model_class;
    if (!pcf_ec_is_named(model, "BisCore:RepositoryModel") && !pcf_ec_is_named(model, "BisCore:DictionaryModel"))
        return true;
    pcf_compile_error(c, PCF_DIAG_WRONG_CLASS, pcf_yaml_get(draft->yaml, "modelClass"),
                      "an iModel already has a %s:%s, and cannot have a second one", PCF_EC_NAME(model));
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
                          "there is no default partition class for a %s:%s", PCF_EC_NAME(model));
        pcf_compile_hint(
            c, "add 'partitionClass', or use this class as the 'modelClass' of a node of kind modeledElement");
    } else if (node->partition_class && !pcf_bis_partition_accepts(node->partition_class, model)) {
        pcf_compile_error(c, PCF_DIAG_WRONG_PARTITION, given, "a %s:%s cannot be the model of a %s:%s",
                          PCF_EC_NAME(model), PCF_EC_NAME(node->partition_class));
        if (usual)
            pcf_compile_hint(c, "remove 'partitionClass' to use the default, %s", usual);
        pcf_compile_hint(c, "use this class as the 'modelClass' of a node of kind modeledElement");
    }
}
