/* How a cell of each SQL type is asked for and read. */
#include <math.h>
#include <stdio.h>

#include "base/date.h"
#include "base/number.h"
#include "base/text.h"
#include "base/value.h"
#include "source/formats/server/odbc/cells.h"
#include "source/formats/server/server.h"

/* Types that only their makers' headers name. */
enum {
    STANDARD_BOOLEAN = 16,
    STANDARD_ZONED_TIMESTAMP = 95,
    DB2_BLOB = -98,
    DB2_DECFLOAT = -360,
    SQL_SERVER_VARIANT = -150,
    SQL_SERVER_UDT = -151,
    SQL_SERVER_TIME = -154,
    SQL_SERVER_DATETIMEOFFSET = -155
};

enum { WHOLE_VARIANT = 32768, UP_TO_SECONDS = sizeof "2024-05-01 14:30:00" - 1, FLOAT_DIGITS = 9 };

static pcf_value read_blob(pcf_buf *cell)
{
    return pcf_bytes(PCF_BLOB, pcf_buf_text(cell), cell->size);
}

static pcf_value read_bool(pcf_buf *cell)
{
    const char *text = pcf_buf_text(cell);
    if (cell->size == 1 && (text[0] == '0' || text[0] == '1' || text[0] == 0 || text[0] == 1))
        return pcf_bool(text[0] & 1);
    if (strcmp(text, "-1") == 0 || pcf_same_name(text, "true") || pcf_same_name(text, "false"))
        return pcf_bool(pcf_lower(text[0]) != 'f');
    return pcf_buf_value(cell);
}

static pcf_value read_number(pcf_buf *cell)
{
    return pcf_server_decimal(pcf_buf_text(cell), cell->size);
}

/* A driver may write the decimal mark of its locale. None writes groups of thousands. */
static pcf_value read_decimal(pcf_buf *cell)
{
    char *comma = memchr(pcf_buf_text(cell), ',', cell->size);
    double real = 0;
    if (comma) {
        *comma = '.';
        *comma = pcf_parse_real(&real, cell->data, cell->size) ? '.' : ',';
    }
    return read_number(cell);
}

static pcf_value read_double(pcf_buf *cell)
{
    return pcf_real(*(const double *)(const void *)cell->data);
}

/* As the shortest decimal that gives it, so that 0.1 is not 0.10000000149. */
static pcf_value read_float(pcf_buf *cell)
{
    float single = *(const float *)(const void *)cell->data;
    for (int digits = 1; digits <= FLOAT_DIGITS && isfinite(single); digits++) {
        char text[PCF_NUMBER_SIZE];
        double real = 0;
        int size = snprintf(text, sizeof text, "%.*g", digits, single);
        if (pcf_parse_real(&real, text, (size_t)size) && (float)real == single)
            return pcf_real(real);
    }
    return pcf_real(single);
}

static pcf_value read_uuid(pcf_buf *cell)
{
    for (size_t i = 0; i < cell->size; i++)
        cell->data[i] = pcf_lower(cell->data[i]);
    return pcf_buf_value(cell);
}

/* Drivers fill a fraction up with zeros. */
static pcf_value read_time(pcf_buf *cell)
{
    const char *point = strchr(pcf_buf_text(cell), '.');
    if (point && point[1 + strspn(point + 1, "0123456789")] == '\0') {
        while (cell->data[cell->size - 1] == '0')
            cell->size--;
        cell->size -= cell->data[cell->size - 1] == '.';
    }
    return pcf_buf_value(cell);
}

/* `2024-05-01 14:30:00.2500000 +02:00`. What looks otherwise, such as `infinity`, stays as it is. */
static pcf_value read_instant(pcf_buf *cell, bool is_utc)
{
    const char *text = pcf_buf_text(cell);
    if (cell->size < UP_TO_SECONDS)
        return pcf_buf_value(cell);
    size_t fraction = text[UP_TO_SECONDS] == '.' ? 1 + strspn(text + UP_TO_SECONDS + 1, "0123456789") : 0;
    const char *zone = text + UP_TO_SECONDS + fraction;
    zone += *zone == ' ';

    char whole[2 * PCF_DATE_SIZE];
    int64_t ms = 0;
    int size = snprintf(whole, sizeof whole, "%.*s%.*s", UP_TO_SECONDS, text, PCF_DATE_SIZE, zone);
    if ((*zone && !strchr("+-Z", *zone)) || !pcf_date_parse(&ms, whole, (size_t)size) ||
        pcf_date_format(whole, ms) != UP_TO_SECONDS + strlen(".000"))
        return pcf_buf_value(cell);
    is_utc |= *zone != '\0';
    memcpy(cell->data, whole, UP_TO_SECONDS);
    cell->size = UP_TO_SECONDS + fraction;
    read_time(cell);
    pcf_buf_puts(cell, is_utc ? "Z" : "");
    return pcf_buf_value(cell);
}

static pcf_value read_timestamp(pcf_buf *cell)
{
    return read_instant(cell, false);
}

/* The session's zone is UTC. */
static pcf_value read_zoned(pcf_buf *cell)
{
    return read_instant(cell, true);
}

static pcf_buf *spell_fields(pcf_buf *cell)
{
    SQL_TIMESTAMP_STRUCT at = *(const SQL_TIMESTAMP_STRUCT *)(const void *)cell->data;
    pcf_buf_clear(cell);
    pcf_buf_printf(cell, "%04d-%02d-%02d %02d:%02d:%02d.%09u", at.year, at.month, at.day, at.hour, at.minute, at.second,
                   (unsigned)at.fraction);
    return cell;
}

