/* Reading and checking the settings that a connector gives as text. */
#include "source/options.h"

#include <stdlib.h>

#include "base/read/encoding.h"
#include "base/text.h"
#include "source/entity.h"
#include "source/names.h"
#include "source/registry.h"
#include "source/sql/check.h"

static bool is_name_char(char c)
{
    return pcf_is_alnum(c) || c == '_';
}

bool pcf_can_delimit(char c)
{
    return c > 0 && c < 0x7F && c != '"' && c != '\r' && c != '\n' && !is_name_char(c);
}

static char character_named(const char *text)
{
    static const struct {
        const char *name;
        char character;
    } names[] = {{"tab", '\t'}, {"\\t", '\t'},  {"comma", ','}, {"semicolon", ';'},
                 {"pipe", '|'}, {"space", ' '}, {"point", '.'}, {"dot", '.'}};
    if (text && strlen(text) == 1)
        return text[0];
    for (size_t i = 0; i < PCF_COUNT(names); i++)
        if (pcf_same_name(text, names[i].name))
            return names[i].character;
    return 0;
}

char pcf_option_delimiter(const pcf_source_settings *settings)
{
    char c = character_named(settings->delimiter);
    return (char)(pcf_can_delimit(c) ? c : 0);
}

char pcf_option_decimal(const pcf_source_settings *settings)
{
    char c = character_named(settings->decimal);
    return (char)(c == '.' || c == ',' ? c : 0);
}

const pcf_entity_settings *pcf_settings_of_entity(const pcf_source_settings *settings, const char *entity)
{
    for (size_t i = 0; i < settings->entities.count; i++)
        if (pcf_names_match(settings->entities.at[i].name, entity))
            return &settings->entities.at[i];
    return NULL;
}

bool pcf_keys_are_case_sensitive(const pcf_source_settings *settings, const char *entity)
{
    for (size_t i = 0; i < settings->entities.count; i++)
        if (settings->entities.at[i].is_case_sensitive && pcf_names_match(settings->entities.at[i].name, entity))
            return true;
    return false;
}

/* Variables. */

typedef struct expansion {
    const char *key;
    const pcf_place *place;
    bool check_only;
    pcf_buf text, name;
} expansion;

/* `*at` is just past `${`, and is moved past the closing brace. */
static pcf_status expand_variable(expansion *job, const char **at, pcf_diags *diags)
{
    const char *end = *at;
    while (is_name_char(*end))
        end++;
    const char *fallback = strncmp(end, ":-", 2) == 0 ? end + 2 : NULL;
    const char *close = strchr(end, '}');
    const char *nested = strstr(end, "${");
    if (end == *at || !close || (close != end && !fallback) || (nested && nested < close)) {
        pcf_error(diags, PCF_DIAG_BAD_VARIABLE, job->place, "'%s' has a variable that is not written correctly",
                  job->key);
        pcf_hint(diags, "write ${NAME} or ${NAME:-default}, and $$ for a dollar sign");
        return PCF_ERR_CONFIG;
    }
    pcf_buf_clear(&job->name);
    pcf_buf_add(&job->name, *at, (size_t)(end - *at));
    *at = close + 1;
    if (job->check_only)
        return PCF_OK;

    const char *name = pcf_buf_text(&job->name);
    const char *value = getenv(name);
    if (fallback && (!value || !value[0])) {
        pcf_buf_add(&job->text, fallback, (size_t)(close - fallback));
    } else if (value) {
        pcf_buf_puts(&job->text, value);
    } else {
        pcf_error(diags, PCF_DIAG_UNSET_VARIABLE, job->place,
                  "the environment variable %s, which '%s' uses, is not set", name, job->key);
        pcf_hint(diags, "set the variable, or give a default value: ${%s:-value}", name);
        return PCF_ERR_CONFIG;
    }
    return PCF_OK;
}

