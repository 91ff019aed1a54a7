/* A prepared query: its parameters, and its rows as a user reads them. */
#include <stdlib.h>

#include "base/bytes.h"
#include "base/date.h"
#include "base/host/c_locale.h"
#include "base/number.h"
#include "base/sql_value.h"
#include "ecsql/compile.h"
#include "ecsql/decode.h"
#include "ecsql/ecsql.h"
#include "imodel/db.h"

/* One value of the current row: its type, and where its text is in `pcf_query.text`. */
typedef struct cell {
    pcf_type type;
    size_t start, size;
} cell;

struct pcf_query {
    pcf_imodel *imodel;
    bool owns_imodel;
    pcf_arena arena;
    ecsql_program program;
    bool has_row, is_finished;
    cell *cells;
    pcf_value *parts; /* Of the current row, as SQLite gives them. */
    pcf_buf text, json;
    pcf_value *json_keys; /* What comes before each column's value in JSON. */
};

static bool make_json_keys(pcf_query *query)
{
    const size_t count = query->program.columns.count;
    pcf_buf *key = &query->json;
    query->json_keys = PCF_NEW_ARRAY(&query->arena, pcf_value, count);
    for (size_t i = 0; query->json_keys && i < count; i++) {
        const char *name = query->program.columns.at[i].name;
        pcf_buf_clear(key);
        pcf_buf_puts(key, i ? "," : "");
        pcf_buf_json_text(key, name, strlen(name));
        pcf_buf_putc(key, ':');
        const char *copy = key->failed ? NULL : pcf_arena_copy(&query->arena, key->data, key->size);
        if (!copy)
            return false;
        query->json_keys[i] = pcf_bytes(PCF_TEXT, copy, key->size);
    }
    return query->json_keys != NULL;
}

pcf_status pcf_ecsql_prepare(pcf_query **out, pcf_imodel *imodel, const char *ecsql, pcf_diags *diags)
{
    *out = NULL;
    pcf_query *query = calloc(1, sizeof *query);
    if (!query)
        return pcf_nomem(diags);
    query->imodel = imodel;
    pcf_status status = ecsql_compile(&query->program, &query->arena, imodel, ecsql, diags);
    if (status == PCF_OK) {
        query->cells = PCF_NEW_ARRAY(&query->arena, cell, query->program.columns.count);
        query->parts = PCF_NEW_ARRAY(&query->arena, pcf_value, (size_t)sqlite3_column_count(query->program.sql));
        status = query->cells && query->parts && make_json_keys(query) ? PCF_OK : pcf_nomem(diags);
    }
    if (status == PCF_OK)
        *out = query;
    else
        pcf_query_close(query);
    return status;
}

pcf_status pcf_query_open(pcf_query **out, const char *path, const char *ecsql, pcf_diags *diags)
{
    PCF_IN_C_LOCALE();
    if (out)
        *out = NULL;
    PCF_REQUIRE(diags, out);
    PCF_REQUIRE(diags, path);
    PCF_REQUIRE(diags, ecsql);
    pcf_imodel *imodel = NULL;
    PCF_TRY(pcf_imodel_open(&imodel, path, &(pcf_open_options){.mode = PCF_OPEN_READ}, diags));
    pcf_status status = pcf_ecsql_prepare(out, imodel, ecsql, diags);
    if (status == PCF_OK)
        (*out)->owns_imodel = true;
    else
        pcf_imodel_close(imodel);
    return status;
}

void pcf_query_close(pcf_query *query)
{
    if (!query)
        return;
    sqlite3_finalize(query->program.sql);
    if (query->owns_imodel)
        pcf_imodel_close(query->imodel);
    pcf_buf_free(&query->text);
    pcf_buf_free(&query->json);
    pcf_arena_free(&query->arena);
    free(query);
}

