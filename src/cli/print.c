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

/* Write `text`, with each C0, DEL and C1 character in the given format. */
static void print_escaping(FILE *to, const char *text, const char *escape)
{
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        if (c[0] == 0xc2 && c[1] >= 0x80 && c[1] <= 0x9f)
            fprintf(to, escape, *++c);
        else if (*c < 0x20 || *c == 0x7f)
            fprintf(to, escape, *c);
        else
            putc(*c, to);
    }
}

void cli_print_text(FILE *to, const char *text)
{
    print_escaping(to, text, "\\x%02x");
}

pcf_status cli_print_json(cJSON *json)
{
    char *text = json ? cJSON_PrintUnformatted(json) : NULL;
    cJSON_Delete(json);
    if (!text) {
        fputs("pcf: out of memory\n", stderr);
        return PCF_ERR_NOMEM;
    }
    print_escaping(stdout, text, "\\u%04x");
    putchar('\n');
    cJSON_free(text);
    return PCF_OK;
}

static void add_text(cJSON *object, const char *name, const char *text)
{
    if (text)
        cJSON_AddStringToObject(object, name, text);
}

static void add_number(cJSON *object, const char *name, int64_t number)
{
    if (number)
        cJSON_AddNumberToObject(object, name, (double)number);
}

static cJSON *diag_json(const pcf_diag *diag)
{
    cJSON *object = cJSON_CreateObject();
    add_text(object, "severity", diag->severity == PCF_ERROR ? "error" : "warning");
    add_text(object, "code", diag->code);
    add_text(object, "message", diag->message);
    add_text(object, "hint", diag->hint);
    add_text(object, "file", diag->place.file);
    add_number(object, "line", diag->place.line);
    add_number(object, "column", diag->place.column);
    add_text(object, "entity", diag->place.entity);
    add_number(object, "row", diag->place.row);
    add_text(object, "attribute", diag->place.attribute);
    add_text(object, "value", diag->place.value);
    return object;
}

void cli_add_outcome(cJSON *object, pcf_status status, const pcf_diags *diags)
{
    add_text(object, "status", status == PCF_OK ? "ok" : status == PCF_ERR_GUARD ? "refused" : "error");
    cJSON *list = cJSON_AddArrayToObject(object, "diagnostics");
    for (size_t i = 0; list && i < pcf_diags_count(diags); i++)
        cJSON_AddItemToArray(list, diag_json(pcf_diags_at(diags, i)));
    add_number(object, "diagnosticsNotShown", (int64_t)pcf_diags_dropped(diags));
}
