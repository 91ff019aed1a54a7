/* SQLite's JSON parser does the work, since cJSON would round every number to a double. */
#include "sync/json_items.h"

#include "base/text.h"

static pcf_status add_item(pcf_json_items *out, pcf_job *job, sqlite3_stmt *row)
{
    const char *type = pcf_db_column_text(row, 1);
    pcf_json_item item = {.value = pcf_db_column(row, 2)};
    if (strcmp(type, "true") == 0 || strcmp(type, "false") == 0)
        item.value.type = PCF_BOOL;
    if (strcmp(type, "array") == 0 || strcmp(type, "object") == 0)
        item.value.type = PCF_JSON;
    bool kept = true;
    if (pcf_has_bytes(&item.value))
        kept = (item.value.bytes = pcf_arena_copy(&job->row_memory, item.value.bytes, item.value.size)) != NULL;
    if (kept && out->opener == '{')
        kept = (item.name = pcf_arena_strdup(&job->row_memory, pcf_db_column_text(row, 0))) != NULL;
    return kept && PCF_PUSH(&job->row_memory, out->list, item) ? PCF_OK : pcf_nomem(job->diags);
}

/* SQLite would end the text at a NUL, plain or escaped. */
static bool holds_nul(const pcf_value *text)
{
    for (size_t i = 0; i < text->size; i++) {
        if (text->bytes[i] == '\0')
            return true;
        if (text->bytes[i] == '\\' && ++i + 5 <= text->size && memcmp(text->bytes + i, "u0000", 5) == 0)
            return true;
    }
    return false;
}

pcf_status pcf_json_items_of(pcf_json_items *out, pcf_job *job, const pcf_value *value)
{
    *out = (pcf_json_items){0};
    if (value->type != PCF_TEXT && value->type != PCF_JSON)
        return PCF_OK;
    pcf_value text = *value;
    pcf_text_trim(&text.bytes, &text.size);
    if (text.size == 0 || (text.bytes[0] != '[' && text.bytes[0] != '{') || holds_nul(&text))
        return PCF_OK;
    int64_t valid = 0;
    PCF_TRY(pcf_job_lookup(&valid, 1, job, "SELECT json_valid(?)", &text, 1));
    if (!valid)
        return PCF_OK;

    sqlite3_stmt *items = NULL;
    PCF_TRY(pcf_job_statement(&items, job, "SELECT key, type, value FROM json_each(?)"));
    out->opener = text.bytes[0];
    pcf_db_bind(items, 1, &text);
    pcf_status status = PCF_OK;
    for (int result = 0; status == PCF_OK && (result = sqlite3_step(items)) != SQLITE_DONE;)
        status = result == SQLITE_ROW ? add_item(out, job, items) : pcf_db_failed(job->imodel, job->diags);
    sqlite3_reset(items);
    return status;
}
