/* The SQL functions that read a cell of the current row, and those that coerce.c wraps around operands. */

#include "base/date.h"
#include "base/number.h"
#include "base/text.h"
#include "base/value.h"
#include "source/sql/statement.h"
#include "source/values/calendar.h"
#include "source/values/spelling.h"

/* One call of a coercing function, whose arguments are a value and the name of its column. */
typedef struct coercion {
    sqlite3_context *context;
    pcf_statement *statement;
    sqlite3_value **arguments;
    pcf_value value;
    bool strict; /**< It refuses what it cannot convert, and so may read every form that a property takes. */
} coercion;

static coercion begin(sqlite3_context *context, sqlite3_value **arguments)
{
    const pcf_scratch *scratch = sqlite3_user_data(context);
    return (coercion){context, scratch->running, arguments, pcf_value_of_sqlite(arguments[0]), false};
}

static void give(sqlite3_context *context, const pcf_value *value)
{
    if (value->type == PCF_NULL)
        sqlite3_result_null(context);
    else if (value->type == PCF_REAL)
        sqlite3_result_double(context, value->real);
    else if (value->type == PCF_BLOB)
        sqlite3_result_blob64(context, value->bytes, value->size, SQLITE_TRANSIENT);
    else if (pcf_has_bytes(value))
        sqlite3_result_text64(context, value->bytes, value->size, SQLITE_TRANSIENT, SQLITE_UTF8);
    else
        sqlite3_result_int64(context, value->integer);
}

static const char *column_of(const coercion *call)
{
    const char *name = (const char *)sqlite3_value_text(call->arguments[1]);
    return name ? name : "";
}

static void refuse_with(const coercion *call, pcf_buf *message)
{
    if (column_of(call)[0])
        pcf_buf_printf(message, " (in %s)", column_of(call));
    sqlite3_result_error(call->context, pcf_buf_text(message), -1);
    pcf_buf_free(message);
}

static void refuse(const coercion *call, const char *why)
{
    pcf_buf message = {0};
    pcf_describe_value(&message, &call->value, why);
    refuse_with(call, &message);
}

typedef enum outcome { CONVERTED, UNFIT, REFUSED } outcome;

/* An ambiguous value is refused at once, and so is a strict call's bad date. */
static outcome convert(pcf_value *out, const coercion *call, pcf_target target)
{
    bool ambiguous = false;
    pcf_statement *statement = call->statement;
    pcf_style style = pcf_entity_style(pcf_statement_subject(statement), false);
    style.plain_only = !call->strict;
    const char *why = pcf_convert(out, &ambiguous, &call->value, target, &style);
    if (ambiguous) {
        style = pcf_statement_style(statement, column_of(call), style.plain_only);
        why = pcf_convert(out, &ambiguous, &call->value, target, &style);
    }
    if (!why)
        return CONVERTED;
    if (!ambiguous && !(call->strict && target == PCF_TO_INSTANT))
        return UNFIT;
    statement->ambiguous = ambiguous;
    refuse(call, why);
    return REFUSED;
}

/* Numbers, with yes and no as 1 and 0. */
static void give_number(const coercion *call)
{
    pcf_value number = call->value;
    bool truth = false;
    outcome result = number.type == PCF_TEXT ? convert(&number, call, PCF_TO_NUMBER) : CONVERTED;
    if (result == CONVERTED)
        give(call->context, &number);
    else if (result == REFUSED)
        return;
    else if (pcf_truth_word(&truth, call->value.bytes, call->value.size))
        sqlite3_result_int(call->context, truth);
    else if (call->strict && pcf_tokens_have(&call->statement->tokens, "+ "))
        refuse(call,
               "is not a number: join text with ||, or add the value to the loader's 'nulls' if it means \"no value\"");
    else if (call->strict)
        refuse(call, "is not a number: if it means \"no value\", add it to the loader's 'nulls'");
    else
        give(call->context, &call->value);
}

static void number_function(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    coercion call = begin(context, arguments);
    call.strict = true;
    give_number(&call);
}

static void numeric_function(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    coercion call = begin(context, arguments);
    give_number(&call);
}

static void truth_function(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    coercion call = begin(context, arguments);
    bool truth = false;
    pcf_buf message = {0};
    if (!pcf_truth_of(&truth, &call.value)) {
        pcf_describe_untruth(&message, &call.value);
        refuse_with(&call, &message);
    } else if (call.value.type != PCF_NULL) {
        sqlite3_result_int(context, truth);
    }
}