static bool parse_class(int64_t *out, pcf_query *query, const pcf_value *text)
{
    pcf_buf_clear(&query->text);
    pcf_buf_add(&query->text, text->bytes, text->size);
    const pcf_ec_class *cls = pcf_imodel_class_named(query->imodel, pcf_buf_text(&query->text));
    if (cls)
        *out = cls->item.id;
    return cls || pcf_parse_id(out, text->bytes, text->size);
}

static bool parse_date(double *out, const pcf_value *text)
{
    int64_t ms = 0;
    if (pcf_date_parse_time(&ms, text->bytes, text->size))
        ms += PCF_TIME_OF_DAY_BASE;
    else if (!pcf_date_parse(&ms, text->bytes, text->size))
        return false;
    *out = pcf_date_to_julian(ms);
    return true;
}

/* Replace text by what is stored for a value of `type`. Returns NULL, or what the text should have been. */
static const char *convert_text(pcf_value *value, unsigned char guid[PCF_GUID_SIZE], pcf_query *query,
                                const ecsql_type *type)
{
    const pcf_value text = *value;
    if (type->kind == ECSQL_ID) {
        *value = pcf_int(0);
        return pcf_parse_id(&value->integer, text.bytes, text.size) ? NULL : "an id";
    }
    if (type->kind == ECSQL_CLASS_ID) {
        *value = pcf_int(0);
        return parse_class(&value->integer, query, &text) ? NULL : "a class of this iModel";
    }
    if (type->kind == ECSQL_GUID) {
        *value = pcf_bytes(PCF_BLOB, guid, PCF_GUID_SIZE);
        return pcf_guid_parse(guid, text.bytes, text.size) ? NULL : "a GUID";
    }
    if (ecsql_is_date(type)) {
        *value = pcf_real(0);
        return parse_date(&value->real, &text) ? NULL : "an ISO 8601 date or time";
    }
    return NULL;
}

static int bind_copy(sqlite3_stmt *sql, int position, const pcf_value *value)
{
    /* A parameter in ECSQLOPTIONS is not in the SQL. */
    if (position > sqlite3_bind_parameter_count(sql))
        return SQLITE_OK;
    if (!pcf_has_bytes(value)) {
        pcf_db_bind(sql, position, value);
        return SQLITE_OK;
    }
    const char *bytes = value->size ? value->bytes : "";
    if (value->type == PCF_BLOB)
        return sqlite3_bind_blob64(sql, position, bytes, value->size, SQLITE_TRANSIENT);
    return sqlite3_bind_text64(sql, position, bytes, value->size, SQLITE_TRANSIENT, SQLITE_UTF8);
}

pcf_status pcf_query_bind(pcf_query *query, size_t position, const pcf_value *value, pcf_diags *diags)
{
    PCF_IN_C_LOCALE();
    PCF_REQUIRE(diags, query);
    PCF_REQUIRE(diags, value);
    if (pcf_has_bytes(value) && value->size)
        PCF_REQUIRE(diags, value->bytes);
    ecsql_program *program = &query->program;
    if (position < 1 || position > program->parameters.count)
        return pcf_fail(diags, PCF_ERR_USAGE, PCF_DIAG_ECSQL_PARAMETER, NULL,
                        "there is no parameter %zu, because the number of parameters in the statement is %zu", position,
                        program->parameters.count);
    sqlite3_reset(program->sql);
    query->has_row = query->is_finished = false;

    ecsql_parameter *parameter = &program->parameters.at[position - 1];
    pcf_value stored = *value;
    unsigned char guid[PCF_GUID_SIZE];
    const char *wanted =
        value->type == PCF_TEXT && parameter->type ? convert_text(&stored, guid, query, parameter->type) : NULL;
    parameter->bound = false;
    if (wanted) {
        pcf_place place = ecsql_place(program->statement, parameter->at);
        return pcf_fail(diags, PCF_ERR_USAGE, PCF_DIAG_ECSQL_PARAMETER, &place, "'%.*s' is not %s",
                        (int)pcf_utf8_cut(value->bytes, value->size, 100), value->bytes, wanted);
    }
    if (bind_copy(program->sql, (int)position, &stored) != SQLITE_OK)
        return pcf_db_failed(query->imodel, diags);
    parameter->bound = true;
    return PCF_OK;
}

