/* A stored line has the values below, with a pcf_type and a pcf_action as numbers. Those from ACTION on are there only
 * in the first line of a row. */
#include "sync/history/lines.h"

#include "base/host/c_locale.h"

enum { PROPERTY, NEW_TYPE, NEW_VALUE, OLD_TYPE, OLD_VALUE, ACTION, IS_COUNTED, ID, NODE, KEY, LINE_SIZE };

pcf_line pcf_line_of_rename(const pcf_rename *rename, int64_t id)
{
    const char *key = strcmp(rename->kind, PCF_RENAMED_KEY) == 0 ? rename->new_name : "";
    return (pcf_line){{rename->node, key, pcf_action_name(PCF_ACTION_RENAMED), id, rename->kind, rename->old_name,
                       rename->new_name, PCF_TEXT, PCF_TEXT},
                      PCF_ACTION_RENAMED,
                      .starts_row = true};
}

pcf_status pcf_line_tell(const pcf_listener *listener, const pcf_line *line, pcf_diags *diags)
{
    if (!listener->function)
        return PCF_OK;
    PCF_IN_HOST_LOCALE();
    return listener->function(listener->arg, &line->shown) ? PCF_OK : pcf_cancelled(diags);
}

pcf_status pcf_line_store(pcf_history_writer *writer, const pcf_line *line)
{
    const pcf_change_line *shown = &line->shown;
    const pcf_value values[LINE_SIZE] = {
        pcf_text(shown->property),  pcf_id(shown->new_type), pcf_text(shown->new_value), pcf_id(shown->old_type),
        pcf_text(shown->old_value), pcf_int(line->action),   pcf_int(line->is_counted),  pcf_int(shown->id),
        pcf_text(shown->node),      pcf_text(shown->key)};
    return pcf_history_add(writer, values, line->starts_row ? LINE_SIZE : ACTION);
}

typedef struct reader {
    pcf_line line;
    pcf_arena row_memory;
    pcf_line_visit visit;
    void *arg;
    pcf_diags *diags;
} reader;

static const char *text_of(const pcf_value *value)
{
    return value->type == PCF_TEXT ? value->bytes : NULL;
}

static pcf_type type_of(const pcf_value *type, const pcf_value *value)
{
    return value->type != PCF_TEXT                                 ? PCF_NULL
           : type->integer > PCF_NULL && type->integer <= PCF_JSON ? (pcf_type)type->integer
                                                                   : PCF_TEXT;
}

static pcf_status start_row(reader *r, const pcf_value *values)
{
    const char *node = text_of(&values[NODE]);
    const char *key = text_of(&values[KEY]);
    pcf_change_line *shown = &r->line.shown;
    pcf_arena_reset(&r->row_memory);
    uint64_t action = (uint64_t)values[ACTION].integer;
    r->line.action = (pcf_action)(action == PCF_ACTION_RENAMED ? action : action % (PCF_ACTION_STALE + 1));
    r->line.is_counted = values[IS_COUNTED].integer != 0;
    shown->action = pcf_action_name(r->line.action);
    shown->id = values[ID].integer;
    shown->node = pcf_arena_strdup(&r->row_memory, node ? node : "");
    shown->key = pcf_arena_strdup(&r->row_memory, key ? key : "");
    return shown->node && shown->key ? PCF_OK : pcf_nomem(r->diags);
}

static pcf_status read_line(void *arg, const pcf_value *values)
{
    reader *r = arg;
    pcf_change_line *shown = &r->line.shown;
    r->line.starts_row = values[ACTION].type != PCF_NULL || !shown->node;
    if (r->line.starts_row)
        PCF_TRY(start_row(r, values));
    shown->property = text_of(&values[PROPERTY]);
    shown->old_value = text_of(&values[OLD_VALUE]);
    shown->new_value = text_of(&values[NEW_VALUE]);
    shown->old_type = type_of(&values[OLD_TYPE], &values[OLD_VALUE]);
    shown->new_type = type_of(&values[NEW_TYPE], &values[NEW_VALUE]);
    return r->visit(r->arg, &r->line);
}

pcf_status pcf_lines_each(pcf_imodel *imodel, int64_t job, pcf_line_visit visit, void *arg, pcf_diags *diags)
{
    reader r = {.visit = visit, .arg = arg, .diags = diags};
    pcf_status status = pcf_history_each(imodel, job, PCF_HISTORY_CHANGES, read_line, &r, diags);
    pcf_arena_free(&r.row_memory);
    return status;
}

pcf_status pcf_line_keep_example(pcf_context *ctx, const pcf_line *line)
{
    pcf_arena *arena = &ctx->result->arena;
    pcf_tally *tally = pcf_result_tally(ctx->result, line->shown.node);
    pcf_change_line *copy = PCF_NEW(arena, pcf_change_line);
    if (!tally || !copy || !PCF_PUSH(arena, tally->example_lines, copy))
        return pcf_nomem(ctx->diags);
    *copy = line->shown;
    const char **texts[] = {&copy->node, &copy->key, &copy->property, &copy->old_value, &copy->new_value};
    for (size_t i = 0; i < PCF_COUNT(texts); i++) {
        const char *text = *texts[i];
        *texts[i] = text ? pcf_arena_strdup(arena, text) : NULL;
        if (text && !*texts[i])
            return pcf_nomem(ctx->diags);
    }
    tally->result.example_lines = tally->example_lines.at;
    tally->result.example_line_count = tally->example_lines.count;
    return PCF_OK;
}
