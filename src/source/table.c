/* The rows of one entity as they were read, and a cursor over them. */
#include "source/table.h"

#include <stdlib.h>

#include "base/text.h"
#include "source/names.h"

void pcf_table_free(pcf_table *table)
{
    for (size_t i = 0; i < table->layers.count; i++)
        pcf_spool_free(&table->layers.at[i]->rows);
    pcf_namemap_free(&table->members_by_name);
    pcf_arena_free(&table->arena);
    pcf_namemap_free(&table->by_name);
    pcf_namemap_free(&table->errors);
    pcf_namemap_free(&table->member_types);
    pcf_spool_free(&table->rows);
    pcf_spool_free(&table->sifted_keys);
    pcf_spool_free(&table->skipped_keys);
    free(table->dropped);
    *table = (pcf_table){0};
}

pcf_attribute *pcf_table_find(const pcf_table *table, const char *name)
{
    return pcf_name_find(&table->by_name, name);
}

static pcf_attribute *add_attribute(pcf_table *table, const char *name, size_t size, const char *folded)
{
    pcf_attribute *attribute = PCF_NEW(&table->arena, pcf_attribute);
    if (!attribute)
        return NULL;
    pcf_text_trim(&name, &size);
    attribute->name = pcf_arena_copy(&table->arena, name, size);
    attribute->folded = pcf_arena_strdup(&table->arena, folded);
    attribute->index = table->attributes.count;
    bool added = attribute->name && attribute->folded && PCF_PUSH(&table->arena, table->attributes, attribute) &&
                 pcf_namemap_put(&table->by_name, attribute->folded, attribute);
    return added ? attribute : NULL;
}

pcf_attribute *pcf_table_attribute(pcf_table *table, const char *name, size_t size)
{
    pcf_buf buf = {0};
    const char *folded = pcf_name_fold(&buf, name, size);
    pcf_attribute *attribute = NULL;
    if (!buf.failed) {
        attribute = pcf_namemap_get(&table->by_name, folded);
        if (!attribute)
            attribute = add_attribute(table, name, size, folded);
    }
    pcf_buf_free(&buf);
    return attribute;
}

pcf_attribute *pcf_table_column(const pcf_table *table, const char *folded)
{
    pcf_attribute *attribute = pcf_namemap_get(&table->by_name, folded);
    return attribute ? attribute : pcf_namemap_get(&table->members_by_name, folded);
}

pcf_attribute *pcf_table_find_column(const pcf_table *table, const char *name)
{
    pcf_attribute *attribute = pcf_table_find(table, name);
    return attribute ? attribute : pcf_name_find(&table->members_by_name, name);
}

pcf_attribute *pcf_table_add_unnamed(pcf_table *table, const char *name)
{
    pcf_attribute *attribute = PCF_NEW(&table->arena, pcf_attribute);
    if (!attribute)
        return NULL;
    *attribute = (pcf_attribute){.index = table->attributes.count, .is_unnamed = true};
    attribute->name = attribute->folded = pcf_arena_strdup(&table->arena, name);
    table->unnamed_count++;
    bool added = attribute->name && PCF_PUSH(&table->arena, table->attributes, attribute) &&
                 pcf_namemap_put(&table->members_by_name, attribute->folded, attribute);
    return added ? attribute : NULL;
}

static bool add_member(pcf_table *table, const char *holder, const pcf_attribute *original)
{
    pcf_attribute *member = PCF_NEW(&table->arena, pcf_attribute);
    if (!member)
        return false;
    *member = *original;
    member->holder = holder;
    member->index = table->attributes.count;
    member->name = pcf_arena_printf(&table->arena, "%s.%s", holder, original->name);
    member->folded = member->name ? pcf_name_folded(&table->arena, member->name) : NULL;
    return member->folded && PCF_PUSH(&table->arena, table->attributes, member) &&
           (pcf_table_column(table, member->folded) ||
            pcf_namemap_put(&table->members_by_name, member->folded, member));
}

bool pcf_table_add_layer(pcf_table *table, const char *holder, pcf_table *members)
{
    if (members->attributes.count == 0)
        return true;
    pcf_layer *layer = PCF_NEW(&table->arena, pcf_layer);
    if (!layer || !PCF_PUSH(&table->arena, table->layers, layer))
        return false;
    *layer = (pcf_layer){.first = table->attributes.count, .rows = members->rows};
    members->rows = (pcf_spool){0};
    table->surveyed = false;
    for (; layer->count < members->attributes.count; layer->count++)
        if (!add_member(table, holder, members->attributes.at[layer->count]))
            return false;
    return true;
}

pcf_status pcf_table_note(pcf_table *table, pcf_finding finding, pcf_diags *diags)
{
    if (table->layout.counts[finding.kind]++ >= PCF_LISTED_FINDINGS)
        return PCF_OK;
    const char *text = finding.text;
    finding.text = text ? pcf_arena_strdup(&table->arena, text) : NULL;
    return (finding.text || !text) && PCF_PUSH(&table->arena, table->layout.findings, finding) ? PCF_OK
                                                                                               : pcf_nomem(diags);
}

