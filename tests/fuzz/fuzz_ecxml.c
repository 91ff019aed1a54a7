/* Reads any bytes as ECXML. What loads is checked and described, and what may be imported must survive an export. */
#include <cjson/cJSON.h>
#include <stdlib.h>

#include "ec/read/load.h"
#include "ec/rules/evolve.h"
#include "ec/rules/rules.h"
#include "ec/write/describe.h"
#include "ec/write/ecxml.h"
#include "fuzz/fuzz.h"

static void require(bool holds)
{
    if (!holds)
        abort();
}

static void describe(const pcf_ec_schema *schema)
{
    pcf_buf text = {0};
    pcf_ec_describe_text(&text, schema);
    pcf_buf_clear(&text);
    pcf_ec_describe_json(&text, schema);
    cJSON *json = cJSON_Parse(pcf_buf_text(&text));
    require(json != NULL);
    cJSON_Delete(json);
    pcf_buf_free(&text);
}

static void export_and_compare(const pcf_ec_schema *schema, pcf_diags *diags)
{
    pcf_buf text = {0};
    pcf_ec_set *set = pcf_ec_set_new();
    pcf_ec_schema *copy = NULL;
    pcf_ec_changes changes = {0};
    require(set && pcf_ec_write_xml(&text, schema, diags) == PCF_OK);
    require(pcf_ec_load_text(&copy, set, "copy.xml", text.data, text.size, diags) == PCF_OK);
    require(pcf_ec_evolve(&changes, schema, copy, diags) == PCF_OK && changes.list.count == 0);
    pcf_ec_set_free(set);
    pcf_buf_free(&text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    pcf_diags *diags = pcf_diags_new();
    pcf_ec_set *set = pcf_ec_set_new();
    pcf_ec_schema *schema = NULL;
    require(diags && set);
    if (pcf_ec_load_text(&schema, set, "fuzz.xml", (const char *)data, size, diags) == PCF_OK) {
        require(pcf_diags_errors(diags) == 0);
        describe(schema);
        if (pcf_ec_check(schema, PCF_EC_AS_IMPORT, diags) == PCF_OK)
            export_and_compare(schema, diags);
    } else {
        require(pcf_diags_errors(diags) > 0);
    }
    pcf_ec_set_free(set);
    pcf_diags_text(diags, PCF_WARNING);
    pcf_diags_free(diags);
    return 0;
}
