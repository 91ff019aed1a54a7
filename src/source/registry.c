/* The formats that there are, and telling which one a file has. */
#include "source/registry.h"

#include <stdio.h>
#include <unistd.h>

#include "base/file.h"
#include "base/read/json.h"
#include "base/text.h"
#include "pcf/loader.h"
#include "source/encoding.h"
#include "source/packed/packed.h"

static const char custom_prefix[] = "custom-";
static const char geodatabase_catalogue[] = "a00000001.gdbtable";
static const char gzip_extension[] = ".gz";

static const pcf_format *const formats[] = {
#define FORMAT(name) &pcf_format_##name,
#include "source/formats.def"
#undef FORMAT
};

const char *pcf_source_format_at(size_t index)
{
    return index < PCF_COUNT(formats) ? formats[index]->name : NULL;
}

const char *pcf_source_file_format_at(size_t index)
{
    for (size_t i = 0; i < PCF_COUNT(formats); i++)
        if (formats[i]->extensions[0] && index-- == 0)
            return formats[i]->name;
    return NULL;
}

const pcf_format *pcf_format_named(const char *name)
{
    for (size_t i = 0; name && i < PCF_COUNT(formats); i++)
        if (pcf_same_name(formats[i]->name, name))
            return formats[i];
    return NULL;
}

const pcf_format *pcf_file_format_named(const char *name)
{
    const pcf_format *format = pcf_format_named(name);
    return format && format->extensions[0] ? format : NULL;
}

const pcf_format *pcf_format_of_scheme(const char *location)
{
    for (size_t i = 0; i < PCF_COUNT(formats); i++) {
        const char *const *schemes = formats[i]->schemes;
        for (size_t j = 0; j < PCF_COUNT(formats[i]->schemes) && schemes[j]; j++)
            if (pcf_name_starts(location, schemes[j]))
                return formats[i];
    }
    return NULL;
}

bool pcf_source_has_scheme(const char *location)
{
    return pcf_format_of_scheme(location) != NULL;
}

const char *pcf_format_hide_secrets(pcf_arena *arena, const pcf_format *format, const char *url)
{
    const char *shown = "";
    const char *rest = url;
    size_t size = 0;
    for (const char *at = NULL; shown && (at = format->find_secret(&size, url, rest)); rest = at + size)
        shown = pcf_arena_printf(arena, "%s%.*s***", shown, (int)(at - rest), rest);
    return shown ? pcf_arena_printf(arena, "%s%s", shown, rest) : NULL;
}

bool pcf_format_is_custom(const char *name)
{
    return strncmp(name, custom_prefix, strlen(custom_prefix)) == 0;
}

const pcf_loader_type *pcf_format_of_host(const pcf_source_host *host, const char *name)
{
    for (size_t i = 0; name && i < host->loader_count; i++)
        if (pcf_same_name(host->loaders[i].format, name))
            return &host->loaders[i];
    return NULL;
}

pcf_status pcf_format_unknown(const pcf_source_settings *settings, pcf_diags *diags)
{
    pcf_error(diags, PCF_DIAG_UNKNOWN_FORMAT, &settings->place, "there is no format '%s'", settings->format);
    if (pcf_format_is_custom(settings->format))
        pcf_hint(diags, "run this connector with the program that registers that loader");
    pcf_nearest nearest = {.wanted = settings->format};
    pcf_buf names = {0};
    for (size_t i = 0; i < PCF_COUNT(formats); i++) {
        pcf_nearest_offer(&nearest, formats[i]->name);
        pcf_buf_printf(&names, "%s%s", pcf_or_separator(i, PCF_COUNT(formats)), formats[i]->name);
    }
    pcf_hint_name(diags, nearest.best);
    if (!names.failed)
        pcf_hint(diags, "use %s (the name of a custom loader starts with '%s')", pcf_buf_text(&names), custom_prefix);
    pcf_buf_free(&names);
    return PCF_ERR_CONFIG;
}

static bool is_json(const pcf_format *format)
{
    return format == &pcf_format_json || format == &pcf_format_jsonl;
}

bool pcf_name_is_gzip(const char *path)
{
    const char *name = pcf_path_name(path);
    return strlen(name) > strlen(gzip_extension) && pcf_same_name(strrchr(name, '.'), gzip_extension);
}

/* The length of a file's name without `.gz`. */
static size_t unpacked_length(const char *name)
{
    return strlen(name) - (pcf_name_is_gzip(name) ? strlen(gzip_extension) : 0);
}

bool pcf_name_has_extension(const char *path, const char *extension)
{
    const char *name = pcf_path_name(path);
    return pcf_text_ends(name, unpacked_length(name), extension);
}

static bool has_extension(const pcf_format *format, const char *path)
{
    for (size_t i = 0; i < PCF_COUNT(format->extensions) && format->extensions[i]; i++)
        if (pcf_name_has_extension(path, format->extensions[i]))
            return true;
    return false;
}

const pcf_format *pcf_format_of_name(const char *path, const pcf_format *preferred)
{
    for (size_t i = 0; i < PCF_COUNT(formats); i++)
        if (has_extension(formats[i], path))
            return formats[i] == &pcf_format_json && is_json(preferred) ? preferred : formats[i];
    return NULL;
}

