/* Writing down where a source is: a path that holds wherever the connector is saved, or a URL and headers in which
 * variables stand for whatever may be secret. */
#include "init/location.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/read/passwords.h"
#include "base/text.h"
#include "init/words.h"
#include "source/options.h"
#include "source/registry.h"

static pcf_status keep(const char **out, pcf_survey *survey, pcf_buf *text)
{
    *out = pcf_arena_take(&survey->arena, text);
    return *out ? PCF_OK : pcf_nomem(survey->diags);
}

static void add_variable(pcf_buf *out, pcf_survey *survey, const char *name, size_t size)
{
    char *variable = pcf_arena_printf(&survey->arena, "API_%.*s", (int)size, name);
    if (!variable || !PCF_PUSH(&survey->arena, survey->variables, variable)) {
        out->failed = true;
        return;
    }
    for (char *c = variable; *c; c++) {
        if (!pcf_is_digit(*c))
            *c = (char)(pcf_is_letter(*c) ? pcf_lower(*c) - 'a' + 'A' : '_');
    }
    pcf_buf_printf(out, "${%s}", variable);
}

pcf_status pcf_survey_set_title(pcf_survey *survey, const char *name)
{
    pcf_buf words = {0};
    pcf_buf title = {0};
    pcf_words_join(&words, name);
    const char *text = pcf_buf_text(&words);
    pcf_buf_printf(&title, "%s%s", !text[0] || pcf_is_digit(text[0]) ? "Source" : "", text);
    pcf_buf_free(&words);
    return keep(&survey->title, survey, &title);
}

static pcf_status set_title(pcf_survey *survey, const char *path)
{
    const char *stem = pcf_path_stem(&survey->arena, path);
    return pcf_survey_set_title(survey, stem ? stem : "");
}

static pcf_status locate_url(pcf_survey *survey, const char *url)
{
    pcf_buf written = {0};
    const char *host = strstr(url, "://") + 3;
    const char *sign = memrchr(host, '@', strcspn(host, "/?#"));
    pcf_option_add_literal(&written, url, (size_t)(host - url));
    if (sign) {
        add_variable(&written, survey, "LOGIN", strlen("LOGIN"));
        host = sign;
    }
    const char *rest = host + strcspn(host, "?");
    pcf_option_add_literal(&written, host, (size_t)(rest - host));
    while (*rest) {
        size_t size = 1 + strcspn(rest + 1, "&");
        size_t name_size = strcspn(rest + 1, "=&");
        bool is_secret = name_size + 1 < size && pcf_suggests_secret(rest + 1, name_size);
        pcf_option_add_literal(&written, rest, is_secret ? name_size + 2 : size);
        if (is_secret)
            add_variable(&written, survey, rest + 1, name_size);
        rest += size;
    }
    PCF_TRY(keep(&survey->settings.url, survey, &written));
    const char *path = host + strcspn(host, "/?#");
    size_t size = strcspn(path, "?#");
    const char *name = pcf_arena_copy(&survey->arena, path, size - (size > 0 && path[size - 1] == '/'));
    return name ? set_title(survey, name) : pcf_nomem(survey->diags);
}

/* The database's name, or else that of the data source. */
static const char *database_name(pcf_arena *arena, const char *url)
{
    static const char *const keys[] = {"database=", "dbname=", "dsn="};
    for (size_t i = 0; i < PCF_COUNT(keys); i++) {
        const char *found = strcasestr(url, keys[i]);
        if (found)
            return pcf_arena_copy(arena, found + strlen(keys[i]), strcspn(found + strlen(keys[i]), ";&"));
    }
    const char *host = strstr(url, "://");
    const char *path = host ? host + 3 + strcspn(host + 3, "/?") : "";
    return pcf_arena_copy(arena, path, strcspn(path, "?"));
}

static pcf_status locate_database(pcf_survey *survey, const pcf_format *format, const char *url)
{
    pcf_buf written = {0};
    const char *rest = url;
    size_t size = 0;
    for (const char *at = NULL; (at = format->find_secret(&size, url, rest)); rest = at + size) {
        size_t number = survey->variables.count + 1;
        const char *name = number > 1 ? pcf_arena_printf(&survey->arena, "DB_PASSWORD_%zu", number) : "DB_PASSWORD";
        written.failed |= !name || !PCF_PUSH(&survey->arena, survey->variables, name);
        pcf_option_add_literal(&written, rest, (size_t)(at - rest));
        pcf_buf_printf(&written, "${%s}", name ? name : "");
    }
    pcf_option_add_literal(&written, rest, strlen(rest));
    PCF_TRY(keep(&survey->settings.url, survey, &written));
    const char *hidden = pcf_format_hide_secrets(&survey->arena, format, url);
    const char *name = hidden ? database_name(&survey->arena, hidden) : NULL;
    return name ? set_title(survey, name) : pcf_nomem(survey->diags);
}

