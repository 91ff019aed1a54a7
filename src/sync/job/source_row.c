/* Walking a feed's rows, and the policy for bad rows and values. */
#include "sync/job/source_row.h"

#include "sync/job/result.h"

pcf_status pcf_feed_each_row(pcf_feed *feed, pcf_meter *meter, pcf_row_visit visit, void *arg)
{
    pcf_diags *diags = feed->bad_rows->diags;
    int64_t rows_after = meter->progress.rows + pcf_entity_row_count(feed->entity);
    meter->progress.node = feed->task->node->key;
    for (;;) {
        const pcf_row *scanned = NULL;
        PCF_TRY(pcf_scan_next(&scanned, feed->scan, diags));
        if (!scanned)
            break;
        PCF_TRY(visit(
            arg, &(pcf_source_row){feed, feed->task, scanned->number, scanned->key, scanned->values, scanned->ordinal},
            scanned));
        PCF_TRY(feed->bad_rows->is_cancelled ? pcf_cancelled(diags) : pcf_meter_tick(meter, diags));
    }
    meter->progress.rows = rows_after;
    return PCF_OK;
}

/* An ambiguous value is not bad: the connector lacks a setting, and skipping such values would lose good data. */
static bool is_ambiguous(pcf_diag_code code)
{
    return code == PCF_DIAG_AMBIGUOUS_VALUE;
}

static bool skips(const pcf_source_row *row)
{
    return row->feed->bad_rows->skip_all || row->task->node->dmo.skip_bad_rows;
}

static const char *what_is_skipped(const pcf_source_row *row)
{
    return row->is_item ? "; this link is skipped, but the valid links of the row are still written"
                        : "; the row is skipped";
}

static const char *key_text(const pcf_source_row *row)
{
    return row->key.type == PCF_NULL ? NULL : row->key.bytes;
}

/* The place's value lies in `shown`. */
static pcf_place place_of(pcf_buf *shown, const pcf_source_row *row, pcf_slot slot, const pcf_value *value)
{
    if (!value)
        value = slot == PCF_NO_SLOT ? &row->key : row->values ? &row->values[slot] : NULL;
    pcf_place place = pcf_scan_place(row->feed->scan, row->number, slot);
    if (value && value->type != PCF_NULL) {
        pcf_value_print(shown, value);
        place.value = pcf_buf_text(shown);
    }
    return place;
}

static void report(const pcf_source_row *row, pcf_severity severity, const pcf_place *place, pcf_diag_code code,
                   const char *message, const char *consequence)
{
    pcf_diags *diags = row->feed->bad_rows->diags;
    pcf_diag_add(diags, severity, code, place, "node '%s': %s%s", row->task->node->key, message, consequence);
    pcf_entity_explain_row(row->feed->entity, key_text(row), diags);
}

/* Only a row's first fault is listed, however many nodes and items find one. A refusal shows in `is_cancelled`. */
static void reject(const pcf_source_row *row, const pcf_place *place, const char *why)
{
    if (!pcf_entity_skip(row->feed->entity, row->ordinal))
        return;
    pcf_buf message = {0};
    pcf_buf_printf(&message, "node '%s': %s", row->task->node->key, why);
    (void)pcf_entity_reject(row->feed->entity, (pcf_reject){.row = row->number,
                                                            .key = key_text(row),
                                                            .reason = "skipped",
                                                            .attribute = place->attribute,
                                                            .value = place->value,
                                                            .message = message.failed ? why : pcf_buf_text(&message)});
    pcf_buf_free(&message);
}

void pcf_row_warn(const pcf_source_row *row, pcf_diag_code code, const char *format, ...)
{
    pcf_buf message = {0};
    va_list args;
    va_start(args, format);
    pcf_buf_vprintf(&message, format, args);
    va_end(args);
    pcf_place place = pcf_scan_place(row->feed->scan, row->number, PCF_NO_SLOT);
    report(row, PCF_WARNING, &place, code, pcf_buf_text(&message), "");
    pcf_buf_free(&message);
}

pcf_status pcf_row_bad(const pcf_source_row *row, pcf_slot slot, const pcf_value *value, pcf_diag_code code,
                       const char *format, ...)
{
    pcf_buf message = {0};
    va_list args;
    va_start(args, format);
    pcf_buf_vprintf(&message, format, args);
    va_end(args);
    bool skipped = skips(row) && !is_ambiguous(code);
    row->feed->bad_rows->failures += !skipped;
    pcf_buf shown = {0};
    pcf_place place = place_of(&shown, row, slot, value);
    report(row, skipped ? PCF_WARNING : PCF_ERROR, &place, code, pcf_buf_text(&message),
           skipped ? what_is_skipped(row) : "");
    reject(row, &place, pcf_buf_text(&message));
    pcf_buf_free(&shown);
    pcf_buf_free(&message);
    return PCF_ERR_SOURCE;
}