pcf_status pcf_query_bind_named(pcf_query *query, const char *name, const pcf_value *value, pcf_diags *diags)
{
    PCF_REQUIRE(diags, query);
    PCF_REQUIRE(diags, name);
    PCF_REQUIRE(diags, value);
    pcf_nearest nearest = {.wanted = name + (*name == ':')};
    for (size_t i = 0; i < query->program.parameters.count; i++) {
        const char *known = query->program.parameters.at[i].name;
        if (pcf_same_name(known, nearest.wanted))
            return pcf_query_bind(query, i + 1, value, diags);
        if (known)
            pcf_nearest_offer(&nearest, known);
    }
    pcf_error(diags, PCF_DIAG_ECSQL_PARAMETER, NULL, "the statement has no parameter ':%s'", nearest.wanted);
    pcf_hint_name(diags, nearest.best);
    return PCF_ERR_USAGE;
}

static pcf_status require_parameters(const ecsql_program *program, pcf_diags *diags)
{
    for (size_t i = 0; i < program->parameters.count; i++) {
        if (program->parameters.at[i].bound)
            continue;
        pcf_place place = ecsql_place(program->statement, program->parameters.at[i].at);
        pcf_error(diags, PCF_DIAG_ECSQL_PARAMETER, &place, "parameter %zu has no value", i + 1);
        pcf_hint(
            diags,
            "replace the parameter with its value, because only a program that uses the library can set parameters");
        return PCF_ERR_USAGE;
    }
    return PCF_OK;
}

static pcf_status decode_row(pcf_query *query, pcf_diags *diags)
{
    pcf_buf_clear(&query->text);
    for (int i = 0, count = sqlite3_column_count(query->program.sql); i < count; i++)
        query->parts[i] = pcf_value_of_sqlite(sqlite3_column_value(query->program.sql, i));
    for (size_t i = 0; i < query->program.columns.count; i++) {
        const ecsql_result_column *column = &query->program.columns.at[i];
        size_t start = query->text.size;
        const pcf_value *parts = query->parts + column->first_part;
        pcf_type type = ecsql_decode(&query->text, query->imodel, column->type, parts);
        query->cells[i] = (cell){type, start, query->text.size - start};
        pcf_buf_putc(&query->text, '\0');
    }
    return query->text.failed ? pcf_nomem(diags) : PCF_OK;
}

/* Some failures are the statement's own, such as malformed JSON given to a function or a sum that overflows. */
static pcf_status step_failed(const pcf_query *query, int result, pcf_diags *diags)
{
    int kind = result & 0xff;
    PCF_TRY(pcf_db_check_steady(query->imodel, diags));
    if (kind != SQLITE_ERROR && kind != SQLITE_MISMATCH && kind != SQLITE_TOOBIG)
        return pcf_db_failed(query->imodel, diags);
    pcf_error(diags, PCF_DIAG_ECSQL_FAILED, NULL, "the query failed: %s", sqlite3_errmsg(pcf_imodel_db(query->imodel)));
    if (kind == SQLITE_MISMATCH)
        pcf_hint(diags, "use whole numbers for LIMIT and OFFSET");
    return PCF_ERR_USAGE;
}

pcf_status pcf_query_step(bool *has_row, pcf_query *query, pcf_diags *diags)
{
    PCF_IN_C_LOCALE();
    if (has_row)
        *has_row = false;
    PCF_REQUIRE(diags, has_row);
    PCF_REQUIRE(diags, query);
    if (query->is_finished)
        return PCF_OK;
    if (!query->has_row)
        PCF_TRY(require_parameters(&query->program, diags));

    int result = sqlite3_step(query->program.sql);
    pcf_status status = PCF_OK;
    if (result == SQLITE_ROW)
        status = decode_row(query, diags);
    else if (result != SQLITE_DONE)
        status = step_failed(query, result, diags);
    *has_row = query->has_row = result == SQLITE_ROW && status == PCF_OK;
    query->is_finished = !query->has_row;
    return status;
}

