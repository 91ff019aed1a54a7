/* Telling of data that no node looks after any more, with a command that removes that data and nothing else. */
#include "sync/provenance/orphans.h"

#include "base/text.h"
#include "imodel/content/elements.h"
#include "imodel/content/models.h"
#include "sync/job/feeds.h"

/* The share of an orphan's keys, in percent, that new rows must have to look like the same ones. */
enum { MUCH_THE_SAME = 50 };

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

/* Append a `was` as YAML takes it. */
static void add_was(pcf_buf *out, const char *name)
{
    bool is_plain = !pcf_is_digit(name[0]) && name[0] != '-' && !pcf_same_name(name, "null");
    for (const char *c = name; *c; c++)
        is_plain = is_plain && strchr("abcdefghijklmnopqrstuvwxyz0123456789_-", pcf_lower(*c));
    pcf_buf_puts(out, "was: ");
    if (is_plain)
        pcf_buf_puts(out, name);
    else
        pcf_buf_json_text(out, name, strlen(name));
}

/* Append what to write on `node`, which stands for the element `old` now, unless their names are the same. */
static pcf_status suggest_on_node(pcf_buf *out, pcf_context *ctx, const pcf_node *node, int64_t old)
{
    const char *name = NULL;
    PCF_TRY(pcf_element_code(&name, &ctx->arena, ctx->imodel, old, ctx->diags));
    if (pcf_same_name(name, node->key))
        return PCF_OK;
    pcf_buf_puts(out, out->size ? " and '" : "'");
    add_was(out, name);
    if (node->implied)
        pcf_buf_puts(out, "' under 'connector'");
    else
        pcf_buf_printf(out, "' on node '%s'", node->key);
    return PCF_OK;
}

/* Append all that makes the origin's rows those of its heir; nothing if no `was` can. */
static pcf_status suggest(pcf_buf *out, pcf_context *ctx, const pcf_origin *origin)
{
    const pcf_origin *heir = origin->heir;
    const pcf_node *node = heir->task->node;
    int64_t old = origin->space->is_foreign ? origin->space->subject : 0;
    for (const pcf_node *subject = node->subject; subject && old > PCF_ROOT_SUBJECT; subject = subject->subject) {
        pcf_element_position position;
        PCF_TRY(suggest_on_node(out, ctx, subject, old));
        PCF_TRY(pcf_element_position_of(&position, ctx->imodel, old, ctx->diags));
        old = position.parent;
    }
    if (heir->space->model != origin->space->model)
        PCF_TRY(suggest_on_node(out, ctx, node->model, origin->space->model));
    if (pcf_same_name(heir->space->entity, origin->space->entity))
        return PCF_OK;
    pcf_buf_puts(out, out->size ? " and '" : "'");
    add_was(out, origin->space->entity);
    pcf_buf_printf(out, "' on entity '%s', under the 'entities' of loader '%s'", heir->space->entity, heir->loader);
    return PCF_OK;
}

/* Append what to write on a loader that is new, and feeds the node that the origin's own loader fed. */
static void suggest_loader(pcf_buf *out, const pcf_task *keeper, const pcf_origin *origin)
{
    for (size_t i = 0; out->size == 0 && i < keeper->feeds.count; i++) {
        const pcf_task *loader = keeper->feeds.at[i]->loader;
        if (!loader->is_new)
            continue;
        pcf_buf_putc(out, '\'');
        add_was(out, origin->loader);
        pcf_buf_printf(out, "' on node '%s'", loader->node->key);
    }
}

#define IF_RENAMED "if you renamed something, write %s to keep the ids (if you already synced, run 'pcf undo' first)"

/* Whether an earlier origin of the entity has the same advice. */
static bool is_told(const pcf_provenance *provenance, const pcf_origin *origin)
{
    for (size_t i = 0; provenance->origins.at[i] != origin; i++) {
        const pcf_origin *other = provenance->origins.at[i];
        if (other->heir && other->ran && other->space->subject == origin->space->subject &&
            pcf_same_name(other->space->entity, origin->space->entity))
            return true;
    }
    return false;
}

/* The node has turned to another entity, so the old rows are stale or deleted like any that have gone. */
static pcf_status report_replaced(pcf_context *ctx, const pcf_origin *origin)
{
    pcf_buf words = {0};
    pcf_status status = suggest(&words, ctx, origin);
    if (status == PCF_OK && words.size > 0) {
        pcf_warn(ctx->diags, PCF_DIAG_ORPHANED_DATA,
                 &(pcf_place){.file = pcf_imodel_path(ctx->imodel), .entity = origin->space->entity},
                 "the rows that node '%s' wrote from this entity are %s, and entity '%s' adds new rows with mostly the "
                 "same keys",
                 origin->node, ctx->enable_delete ? "deleted" : "stale", origin->heir->space->entity);
        pcf_hint(ctx->diags, IF_RENAMED, pcf_buf_text(&words));
    }
    pcf_buf_free(&words);
    return status;
}

/* `what` has gone from the connector under the name `key`, which `flag` selects. `keeper` is the origin's node if
 * it is a loader that has gone, else NULL. */
