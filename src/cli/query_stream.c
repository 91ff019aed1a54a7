/* Writes a query's rows as CSV or JSON, while it reads them. */
#include <string.h>

#include "base/buf.h"
#include "cli/csv.h"
#include "cli/query_output.h"

/* This many bytes wait to be written, so that a query that fails within them prints only its outcome. */
enum { HELD_JSON = 1 << 20 };

static void write_csv_row(const pcf_query *query)
{
    size_t count = pcf_query_column_count(query);
    for (size_t i = 0; i < count; i++) {
        pcf_type type = pcf_query_value(query, i).type;
        pcf_value text = pcf_query_text(query, i);
        fputs(i ? "," : "", stdout);
        /* A lone null would be a blank line, which readers skip. */
        if (type != PCF_NULL || count == 1)
            cli_csv_field(stdout, text.bytes, text.size, type == PCF_TEXT);
    }
    putchar('\n');
}

pcf_status cli_write_csv(pcf_query *query, pcf_diags *diags)
{
    bool has_row = false;
    pcf_status status = pcf_query_step(&has_row, query, diags);
    if (status != PCF_OK)
        return status;
    for (size_t i = 0; i < pcf_query_column_count(query); i++) {
        const char *name = pcf_query_column_name(query, i);
        fputs(i ? "," : "", stdout);
        cli_csv_field(stdout, name, strlen(name), true);
    }
    putchar('\n');
    for (; has_row && !ferror(stdout); status = pcf_query_step(&has_row, query, diags))
        write_csv_row(query);
    return status;
}

static void write_held(pcf_buf *held)
{
    fputs(pcf_buf_text(held), stdout);
    pcf_buf_clear(held);
}

static pcf_status write_array(bool *has_begun, pcf_buf *held, pcf_query *query, pcf_diags *diags)
{
    bool has_row = false;
    bool is_empty = true;
    pcf_status status = pcf_query_step(&has_row, query, diags);
    for (; has_row && !ferror(stdout); status = pcf_query_step(&has_row, query, diags)) {
        const char *json = pcf_query_json(query);
        pcf_buf_puts(held, is_empty ? "[\n" : ",\n");
        pcf_buf_puts(held, json ? json : "");
        if (!json || held->failed)
            return pcf_nomem(diags);
        is_empty = false;
        *has_begun |= held->size > HELD_JSON;
        if (*has_begun)
            write_held(held);
    }
    PCF_TRY(status);
    write_held(held);
    fputs(is_empty ? "[]\n" : "\n]\n", stdout);
    return PCF_OK;
}

pcf_status cli_write_json(pcf_query *query, pcf_diags *diags)
{
    bool has_begun = false;
    pcf_buf held = {0};
    pcf_status status = write_array(&has_begun, &held, query, diags);
    pcf_buf_free(&held);
    /* The array stays open, so that no reader takes part of a result for the whole. */
    if (status != PCF_OK && has_begun)
        putchar('\n');
    return status;
}
