/* Fuzzes the CSV reader: encodings, delimiters, the search for the header, and the conversion of every cell. */
#include "fuzz.h"
#include "source_scan.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    pcf_source_settings settings = {
        .format = "csv", .date_order = (pcf_date_order)(size % 4), .epoch = (pcf_epoch)(size % 3)};
    with_source(data, size, settings, NULL, scan_everything, NULL);
    return 0;
}
