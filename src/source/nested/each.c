/* The outer row's attributes are not copied to its items until they are named; `origins` leads back to them. */
#include "source/nested/each.h"

#include <inttypes.h>

#include "base/text.h"
#include "base/value.h"
#include "source/formats/json/rows.h"
#include "source/nested/members.h"
#include "source/sink.h"

/** A record of `origins`. All are integers, so the records are of one size. */
enum { OUTER_ORDINAL, OUTER_NUMBER, ITEM_INDEX, ORIGIN_SIZE };

typedef struct unfolding {
    pcf_entity *entity;
    pcf_json_rows reader;
    const pcf_cursor *outer;
} unfolding;

static pcf_status note_origin(void *arg, int64_t index, pcf_diags *diags)
{
    unfolding *job = arg;
    pcf_value origin[ORIGIN_SIZE] = {pcf_int(job->outer->ordinal), pcf_int(job->outer->number), pcf_int(index)};
    job->entity->origin_count++;
    return pcf_spool_append(&job->entity->origins, origin, ORIGIN_SIZE, diags);
}

static pcf_status refuse_cell(const pcf_entity *entity, const pcf_cursor *row, const pcf_value *cell, pcf_diags *diags)
{
    const pcf_entity_settings *settings = entity->settings;
    pcf_buf shown = {0};
    pcf_value_print(&shown, cell);
    pcf_place place = {.file = row->table->file,
                       .entity = entity->outer->name,
                       .row = row->number,
                       .attribute = settings->each,
                       .value = pcf_buf_text(&shown)};
    pcf_error(diags, PCF_DIAG_NOT_A_LIST, &place,
              "'%s' needs a row for each item of this value, but the value is not %s", entity->name,
              settings->keyed ? "an object" : "a list");
    pcf_buf_free(&shown);
    pcf_entity_explain_row(entity->outer, NULL, diags);
    if (cell->type != PCF_JSON)
        pcf_hint(diags,
                 "write the value as JSON, add it to the loader's 'nulls' if it means \"no items\", or skip the row "
                 "with a 'where' on '%s'",
                 entity->outer->name);
    else if (settings->keyed)
        pcf_hint(diags, "remove 'keyed' to read the items of a list");
    else
        pcf_hint(
            diags,
            "if each member is an item, set 'keyed: true', or else read the members as attributes, for example %s.NAME",
            settings->each);
    return PCF_ERR_SOURCE;
}

/* Many programs cannot tell an empty list from an empty object. */
static bool is_empty(const pcf_value *json)
{
    return json->size == 2 + strspn(json->bytes + 1, " \t\r\n");
}

static pcf_status unfold_row(void *arg, const pcf_cursor *row, pcf_diags *diags)
{
    unfolding *job = arg;
    const pcf_value *cell = &row->cells[row->width - 1];
    if (cell->type == PCF_NULL || (cell->type == PCF_JSON && is_empty(cell)))
        return PCF_OK;
    if (cell->type != PCF_JSON || cell->bytes[0] != (job->entity->settings->keyed ? '{' : '['))
        return refuse_cell(job->entity, row, cell, diags);
    job->outer = row;
    pcf_status status = pcf_json_rows_add_items(&job->reader, cell, note_origin, job, diags);
    if (status == PCF_ERR_SOURCE)
        pcf_entity_explain_row(job->entity, NULL, diags);
    return status;
}

pcf_status pcf_each_read(pcf_entity *entity, pcf_sink *sink, pcf_diags *diags)
{
    const pcf_entity_settings *settings = entity->settings;
    pcf_source *source = entity->source;
    PCF_TRY(pcf_source_entity(&entity->outer, source, settings->from, diags));
    pcf_entity *outer = entity->outer;
    sink->table.file = outer->table.file;
    /* As for a query: rows that repeat a key matter only to a node that maps them. */
    if (outer->settings->duplicates != PCF_DUPLICATES_FAIL)
        PCF_TRY(pcf_entity_settle(outer, diags));
    const pcf_attribute *list = NULL;
    PCF_TRY(pcf_entity_resolve(&list, outer, settings->each, diags));
    if (!list && (outer->table.row_count == 0 || settings->optional))
        return pcf_entity_add_input(entity, outer) ? PCF_OK : pcf_nomem(diags);
    if (!list)
        return pcf_entity_lacks_list(outer, settings->each, &settings->place, diags);
    if (!pcf_entity_inherit(entity, &sink->table, outer))
        return pcf_nomem(diags);
    unfolding job = {.entity = entity, .reader.sink = sink};
    pcf_status status =
        pcf_table_walk(&outer->table, list->index + 1, source->connection.host, unfold_row, &job, diags);
    pcf_json_rows_free(&job.reader);
    return status;
}

