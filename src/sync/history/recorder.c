/* Only at the end of a job is it known what each row's instance has become, so the counted rows wait in a spool. */
#include "sync/history/recorder.h"

#include "imodel/bulk.h"
#include "sync/history/compare.h"
#include "sync/provenance/tables.h"

enum { SPACE, ORIGIN, ACTION, ID, KEY, FORMER_ID, IS_SUB_MODEL, IS_EXAMPLE, ROW_SIZE };

static bool keeps_history(const pcf_recorder *recorder)
{
    return recorder->limit > 0 && !recorder->is_plan && !pcf_imodel_is_new(recorder->provenance->ctx->imodel);
}

static pcf_status note_row(void *arg, const pcf_counted_row *row, bool is_example)
{
    pcf_recorder *recorder = arg;
    bool names_element = row->action == PCF_ACTION_DELETED && row->origin->space->kind == PCF_KIND_ELEMENT;
    if (!recorder->notes_all && !is_example && !names_element)
        return PCF_OK;
    return pcf_spool_append(&recorder->rows,
                            PCF_VALUES(pcf_int((int64_t)row->origin->space->index), pcf_int(row->origin->index),
                                       pcf_int(row->action), pcf_int(row->id), row->key ? *row->key : pcf_null(),
                                       pcf_id(row->former_id), pcf_int(row->is_sub_model), pcf_id(is_example)),
                            recorder->provenance->ctx->diags);
}

enum { RENAMED_ID, RENAMED_KIND, RENAMED_NODE, OLD_NAME, NEW_NAME, RENAME_SIZE };

static pcf_status note_rename(void *arg, const pcf_rename *rename, int64_t id)
{
    pcf_recorder *recorder = arg;
    return pcf_spool_append(&recorder->renames,
                            PCF_VALUES(pcf_int(id), pcf_text(rename->kind), pcf_text(rename->node),
                                       pcf_text(rename->old_name), pcf_text(rename->new_name)),
                            recorder->provenance->ctx->diags);
}

/* A job that changes nothing keeps no history, and need not look up the keys of its stale rows for it. */
static bool lists_stale(void *arg)
{
    const pcf_recorder *recorder = arg;
    return recorder->listener.function ||
           (recorder->notes_all && pcf_imodel_has_changed(recorder->provenance->ctx->imodel));
}

pcf_status pcf_recorder_start(pcf_recorder *recorder)
{
    pcf_context *ctx = recorder->provenance->ctx;
    recorder->notes_all = recorder->listener.function || keeps_history(recorder);
    if (recorder->notes_all || recorder->is_plan) {
        ctx->result->observe = note_row;
        ctx->result->observe_rename = recorder->notes_all ? note_rename : NULL;
        ctx->result->lists_stale = lists_stale;
        ctx->result->observer = recorder;
    }
    PCF_TRY(pcf_journal_start(ctx->imodel, ctx->result->observe != NULL, ctx->diags));
    return pcf_provenance_follow_tables(ctx->imodel, ctx->diags);
}

typedef struct lister {
    pcf_recorder *recorder;
    pcf_context *ctx;
    pcf_history_writer *history; /**< NULL if none is kept. */
    bool wants_all, wants_examples;
    pcf_comparer comparer;
    bool is_example;
    pcf_idmap deleted; /**< From an element to the position of its row in the spool, plus one. */
    pcf_idset moved;   /**< Elements that are in another model, or at another origin. */
    pcf_idset updated; /**< Those of them that have a row. */
    pcf_spool_reader names;
} lister;

static pcf_status take_line(void *arg, const pcf_line *line)
{
    lister *l = arg;
    if (l->is_example)
        PCF_TRY(pcf_line_keep_example(l->ctx, line));
    if (l->history)
        PCF_TRY(pcf_line_store(l->history, line));
    return pcf_line_tell(&l->recorder->listener, line, l->ctx->diags);
}

static pcf_status name_deleted(void *arg, int64_t element, pcf_buf *out)
{
    lister *l = arg;
    pcf_value values[KEY + 1];
    int64_t position = pcf_idmap_get(&l->deleted, element);
    if (!position)
        return PCF_OK;
    l->names.position = (uint64_t)position - 1;
    PCF_TRY(pcf_spool_read(&l->names, values, PCF_COUNT(values), l->ctx->diags));
    pcf_value_print(out, &values[KEY]);
    return PCF_OK;
}

typedef pcf_status (*row_visit)(lister *l, const pcf_counted_row *row, uint64_t position);

static pcf_status each_row(lister *l, row_visit visit)
{
    pcf_spool_reader reader = {.spool = &l->recorder->rows};
    pcf_status status = PCF_OK;
    while (status == PCF_OK && !pcf_spool_at_end(&reader)) {
        pcf_value values[ROW_SIZE];
        uint64_t position = reader.position;
        status = pcf_spool_read(&reader, values, ROW_SIZE, l->ctx->diags);
        if (status != PCF_OK)
            break;
        const pcf_key_space *space = l->recorder->provenance->spaces.at[values[SPACE].integer];
        const pcf_counted_row row = {space->origins.at[values[ORIGIN].integer],
                                     (pcf_action)values[ACTION].integer,
                                     values[ID].integer,
                                     &values[KEY],
                                     values[FORMER_ID].integer,
                                     values[IS_SUB_MODEL].integer != 0};
        l->is_example = l->wants_examples && values[IS_EXAMPLE].type != PCF_NULL;
        status = visit(l, &row, position);
    }
    pcf_spool_reader_free(&reader);
    return status;
}

