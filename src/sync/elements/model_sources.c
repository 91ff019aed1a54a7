/* The origins say which loader fills which model. */
#include "sync/elements/model_sources.h"

#include "imodel/content/models.h"
#include "imodel/content/source_links.h"
#include "sync/provenance/records.h"
#include "sync/prune/delete.h"

static bool has_link(const pcf_source_link_list *links, int64_t partition, int64_t repository)
{
    for (size_t i = 0; i < links->count; i++)
        if (links->at[i].partition == partition && links->at[i].repository == repository)
            return true;
    return false;
}

/* Among the repository links of loaders that have one key. */
typedef struct search {
    const pcf_key_space *space;
    const pcf_source_link_list *ours;
    int64_t linked, in_subject, last;
    size_t count;
} search;

static pcf_status note_candidate(void *arg, sqlite3_stmt *loader)
{
    search *s = arg;
    s->last = sqlite3_column_int64(loader, PCF_LOADER_LINK_ID);
    s->count++;
    if (has_link(s->ours, s->space->model, s->last))
        s->linked = s->last;
    if (sqlite3_column_int64(loader, PCF_LOADER_LINK_SUBJECT) == s->space->subject)
        s->in_subject = s->last;
    return PCF_OK;
}

/* A loader may feed other subjects than its own. Without its connector only its key is known; 0 if that is not enough.
 */
static pcf_status find_repository(int64_t *out, pcf_provenance *provenance, const pcf_origin *origin,
                                  const pcf_source_link_list *ours)
{
    const pcf_task *loader = pcf_task_loader(origin->task, origin->loader);
    search s = {.space = origin->space, .ours = ours};
    if (!loader)
        PCF_TRY(pcf_source_aspects_each_loader(&provenance->source_aspects, origin->loader, note_candidate, &s,
                                               provenance->ctx->diags));
    *out = loader ? loader->id : s.linked ? s.linked : s.count == 1 ? s.last : s.in_subject;
    return PCF_OK;
}

/* A loader also fills a model for which it has just been read and has no rows. */
static pcf_status fills_model(bool *out, pcf_context *ctx, const pcf_origin *origin)
{
    *out = origin->task && origin->ran && pcf_task_loader(origin->task, origin->loader);
    return *out ? PCF_OK : pcf_records_have_origin(out, ctx, origin);
}

static pcf_status list_wanted(pcf_source_link_list *out, pcf_provenance *provenance, const pcf_source_link_list *ours)
{
    pcf_context *ctx = provenance->ctx;
    for (size_t i = 0; i < provenance->origins.count; i++) {
        const pcf_origin *origin = provenance->origins.at[i];
        pcf_source_link link = {.partition = origin->space->model};
        bool fills = false;
        int64_t model_class = 0;
        if (origin->space->kind == PCF_KIND_ELEMENT)
            PCF_TRY(fills_model(&fills, ctx, origin));
        if (fills)
            PCF_TRY(pcf_model_class_id(&model_class, ctx->imodel, link.partition, ctx->diags));
        if (model_class)
            PCF_TRY(find_repository(&link.repository, provenance, origin, ours));
        if (link.repository && !has_link(out, link.partition, link.repository) && !PCF_PUSH(&ctx->arena, *out, link))
            return pcf_nomem(ctx->diags);
    }
    return PCF_OK;
}

/* A link that a row has come to stand for stays. */
static pcf_status delete_link(pcf_provenance *provenance, const pcf_source_link *link)
{
    pcf_row_records records;
    PCF_TRY(pcf_records_holding(&records, provenance, (pcf_attachment_type){PCF_KIND_LINK, link->class_id}, link->id));
    const pcf_deletion deletion = {
        .kind = PCF_DELETE_INSTANCE, .reason = PCF_NO_LONGER_USED, .id = link->id, .table = PCF_SOURCE_LINK_TABLE};
    return records.count > 0 ? PCF_OK : pcf_delete(provenance->ctx, &deletion, 1);
}

static bool has_run(const pcf_provenance *provenance, int64_t model)
{
    for (size_t i = 0; i < provenance->origins.count; i++)
        if (provenance->origins.at[i]->ran && provenance->origins.at[i]->space->model == model)
            return true;
    return false;
}

pcf_status pcf_model_sources_refresh(pcf_provenance *provenance)
{
    pcf_context *ctx = provenance->ctx;
    pcf_source_link_list ours;
    pcf_source_link_list wanted = {0};
    PCF_TRY(pcf_source_links_list(&ours, ctx->imodel, ctx->diags));
    PCF_TRY(list_wanted(&wanted, provenance, &ours));
    for (size_t i = 0; ctx->enable_delete && i < ours.count; i++) {
        const pcf_source_link *link = &ours.at[i];
        if (has_run(provenance, link->partition) && !has_link(&wanted, link->partition, link->repository))
            PCF_TRY(delete_link(provenance, link));
    }
    for (size_t i = 0; i < wanted.count; i++)
        PCF_TRY(pcf_source_link_put(ctx->imodel, wanted.at[i].partition, wanted.at[i].repository, ctx->diags));
    return pcf_source_links_tidy(ctx->imodel, ctx->diags);
}

pcf_status pcf_model_sources_unlink(pcf_provenance *provenance, const pcf_idset *repositories)
{
    pcf_source_link_list ours;
    PCF_TRY(pcf_source_links_list(&ours, provenance->ctx->imodel, provenance->ctx->diags));
    for (size_t i = 0; i < ours.count; i++)
        if (pcf_idset_has(repositories, ours.at[i].repository))
            PCF_TRY(delete_link(provenance, &ours.at[i]));
    return PCF_OK;
}