/* A number for text that is exactly how that number prints: `12` but not `012`. */
static void plain_function(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    pcf_value value = pcf_value_of_sqlite(arguments[0]);
    pcf_value number = pcf_int(0);
    char printed[PCF_NUMBER_SIZE];
    size_t size = 0;
    if (value.type == PCF_TEXT && pcf_parse_int(&number.integer, value.bytes, value.size)) {
        size = pcf_format_int(printed, number.integer);
    } else if (value.type == PCF_TEXT && pcf_parse_real(&number.real, value.bytes, value.size)) {
        number.type = PCF_REAL;
        size = pcf_format_real(printed, number.real);
    }
    give(context, size > 0 && size == value.size && memcmp(printed, value.bytes, size) == 0 ? &number : &value);
}

/* ISO 8601, without the parts that are zero. */
static pcf_value iso_text(char text[PCF_DATE_SIZE], int64_t instant)
{
    size_t size = pcf_date_format(text, instant);
    if (instant % 1000 == 0)
        size -= strlen(instant % PCF_DAY_MS == 0 ? "T00:00:00.000" : ".000");
    return pcf_bytes(PCF_TEXT, text, size);
}

static void date_function(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    coercion call = begin(context, arguments);
    call.strict = true;
    char text[PCF_DATE_SIZE];
    pcf_value instant;
    if (convert(&instant, &call, PCF_TO_INSTANT) != CONVERTED || instant.type == PCF_NULL)
        return;
    pcf_value iso = iso_text(text, instant.integer);
    give(context, &iso);
}

/* A date as ISO 8601 text in `text`. One that is written so already is kept. */
static outcome as_iso(pcf_value *out, char text[PCF_DATE_SIZE], const coercion *call)
{
    pcf_value instant = pcf_int(0);
    *out = call->value;
    if (out->type == PCF_NULL || (out->type == PCF_TEXT && pcf_date_parse(&instant.integer, out->bytes, out->size) &&
                                  out->size > 4 && out->bytes[4] == '-'))
        return CONVERTED;
    outcome result = convert(&instant, call, PCF_TO_INSTANT);
    if (result != CONVERTED || instant.type == PCF_NULL)
        return result;
    *out = iso_text(text, instant.integer);
    return CONVERTED;
}

static void instant_function(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    coercion call = begin(context, arguments);
    char text[PCF_DATE_SIZE];
    pcf_value iso;
    if (as_iso(&iso, text, &call) != REFUSED)
        give(context, &iso);
}

/* What a value sorts as: a number, an ISO date, or itself. A version such as 1.2.30 is no date. */
static bool as_ordered(pcf_value *out, char text[PCF_DATE_SIZE], const coercion *call)
{
    *out = call->value;
    if (out->type != PCF_TEXT)
        return true;
    pcf_value number;
    outcome result = convert(&number, call, PCF_TO_NUMBER);
    pcf_written_date date;
    if (result == CONVERTED && number.type != PCF_NULL)
        *out = number;
    else if (result == UNFIT && pcf_written_date_read(&date, out->bytes, out->size) && !date.short_year)
        result = as_iso(out, text, call);
    return result != REFUSED;
}

static void ordered_function(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    coercion call = begin(context, arguments);
    char text[PCF_DATE_SIZE];
    pcf_value ordered;
    if (as_ordered(&ordered, text, &call))
        give(context, &ordered);
}

static void add_big_endian(pcf_buf *out, uint64_t bits)
{
    for (int shift = 56; shift >= 0; shift -= 8)
        pcf_buf_putc(out, (char)(bits >> shift));
}

/* Bytes that sort as the value does. The second half of a number tells apart integers that are one real. */
static void add_sort_key(pcf_buf *out, const pcf_value *value)
{
    const uint64_t sign = UINT64_C(1) << 63;
    pcf_buf_putc(out, (char)(pcf_has_bytes(value) ? value->type : PCF_INT));
    if (pcf_has_bytes(value)) {
        pcf_buf_add(out, value->bytes, value->size);
        pcf_buf_putc(out, '\0');
        return;
    }
    double real = value->type == PCF_REAL ? value->real : (double)value->integer;
    uint64_t bits = 0;
    memcpy(&bits, &real, sizeof bits);
    add_big_endian(out, bits & sign ? ~bits : bits | sign);
    add_big_endian(out, (uint64_t)(value->type == PCF_INT ? value->integer : 0) ^ sign);
}