/* A link such as latest.csv is kept as it is named, since it is meant to be pointed elsewhere. */
static pcf_status locate_path(pcf_survey *survey, const char *path)
{
    struct stat info;
    if (strcmp(path, "-") == 0 || strcmp(path, "/dev/stdin") == 0 ||
        (stat(path, &info) == 0 && S_ISFIFO(info.st_mode))) {
        survey->settings.path = "-";
        return set_title(survey, "");
    }
    pcf_buf written = {0};
    const char *name = pcf_path_name(path);
    if (!name[0] || strcmp(name, ".") == 0 || strcmp(name, "..") == 0)
        name += strlen(name);
    const char *folder = pcf_arena_printf(&survey->arena, "%.*s.", (int)(name - path), path);
    char *real = folder ? realpath(name[0] ? folder : path, NULL) : NULL;
    const char *whole = pcf_arena_printf(&survey->arena, "%s%s%s", real ? real : path,
                                         real && name[0] && real[1] ? "/" : "", real ? name : "");
    free(real);
    if (!whole)
        return pcf_nomem(survey->diags);
    if (pcf_utf8_valid_prefix(whole, strlen(whole)) < strlen(whole)) {
        pcf_error(survey->diags, PCF_DIAG_INIT_BAD_PATH, &(pcf_place){.file = whole},
                  "the path is not valid UTF-8, so it cannot be written in a connector file");
        pcf_hint(survey->diags, "rename the file or its folder");
        return PCF_ERR_USAGE;
    }
    pcf_option_add_literal(&written, whole, strlen(whole));
    PCF_TRY(keep(&survey->settings.path, survey, &written));
    return set_title(survey, whole);
}

static pcf_status add_header(pcf_source_settings *reading, pcf_survey *survey, const char *line)
{
    size_t size = strcspn(line, ":");
    if (!line[size] || !reading->url) {
        pcf_error(survey->diags, PCF_DIAG_INIT_BAD_HEADER, NULL, "%s",
                  reading->url ? "a --header has no colon between the name and the value"
                               : "--header is allowed only when the source is a URL");
        pcf_hint(survey->diags,
                 "follow this example: pcf init https://example.com/api --header 'Authorization: Bearer ${TOKEN}'");
        return PCF_ERR_USAGE;
    }
    const char *given = line + size + 1 + strspn(line + size + 1, " \t");
    pcf_setting sent = {pcf_arena_copy(&survey->arena, line, size), given};
    pcf_setting written = sent;
    if (!strstr(given, "${")) {
        pcf_buf text = {0};
        pcf_option_add_literal(&text, given, strlen(given));
        PCF_TRY(keep(&sent.value, survey, &text));
        written.value = sent.value;
        if (!pcf_same_name(sent.name, "Accept")) {
            add_variable(&text, survey, line, size);
            PCF_TRY(keep(&written.value, survey, &text));
        }
    }
    bool added = sent.name && PCF_PUSH(&survey->arena, reading->headers, sent) &&
                 PCF_PUSH(&survey->arena, survey->settings.headers, written);
    return added ? PCF_OK : pcf_nomem(survey->diags);
}

pcf_status pcf_survey_locate(pcf_source_settings *reading, pcf_survey *survey, const char *source,
                             const pcf_init_options *options)
{
    size_t scheme = strcspn(source, ":/");
    const pcf_format *database = pcf_format_of_scheme(source);
    bool is_url = database || (scheme > 0 && strncmp(source + scheme, "://", 3) == 0);
    survey->settings = (pcf_source_settings){
        .format = options->format, .encoding = options->encoding, .delimiter = options->delimiter};
    *reading = survey->settings;
    reading->verbatim = true;
    reading->url = is_url ? source : NULL;
    reading->path = is_url ? NULL : source;
    PCF_TRY(database ? locate_database(survey, database, source)
            : is_url ? locate_url(survey, source)
                     : locate_path(survey, source));
    for (const char *const *header = options->headers; header && *header; header++)
        PCF_TRY(add_header(reading, survey, *header));
    return PCF_OK;
}
