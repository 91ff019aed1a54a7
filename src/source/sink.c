/* Taking in rows. Every format's values are cleaned here, which is why the same table reads alike from all of them. */
#include "source/sink.h"

#include <math.h>

#include "base/number.h"
#include "base/read/json.h"
#include "base/text.h"
#include "base/value.h"
#include "source/values/spelling.h"

pcf_place pcf_sink_place(const pcf_sink *sink, int64_t number)
{
    return (pcf_place){.file = sink->table.file, .line = sink->line, .entity = sink->entity, .row = number};
}

void pcf_sink_doubt(pcf_sink *sink, pcf_diags *diags, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    pcf_diag_vadd(diags, PCF_WARNING, PCF_DIAG_HTTP_DOUBTFUL,
                  &(pcf_place){.file = sink->table.file, .entity = sink->entity}, format, args);
    va_end(args);
    pcf_diag_extend(diags, "; missing rows are kept in the iModel as stale");
    pcf_hint(diags, "set 'paging' to match the API, or set 'paging: none' if the first reply contains all the rows");
    sink->table.doubt = PCF_DOUBTFUL;
}

bool pcf_is_usual_page_size(int64_t rows)
{
    static const int64_t sizes[] = {100, 200, 250, 500, 1000, 2000, 5000, 10000};
    for (size_t i = 0; i < PCF_COUNT(sizes); i++)
        if (rows == sizes[i])
            return true;
    return false;
}

pcf_status pcf_sink_attribute(size_t *out, pcf_sink *sink, const char *name, size_t size, pcf_diags *diags)
{
    const pcf_attribute *attribute = pcf_table_attribute(&sink->table, name, size);
    if (!attribute)
        return pcf_nomem(diags);
    *out = attribute->index;
    if (attribute->index < PCF_MAX_ATTRIBUTES)
        return PCF_OK;
    pcf_place place = pcf_sink_place(sink, 0);
    pcf_error(diags, PCF_DIAG_SOURCE_LIMIT, &place, "the table has more than %d attributes", PCF_MAX_ATTRIBUTES);
    pcf_hint(diags, "put each measurement in a separate row, not in a separate column");
    return PCF_ERR_SOURCE;
}

void pcf_sink_declare(pcf_sink *sink, size_t attribute, pcf_declared_type type)
{
    sink->table.attributes.at[attribute]->declared = type;
}

bool pcf_sink_declare_member(pcf_sink *sink, const char *name, pcf_declared_type type)
{
    pcf_table *table = &sink->table;
    const char *kept_name = pcf_arena_strdup(&table->arena, name);
    pcf_declared_type *kept_type = PCF_NEW(&table->arena, pcf_declared_type);
    if (kept_type)
        *kept_type = type;
    return kept_name && kept_type && pcf_namemap_put(&table->member_types, kept_name, kept_type);
}

bool pcf_is_null_text(const pcf_source_settings *settings, const char *text, size_t size)
{
    for (size_t i = 0; i < settings->nulls.count; i++) {
        const char *null = settings->nulls.at[i];
        if (size > 0 && null[0] == text[0] && strlen(null) == size && memcmp(null, text, size) == 0)
            return true;
    }
    return false;
}

/* `nulls: [-999]` must hold whether the format has numbers or only text. */
static bool is_null_number(const pcf_source_settings *settings, const pcf_value *value)
{
    for (size_t i = 0; i < settings->nulls.count; i++) {
        const char *null = settings->nulls.at[i];
        double real = 0;
        if ((pcf_is_digit(null[0]) || null[0] == '-') && pcf_parse_real(&real, null, strlen(null)) &&
            real == (value->type == PCF_INT ? (double)value->integer : value->real))
            return true;
    }
    return false;
}

