/* Writes a query's rows as CSV or JSON, in flat memory. */
#include <string.h>

#include "base/spool.h"
#include "base/value.h"
#include "cli/csv.h"
#include "cli/query_output.h"

static void write_csv_row(const pcf_query *query)
{
    size_t count = pcf_query_column_count(query);
    for (size_t i = 0; i < count; i++) {
        pcf_type type = pcf_query_value(query, i).type;
        pcf_value text = pcf_query_text(query, i);
        if (i)
            putchar_unlocked(',');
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

static pcf_status hold_rows(pcf_spool *rows, pcf_query *query, pcf_diags *diags)
{
    bool has_row = false;
    pcf_status status = pcf_query_step(&has_row, query, diags);
    for (; has_row; status = pcf_query_step(&has_row, query, diags)) {
        const char *json = pcf_query_json(query);
        if (!json)
            return pcf_nomem(diags);
        const pcf_value row = pcf_text(json);
        PCF_TRY(pcf_spool_append(rows, &row, 1, diags));
    }
    return status;
}

static pcf_status write_array(pcf_spool_reader *reader, pcf_diags *diags)
{
    const char *before = "[\n";
    for (; !pcf_spool_at_end(reader) && !ferror(stdout); before = ",\n") {
        pcf_value row;
        PCF_TRY(pcf_spool_read(reader, &row, 1, diags));
        fputs(before, stdout);
        fwrite(row.bytes, 1, row.size, stdout);
    }
    fputs(pcf_spool_size(reader->spool) > 0 ? "\n]\n" : "[]\n", stdout);
    return PCF_OK;
}

/* The rows wait for the last, so that a query that fails prints its outcome alone. */
pcf_status cli_write_json(pcf_query *query, pcf_diags *diags)
{
    pcf_spool rows = {0};
    pcf_spool_reader reader = {.spool = &rows};
    pcf_status status = hold_rows(&rows, query, diags);
    if (status == PCF_OK)
        status = write_array(&reader, diags);
    pcf_spool_reader_free(&reader);
    pcf_spool_free(&rows);
    return status;
}
