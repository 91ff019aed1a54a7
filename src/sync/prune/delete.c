/* A deletion that is not allowed is a fault of ours. It fails the job, also in a build without assertions. */
#include "sync/prune/delete.h"

#include "imodel/content/elements.h"
#include "imodel/content/models.h"
#include "imodel/journal/journal.h"
#include "sync/job/result.h"

pcf_status pcf_delete_refuse(pcf_context *ctx, int64_t id)
{
    pcf_error(ctx->diags, PCF_DIAG_INTERNAL_ERROR, PCF_IN_IMODEL(ctx),
              "pcf tried to delete 0x%llx, which this job must not delete; nothing was written",
              (unsigned long long)id);
    pcf_hint(ctx->diags, "please report this error, because it is a bug in pcf");
    return PCF_ERR_IMODEL;
}

static pcf_status admit(pcf_context *ctx, const pcf_deletion *deletion)
{
    bool is_value = deletion->kind == PCF_DELETE_VALUE || deletion->kind == PCF_DELETE_HELD_VALUE;
    if (!(deletion->reason == PCF_ROW_HAS_CHANGED ? is_value : ctx->enable_delete))
        return pcf_delete_refuse(ctx, deletion->id);
    const pcf_counted_row row = {deletion->origin, PCF_ACTION_DELETED, deletion->id, deletion->key,
                                 .is_sub_model = deletion->kind == PCF_DELETE_SUB_MODEL};
    return deletion->reason == PCF_ROW_HAS_GONE ? pcf_count_row(ctx, row) : PCF_OK;
}

static pcf_status erase_value(pcf_context *ctx, const pcf_deletion *deletion)
{
    static const pcf_value none[] = {{.type = PCF_NULL}, {.type = PCF_NULL}};
    if (deletion->value.writer)
        return pcf_writer_update(deletion->value.writer, deletion->id, none, ctx->diags);
    return pcf_navigation_erase(ctx->imodel, deletion->value.holder_class, deletion->id, deletion->value.property,
                                ctx->diags);
}

static pcf_status erase(pcf_buf *elements, pcf_context *ctx, const pcf_deletion *deletion)
{
    switch (deletion->kind) {
    case PCF_DELETE_ELEMENT:
        ctx->result->deletions++;
        pcf_buf_add(elements, &deletion->id, sizeof deletion->id);
        return elements->failed ? pcf_nomem(ctx->diags) : PCF_OK;
    case PCF_DELETE_SUB_MODEL:
        return pcf_model_erase(ctx->imodel, deletion->id, ctx->diags);
    case PCF_DELETE_INSTANCE:
        PCF_TRY(pcf_instance_erase(ctx->imodel, deletion->table, deletion->id, ctx->diags));
        ctx->result->deletions += sqlite3_changes(pcf_imodel_db(ctx->imodel));
        break;
    case PCF_DELETE_VALUE:
        return erase_value(ctx, deletion);
    case PCF_DELETE_HELD_VALUE:
        break;
    }
    return PCF_OK;
}

pcf_status pcf_delete(pcf_context *ctx, const pcf_deletion *deletions, size_t count)
{
    pcf_buf elements = {0};
    pcf_status status = PCF_OK;
    for (size_t i = 0; status == PCF_OK && i < count; i++) {
        status = admit(ctx, &deletions[i]);
        if (status == PCF_OK)
            status = erase(&elements, ctx, &deletions[i]);
    }
    if (status == PCF_OK && elements.size > 0)
        status = pcf_elements_erase(ctx->imodel, (const int64_t *)elements.data, elements.size / sizeof(int64_t),
                                    ctx->diags);
    pcf_buf_free(&elements);
    return status;
}

pcf_status pcf_delete_check_none_missed(pcf_context *ctx)
{
    int64_t missed = pcf_journal_deletions(ctx->imodel) - ctx->result->deletions;
    if (missed <= 0)
        return PCF_OK;
    pcf_error(ctx->diags, PCF_DIAG_INTERNAL_ERROR, PCF_IN_IMODEL(ctx),
              "%lld elements, aspects or links would have been deleted without being counted; nothing was written",
              (long long)missed);
    pcf_hint(ctx->diags, "check whether another program added a trigger or foreign key to this iModel; if not, please "
                         "report this as a bug in pcf");
    return PCF_ERR_IMODEL;
}