pcf_status pcf_option_expand(const char **out, pcf_arena *arena, const char *text, const char *key,
                             const pcf_place *place, pcf_diags *diags)
{
    expansion job = {.key = key, .place = place, .check_only = !out};
    pcf_status status = PCF_OK;
    for (const char *at = text; *at && status == PCF_OK;) {
        if (at[0] == '$' && at[1] == '{') {
            at += 2;
            status = expand_variable(&job, &at, diags);
        } else {
            pcf_buf_putc(&job.text, *at);
            at += at[0] == '$' && at[1] == '$' ? 2 : 1;
        }
    }
    if (status == PCF_OK && out) {
        *out = pcf_arena_text(arena, &job.text);
        if (!*out || job.name.failed)
            status = pcf_nomem(diags);
    }
    pcf_buf_free(&job.text);
    pcf_buf_free(&job.name);
    return status;
}

/* Checking a loader. Each of these reports what it finds and carries on. */

static void check_location(const pcf_source_settings *settings, pcf_diags *diags)
{
    const pcf_place *place = &settings->place;
    if (settings->path && settings->url) {
        pcf_error(diags, PCF_DIAG_BAD_SETTING, place, "a loader cannot have both 'path' and 'url'");
        pcf_hint(diags, "remove one of the two keys, or use two loaders");
    }
    if (settings->path && !settings->verbatim)
        pcf_option_expand(NULL, NULL, settings->path, "path", place, diags);
    if (settings->url && !settings->verbatim)
        pcf_option_expand(NULL, NULL, settings->url, "url", place, diags);
    for (size_t i = 0; i < settings->headers.count; i++)
        pcf_option_expand(NULL, NULL, settings->headers.at[i].value, "headers", place, diags);
}

static void check_auth(const pcf_source_settings *settings, pcf_diags *diags)
{
    const pcf_auth *auth = &settings->auth;
    const char *const texts[] = {auth->token_url, auth->client_id, auth->client_secret,
                                 auth->scope,     auth->audience,  auth->resource};
    for (size_t i = 0; i < PCF_COUNT(texts); i++)
        if (texts[i])
            pcf_option_expand(NULL, NULL, texts[i], "auth", &settings->place, diags);
    for (size_t i = 0; auth->token_url && i < settings->headers.count; i++) {
        if (!pcf_same_name(settings->headers.at[i].name, "Authorization"))
            continue;
        pcf_error(diags, PCF_DIAG_BAD_SETTING, &settings->place,
                  "a loader cannot have both 'auth' and an Authorization header");
        pcf_hint(diags, "remove the header, because 'auth' sends this header with its token");
    }
}

static void bad_setting(const pcf_source_settings *settings, const char *key, const char *value, const char *hint,
                        pcf_diags *diags)
{
    pcf_error(diags, PCF_DIAG_BAD_SETTING, &settings->place, "'%s' cannot be '%s'", key, value);
    pcf_hint(diags, "%s", hint);
}

static void check_text_settings(const pcf_source_settings *settings, pcf_diags *diags)
{
    if (settings->delimiter && !pcf_option_delimiter(settings))
        bad_setting(settings, "delimiter", settings->delimiter, "give one character, such as ';', or the word tab",
                    diags);
    if (settings->decimal && !pcf_option_decimal(settings))
        bad_setting(settings, "decimal", settings->decimal, "give '.' or ','", diags);
    if (settings->encoding && !pcf_encoding_is_known(settings->encoding))
        bad_setting(settings, "encoding", settings->encoding,
                    "use a name that 'iconv -l' lists, such as utf-8 (Excel's ANSI is windows-1252 for Western "
                    "European languages)",
                    diags);
}

/* The first of the entity's settings that only a grid of cells can have; or NULL. */
static const char *grid_setting(const pcf_entity_settings *entity)
{
    if (entity->header || entity->header_rows.count > 0 || entity->no_header)
        return "header";
    return entity->ragged != PCF_RAGGED_FAIL ? "ragged" : entity->fill_merged ? "merged" : NULL;
}