static pcf_status read_origin(pcf_value *origin, pcf_spool_reader *reader, const pcf_entity *entity, int64_t number,
                              pcf_diags *diags)
{
    reader->spool = &entity->origins;
    reader->position = pcf_spool_size(reader->spool) / (uint64_t)entity->origin_count * (uint64_t)(number - 1);
    return pcf_spool_read(reader, origin, ORIGIN_SIZE, diags);
}

typedef struct copying {
    const pcf_entity *entity;
    pcf_spool_reader origins;
    pcf_table outer_rows; /**< With none dropped. */
    pcf_cursor outer;
    pcf_sink sink;
} copying;

static pcf_status copy_outer_cell(void *arg, const pcf_cursor *row, pcf_diags *diags)
{
    copying *job = arg;
    pcf_value origin[ORIGIN_SIZE];
    PCF_TRY(read_origin(origin, &job->origins, job->entity, row->number, diags));
    while (job->outer.ordinal < origin[OUTER_ORDINAL].integer)
        PCF_TRY(pcf_cursor_next(&job->outer, diags));
    return pcf_sink_record(&job->sink, row->number, &job->outer.cells[job->outer.width - 1], 1, diags);
}

pcf_status pcf_each_add_outer(pcf_entity *entity, const char *name, pcf_diags *diags)
{
    static const char prefix[] = "parent.";
    if (!pcf_name_starts(name, prefix))
        return PCF_OK;
    name += strlen(prefix);
    const pcf_attribute *attribute = NULL;
    PCF_TRY(pcf_entity_resolve(&attribute, entity->outer, name, diags));
    if (!attribute)
        return PCF_OK;

    const pcf_source_host *host = entity->source->connection.host;
    pcf_entity_settings rules;
    if (!pcf_entity_member_rules(&rules, entity, "parent") ||
        !pcf_table_share_errors(&entity->table, &entity->outer->table))
        return pcf_nomem(diags);
    copying job = {
        .entity = entity,
        .outer_rows = entity->outer->table,
        .sink = {.settings = entity->source->settings, .rules = &rules, .computed = true, .keep_nulls = true}};
    job.outer_rows.dropped = NULL;
    size_t index = 0;
    pcf_status status = pcf_cursor_open(&job.outer, &job.outer_rows, attribute->index + 1, host, diags);
    if (status == PCF_OK)
        status = pcf_sink_attribute(&index, &job.sink, name, strlen(name), diags);
    if (status == PCF_OK)
        status = pcf_table_walk_all(&entity->table, 0, host, copy_outer_cell, &job, diags);
    if (status == PCF_OK && !pcf_table_add_layer(&entity->table, "parent", &job.sink.table))
        status = pcf_nomem(diags);
    pcf_cursor_close(&job.outer);
    pcf_spool_reader_free(&job.origins);
    pcf_sink_free(&job.sink);
    return status;
}

void pcf_each_describe(pcf_buf *out, const pcf_entity *entity, int64_t number)
{
    pcf_diags *ignored = entity->outer ? pcf_diags_new() : NULL;
    bool is_first = true;
    for (; ignored && entity->outer && number > 0 && number <= entity->origin_count; entity = entity->outer) {
        pcf_spool_reader reader = {0};
        pcf_value origin[ORIGIN_SIZE];
        pcf_status status = read_origin(origin, &reader, entity, number, ignored);
        pcf_spool_reader_free(&reader);
        if (status != PCF_OK)
            break;
        number = origin[OUTER_NUMBER].integer;
        pcf_buf_printf(out, "%s%s[%" PRId64 "] in row %" PRId64 " of '%s'", is_first ? " (the row is " : ", which is ",
                       entity->settings->each, origin[ITEM_INDEX].integer, number, entity->outer->name);
        is_first = false;
    }
    pcf_buf_puts(out, is_first ? "" : ")");
    pcf_diags_free(ignored);
}
