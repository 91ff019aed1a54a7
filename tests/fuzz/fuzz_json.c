/* Fuzzes the JSON and JSON Lines readers, the walk to a JSON pointer, members, `each` and `keyed`. */
#include "fuzz.h"
#include "source_scan.h"

static void scan_nested(pcf_source *source, pcf_diags *diags, const void *arg)
{
    static const char *const entities[] = {"a", "b", "c", "q"};
    static const char *const names[] = {"a.b", "a.b.c", "b", "parent.id", "parent.parent.a.b", "\"c.d\" || 1"};
    (void)arg;
    for (size_t i = 0; i < PCF_COUNT(entities); i++) {
        pcf_entity *entity = NULL;
        if (!succeeded(pcf_source_entity(&entity, source, entities[i], diags), diags))
            continue;
        scan_attributes(source, entities[i], diags);
        for (size_t k = 0; k < PCF_COUNT(names); k++)
            scan_values(entity, &(pcf_expr){.text = names[k]}, 1, diags);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    pcf_entity_settings deep = {.name = "deep", .from = "/a/0/b", .duplicates = PCF_DUPLICATES_LAST};
    with_source(data, size, (pcf_source_settings){.format = "json", .entities = {&deep, 1}}, NULL, scan_everything,
                "deep");
    with_source(data, size, (pcf_source_settings){.format = "jsonl"}, NULL, scan_everything, NULL);
    const char *key = "parent.a.b";
    const char *filled[] = {"a.b.c", "b"};
    pcf_entity_settings nested[] = {
        {.name = "a",
         .keyed = size % 2,
         .optional_attributes = {filled, size % 3},
         .fill_down = {filled, size % 5 > 2}},
        {.name = "b", .from = "a", .each = "b", .keyed = size % 4 > 1},
        {.name = "c", .from = "b", .each = "c.d", .has_primary_key = true, .primary_key = {&key, size % 8 > 3}},
        {.name = "q", .query = "SELECT *, \"a.b\" AS x, b ->> 'c' AS y FROM a"}};
    with_source(data, size, (pcf_source_settings){.format = "json", .entities = {nested, 4}}, NULL, scan_nested, NULL);
    return 0;
}