static void check_header(const pcf_entity_settings *entity, pcf_diags *diags)
{
    for (size_t i = 1; i < entity->header_rows.count; i++) {
        if (entity->header_rows.at[i] > entity->header_rows.at[i - 1])
            continue;
        pcf_error(diags, PCF_DIAG_BAD_SETTING, &entity->place, "the rows in the 'header' of '%s' are not in order",
                  entity->name);
        pcf_hint(diags, "list each row number once, from the top down, for example [1, 2]");
        return;
    }
}

static void check_select(const pcf_entity_settings *entity, pcf_diags *diags)
{
    const char *other = entity->each    ? "each"
                        : entity->from  ? "from"
                        : entity->query ? "query"
                        : entity->keyed ? "keyed"
                                        : grid_setting(entity);
    if (!entity->select || !other)
        return;
    pcf_error(diags, PCF_DIAG_BAD_SETTING, &entity->place, "'%s' has a 'select', so it cannot have '%s'", entity->name,
              other);
    pcf_hint(diags, "remove this setting, or move it to a second entity that reads the result of the 'select'");
}

static pcf_status check_entity(const pcf_entity_settings *entity, pcf_diags *diags)
{
    for (size_t i = 1; i < entity->primary_key.count; i++)
        for (size_t j = 0; j < i; j++)
            if (pcf_names_match(entity->primary_key.at[i], entity->primary_key.at[j]))
                pcf_error(diags, PCF_DIAG_BAD_SETTING, &entity->place, "the primary key of '%s' contains '%s' twice",
                          entity->name, entity->primary_key.at[i]);
    if (entity->each && (!entity->from || grid_setting(entity))) {
        const char *setting = entity->from ? grid_setting(entity) : "from";
        pcf_error(diags, PCF_DIAG_BAD_SETTING, &entity->place, "'%s' has 'each', so it %s '%s'", entity->name,
                  entity->from ? "cannot have" : "needs", setting);
        pcf_hint(diags, "set 'from' to the entity that has the attribute with the items, and put settings such as "
                        "'header' on that entity");
    }
    if (entity->query && entity->keyed) {
        pcf_error(diags, PCF_DIAG_BAD_SETTING, &entity->place, "'%s' has a 'query', so it cannot have 'keyed'",
                  entity->name);
        pcf_hint(diags, "move this setting to the entity that the query reads");
    }
    check_select(entity, diags);
    check_header(entity, diags);
    if (entity->where.text && pcf_expr_check(&entity->where, diags) == PCF_ERR_NOMEM)
        return PCF_ERR_NOMEM;
    if (entity->query && (entity->from || grid_setting(entity))) {
        pcf_error(diags, PCF_DIAG_BAD_SETTING, &entity->place, "'%s' has a 'query', so it cannot have '%s'",
                  entity->name, entity->from ? "from" : grid_setting(entity));
        pcf_hint(diags, "move this setting to the entity that the query reads");
    }
    return entity->query ? pcf_query_check(entity, diags) : PCF_OK;
}

pcf_status pcf_source_check(const pcf_source_settings *settings, pcf_diags *diags)
{
    size_t errors = pcf_diags_errors(diags);
    if (settings->format && !pcf_format_named(settings->format) && !pcf_format_is_custom(settings->format))
        pcf_format_unknown(settings, diags);
    check_location(settings, diags);
    check_auth(settings, diags);
    check_text_settings(settings, diags);
    for (size_t i = 0; i < settings->entities.count; i++)
        if (check_entity(&settings->entities.at[i], diags) == PCF_ERR_NOMEM)
            return PCF_ERR_NOMEM;
    return pcf_diags_errors(diags) > errors ? PCF_ERR_CONFIG : PCF_OK;
}

void pcf_option_add_literal(pcf_buf *out, const char *text, size_t size)
{
    for (size_t i = 0; i < size; i++)
        pcf_buf_add(out, text[i] == '$' ? "$$" : &text[i], text[i] == '$' ? 2 : 1);
}
