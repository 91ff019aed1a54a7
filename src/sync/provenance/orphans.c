/* Telling of data that no node looks after any more, with a command that removes that data and nothing else. */
#include "sync/provenance/orphans.h"

#include "base/text.h"
#include "imodel/content/elements.h"
#include "imodel/content/models.h"

/* Append an option of `pcf unmap`, quoted for a shell if need be. */
static void add_option(pcf_buf *command, const char *flag, const char *value)
{
    bool is_plain = value[0] != '\0';
    for (const char *c = value; *c; c++)
        is_plain = is_plain && strchr("abcdefghijklmnopqrstuvwxyz0123456789_-.", pcf_lower(*c));
    pcf_buf_printf(command, " %s %s", flag, is_plain ? "" : "'");
    for (const char *c = value; *c; c++) {
        if (*c == '\'')
            pcf_buf_puts(command, "'\\'");
        pcf_buf_putc(command, *c);
    }
    pcf_buf_puts(command, is_plain ? "" : "'");
}

/* `what` has gone from the connector under the name `key`, which `flag` selects. */
static pcf_status report(pcf_context *ctx, const pcf_origin *origin, const char *what, const char *flag,
                         const char *key)
{
    int64_t rows = 0;
    const char *subject = NULL;
    PCF_TRY(pcf_db_int(&rows, ctx->imodel, ctx->diags, "SELECT count(*) FROM pcf_row WHERE origin = %lld", origin->id));
    if (rows == 0)
        return PCF_OK;
    PCF_TRY(pcf_element_code(&subject, &ctx->arena, ctx->imodel, origin->space->subject, ctx->diags));
    pcf_buf command = {0};
    add_option(&command, "--subject", subject);
    add_option(&command, "--entity", origin->space->entity);
    if (flag)
        add_option(&command, flag, key);
    pcf_warn(ctx->diags, PCF_DIAG_ORPHANED_DATA,
             &(pcf_place){.file = pcf_imodel_path(ctx->imodel), .entity = origin->space->entity},
             "%lld rows that node '%s' wrote are kept, though the connector has no %s '%s'", (long long)rows,
             origin->node, what, flag ? key : subject);
    pcf_hint(ctx->diags, "to remove them: pcf unmap IMODEL%s", pcf_buf_text(&command));
    pcf_buf_free(&command);
    return PCF_OK;
}

/* Whether a node of the same key has, in this job, given the origin's entity its first elements from the same loader.
 */
static bool is_repeated(const pcf_provenance *provenance, const pcf_origin *origin)
{
    for (size_t i = 0; origin->space->kind == PCF_KIND_ELEMENT && i < provenance->origins.count; i++) {
        const pcf_origin *fresh = provenance->origins.at[i];
        if (fresh->id && fresh->space->is_new && strcmp(fresh->node, origin->node) == 0 &&
            pcf_same_name(fresh->loader, origin->loader) && pcf_same_name(fresh->space->entity, origin->space->entity))
            return true;
    }
    return false;
}

/* Nothing records who made a sub-model, so none is deleted. But only a `modeledElement` node gives an inline class the
 * mixin unasked, and the iModel's class keeps it. */
static pcf_status report_sub_models(pcf_context *ctx, const pcf_provenance *provenance, const pcf_origin *origin)
{
    static const char mixin[] = "BisCore:ISubModeledElement";
    const pcf_node *node = origin->task->node;
    int64_t models = 0;
    if (node->kind != PCF_NODE_ELEMENT || !origin->cls || !pcf_ec_is_named(origin->cls, mixin) ||
        pcf_ec_is_named(node->dmo.cls, mixin))
        return PCF_OK;
    PCF_TRY(pcf_db_int(&models, ctx->imodel, ctx->diags,
                       "SELECT count(*) FROM pcf_row r JOIN " PCF_MODEL_TABLE
                       " m ON m.rowid = r.id WHERE r.origin = %lld%s",
                       origin->id, provenance->format < 2 ? "" : " AND r.id NOT IN (SELECT id FROM pcf_stale_model)"));
    if (models == 0)
        return PCF_OK;
    pcf_warn(ctx->diags, PCF_DIAG_ORPHANED_DATA,
             &(pcf_place){.file = pcf_imodel_path(ctx->imodel), .entity = origin->space->entity},
             "%lld %s kept, though node '%s' is no longer a modeledElement", (long long)models,
             models == 1 ? "sub-model is" : "sub-models are", node->key);
    pcf_hint(ctx->diags,
             "to remove them, give its class another name and use --enable-delete; to keep them, give it "
             "`mixins: [%s]`",
             mixin);
    return PCF_OK;
}

static pcf_status examine(const pcf_provenance *provenance, const pcf_origin *origin)
{
    pcf_context *ctx = provenance->ctx;
    const pcf_key_space *space = origin->space;
    const pcf_task *subject = pcf_task_with_id(provenance->tasks, PCF_NODE_SUBJECT, space->subject);
    if (!subject)
        return is_repeated(provenance, origin) ? report(ctx, origin, "subject", NULL, NULL) : PCF_OK;
    if (!subject->is_needed)
        return PCF_OK;
    if (space->kind == PCF_KIND_ELEMENT && !pcf_task_with_id(provenance->tasks, PCF_NODE_MODEL, space->model)) {
        const char *model = NULL;
        PCF_TRY(pcf_element_code(&model, &ctx->arena, ctx->imodel, space->model, ctx->diags));
        return report(ctx, origin, "model", "--node", model);
    }
    const pcf_task *keeper = pcf_origin_keeper(provenance->tasks, origin);
    if (!keeper)
        return report(ctx, origin, "node", "--node", origin->node);
    if (origin->ran && origin->task)
        PCF_TRY(report_sub_models(ctx, provenance, origin));
    bool has_loader = origin->loader[0] == '\0' || pcf_task_loader(keeper, origin->loader);
    return has_loader ? PCF_OK : report(ctx, origin, "loader", "--loader", origin->loader);
}

pcf_status pcf_orphans_report(pcf_provenance *provenance)
{
    for (size_t i = 0; i < provenance->origins.count; i++)
        PCF_TRY(examine(provenance, provenance->origins.at[i]));
    return PCF_OK;
}