static void clean_text(const pcf_sink *sink, pcf_value *value)
{
    pcf_text_trim(&value->bytes, &value->size);
    if (value->size == 0 || (!sink->keep_nulls && pcf_is_null_text(sink->settings, value->bytes, value->size)))
        *value = pcf_null();
    else if (value->bytes[0] == '=' && !sink->computed && pcf_spelling_unwrap(value))
        clean_text(sink, value);
    else if (pcf_json_is_nested(value->bytes, value->size))
        value->type = PCF_JSON;
}

static void clean(const pcf_sink *sink, pcf_value *value)
{
    bool is_number = value->type == PCF_INT || value->type == PCF_REAL;
    if (value->type == PCF_TEXT)
        clean_text(sink, value);
    else if (value->type == PCF_REAL && isnan(value->real))
        *value = pcf_text("NaN");
    else if (is_number && !sink->computed && is_null_number(sink->settings, value))
        *value = pcf_null();
}

static pcf_status too_large(const pcf_sink *sink, int64_t number, size_t index, pcf_diags *diags)
{
    pcf_place place = pcf_sink_place(sink, number);
    place.attribute = sink->table.attributes.at[index]->name;
    pcf_error(diags, PCF_DIAG_SOURCE_LIMIT, &place, "a value is larger than the maximum of %d MiB",
              PCF_MAX_CELL_SIZE >> 20);
    pcf_hint(diags, "shorten the value, or remove this column from the source or the query");
    if (sink->computed)
        pcf_diag_query_row(diags, NULL);
    return PCF_ERR_SOURCE;
}

static pcf_status too_many_rows(const pcf_sink *sink, pcf_diags *diags)
{
    pcf_place place = pcf_sink_place(sink, 0);
    pcf_error(diags, PCF_DIAG_SOURCE_LIMIT, &place, "the entity has more than %d rows", PCF_MOST_ROWS);
    pcf_hint(diags, "split the entity into several entities");
    return PCF_ERR_SOURCE;
}

pcf_status pcf_sink_record(pcf_sink *sink, int64_t number, const pcf_value *values, size_t count, pcf_diags *diags)
{
    pcf_table *table = &sink->table;
    if (table->row_count == PCF_MOST_ROWS)
        return too_many_rows(sink, diags);
    if (sink->rules && sink->rules->fill_down.count > 0)
        PCF_TRY(pcf_fill_down(&values, &count, sink, diags));
    if (count > table->attributes.count)
        count = table->attributes.count;
    size_t size = (count + 1) * sizeof(pcf_value);
    if (sink->record.capacity <= size && !pcf_buf_grow(&sink->record, size))
        return pcf_nomem(diags);

    pcf_value *record = (void *)sink->record.data;
    record[0] = pcf_int(number);
    size_t used = 1;
    for (size_t i = 0; i < count; i++) {
        pcf_value *cell = &record[i + 1];
        *cell = values[i];
        clean(sink, cell);
        if (cell->type == PCF_NULL)
            continue;
        if (pcf_has_bytes(cell) && cell->size > PCF_MAX_CELL_SIZE)
            return too_large(sink, number, i, diags);
        table->attributes.at[i]->types |= 1U << cell->type;
        used = i + 2;
    }
    PCF_TRY(pcf_spool_append(&table->rows, record, used, diags));
    return ++table->row_count % PCF_TICK_ROWS == 0 ? pcf_host_tick(sink->host, PCF_TICK_ROWS) : PCF_OK;
}

void pcf_sink_dates_from_1904(pcf_sink *sink)
{
    sink->table.dates_from_1904 = true;
}

pcf_status pcf_sink_finish(pcf_sink *sink, pcf_diags *diags)
{
    PCF_TRY(pcf_grid_finish(sink, diags));
    return pcf_host_tick(sink->host, sink->table.row_count % PCF_TICK_ROWS);
}

void pcf_sink_free(pcf_sink *sink)
{
    pcf_table_free(&sink->table);
    pcf_buf_free(&sink->record);
    pcf_fill_down_free(sink);
    pcf_grid_free(sink->grid);
    sink->grid = NULL;
}
