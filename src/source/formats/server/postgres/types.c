/* How each of PostgreSQL's types is read. What does not look as it should stays text. */
#include "source/formats/server/postgres/types.h"

#include <math.h>

#include "base/bytes.h"
#include "base/number.h"
#include "base/text.h"
#include "base/value.h"

static pcf_value read_bool(pcf_buf *room, const char *text, size_t size)
{
    (void)room, (void)size;
    return pcf_bool(text[0] == 't');
}

/* NaN stays text, as from any other source. */
static pcf_value read_word(const char *text, size_t size)
{
    if (strcmp(text + (text[0] == '-'), "Infinity") == 0)
        return pcf_real(text[0] == '-' ? -INFINITY : INFINITY);
    return pcf_bytes(PCF_TEXT, text, size);
}

static pcf_value read_decimal(pcf_buf *room, const char *text, size_t size)
{
    (void)room;
    pcf_value value = pcf_server_decimal(text, size);
    return value.type == PCF_TEXT ? read_word(text, size) : value;
}

static pcf_value read_float(pcf_buf *room, const char *text, size_t size)
{
    double real = 0;
    (void)room;
    return pcf_parse_real(&real, text, size) ? pcf_real(real) : read_word(text, size);
}

/* `2024-05-01 14:30:00.25+00`, but not `infinity` or one that ends in `BC`. */
static pcf_value read_timestamp(pcf_buf *room, const char *text, size_t size)
{
    const char *gap = memchr(text, ' ', size);
    if (!gap || !pcf_is_digit(text[size - 1]))
        return pcf_bytes(PCF_TEXT, text, size);
    bool is_utc = strcmp(text + size - strlen("+00"), "+00") == 0;
    pcf_buf_clear(room);
    pcf_buf_add(room, text, (size_t)(gap - text));
    pcf_buf_putc(room, 'T');
    pcf_buf_add(room, gap + 1, (size_t)(text + size - gap - 1) - (is_utc ? strlen("+00") : 0));
    pcf_buf_puts(room, is_utc ? "Z" : "");
    return pcf_buf_value(room);
}

static pcf_value read_bytes(pcf_buf *room, const char *text, size_t size)
{
    pcf_buf_clear(room);
    if (strncmp(text, "\\x", 2) != 0 || !pcf_buf_grow(room, size / 2))
        return pcf_bytes(PCF_TEXT, text, size);
    for (size_t at = 2; at + 1 < size; at += 2)
        room->data[room->size++] = (char)(pcf_hex_digit(text[at]) * 16 + pcf_hex_digit(text[at + 1]));
    return pcf_bytes(PCF_BLOB, room->data, room->size);
}

pcf_postgres_type pcf_postgres_type_of(const pcf_idmap *nested_types, int64_t oid)
{
    /* These oids are the same on every server. */
    static const struct {
        int64_t oid;
        pcf_postgres_type type;
    } known[] = {
        {16, {PCF_DECLARED_BOOLEAN, read_bool}},
        {17, {PCF_DECLARED_BINARY, read_bytes}},
        {20, {PCF_DECLARED_LONG, read_decimal}},
        {21, {PCF_DECLARED_INT, read_decimal}}, /* smallint */
        {23, {PCF_DECLARED_INT, read_decimal}},
        {26, {PCF_DECLARED_LONG, read_decimal}}, /* oid */
        {114, {PCF_UNDECLARED, pcf_server_json}},
        {700, {PCF_DECLARED_DOUBLE, read_float}}, /* real */
        {701, {PCF_DECLARED_DOUBLE, read_float}},
        {790, {PCF_DECLARED_DECIMAL, read_decimal, "", "::pg_catalog.numeric"}},                    /* money */
        {791, {PCF_UNDECLARED, pcf_server_json, "pg_catalog.to_json(", "::pg_catalog.numeric[])"}}, /* money[] */
        {1082, {PCF_DECLARED_DATE}},
        {1114, {PCF_DECLARED_DATE, read_timestamp}},
        {1184, {PCF_DECLARED_DATE, read_timestamp}}, /* with a zone */
        {1700, {PCF_DECLARED_DECIMAL, read_decimal}},
        {3802, {PCF_UNDECLARED, pcf_server_json}}, /* jsonb */
    };
    for (size_t i = 0; i < PCF_COUNT(known); i++)
        if (known[i].oid == oid)
            return known[i].type;
    if (pcf_idmap_get(nested_types, oid))
        return (pcf_postgres_type){PCF_UNDECLARED, pcf_server_json, "pg_catalog.to_json(", ")"};
    return (pcf_postgres_type){PCF_DECLARED_TEXT};
}
