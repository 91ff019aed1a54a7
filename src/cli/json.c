/* JSON on standard output: a command's result, and its outcome. */
#include "cli/cli.h"

#include <string.h>

#include "base/text.h"

/* A process runs one command, and prints one outcome. */
static bool is_outcome_printed;
static pcf_diags *noted; /* Lasts until the process ends. */

void cli_json_note(pcf_diag_code code, const char *message)
{
    if (!noted)
        noted = pcf_diags_new();
    if (noted)
        pcf_error(noted, code, NULL, "%s", message);
}

/* cJSON lets DEL, C1 and invalid UTF-8 through, and JSON readers refuse the last. */
static void print_json_text(const char *text)
{
    for (const char *end = text + strlen(text); text < end;) {
        uint32_t character = 0;
        size_t length = pcf_utf8_decode(&character, text, (size_t)(end - text));
        if (length == 0)
            fputs("\\ufffd", stdout);
        else if (pcf_is_control(character))
            printf("\\u%04x", character);
        else
            fwrite(text, 1, length, stdout);
        text += length ? length : 1;
    }
}

pcf_status cli_print_json(cJSON *json)
{
    char *text = json ? cJSON_PrintUnformatted(json) : NULL;
    cJSON_Delete(json);
    is_outcome_printed = true;
    if (!text) {
        puts("{\"status\":\"error\",\"diagnostics\":[]}");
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
    if (diag->is_query_row)
        cJSON_AddTrueToObject(object, "rowOfQuery");
    cli_json_text(object, "key", diag->key);
    cli_json_text(object, "attribute", diag->place.attribute);
    cli_json_text(object, "value", diag->place.value);
    return object;
}

static void add_diags(cJSON *list, const pcf_diags *diags)
{
    for (size_t i = 0; list && i < pcf_diags_count(diags); i++)
        cJSON_AddItemToArray(list, diag_json(pcf_diags_at(diags, i)));
}

void cli_add_outcome(cJSON *object, pcf_status status, const pcf_diags *diags)
{
    cli_json_text(object, "status", status == PCF_OK ? "ok" : status == PCF_ERR_GUARD ? "refused" : "error");
    cJSON *list = cJSON_AddArrayToObject(object, "diagnostics");
    add_diags(list, diags);
    add_diags(list, noted);
    add_number(object, "diagnosticsNotShown", (int64_t)pcf_diags_dropped(diags));
}

pcf_status cli_json_finish(cJSON *result, pcf_status status, const pcf_diags *diags)
{
    cli_add_outcome(result, status, diags);
    pcf_status printed = cli_print_json(result);
    return status == PCF_OK ? printed : status;
}

void cli_json_ensure_outcome(pcf_status status, const pcf_diags *diags)
{
    if (status != PCF_OK && !is_outcome_printed)
        (void)cli_json_finish(cJSON_CreateObject(), status, diags);
}