static pcf_status report_value(const pcf_source_row *row, pcf_slot slot, pcf_diag_code code, const char *why,
                               const char *near, const char *fix)
{
    pcf_diags *diags = row->feed->bad_rows->diags;
    if (row->task->node->dmo.clear_bad_values && !is_ambiguous(code)) {
        pcf_buf shown = {0};
        pcf_place place = place_of(&shown, row, slot, NULL);
        report(row, PCF_WARNING, &place, code, why, "; the property is left empty");
        pcf_hint_name(diags, near);
        pcf_buf_free(&shown);
        return PCF_OK;
    }
    pcf_row_bad(row, slot, NULL, code, "%s", why);
    pcf_hint_name(diags, near);
    if (is_ambiguous(code))
        pcf_hint(diags, "add this setting to the loader");
    else if (!skips(row))
        pcf_hint(diags, "%s. To continue without the value, set 'onBadValue: clear' or 'onBadRow: skip'", fix);
    return PCF_ERR_SOURCE;
}

pcf_status pcf_row_bad_value(const pcf_source_row *row, pcf_slot slot, pcf_diag_code code, const char *why,
                             const char *near, const char *fix)
{
    return report_value(row, slot, code, why, near, fix ? fix : "fix the value in the source" PCF_IF_IT_MEANS_NONE);
}

pcf_status pcf_row_bad_locator(const pcf_source_row *row, pcf_slot slot, pcf_diag_code code, const char *why,
                               const char *near)
{
    return report_value(
        row, slot, code, why, near,
        "fix the value or the locator, so that it finds exactly one element of a class that the property allows");
}

static bool gives_property(const pcf_dmo *dmo, pcf_slot slot)
{
    for (size_t i = 0; i < dmo->props.count; i++) {
        const pcf_mapping *mapping = &dmo->props.at[i];
        size_t count = mapping->locator ? mapping->locator->slots.count : 1;
        if (slot >= mapping->slot && (size_t)(slot - mapping->slot) < count)
            return true;
    }
    return false;
}

static pcf_status check_previous_key(const pcf_source_row *row)
{
    const pcf_key_fault *fault = key_text(row) ? pcf_namemap_get(row->feed->key_faults, key_text(row)) : NULL;
    if (!fault)
        return PCF_OK;
    pcf_row_bad(row, PCF_NO_SLOT, NULL, fault->code, "%s", fault->why);
    if (fault->hint)
        pcf_hint(row->feed->bad_rows->diags, "%s", fault->hint);
    return PCF_ERR_SOURCE;
}

pcf_status pcf_row_check(const pcf_source_row *row, const pcf_row *scanned)
{
    if (row->feed->key_faults)
        PCF_TRY(check_previous_key(row));
    if (!scanned->problem)
        return PCF_OK;
    if (scanned->problem_value < 0)
        return pcf_row_bad(row, PCF_NO_SLOT, NULL, PCF_DIAG_BAD_VALUE, "%s", scanned->problem);
    const pcf_dmo *dmo = &row->task->node->dmo;
    for (pcf_slot slot = 0; slot < (pcf_slot)dmo->values.count; slot++) {
        const char *problem = scanned->problems[slot];
        if (problem && !gives_property(dmo, slot))
            return pcf_row_bad(row, slot, NULL, PCF_DIAG_BAD_VALUE, "%s", problem);
        if (problem)
            PCF_TRY(pcf_row_bad_value(row, slot, PCF_DIAG_BAD_VALUE, problem, NULL, NULL));
    }
    return PCF_OK;
}

void pcf_row_hint_empty_key(const pcf_source_row *row)
{
    pcf_hint(row->feed->bad_rows->diags, "fill in the key, or ignore such rows: add 'where: KEY IS NOT NULL' to the "
                                         "entity, under the loader's 'entities'");
}

pcf_status pcf_row_skip(const pcf_source_row *row)
{
    const pcf_bad_rows *bad_rows = row->feed->bad_rows;
    if (!skips(row))
        pcf_hint(bad_rows->diags, "fix the row, or skip bad rows with 'onBadRow: skip' or --skip-bad-rows");
    row->task->tally->result.counts.skipped++;
    /* The one fault that has no diagnostic of its own. */
    reject(row, &(pcf_place){0}, "this row refers to a bad row");
    return bad_rows->is_cancelled ? pcf_cancelled(bad_rows->diags) : PCF_OK;
}
