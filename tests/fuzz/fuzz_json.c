/* Fuzzes the JSON and JSON Lines readers, and the walk to a JSON pointer. */
#include "fuzz.h"
#include "source_scan.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    pcf_entity_settings deep = {.name = "deep", .from = "/a/0/b", .duplicates = PCF_DUPLICATES_LAST};
    with_source(data, size, (pcf_source_settings){.format = "json", .entities = {&deep, 1}}, NULL, scan_everything,
                "deep");
    with_source(data, size, (pcf_source_settings){.format = "jsonl"}, NULL, scan_everything, NULL);
    return 0;
}
