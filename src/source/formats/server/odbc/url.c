#include "source/formats/server/odbc/url.h"

#include "base/read/passwords.h"
#include "base/text.h"
#include "source/options.h"

static const char spaces[] = " \t\r\n";

/* Scanning. With `variables`, the text is as the connector has it, and `${...}` is taken as one character. */

static const char *next_character(const char *at, bool variables)
{
    if (!variables || at[0] != '$')
        return at + 1;
    const char *close = at[1] == '{' ? strchr(at, '}') : NULL;
    return close ? close + 1 : at + 1 + (at[1] == '$');
}

static const char *find_any(const char *at, const char *characters, bool variables)
{
    while (*at && !strchr(characters, *at))
        at = next_character(at, variables);
    return at;
}

/* Just past the brace or quote that closes the value; NULL if it is not enclosed, or there is more after that. */
static const char *enclosed_end(const char *value, bool variables)
{
    if (*value != '{' && *value != '"')
        return NULL;
    const char *close = find_any(value + 1, *value == '{' ? "}" : "\"", variables);
    while (close[0] == '}' && close[1] == '}')
        close = find_any(close + 2, "}", variables);
    if (!*close)
        return NULL;
    char next = close[1 + strspn(close + 1, spaces)];
    return next == ';' || next == '\0' ? close + 1 : NULL;
}

/* Secrets. */

/* What follows a `;` and is no attribute may be the rest of a password that lacks its braces. */
static const char *secret_end(const char *value)
{
    const char *end = enclosed_end(value, true);
    if (end || (end = enclosed_end(value, false)))
        return end;
    if (*value == '{')
        return strchr(value, '\0');
    end = find_any(value, ";", true);
    for (const char *next = end; *next == ';';) {
        const char *part = next + 1 + strspn(next + 1, spaces);
        next = find_any(part, ";=", true);
        if (next > part && *next != '=')
            end = next;
    }
    return end;
}

/* Any `=` is looked at, since a value or a variable's default may hold attributes of its own. */
const char *pcf_odbc_find_secret(size_t *size, const char *url, const char *from)
{
    for (const char *equals = strchr(from, '='); equals; equals = strchr(equals + 1, '=')) {
        const char *value = equals + 1 + strspn(equals + 1, spaces);
        *size = pcf_is_secret_name(url, (size_t)(equals - url)) ? (size_t)(secret_end(value) - value) : 0;
        if (*size > 0)
            return value;
    }
    return NULL;
}

/* Parsing. */

typedef struct parser {
    pcf_odbc_attributes *attributes;
    pcf_arena *arena;
    const pcf_source_address *connection;
    pcf_diags *diags;
} parser;

static pcf_status malformed(const parser *p, const char *fault)
{
    pcf_error(p->diags, PCF_DIAG_DATABASE_BAD_URL, &(pcf_place){.file = p->connection->shown},
              "the connection string %s", fault);
    pcf_hint(p->diags, "write odbc:DSN=name;UID=user;PWD=${PASSWORD}, put a value that contains ';' in braces, and "
                       "write '}' twice inside braces");
    return PCF_ERR_CONFIG;
}

static pcf_status copy(const char **out, const parser *p, const char *start, const char *end, bool variables)
{
    *out = pcf_arena_copy(p->arena, start, (size_t)(end - start));
    if (!*out)
        return pcf_nomem(p->diags);
    return variables ? pcf_option_expand(out, p->arena, *out, "url", &p->connection->settings->place, p->diags)
                     : PCF_OK;
}

/* What stands between the braces or quotes. */
static pcf_status unwrap(const char **out, const parser *p, const char *start, const char *end, bool variables)
{
    char *inner = pcf_arena_alloc(p->arena, (size_t)(end - start), 1);
    if (!inner)
        return pcf_nomem(p->diags);
    char *inner_end = inner;
    for (const char *at = start + 1; at < end - 1;) {
        const char *next = next_character(at, variables);
        inner_end = mempcpy(inner_end, at, (size_t)(next - at));
        at = next + (*start == '{' && *at == '}');
    }
    return copy(out, p, inner, inner_end, variables);
}

static pcf_status read_value(pcf_odbc_attribute *out, const parser *p, const char *start, const char *end,
                             bool variables)
{
    const char *text = NULL;
    PCF_TRY(copy(&text, p, start, end, variables));
    bool has_variable = variables && memmem(start, (size_t)(end - start), "${", 2);
    out->spelled = has_variable && *start != '"' ? NULL : text;
    if (enclosed_end(start, variables))
        return unwrap(&out->value, p, start, end, variables);
    /* A variable may bring its own braces, as the name of a driver often does. */
    const char *text_end = strchr(text, '\0');
    if (*text == '{' && enclosed_end(text, false) == text_end) {
        out->spelled = text;
        return unwrap(&out->value, p, text, text_end, false);
    }
    out->value = text;
    return PCF_OK;
}

