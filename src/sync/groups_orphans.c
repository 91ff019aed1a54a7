/* Telling of data that no node looks after any more, with a command that removes that data and nothing else. */
#include "sync/groups.h"

#include "base/text.h"
#include "sync/scaffold.h"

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
static pcf_status report(pcf_job *job, const pcf_origin *origin, const char *what, const char *flag, const char *key)
{
    int64_t rows = 0;
    const char *subject = NULL;
    PCF_TRY(pcf_db_int(&rows, job->imodel, job->diags, "SELECT count(*) FROM pcf_row WHERE origin = %lld", origin->id));
    if (rows == 0)
        return PCF_OK;
    PCF_TRY(pcf_scaffold_key(&subject, job, origin->group->subject));
    pcf_buf command = {0};
    add_option(&command, "--subject", subject);
    add_option(&command, "--entity", origin->group->entity);
    if (flag)
        add_option(&command, flag, key);
    pcf_warn(job->diags, PCF_DIAG_ORPHANED_DATA,
             &(pcf_place){.file = pcf_imodel_path(job->imodel), .entity = origin->group->entity},
             "%lld rows that node '%s' wrote are kept, though the connector has no %s '%s'", (long long)rows,
             origin->node, what, flag ? key : subject);
    pcf_hint(job->diags, "to remove them: pcf unmap IMODEL%s", pcf_buf_text(&command));
    pcf_buf_free(&command);
    return PCF_OK;
}

/* Whether a node of the same key has, in this job, given the origin's entity its first elements from the same loader.
 */
static bool is_repeated(const pcf_job *job, const pcf_origin *origin)
{
    for (size_t i = 0; origin->group->kind == PCF_KIND_ELEMENT && i < job->feeds.count; i++) {
        const pcf_origin *fresh = job->feeds.at[i]->origin;
        if (fresh->id && fresh->group->is_new && strcmp(fresh->node, origin->node) == 0 &&
            pcf_same_name(fresh->loader, origin->loader) && pcf_same_name(fresh->group->entity, origin->group->entity))
            return true;
    }
    return false;
}

static pcf_status examine(pcf_job *job, const pcf_origin *origin)
{
    const pcf_group *group = origin->group;
    const pcf_task *subject = pcf_task_with_id(job, PCF_NODE_SUBJECT, group->subject);
    if (!subject)
        return is_repeated(job, origin) ? report(job, origin, "subject", NULL, NULL) : PCF_OK;
    if (!subject->is_needed)
        return PCF_OK;
    if (group->kind == PCF_KIND_ELEMENT && !pcf_task_with_id(job, PCF_NODE_MODEL, group->model)) {
        const char *model = NULL;
        PCF_TRY(pcf_scaffold_key(&model, job, group->model));
        return report(job, origin, "model", "--node", model);
    }
    const pcf_task *keeper = pcf_origin_keeper(job, origin);
    if (!keeper)
        return report(job, origin, "node", "--node", origin->node);
    bool has_loader = origin->loader[0] == '\0' || pcf_origin_loader(origin, keeper);
    return has_loader ? PCF_OK : report(job, origin, "loader", "--loader", origin->loader);
}

pcf_status pcf_groups_report_orphans(pcf_job *job)
{
    for (size_t i = 0; i < job->origins.count; i++)
        PCF_TRY(examine(job, job->origins.at[i]));
    return PCF_OK;
}