/* What follows the sort key and the original's bytes in the result of pcf_sortable(). */
typedef struct sortable_tail {
    uint64_t type, size;
} sortable_tail;

static void sortable_function(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    coercion call = begin(context, arguments);
    char text[PCF_DATE_SIZE];
    pcf_value ordered;
    if (call.value.type == PCF_NULL || !as_ordered(&ordered, text, &call))
        return;
    bool has_bytes = pcf_has_bytes(&call.value);
    sortable_tail tail = {call.value.type, has_bytes ? call.value.size : sizeof call.value.integer};
    pcf_buf packed = {0};
    add_sort_key(&packed, &ordered);
    pcf_buf_add(&packed, has_bytes ? (const void *)call.value.bytes : &call.value.integer, tail.size);
    pcf_buf_add(&packed, &tail, sizeof tail);
    if (packed.failed)
        sqlite3_result_error_nomem(context);
    else
        sqlite3_result_blob64(context, packed.data, packed.size, SQLITE_TRANSIENT);
    pcf_buf_free(&packed);
}

static void original_function(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    pcf_value packed = pcf_value_of_sqlite(arguments[0]);
    sortable_tail tail;
    if (packed.type != PCF_BLOB || packed.size < sizeof tail)
        return;
    size_t size = packed.size - sizeof tail;
    memcpy(&tail, packed.bytes + size, sizeof tail);
    if (tail.size > size || tail.type > PCF_BLOB)
        return;
    const char *bytes = packed.bytes + size - tail.size;
    pcf_value value = pcf_bytes((pcf_type)tail.type, bytes, tail.size);
    if (!pcf_has_bytes(&value))
        memcpy(&value.integer, bytes, sizeof value.integer);
    give(context, &value);
}

/* pcf_cell(row, index). The first argument only tells SQLite that the result changes from row to row. */
static void cell_function(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    const pcf_scratch *scratch = sqlite3_user_data(context);
    pcf_statement *statement = scratch->running;
    const pcf_cursor *row = statement->row;
    size_t index = (size_t)sqlite3_value_int64(arguments[1]);
    if (!row || index >= row->width)
        return;
    const pcf_value *cell = &row->cells[index];
    if (!pcf_table_is_error(row->table, cell)) {
        give(context, cell);
        return;
    }
    pcf_buf message = {0};
    pcf_buf_printf(&message, "the cell in %s contains the error %s", row->table->attributes.at[index]->name,
                   cell->bytes);
    sqlite3_result_error(context, pcf_buf_text(&message), -1);
    pcf_buf_free(&message);
}

/* A whole number that SQLite would write with an exponent, as text with all its digits. */
static void digits_function(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    pcf_value real =
        pcf_real(sqlite3_value_type(arguments[0]) == SQLITE_FLOAT ? sqlite3_value_double(arguments[0]) : 0);
    if (!pcf_spelling_is_long(real.real)) {
        sqlite3_result_value(context, arguments[0]);
        return;
    }
    pcf_buf text = {0};
    pcf_spelling_print(&text, &real);
    if (text.failed)
        sqlite3_result_error_nomem(context);
    else
        sqlite3_result_text64(context, text.data, text.size, SQLITE_TRANSIENT, SQLITE_UTF8);
    pcf_buf_free(&text);
}

/* to_number() and to_date(), whose work is done by what coerce.c wraps around their argument. */
static void same_function(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    sqlite3_result_value(context, arguments[0]);
}

int pcf_scratch_add_functions(pcf_scratch *scratch)
{
    static const pcf_sql_function functions[] = {
        {"pcf_cell", 2, cell_function},         {"pcf_number", 2, number_function},
        {"pcf_numeric", 2, numeric_function},   {"pcf_truth", 2, truth_function},
        {"pcf_plain", 2, plain_function},       {"pcf_instant", 2, instant_function},
        {"pcf_ordered", 2, ordered_function},   {"pcf_sortable", 2, sortable_function},
        {"pcf_original", 2, original_function}, {"pcf_date", 2, date_function},
        {"pcf_digits", 1, digits_function},     {"to_number", 1, same_function},
        {"to_date", 1, same_function},
    };
    return pcf_scratch_define(scratch, functions, PCF_COUNT(functions));
}