/* `*at` is moved from the key past the value. */
static pcf_status read_attribute(const parser *p, const char **at, const char *equals, bool variables)
{
    pcf_odbc_attribute attribute = {0};
    size_t key_size = (size_t)(equals - *at);
    pcf_text_trim(at, &key_size);
    PCF_TRY(copy(&attribute.key, p, *at, *at + key_size, variables));
    const char *start = equals + 1 + strspn(equals + 1, spaces);
    const char *end = enclosed_end(start, variables);
    if (!end && *start == '{')
        return malformed(p, "has a value in braces that is not closed correctly");
    if (!end) {
        end = find_any(start, ";", variables);
        while (end > start && strchr(spaces, end[-1]))
            end--;
    }
    PCF_TRY(read_value(&attribute, p, start, end, variables));
    *at = end;
    return PCF_PUSH(p->arena, *p->attributes, attribute) ? PCF_OK : pcf_nomem(p->diags);
}

static pcf_status read_attributes(const parser *p, const char *at, bool variables)
{
    while (*(at += strspn(at, "; \t\r\n"))) {
        const char *end = find_any(at, ";=", variables);
        if (*end == '=') {
            PCF_TRY(read_attribute(p, &at, end, variables));
            continue;
        }
        if (!variables)
            return malformed(p, "has a part that is not KEY=value");
        /* A variable that stands by itself holds whole attributes. */
        const char *expanded = NULL;
        PCF_TRY(copy(&expanded, p, at, end, true));
        PCF_TRY(read_attributes(p, expanded, false));
        at = end;
    }
    return PCF_OK;
}

static const char *past_scheme(const char *url)
{
    return pcf_name_starts(url, PCF_ODBC_SCHEME) ? url + strlen(PCF_ODBC_SCHEME) : NULL;
}

pcf_status pcf_odbc_parse(pcf_odbc_attributes *out, pcf_arena *arena, const pcf_source_address *connection,
                          pcf_diags *diags)
{
    const parser p = {out, arena, connection, diags};
    const pcf_source_settings *settings = connection->settings;
    const char *written = settings->verbatim ? NULL : past_scheme(settings->path ? settings->path : settings->url);
    const char *text = written ? written : past_scheme(connection->url);
    *out = (pcf_odbc_attributes){0};
    if (!text)
        return malformed(&p, "does not start with '" PCF_ODBC_SCHEME "'");
    PCF_TRY(read_attributes(&p, text, written != NULL));
    bool names_driver = pcf_odbc_attribute_value(out, "DSN") || pcf_odbc_attribute_value(out, "Driver") ||
                        pcf_odbc_attribute_value(out, "FileDSN");
    return names_driver ? PCF_OK : malformed(&p, "has no DSN or Driver");
}

const char *pcf_odbc_attribute_value(const pcf_odbc_attributes *attributes, const char *key)
{
    for (size_t i = 0; i < attributes->count; i++)
        if (pcf_same_name(attributes->at[i].key, key))
            return attributes->at[i].value;
    return NULL;
}

/* Writing. A value is quoted only if it must be, since some drivers know no quoting. */

static bool needs_quoting(const pcf_odbc_attribute *attribute, pcf_odbc_quoting quoting)
{
    const char *value = attribute->value;
    if (quoting == PCF_ODBC_BRACES_OR_PERCENTS && pcf_is_secret_name(attribute->key, strlen(attribute->key)) &&
        strpbrk(value, "%+"))
        return true;
    return *value &&
           (*value == '{' || strchr(value, ';') || strchr(spaces, *value) || strchr(spaces, value[strlen(value) - 1]));
}

static void write_value(pcf_buf *out, const pcf_odbc_attribute *attribute, pcf_odbc_quoting quoting)
{
    if (attribute->spelled) {
        pcf_buf_puts(out, attribute->spelled);
    } else if (!needs_quoting(attribute, quoting)) {
        pcf_buf_puts(out, attribute->value);
    } else if (quoting == PCF_ODBC_DOUBLE_QUOTES) {
        pcf_buf_printf(out, "\"%s\"", attribute->value);
    } else {
        pcf_buf_putc(out, '{');
        for (const char *c = attribute->value; *c; c++)
            pcf_buf_add(out, *c == '}' ? "}}" : c, *c == '}' ? 2 : 1);
        pcf_buf_putc(out, '}');
    }
}

static bool is_among(const char *key, const char *settings)
{
    for (const char *at = settings; at; at = strchr(at, ';')) {
        at += *at == ';';
        if (pcf_text_is(at, strcspn(at, "="), key))
            return true;
    }
    return false;
}

/* Of a key that is repeated, some drivers take the first and some the last. */
void pcf_odbc_write(pcf_buf *out, const pcf_odbc_attributes *attributes, pcf_odbc_quoting quoting, const char *settings)
{
    const char *separator = "";
    for (size_t i = 0; i < attributes->count; i++) {
        if (is_among(attributes->at[i].key, settings))
            continue;
        pcf_buf_printf(out, "%s%s=", separator, attributes->at[i].key);
        write_value(out, &attributes->at[i], quoting);
        separator = ";";
    }
    if (settings)
        pcf_buf_printf(out, ";%s", settings);
}