bool pcf_table_add_error(pcf_table *table, const char *text, size_t size)
{
    pcf_buf wanted = {0};
    pcf_buf_add(&wanted, text, size);
    bool known = pcf_namemap_get(&table->errors, pcf_buf_text(&wanted)) != NULL;
    pcf_buf_free(&wanted);
    if (known)
        return true;
    char *copy = pcf_arena_copy(&table->arena, text, size);
    return copy && PCF_PUSH(&table->arena, table->error_list, copy) && pcf_namemap_put(&table->errors, copy, copy);
}

bool pcf_table_share_errors(pcf_table *table, const pcf_table *from)
{
    for (size_t i = 0; i < from->error_list.count; i++)
        if (!pcf_table_add_error(table, from->error_list.at[i], strlen(from->error_list.at[i])))
            return false;
    return true;
}

pcf_status pcf_host_tick(const pcf_source_host *host, int64_t rows)
{
    return host && host->tick && !host->tick(host->arg, rows) ? PCF_ERR_CANCELLED : PCF_OK;
}

pcf_status pcf_cursor_open(pcf_cursor *cursor, const pcf_table *table, size_t width, const pcf_source_host *host,
                           pcf_diags *diags)
{
    *cursor = (pcf_cursor){.table = table, .host = host, .reader = {.spool = &table->rows}, .width = width};
    cursor->record = calloc(width + 1, sizeof *cursor->record);
    cursor->layers = calloc(table->layers.count + 1, sizeof *cursor->layers);
    if (!cursor->record || !cursor->layers)
        return pcf_nomem(diags);
    for (size_t i = 0; i < table->layers.count && table->layers.at[i]->first < width; i++)
        cursor->layers[cursor->layer_count++].spool = &table->layers.at[i]->rows;
    return PCF_OK;
}

/* A layer's record starts with the row's number too, which lands on the value before its cells. */
static pcf_status read_layers(pcf_cursor *cursor, pcf_diags *diags)
{
    for (size_t i = 0; i < cursor->layer_count; i++) {
        const pcf_layer *layer = cursor->table->layers.at[i];
        size_t room = cursor->width - layer->first;
        pcf_value *start = &cursor->record[layer->first];
        pcf_value before = *start;
        PCF_TRY(pcf_spool_read(&cursor->layers[i], start, 1 + (layer->count < room ? layer->count : room), diags));
        *start = before;
    }
    return PCF_OK;
}

pcf_status pcf_cursor_next(pcf_cursor *cursor, pcf_diags *diags)
{
    const uint8_t *dropped = cursor->table->dropped;
    cursor->cells = NULL;
    while (!pcf_spool_at_end(&cursor->reader)) {
        PCF_TRY(pcf_spool_read(&cursor->reader, cursor->record, cursor->width + 1, diags));
        PCF_TRY(read_layers(cursor, diags));
        int64_t ordinal = ++cursor->ordinal;
        if (ordinal % PCF_TICK_ROWS == 0)
            PCF_TRY(pcf_host_tick(cursor->host, 0));
        if (dropped && pcf_row_is_among(dropped, ordinal))
            continue;
        cursor->number = cursor->record[0].integer;
        cursor->cells = cursor->record + 1;
        break;
    }
    return PCF_OK;
}

void pcf_cursor_close(pcf_cursor *cursor)
{
    pcf_spool_reader_free(&cursor->reader);
    while (cursor->layer_count > 0)
        pcf_spool_reader_free(&cursor->layers[--cursor->layer_count]);
    free(cursor->layers);
    cursor->layers = NULL;
    free(cursor->record);
    cursor->record = NULL;
}

pcf_status pcf_table_walk(const pcf_table *table, size_t width, const pcf_source_host *host,
                          pcf_status (*visit)(void *arg, const pcf_cursor *row, pcf_diags *diags), void *arg,
                          pcf_diags *diags)
{
    pcf_cursor cursor;
    pcf_status status = pcf_cursor_open(&cursor, table, width, host, diags);
    while (status == PCF_OK) {
        status = pcf_cursor_next(&cursor, diags);
        if (status != PCF_OK || !cursor.cells)
            break;
        status = visit(arg, &cursor, diags);
    }
    pcf_cursor_close(&cursor);
    return status;
}

pcf_status pcf_table_walk_all(const pcf_table *table, size_t width, const pcf_source_host *host,
                              pcf_status (*visit)(void *arg, const pcf_cursor *row, pcf_diags *diags), void *arg,
                              pcf_diags *diags)
{
    pcf_table whole = *table;
    whole.dropped = NULL;
    return pcf_table_walk(&whole, width, host, visit, arg, diags);
}
