/* Fuzzes what reads an API's reply: its envelope, errors, signs of more rows and ArcGIS features. */
#include <stdlib.h>

#include "base/read/json.h"
#include "fuzz.h"
#include "source/formats/api/complaint.h"
#include "source/formats/api/features.h"
#include "source/formats/api/signs.h"
#include "source/sink.h"

/* The second time, every feature with an id has been seen. What is left must be JSON both times. */
static void take_features(const pcf_page *page, const char *items, pcf_diags *diags)
{
    pcf_sink sink = {0};
    pcf_features features = {.id_field = "id"};
    bool is_good = pcf_features_declare(&features, &page->envelope, &sink, diags) == PCF_OK;
    for (int i = 0; is_good && i < 2; i++) {
        is_good = pcf_features_take(&features, &page->document, items, diags) == PCF_OK;
        if (is_good && !pcf_json_is_valid(features.text.data, features.text.size))
            abort();
    }
    pcf_features_free(&features);
    pcf_sink_free(&sink);
}

static void question(pcf_page *page, pcf_diags *diags)
{
    pcf_buf said = {0};
    if (pcf_complaint_is_in(&page->envelope, &(pcf_source_settings){0}))
        pcf_complaint_describe(&said, &page->envelope);
    pcf_buf_free(&said);
    for (size_t i = 0; i < page->envelope.arrays.count && i < 3; i++) {
        pcf_signs_of(page, page->envelope.arrays.at[i], pcf_dialect_suspected(page));
        take_features(page, page->envelope.arrays.at[i], diags);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    pcf_diags *diags = pcf_diags_new();
    pcf_page page = {.document = {(const char *)data, size, "reply"}};
    if (diags && pcf_envelope_read(&page.envelope, &page.document, "/value", diags) == PCF_OK)
        question(&page, diags);
    pcf_page_free(&page);
    pcf_diags_free(diags);
    return 0;
}