static pcf_status report(pcf_context *ctx, const pcf_origin *origin, const pcf_task *keeper, const char *what,
                         const char *flag, const char *key)
{
    int64_t rows = 0;
    const char *subject = NULL;
    PCF_TRY(pcf_db_int(&rows, ctx->imodel, ctx->diags, "SELECT count(*) FROM pcf_row WHERE origin = %lld", origin->id));
    if (rows == 0)
        return PCF_OK;
    PCF_TRY(pcf_element_code(&subject, &ctx->arena, ctx->imodel, origin->space->subject, ctx->diags));
    pcf_buf command = {0};
    pcf_buf words = {0};
    pcf_status status = origin->heir ? suggest(&words, ctx, origin) : PCF_OK;
    if (keeper)
        suggest_loader(&words, keeper, origin);
    add_option(&command, "--subject", subject);
    add_option(&command, "--entity", origin->space->entity);
    if (flag)
        add_option(&command, flag, key);
    pcf_warn(ctx->diags, PCF_DIAG_ORPHANED_DATA,
             &(pcf_place){.file = pcf_imodel_path(ctx->imodel), .entity = origin->space->entity},
             "%lld %s that node '%s' wrote %s still in the iModel, but the connector no longer has the %s '%s'",
             (long long)rows, rows == 1 ? "row" : "rows", origin->node, rows == 1 ? "is" : "are", what,
             flag ? key : subject);
    if (words.size > 0)
        pcf_hint(ctx->diags, IF_RENAMED "; otherwise, remove the rows with: pcf unmap IMODEL%s", pcf_buf_text(&words),
                 pcf_buf_text(&command));
    pcf_hint(ctx->diags, "to remove the rows, run: pcf unmap IMODEL%s", pcf_buf_text(&command));
    pcf_buf_free(&command);
    pcf_buf_free(&words);
    return status;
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
             "%lld %s still in the iModel, but node '%s' is no longer a modeledElement", (long long)models,
             models == 1 ? "sub-model is" : "sub-models are", node->key);
    pcf_hint(ctx->diags,
             "to remove the sub-models, rename the node's class and use --enable-delete; to keep them, add 'mixins: "
             "[%s]' to the class",
             mixin);
    return PCF_OK;
}

static pcf_status examine(const pcf_provenance *provenance, const pcf_origin *origin)
{
    pcf_context *ctx = provenance->ctx;
    const pcf_key_space *space = origin->space;
    const pcf_task *subject = pcf_task_with_id(provenance->tasks, PCF_NODE_SUBJECT, space->subject);
    if (!subject)
        return origin->heir || is_repeated(provenance, origin) ? report(ctx, origin, NULL, "subject", NULL, NULL)
                                                               : PCF_OK;
    if (!subject->is_needed)
        return PCF_OK;
    if (space->kind == PCF_KIND_ELEMENT && !pcf_task_with_id(provenance->tasks, PCF_NODE_MODEL, space->model)) {
        const char *model = NULL;
        PCF_TRY(pcf_element_code(&model, &ctx->arena, ctx->imodel, space->model, ctx->diags));
        return report(ctx, origin, NULL, "model", "--node", model);
    }
    const pcf_task *keeper = pcf_origin_keeper(provenance->tasks, origin);
    if (!keeper)
        return report(ctx, origin, NULL, "node", "--node", origin->node);
    if (origin->heir && origin->ran && !is_told(provenance, origin))
        PCF_TRY(report_replaced(ctx, origin));
    if (origin->ran && origin->task)
        PCF_TRY(report_sub_models(ctx, provenance, origin));
    bool has_loader = origin->loader[0] == '\0' || pcf_task_loader(keeper, origin->loader);
    return has_loader ? PCF_OK : report(ctx, origin, keeper, "loader", "--loader", origin->loader);
}

/* A subject that the connector does not have may well be another's, so its rows must be alike in more than keys. */
static bool may_inherit(const pcf_origin *fresh, const pcf_origin *old)
{
    const pcf_key_space *space = fresh->space;
    if (!fresh->id || !fresh->task || !space->is_new || space->kind != old->space->kind ||
        space->class_id != old->space->class_id)
        return false;
    bool has_same_entity = pcf_same_name(space->entity, old->space->entity);
    bool has_same_node = strcmp(fresh->node, old->node) == 0;
    if (old->space->is_foreign)
        return space->kind == PCF_KIND_ELEMENT && fresh->task->subject->is_new &&
               has_same_node + has_same_entity + (fresh->cls == old->cls) >= 2;
    return space->subject == old->space->subject && (has_same_node || has_same_entity || fresh->cls == old->cls);
}

static pcf_status find_heir(pcf_provenance *provenance, pcf_origin *old)
{
    pcf_context *ctx = provenance->ctx;
    bool has_model = pcf_task_with_id(provenance->tasks, PCF_NODE_MODEL, old->space->model) != NULL;
    int64_t best = 0;
    for (size_t i = 0; i < provenance->origins.count; i++) {
        const pcf_origin *fresh = provenance->origins.at[i];
        int64_t percent = 0;
        if (may_inherit(fresh, old) && (fresh->space->model == old->space->model || !has_model))
            PCF_TRY(pcf_db_int(&percent, ctx->imodel, ctx->diags,
                               "SELECT 100 * sum(key IN (SELECT key FROM pcf_row WHERE origin = %lld)) / count(*) "
                               "FROM pcf_row WHERE origin = %lld",
                               fresh->id, old->id));
        int64_t score = percent + (strcmp(fresh->node, old->node) == 0);
        if (percent >= MUCH_THE_SAME && score > best) {
            best = score;
            old->heir = fresh;
        }
    }
    return PCF_OK;
}

pcf_status pcf_orphans_find_heirs(pcf_provenance *provenance)
{
    for (size_t i = 0; i < provenance->origins.count; i++)
        if (provenance->origins.at[i]->space->tasks.count == 0)
            PCF_TRY(find_heir(provenance, provenance->origins.at[i]));
    return PCF_OK;
}

pcf_status pcf_orphans_report(pcf_provenance *provenance)
{
    for (size_t i = 0; i < provenance->origins.count; i++)
        PCF_TRY(examine(provenance, provenance->origins.at[i]));
    return PCF_OK;
}
