/* A small iModel with one of everything. */
#include "inspect/farm.h"

#include <stdlib.h>
#include <string.h>

static const char connector[] =
    "connector: {name: farm, version: 1.2.0}\n"
    "dynamicSchema: {name: Farm, alias: farm}\n"
    "nodes:\n"
    "  Farm: {kind: subject}\n"
    "  Land: {kind: model, modelClass: BisCore:PhysicalModel}\n"
    "  Book: {kind: model, modelClass: BisCore:DefinitionModel}\n"
    "  census: {kind: loader, path: farm.json, defaultPrimaryKey: id}\n"
    "  barns:\n"
    "    kind: modeledElement\n"
    "    model: Land\n"
    "    modelClass: BisCore:PhysicalModel\n"
    "    dmo:\n"
    "      irEntity: barn\n"
    "      ecElement: {name: Barn, baseClass: BisCore:PhysicalElement, mixins: [BisCore:ISubModeledElement]}\n"
    "      placement: {x: x, y: 0}\n"
    "      geometry: [{box: {size: [8, 6, 4]}}]\n"
    "  cows:\n"
    "    kind: element\n"
    "    parent: barns\n"
    "    dmo:\n"
    "      irEntity: cow\n"
    "      parentAttr: barn\n"
    "      ecElement:\n"
    "        name: Cow\n"
    "        baseClass: BisCore:PhysicalElement\n"
    "        properties: {Weight: int, Yields: {type: double, array: true}}\n"
    "  calves:\n"
    "    kind: element\n"
    "    parent: cows\n"
    "    dmo: {irEntity: calf, parentAttr: cow, ecElement: Generic:PhysicalObject}\n"
    "  breeds:\n"
    "    kind: element\n"
    "    model: Book\n"
    "    dmo: {irEntity: breed, ecElement: {name: Breed, baseClass: BisCore:PhysicalType}}\n"
    "  pedigree:\n"
    "    kind: relatedElement\n"
    "    source: breeds\n"
    "    target: cows\n"
    "    dmo: {irEntity: cow, fromAttr: breed, toAttr: id, ecProperty: TypeDefinition,\n"
    "          ecRelationship: BisCore:PhysicalElementIsOfType}\n"
    "  tags:\n"
    "    kind: aspect\n"
    "    element: cows\n"
    "    dmo:\n"
    "      irEntity: tag\n"
    "      elementAttr: cow\n"
    "      ecElementAspect: {name: Tag, baseClass: BisCore:ElementUniqueAspect, properties: {Colour: string}}\n"
    "  following:\n"
    "    kind: relationship\n"
    "    source: cows\n"
    "    target: cows\n"
    "    dmo:\n"
    "      irEntity: follows\n"
    "      fromAttr: cow\n"
    "      toAttr: leader\n"
    "      ecRelationship:\n"
    "        name: CowFollowsCow\n"
    "        baseClass: BisCore:ElementRefersToElements\n"
    "        source: {roleLabel: follows}\n"
    "        target: {roleLabel: leads, multiplicity: (0..1)}\n";

static void sync_with(int weight, const char *message)
{
    write_file("farm.yaml", connector);
    write_file("farm.json",
               test_format("{\"barn\": [{\"id\": \"north\", \"x\": 0}, {\"id\": \"south\", \"x\": 20}],"
                           " \"cow\": [{\"id\": \"Bess\", \"barn\": \"north\", \"breed\": \"Jersey\", \"Weight\": %d,"
                           "  \"Yields\": [20.5, 21]}, {\"id\": \"Dot\", \"barn\": \"north\"},"
                           "  {\"id\": \"Nell\", \"barn\": \"south\"}],"
                           " \"calf\": [{\"id\": \"Pip\", \"cow\": \"Bess\"}], \"breed\": [{\"id\": \"Jersey\"}],"
                           " \"tag\": [{\"id\": \"T7\", \"cow\": \"Bess\", \"Colour\": \"red\"}],"
                           " \"follows\": [{\"id\": \"F1\", \"cow\": \"Dot\", \"leader\": \"Bess\"}]}",
                           weight));
    run_result result = run_pcf("sync", "farm.yaml", FARM, "--message", message);
    ck_assert_msg(result.exit_code == 0, "%.2000s", result.err);
}

void farm_sync(void)
{
    sync_with(400, "first");
}

void farm_update(void)
{
    sync_with(420, "second");
}

const char *farm_id(const char *query)
{
    return sql(FARM, "SELECT printf('0x%%x', (%s))", query);
}

const char *json_at(const char *text, const char *path)
{
    cJSON *root = cJSON_Parse(text);
    ck_assert_msg(root != NULL, "no JSON: %.500s", text);
    const cJSON *member = root;
    while (member && *path) {
        size_t size = strcspn(path, ".");
        const char *name = test_format("%.*s", (int)size, path);
        member = cJSON_IsArray(member) ? cJSON_GetArrayItem(member, (int)strtol(name, NULL, 10))
                                       : cJSON_GetObjectItemCaseSensitive(member, name);
        path += size + (path[size] == '.');
    }
    char *printed = cJSON_PrintUnformatted(member);
    const char *string = cJSON_GetStringValue(member);
    const char *found = test_format("%s", string ? string : printed ? printed : "(absent)");
    cJSON_free(printed);
    cJSON_Delete(root);
    return found;
}
