/* Translates and runs arbitrary statements, and reads the same bytes as a stored array.
 *
 * Beyond crashes, it is a fault if SQLite cannot parse what we wrote, if a statement could write, or if a row is not
 * JSON. */
#include <cjson/cJSON.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "ec/read/load.h"
#include "ecsql/decode.h"
#include "ecsql/ecsql.h"
#include "fuzz/fuzz.h"

enum { MAX_ROWS = 20, STEPS_PER_CALL = 1000, MAX_CALLS = 100, MAX_VALUE_BYTES = 1 << 16 };

static const char SCHEMA[] =
    "<ECSchema schemaName='Works' alias='wk' version='1.0.0' xmlns='http://www.bentley.com/schemas/Bentley.ECXML.3.2'>"
    "<ECSchemaReference name='BisCore' version='1.0.16' alias='bis'/>"
    "<ECEnumeration typeName='State' backingTypeName='int'><ECEnumerator name='Broken' value='-2'/></ECEnumeration>"
    "<ECStructClass typeName='Plate'><ECProperty propertyName='At' typeName='point2d'/>"
    "<ECArrayProperty propertyName='Marks' typeName='string'/></ECStructClass>"
    "<ECEntityClass typeName='Pump'><BaseClass>bis:PhysicalElement</BaseClass>"
    "<ECProperty propertyName='Power' typeName='double'/><ECStructProperty propertyName='Plate' typeName='Plate'/>"
    "<ECStructArrayProperty propertyName='Plates' typeName='Plate'/></ECEntityClass></ECSchema>";

static pcf_imodel *imodel;
static char folder[] = "/tmp/pcf-fuzz-XXXXXX";
static int calls;

static void require(bool holds, const char *what)
{
    if (holds)
        return;
    fprintf(stderr, "fault: %s\n", what);
    abort();
}

static int stop_if_slow(void *unused)
{
    (void)unused;
    return ++calls > MAX_CALLS;
}

/* The iModel is never committed, so closing it leaves the folder empty. */
static void close_imodel(void)
{
    pcf_imodel_close(imodel);
    rmdir(folder);
}

static void open_imodel(pcf_diags *diags)
{
    require(mkdtemp(folder) != NULL, "no temporary folder");
    char path[sizeof folder + sizeof "/fuzz.bim"];
    snprintf(path, sizeof path, "%s/fuzz.bim", folder);
    pcf_ec_set *set = pcf_ec_set_new();
    pcf_ec_schema *schema = NULL;
    pcf_ec_changes changes = {0};
    bool is_ready =
        set && pcf_ec_load_text(&schema, set, "Works", SCHEMA, sizeof SCHEMA - 1, diags) == PCF_OK &&
        pcf_imodel_open(&imodel, path, &(pcf_open_options){.mode = PCF_OPEN_WRITE, .create = true}, diags) == PCF_OK &&
        pcf_imodel_import(imodel, (const pcf_ec_schema *[]){schema}, 1, &changes, diags) == PCF_OK;
    require(is_ready && atexit(close_imodel) == 0, pcf_diags_text(diags, PCF_ERROR));
    pcf_arena_free(&changes.arena);
    pcf_ec_set_free(set);
    sqlite3_progress_handler(pcf_imodel_db(imodel), STEPS_PER_CALL, stop_if_slow, NULL);
    sqlite3_limit(pcf_imodel_db(imodel), SQLITE_LIMIT_LENGTH, MAX_VALUE_BYTES);
}

static void require_json(const char *text)
{
    cJSON *json = cJSON_ParseWithOpts(text, NULL, true);
    /* JSON's grammar allows half a surrogate pair, but cJSON does not. */
    require(json || strcasestr(text, "\\ud"), text);
    cJSON_Delete(json);
}

static pcf_status run(pcf_query *query, pcf_diags *diags)
{
    pcf_value value = pcf_text("0x10");
    for (size_t i = 1; pcf_query_bind(query, i, &value, diags) == PCF_OK; i++)
        value = i % 2 ? pcf_int(1) : pcf_text("2020-02-03");
    pcf_status status = PCF_OK;
    bool has_row = true;
    for (int rows = 0; has_row && rows < MAX_ROWS; rows++) {
        status = pcf_query_step(&has_row, query, diags);
        if (has_row)
            require_json(pcf_query_json(query));
    }
    return status;
}

static void try_statement(const char *text, pcf_diags *diags)
{
    pcf_query *query = NULL;
    int changes = sqlite3_total_changes(pcf_imodel_db(imodel));
    calls = 0;
    pcf_status status = pcf_ecsql_prepare(&query, imodel, text, diags);
    for (size_t i = 0; i < pcf_diags_count(diags); i++) {
        const pcf_diag *diag = pcf_diags_at(diags, i);
        require(strcmp(diag->code, "ecsql-invalid") != 0 || !strstr(diag->message, "syntax error"), diag->message);
    }
    if (status == PCF_OK)
        status = run(query, diags);
    require(status == PCF_OK || status == PCF_ERR_USAGE || status == PCF_ERR_CANCELLED,
            pcf_diags_text(diags, PCF_ERROR));
    require(sqlite3_total_changes(pcf_imodel_db(imodel)) == changes, "a query wrote");
    pcf_query_close(query);
}

static void try_array(const char *text, size_t size)
{
    static const ecsql_kind kinds[] = {ECSQL_PLAIN, ECSQL_GUID, ECSQL_UTC, ECSQL_POINT3D};
    for (size_t i = 0; i < PCF_COUNT(kinds); i++) {
        pcf_buf out = {0};
        const ecsql_type type = {.kind = ECSQL_ARRAY, .width = 1, .item = ecsql_type_of(kinds[i])};
        if (ecsql_decode_array(&out, imodel, &type, text, size))
            require_json(pcf_buf_text(&out));
        pcf_buf_free(&out);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    pcf_diags *diags = pcf_diags_new();
    char *text = strndup(size ? (const char *)data : "", size);
    require(diags && text, "out of memory");
    if (!imodel)
        open_imodel(diags);
    try_statement(text, diags);
    if (size)
        try_array((const char *)data, size);
    free(text);
    pcf_diags_free(diags);
    return 0;
}
