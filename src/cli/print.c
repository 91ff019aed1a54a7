/* Writing text and JSON that a terminal can show safely. */
#include "cli.h"

#include <errno.h>
#include <string.h>

pcf_status cli_system_error(const char *what)
{
    const char *reason = strerror(errno);
    fputs("pcf: ", stderr);
    cli_print_text(stderr, what);
    fprintf(stderr, ": %s\n", reason);
    return PCF_ERR_IO;
}

/* The length of the character at `text`, or 0 if it is not valid UTF-8. */
static size_t character_length(const unsigned char *text, size_t size)
{
    if (*text < 0x80)
        return 1;
    size_t length = 2 + (size_t)(*text >= 0xe0) + (size_t)(*text >= 0xf0);
    if (*text < 0xc2 || *text > 0xf4 || length > size)
        return 0;
    for (size_t i = 1; i < length; i++)
        if ((text[i] & 0xc0) != 0x80)
            return 0;
    bool is_overlong = (*text == 0xe0 && text[1] < 0xa0) || (*text == 0xf0 && text[1] < 0x90);
    bool is_surrogate = *text == 0xed && text[1] >= 0xa0;
    bool is_past_unicode = *text == 0xf4 && text[1] >= 0x90;
    return is_overlong || is_surrogate || is_past_unicode ? 0 : length;
}

/* Whether a valid character is C0, DEL or C1. Its last byte is then its code. */
static bool is_control(const unsigned char *character)
{
    return *character < 0x20 || *character == 0x7f || (*character == 0xc2 && character[1] < 0xa0);
}

void cli_print_bytes(FILE *to, const char *text, size_t size)
{
    const unsigned char *bytes = (const unsigned char *)text;
    size_t start = 0;
    for (size_t at = 0; at < size;) {
        size_t length = character_length(bytes + at, size - at);
        if (length == 0 || is_control(bytes + at)) {
            fwrite(text + start, 1, at - start, to);
            fprintf(to, "\\x%02x", bytes[at]);
            start = at + 1;
            length = 1;
        }
        at += length;
    }
    fwrite(text + start, 1, size - start, to);
}

void cli_print_text(FILE *to, const char *text)
{
    cli_print_bytes(to, text, strlen(text));
}

/* cJSON lets DEL, C1 and invalid UTF-8 through, and JSON readers refuse the last. */
static void print_json_text(const char *text)
{
    const unsigned char *at = (const unsigned char *)text;
    for (const unsigned char *end = at + strlen(text); at < end;) {
        size_t length = character_length(at, (size_t)(end - at));
        if (length == 0)
            fputs("\\ufffd", stdout);
        else if (is_control(at))
            printf("\\u%04x", at[length - 1]);
        else
            fwrite(at, 1, length, stdout);
        at += length ? length : 1;
    }
}

pcf_status cli_print_json(cJSON *json)
{
    char *text = json ? cJSON_PrintUnformatted(json) : NULL;
    cJSON_Delete(json);
    if (!text) {
        fputs("pcf: out of memory\n", stderr);
        return PCF_ERR_NOMEM;
    }
    print_json_text(text);
    putchar('\n');
    cJSON_free(text);
    return PCF_OK;
}

void cli_json_text(cJSON *object, const char *name, const char *text)
{
    if (text)
        cJSON_AddStringToObject(object, name, text);
}

cJSON *cli_json_append(cJSON *array)
{
    cJSON *object = array ? cJSON_CreateObject() : NULL;
    cJSON_AddItemToArray(array, object);
    return object;
}

static void add_number(cJSON *object, const char *name, int64_t number)
{
    if (number)
        cJSON_AddNumberToObject(object, name, (double)number);
}

static cJSON *diag_json(const pcf_diag *diag)
{
    cJSON *object = cJSON_CreateObject();
    cli_json_text(object, "severity", diag->severity == PCF_ERROR ? "error" : "warning");
    cli_json_text(object, "code", diag->code);
    cli_json_text(object, "message", diag->message);
    cli_json_text(object, "hint", diag->hint);
    cli_json_text(object, "file", diag->place.file);
    add_number(object, "line", diag->place.line);
    add_number(object, "column", diag->place.column);
    cli_json_text(object, "entity", diag->place.entity);
    add_number(object, "row", diag->place.row);
    cli_json_text(object, "attribute", diag->place.attribute);
    cli_json_text(object, "value", diag->place.value);
    return object;
}

void cli_add_outcome(cJSON *object, pcf_status status, const pcf_diags *diags)
{
    cli_json_text(object, "status", status == PCF_OK ? "ok" : status == PCF_ERR_GUARD ? "refused" : "error");
    cJSON *list = cJSON_AddArrayToObject(object, "diagnostics");
    for (size_t i = 0; list && i < pcf_diags_count(diags); i++)
        cJSON_AddItemToArray(list, diag_json(pcf_diags_at(diags, i)));
    add_number(object, "diagnosticsNotShown", (int64_t)pcf_diags_dropped(diags));
}

pcf_status cli_json_finish(cJSON *result, pcf_status status, const pcf_diags *diags)
{
    cli_add_outcome(result, status, diags);
    pcf_status printed = cli_print_json(result);
    return status == PCF_OK ? printed : status;
}