static pcf_status index_row(lister *l, const pcf_counted_row *row, uint64_t position)
{
    const pcf_key_space *space = row->origin->space;
    pcf_idset *paired = &l->comparer.paired[space->pairing];
    bool is_element = space->kind == PCF_KIND_ELEMENT && !row->is_sub_model;
    bool noted = true;
    if (space->pairing && row->action != PCF_ACTION_STALE)
        noted = pcf_idset_add(paired, row->id) && pcf_idset_add(paired, row->former_id);
    else if (is_element && row->action == PCF_ACTION_DELETED)
        noted = pcf_idmap_put(&l->deleted, row->id, (int64_t)position + 1);
    else if (is_element && row->action == PCF_ACTION_UPDATED && pcf_idset_has(&l->moved, row->id))
        noted = pcf_idset_add(&l->updated, row->id);
    return noted ? PCF_OK : pcf_nomem(l->ctx->diags);
}

static pcf_status list_row(lister *l, const pcf_counted_row *row, uint64_t position)
{
    (void)position;
    if (!l->wants_all && !l->is_example)
        return PCF_OK;
    pcf_arena_reset(&l->ctx->row_memory);
    PCF_TRY(pcf_compare_row(&l->comparer, row));
    return l->history ? pcf_bulk_index_meanwhile(l->ctx->imodel, l->ctx->diags) : PCF_OK;
}

static pcf_status list_renames(lister *l)
{
    pcf_spool_reader reader = {.spool = &l->recorder->renames};
    pcf_status status = PCF_OK;
    while (status == PCF_OK && !pcf_spool_at_end(&reader)) {
        pcf_value values[RENAME_SIZE];
        status = pcf_spool_read(&reader, values, RENAME_SIZE, l->ctx->diags);
        if (status != PCF_OK)
            break;
        const pcf_rename rename = {values[RENAMED_KIND].bytes, values[RENAMED_NODE].bytes, values[OLD_NAME].bytes,
                                   values[NEW_NAME].bytes};
        const pcf_line line = pcf_line_of_rename(&rename, values[RENAMED_ID].integer);
        status = take_line(l, &line);
    }
    pcf_spool_reader_free(&reader);
    return status;
}

static pcf_status list_rows(lister *l)
{
    PCF_TRY(list_renames(l));
    if (l->wants_all && l->recorder->has_moves)
        PCF_TRY(pcf_journal_list_moved(&l->moved, l->ctx->imodel, l->ctx->diags));
    PCF_TRY(each_row(l, index_row));
    PCF_TRY(each_row(l, list_row));
    l->is_example = false;
    for (size_t i = 0; i < l->moved.count; i++) {
        pcf_arena_reset(&l->ctx->row_memory);
        if (!pcf_idset_has(&l->updated, l->moved.at[i]))
            PCF_TRY(pcf_compare_element(&l->comparer, l->moved.at[i]));
    }
    return PCF_OK;
}

pcf_status pcf_recorder_list(pcf_recorder *recorder, bool commits)
{
    pcf_context *ctx = recorder->provenance->ctx;
    pcf_history_writer history = {ctx, recorder->provenance->job, PCF_HISTORY_CHANGES};
    lister l = {.recorder = recorder,
                .ctx = ctx,
                .history = commits && keeps_history(recorder) ? &history : NULL,
                .wants_examples = recorder->is_plan || !commits,
                .names.spool = &recorder->rows};
    l.wants_all = l.history || recorder->listener.function;
    l.comparer =
        (pcf_comparer){recorder->provenance, take_line, name_deleted, &l, {.ctx = ctx}, {recorder->provenance}};
    pcf_status status = list_rows(&l);
    pcf_comparer_free(&l.comparer);
    pcf_idmap_free(&l.deleted);
    pcf_idset_free(&l.moved);
    pcf_idset_free(&l.updated);
    pcf_spool_reader_free(&l.names);
    return l.history ? pcf_history_end(&history, status) : status;
}

static pcf_status store_delta(void *writer, const pcf_value *delta)
{
    return pcf_history_add(writer, delta, PCF_DELTA_SIZE);
}

pcf_status pcf_recorder_store(pcf_recorder *recorder)
{
    pcf_provenance *provenance = recorder->provenance;
    pcf_context *ctx = provenance->ctx;
    pcf_history_writer deltas = {ctx, provenance->job, PCF_HISTORY_DELTAS};
    PCF_TRY(pcf_history_set_limit(provenance, recorder->limit));
    PCF_TRY(pcf_history_trim(provenance, recorder->limit));
    if (!keeps_history(recorder))
        return PCF_OK;
    PCF_TRY(pcf_revisions_store(&recorder->revisions, provenance));
    return pcf_history_end(&deltas, pcf_journal_each_delta(ctx->imodel, store_delta, &deltas, ctx->diags));
}

void pcf_recorder_free(pcf_recorder *recorder)
{
    pcf_spool_free(&recorder->rows);
    pcf_spool_free(&recorder->renames);
}
