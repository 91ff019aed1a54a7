/* Fuzzes the CSV reader and the stages after it: packing, encodings, delimiters, quotes, headers, ragged rows, filling,
 * `where`, and the conversion of every cell. The input's size chooses the settings. */
#include "fuzz.h"
#include "source_scan.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    pcf_source_settings settings = {
        .format = "csv", .date_order = (pcf_date_order)(size % 4), .epoch = (pcf_epoch)(size % 3)};
    with_source(data, size, settings, NULL, scan_everything, NULL);

    static const int64_t two_rows[] = {1, 2};
    const char *filled = "column1";
    pcf_entity_settings entity = {.name = "t",
                                  .header_rows = {two_rows, size % 5 == 0 ? PCF_COUNT(two_rows) : 0},
                                  .no_header = size % 5 == 1,
                                  .ragged = (pcf_ragged)(size % 3),
                                  .fill_down = {&filled, size % 5 == 1 || size % 7 == 0},
                                  .where.text = size % 7 == 1 ? "id IS NOT NULL" : NULL};
    settings.quote = (pcf_quote)(size % 4);
    settings.entities.at = &entity;
    settings.entities.count = 1;
    with_source(data, size, settings, NULL, scan_everything, "t");
    return 0;
}