void pcf_query_cancel(pcf_query *query)
{
    if (query)
        sqlite3_interrupt(pcf_imodel_db(query->imodel));
}

size_t pcf_query_column_count(const pcf_query *query)
{
    return query ? query->program.columns.count : 0;
}

const char *pcf_query_column_name(const pcf_query *query, size_t column)
{
    return column < pcf_query_column_count(query) ? query->program.columns.at[column].name : NULL;
}

pcf_column_type pcf_query_column_type(const pcf_query *query, size_t column)
{
    static const pcf_column_type types[] = {
        [ECSQL_BOOLEAN] = PCF_COLUMN_BOOLEAN, [ECSQL_ID] = PCF_COLUMN_ID,         [ECSQL_CLASS_ID] = PCF_COLUMN_CLASS,
        [ECSQL_GUID] = PCF_COLUMN_GUID,       [ECSQL_INSTANT] = PCF_COLUMN_DATE,  [ECSQL_UTC] = PCF_COLUMN_DATE,
        [ECSQL_DATE] = PCF_COLUMN_DATE,       [ECSQL_TIME] = PCF_COLUMN_DATE,     [ECSQL_ARRAY] = PCF_COLUMN_ARRAY,
        [ECSQL_POINT2D] = PCF_COLUMN_POINT,   [ECSQL_POINT3D] = PCF_COLUMN_POINT, [ECSQL_LINK] = PCF_COLUMN_NAVIGATION,
        [ECSQL_STRUCT] = PCF_COLUMN_STRUCT};
    return column < pcf_query_column_count(query) ? types[query->program.columns.at[column].type->kind]
                                                  : PCF_COLUMN_PLAIN;
}

static bool has_cell(const pcf_query *query, size_t column)
{
    return column < pcf_query_column_count(query) && query->has_row;
}

pcf_value pcf_query_text(const pcf_query *query, size_t column)
{
    if (!has_cell(query, column))
        return pcf_text("");
    return pcf_bytes(PCF_TEXT, query->text.data + query->cells[column].start, query->cells[column].size);
}

pcf_value pcf_query_value(const pcf_query *query, size_t column)
{
    if (!has_cell(query, column) || query->cells[column].type == PCF_NULL)
        return pcf_null();
    pcf_type type = query->cells[column].type;
    if (type == PCF_TEXT || type == PCF_JSON)
        return pcf_bytes(type, query->text.data + query->cells[column].start, query->cells[column].size);
    const pcf_value *stored = &query->parts[query->program.columns.at[column].first_part];
    return type == PCF_BOOL ? pcf_bool(stored->integer != 0) : *stored;
}

int64_t pcf_query_id(const pcf_query *query, size_t column)
{
    if (!has_cell(query, column))
        return 0;
    pcf_value value = pcf_db_column(query->program.sql, query->program.columns.at[column].first_part);
    return value.type == PCF_INT ? value.integer : 0;
}

const char *pcf_query_json(pcf_query *query)
{
    if (!query || !query->has_row)
        return NULL;
    pcf_buf *json = &query->json;
    pcf_buf_clear(json);
    pcf_buf_putc(json, '{');
    for (size_t i = 0; i < query->program.columns.count; i++) {
        const cell *value = &query->cells[i];
        pcf_buf_add(json, query->json_keys[i].bytes, query->json_keys[i].size);
        ecsql_print_json(json, value->type, query->text.data + value->start, value->size);
    }
    pcf_buf_putc(json, '}');
    const char *text = pcf_buf_text(json);
    return json->failed ? NULL : text;
}