static pcf_value read_fields(pcf_buf *cell)
{
    return read_timestamp(spell_fields(cell));
}

static pcf_value read_zoned_fields(pcf_buf *cell)
{
    return read_zoned(spell_fields(cell));
}

static const pcf_odbc_kind texts = {SQL_C_WCHAR, PCF_ODBC_FIRST_PART, pcf_buf_value};
static const pcf_odbc_kind variants = {SQL_C_WCHAR, WHOLE_VARIANT, pcf_buf_value};
static const pcf_odbc_kind blobs = {SQL_C_BINARY, PCF_ODBC_FIRST_PART, read_blob};
static const pcf_odbc_kind bools = {SQL_C_CHAR, PCF_ODBC_FIRST_PART, read_bool};
static const pcf_odbc_kind decimals = {SQL_C_CHAR, PCF_ODBC_FIRST_PART, read_decimal};
static const pcf_odbc_kind numbers = {SQL_C_CHAR, PCF_ODBC_FIRST_PART, read_number};
static const pcf_odbc_kind doubles = {SQL_C_DOUBLE, sizeof(double), read_double};
static const pcf_odbc_kind floats = {SQL_C_FLOAT, sizeof(float), read_float};
static const pcf_odbc_kind uuids = {SQL_C_CHAR, PCF_ODBC_FIRST_PART, read_uuid};
static const pcf_odbc_kind times = {SQL_C_CHAR, PCF_ODBC_FIRST_PART, read_time};
static const pcf_odbc_kind timestamps[] = {{SQL_C_CHAR, PCF_ODBC_FIRST_PART, read_timestamp},
                                           {SQL_C_CHAR, PCF_ODBC_FIRST_PART, read_zoned}};
static const pcf_odbc_kind fields[] = {{SQL_C_TYPE_TIMESTAMP, sizeof(SQL_TIMESTAMP_STRUCT), read_fields},
                                       {SQL_C_TYPE_TIMESTAMP, sizeof(SQL_TIMESTAMP_STRUCT), read_zoned_fields}};

/* Only where the session's zone has been set is it known. */
static const pcf_odbc_kind *timestamp_kind(const pcf_odbc_dbms *dbms, const char *name)
{
    bool is_zoned = pcf_same_name(name, dbms->zoned_type) ||
                    (dbms->begin && strcasestr(name, "time zone") && !strcasestr(name, "without"));
    return dbms->has_local_dates ? &fields[is_zoned] : &timestamps[is_zoned];
}

static pcf_odbc_column column_of(const pcf_odbc_kind *kind, pcf_declared_type declared)
{
    return (pcf_odbc_column){.kind = kind, .declared = declared};
}

static pcf_odbc_column typed_column(const pcf_odbc_dbms *dbms, SQLSMALLINT type, const char *type_name)
{
    switch (type) {
    case SQL_BIT:
    case STANDARD_BOOLEAN:
        return column_of(&bools, PCF_DECLARED_BOOLEAN);
    case SQL_TINYINT:
    case SQL_SMALLINT:
    case SQL_INTEGER:
        return column_of(&decimals, PCF_DECLARED_INT);
    case SQL_BIGINT:
        return column_of(&decimals, PCF_DECLARED_LONG);
    case SQL_NUMERIC:
    case SQL_DECIMAL:
    case DB2_DECFLOAT:
        return column_of(&decimals, PCF_DECLARED_DECIMAL);
    case SQL_REAL:
    case SQL_FLOAT:
    case SQL_DOUBLE:
        if (dbms->has_decimal_floats && !strcasestr(type_name, "binary"))
            return column_of(&decimals, PCF_DECLARED_DECIMAL);
        return column_of(type == SQL_REAL ? &floats : &doubles, PCF_DECLARED_DOUBLE);
    case SQL_BINARY:
    case SQL_VARBINARY:
    case SQL_LONGVARBINARY:
    case DB2_BLOB:
    case SQL_SERVER_UDT:
        return column_of(&blobs, PCF_DECLARED_BINARY);
    case SQL_SERVER_VARIANT:
        return column_of(&variants, PCF_UNDECLARED);
    case SQL_GUID:
        return column_of(&uuids, PCF_DECLARED_TEXT);
    case SQL_TYPE_DATE:
        return column_of(&texts, PCF_DECLARED_DATE);
    case SQL_TYPE_TIME:
    case SQL_SERVER_TIME:
        return column_of(&times, PCF_DECLARED_TEXT);
    case SQL_TIMESTAMP:
    case SQL_TYPE_TIMESTAMP:
    case STANDARD_ZONED_TIMESTAMP:
    case SQL_SERVER_DATETIMEOFFSET:
        return column_of(timestamp_kind(dbms, type_name), PCF_DECLARED_DATE);
    default:
        /* psqlODBC reports a boolean as text, unless it is told not to. */
        return pcf_same_name(type_name, "bool") ? column_of(&bools, PCF_DECLARED_BOOLEAN)
                                                : column_of(&texts, PCF_DECLARED_TEXT);
    }
}

pcf_odbc_column pcf_odbc_column_of(const pcf_odbc_dbms *dbms, SQLSMALLINT type, const char *type_name)
{
    pcf_odbc_column column = typed_column(dbms, type, type_name);
    return dbms->is_untyped ? column_of(column.kind == &decimals ? &numbers : column.kind, PCF_UNDECLARED) : column;
}
