/* Fuzzes the SQL of a connector: the input is tried as an expression and as a query. */
#include "fuzz.h"
#include "source_scan.h"

enum { MOST_TICKS = 50 };

static const char tables[] = "{\"t\": [{\"id\": 1, \"n\": \"1,5\", \"d\": \"31/01/2020\", \"b\": \"yes\", \"j\": [1]},"
                             " {\"id\": \"007\", \"n\": 1.234, \"d\": \"x\", \"b\": false}],"
                             " \"u\": [{\"id\": 1, \"v\": 2}], \"none\": []}";

/* An endless query would end by itself, but not soon enough for a fuzzer. */
static bool tick(void *arg, int64_t rows)
{
    (void)rows;
    int *ticks = arg;
    return ++*ticks < MOST_TICKS;
}

static void run_sql(pcf_source *source, pcf_diags *diags, const void *text)
{
    pcf_expr expr = {.text = text};
    pcf_entity *entity = NULL;
    succeeded(pcf_expr_check(&expr, diags), diags);
    require(pcf_source_entity(&entity, source, "t", diags) == PCF_OK);
    scan_values(entity, &expr, 1, diags);
    scan_attributes(source, "q", diags);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    pcf_buf text = {0};
    pcf_buf_add(&text, data, pcf_utf8_valid_prefix((const char *)data, size));
    int ticks = 0;
    pcf_source_host host = {.tick = tick, .arg = &ticks};
    pcf_entity_settings query = {.name = "q", .query = pcf_buf_text(&text)};
    with_source(tables, strlen(tables), (pcf_source_settings){.format = "json", .entities = {&query, 1}}, &host,
                run_sql, query.query);
    pcf_buf_free(&text);
    return 0;
}
