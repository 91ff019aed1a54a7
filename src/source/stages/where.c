/* An entity's `where`. The rows that it leaves out are removed from the table, so that keys, queries and the evidence
 * for numbers and dates never meet them. */
#include <stdlib.h>

#include "base/value.h"
#include "source/stages/stages.h"

typedef struct sifting {
    pcf_entity *entity;
    uint8_t *wanted, *skipped; /**< A bit for each row. */
    int64_t wanted_count;
    pcf_spool *kept; /**< For the rows, and then for each layer. */
    pcf_buf key, record;
} sifting;

static pcf_status report_undecided(const pcf_entity *entity, const pcf_scan *scan, const pcf_row *row, pcf_diags *diags)
{
    const pcf_source_host *host = entity->source->connection.host;
    bool skips = host->skips_bad_rows && host->skips_bad_rows(host->reject_arg, entity->source->settings, entity->name);
    pcf_place place = pcf_scan_place(scan, row->number, -1);
    pcf_diag_add(diags, skips ? PCF_WARNING : PCF_ERROR, PCF_DIAG_BAD_VALUE, &place, "the entity's %s%s", row->problem,
                 skips ? "; the row is skipped" : "");
    pcf_entity_explain_row(entity, NULL, diags);
    if (skips)
        return PCF_OK;
    pcf_hint(diags, "start the entity's 'where' with a test that is false for such rows, for example \"Tag IS NOT NULL "
                    "AND ...\", or skip the rows with --skip-bad-rows or with 'onBadRow: skip' on the loader's nodes");
    return PCF_ERR_SOURCE;
}

static pcf_status choose_rows(sifting *job, pcf_diags *diags)
{
    pcf_scan *scan = NULL;
    const pcf_row *row = NULL;
    pcf_status undecided = PCF_OK;
    pcf_status status = pcf_scan_open(&scan, job->entity, &job->entity->settings->where, 1, 0, diags);
    while (status == PCF_OK) {
        status = pcf_scan_next(&row, scan, diags);
        if (status != PCF_OK || !row)
            break;
        if (row->problem)
            undecided = report_undecided(job->entity, scan, row, diags);
        uint8_t *bits = row->problem ? job->skipped : job->wanted;
        bits[row->ordinal / 8] |= (uint8_t)(1U << row->ordinal % 8);
        job->wanted_count += !row->problem;
    }
    pcf_scan_close(scan);
    /* The scan settled no keys, since the entity had none yet. */
    job->entity->settled = false;
    return status == PCF_OK ? undecided : status;
}

static pcf_status keep_layers(sifting *job, const pcf_cursor *row, pcf_diags *diags)
{
    const pcf_table *table = &job->entity->table;
    for (size_t i = 0; i < table->layers.count; i++) {
        const pcf_layer *layer = table->layers.at[i];
        pcf_buf_clear(&job->record);
        pcf_buf_add(&job->record, row->record, sizeof(pcf_value));
        pcf_buf_add(&job->record, row->cells + layer->first, layer->count * sizeof(pcf_value));
        if (job->record.failed)
            return pcf_nomem(diags);
        PCF_TRY(pcf_spool_append(&job->kept[i + 1], (void *)job->record.data, layer->count + 1, diags));
    }
    return PCF_OK;
}

static pcf_status leave_out(sifting *job, const pcf_cursor *row, pcf_diags *diags)
{
    pcf_table *table = &job->entity->table;
    pcf_entity_key_of(&job->key, job->entity, row->cells);
    if (job->key.failed)
        return pcf_nomem(diags);
    pcf_reject reject = {.row = row->number,
                         .key = pcf_buf_text_or_null(&job->key),
                         .reason = "unused",
                         .message = "the entity's 'where' skips the row"};
    bool is_skipped = pcf_row_is_among(job->skipped, row->ordinal);
    if (is_skipped) {
        reject.reason = "skipped";
        reject.message = "the entity's 'where' cannot be evaluated for the row";
        table->skipped++;
        table->skipped_data = true;
    }
    if (reject.key)
        PCF_TRY(pcf_spool_append(is_skipped ? &table->skipped_keys : &table->sifted_keys,
                                 (pcf_value[]){pcf_text(reject.key)}, 1, diags));
    return pcf_entity_reject(job->entity, reject);
}

static pcf_status sift_row(void *arg, const pcf_cursor *row, pcf_diags *diags)
{
    sifting *job = arg;
    if (!pcf_row_is_among(job->wanted, row->ordinal))
        return leave_out(job, row, diags);
    size_t used = 0;
    for (size_t i = 0; i < row->width; i++) {
        if (row->cells[i].type == PCF_NULL)
            continue;
        pcf_attribute *attribute = job->entity->table.attributes.at[i];
        attribute->types |= 1U << row->cells[i].type;
        used = attribute->holder ? used : i + 1;
    }
    PCF_TRY(pcf_spool_append(&job->kept[0], row->record, used + 1, diags));
    return keep_layers(job, row, diags);
}

static pcf_status remove_others(sifting *job, pcf_diags *diags)
{
    pcf_table *table = &job->entity->table;
    table->surveyed = false;
    table->evidence = (pcf_evidence){0};
    for (size_t i = 0; i < table->attributes.count; i++) {
        table->attributes.at[i]->types = 0;
        table->attributes.at[i]->evidence = (pcf_evidence){0};
    }
    job->kept = PCF_NEW_ARRAY(&table->arena, pcf_spool, table->layers.count + 1);
    if (!job->kept)
        return pcf_nomem(diags);
    pcf_status status =
        pcf_table_walk(table, table->attributes.count, job->entity->source->connection.host, sift_row, job, diags);
    for (size_t i = 0; i <= table->layers.count; i++) {
        pcf_spool *rows = i > 0 ? &table->layers.at[i - 1]->rows : &table->rows;
        pcf_spool_free(rows);
        *rows = job->kept[i];
    }
    table->passed_over += table->row_count - job->wanted_count;
    table->row_count = job->wanted_count;
    return status;
}

pcf_status pcf_entity_sift(pcf_entity *entity, pcf_diags *diags)
{
    size_t size = (size_t)entity->table.row_count / 8 + 1;
    sifting job = {.entity = entity, .wanted = calloc(size, 1), .skipped = calloc(size, 1)};
    pcf_status status = job.wanted && job.skipped ? choose_rows(&job, diags) : pcf_nomem(diags);
    if (status == PCF_OK)
        status = pcf_entity_find_key(entity, diags);
    if (status == PCF_OK && job.wanted_count < entity->table.row_count)
        status = remove_others(&job, diags);
    free(job.wanted);
    free(job.skipped);
    pcf_buf_free(&job.record);
    pcf_buf_free(&job.key);
    return status;
}