const pcf_format *pcf_format_of_member(const char *path, const pcf_format *preferred)
{
    if (pcf_name_has_extension(path, ".geojson"))
        return is_json(preferred) ? preferred : &pcf_format_json;
    if (pcf_name_has_extension(path, ".gpkg"))
        return &pcf_format_sqlite;
    return pcf_same_name(pcf_member_name(path), geodatabase_catalogue) ? &pcf_format_filegdb
                                                                       : pcf_format_of_name(path, preferred);
}

bool pcf_format_is_workbook(const pcf_format *format)
{
    return format == &pcf_format_xlsx || format == &pcf_format_xls || format == &pcf_format_ods;
}

bool pcf_folder_is_geodatabase(const char *path)
{
    char catalogue[PATH_MAX];
    if (pcf_name_has_extension(path, ".gdb"))
        return true;
    return snprintf(catalogue, sizeof catalogue, "%s/%s", path, geodatabase_catalogue) < PATH_MAX &&
           access(catalogue, F_OK) == 0;
}

const char *pcf_source_format_of_name(const char *path)
{
    const pcf_format *format = pcf_format_of_name(path, NULL);
    return format ? format->name : NULL;
}

static bool starts_with(const char *head, size_t size, const char *magic)
{
    return size >= strlen(magic) && memcmp(head, magic, strlen(magic)) == 0;
}

static const pcf_format *format_of_signature(const char *head, size_t size)
{
    for (size_t i = 0; i < PCF_COUNT(formats); i++)
        for (size_t j = 0; j < PCF_COUNT(formats[i]->signatures) && formats[i]->signatures[j]; j++)
            if (starts_with(head, size, formats[i]->signatures[j]))
                return formats[i];
    for (size_t i = 0; i < PCF_COUNT(formats); i++)
        if (formats[i]->is_proven_by && formats[i]->is_proven_by(head, size))
            return formats[i];
    return NULL;
}

/* JSON Lines is an object on one line with something after it, or one that holds no table. */
static const pcf_format *format_of_text(const char *head, size_t size)
{
    const char *text = head;
    pcf_text_trim(&text, &size);
    const char *next = text + (size > 0);
    size_t left = size - (size > 0);
    pcf_text_trim(&next, &left);
    if (size > 0 && text[0] == '[' && (left == 0 || strchr("{[]\"", next[0])))
        return &pcf_format_json;
    if (size == 0 || text[0] != '{')
        return &pcf_format_csv;
    size_t line = 0;
    while (line < size && text[line] != '\n' && text[line] != '\r')
        line++;
    bool is_row = pcf_json_is_valid(text, line) && (line < size || !memchr(text, '[', line));
    return is_row ? &pcf_format_jsonl : &pcf_format_json;
}

const pcf_format *pcf_format_of_head(const char *head, size_t size)
{
    const pcf_format *proven = format_of_signature(head, size);
    return proven ? proven : format_of_text(head, size);
}

static pcf_status sniff(const pcf_format **out, pcf_text_file *input, const char *encoding, pcf_diags *diags)
{
    char head[16384];
    size_t size = 0;
    PCF_TRY(pcf_text_file_read(&size, input, 0, head, sizeof head, diags));
    const pcf_format *proven = format_of_signature(head, size);
    if (proven) {
        *out = proven;
    } else if (starts_with(head, size, "\x1F\x8B")) {
        pcf_error(diags, PCF_DIAG_SOURCE_UNREADABLE, &(pcf_place){.file = input->shown},
                  "the file is compressed with gzip twice");
        pcf_hint(diags, "unpack the file once, or use a pipe: zcat FILE | pcf sync ... --source -");
        return PCF_ERR_SOURCE;
    } else if (!*out) {
        PCF_TRY(pcf_text_file_decode(input, encoding, false, diags));
        PCF_TRY(pcf_text_file_read(&size, input, 0, head, sizeof head, diags));
        *out = format_of_text(head, size);
    }
    return PCF_OK;
}

pcf_status pcf_format_of_content(const pcf_format **format, const pcf_source_address *connection, pcf_diags *diags)
{
    if (pcf_file_is_database(connection->path)) {
        *format = &pcf_format_sqlite;
        return PCF_OK;
    }
    pcf_text_file input;
    pcf_status status = pcf_text_file_open(&input, connection->path, connection->shown, diags);
    if (status == PCF_OK)
        status = sniff(format, &input, connection->settings->encoding, diags);
    pcf_text_file_close(&input);
    if (status == PCF_OK && pcf_format_is_workbook(*format))
        *format = pcf_file_is_archive(connection) ? &pcf_format_zip : pcf_workbook_format(connection->path);
    return status;
}

const char *pcf_nameless_table(void *reader, size_t index)
{
    (void)reader;
    return index == 0 ? "" : NULL;
}

const char *pcf_member_name(const char *path)
{
    const char *name = pcf_path_name(path);
    const char *backslash = strrchr(name, '\\');
    return backslash ? backslash + 1 : name;
}

const char *pcf_path_stem(pcf_arena *arena, const char *path)
{
    const char *name = pcf_path_name(path);
    size_t length = unpacked_length(name);
    const char *dot = memrchr(name, '.', length);
    return pcf_arena_copy(arena, name, dot && dot != name ? (size_t)(dot - name) : length);
}
