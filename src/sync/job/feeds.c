/* An entity may come from several loaders. It is missing only if all of them run and none has it. */
#include "sync/job/feeds.h"

#include "base/host/c_locale.h"
#include "base/text.h"
#include "source/names.h"

_Static_assert((int)PCF_MOST_ROWS <= (int)PCF_MOST_ENTRIES, "each row of an entity can have an entry");

/* Go on after a bad source, to report the other sources' mistakes as well. */
static bool may_go_on(pcf_status *outcome, pcf_status status)
{
    bool is_fatal = status != PCF_OK && status != PCF_ERR_SOURCE && status != PCF_ERR_CONFIG;
    if (*outcome == PCF_OK || is_fatal)
        *outcome = status;
    return !is_fatal;
}

static bool report_rows(void *arg, int64_t rows)
{
    pcf_meter *meter = arg;
    meter->progress.rows += rows;
    return !meter->stopping && pcf_meter_may_go_on(meter);
}

static bool pass_reject(void *arg, const pcf_source_settings *settings, pcf_reject reject)
{
    PCF_IN_HOST_LOCALE();
    pcf_feeds *feeds = arg;
    for (size_t i = 0; !reject.loader; i++)
        if (&feeds->tasks->at[i].settings == settings)
            reject.loader = feeds->tasks->at[i].node->key;
    pcf_bad_rows *bad_rows = &feeds->bad_rows;
    bad_rows->is_cancelled = bad_rows->is_cancelled || !feeds->options->reject(feeds->options->reject_arg, &reject);
    return !bad_rows->is_cancelled;
}

static bool is_fed_by(const pcf_task *task, const pcf_task *loader)
{
    for (size_t i = 0; task->active && i < task->loaders.count; i++)
        if (task->loaders.at[i] == loader)
            return true;
    return false;
}

/* The nodes that map the entity decide. If only other entities read it, all the loader's nodes do. */
static bool skips_bad_rows(void *arg, const pcf_source_settings *settings, const char *entity)
{
    const pcf_feeds *feeds = arg;
    const pcf_task *loader = feeds->tasks->at;
    while (&loader->settings != settings)
        loader++;
    size_t mapping = 0;
    size_t skipping = 0;
    bool all_skip = true;
    for (size_t i = 0; i < feeds->tasks->count; i++) {
        const pcf_task *task = &feeds->tasks->at[i];
        if (!is_fed_by(task, loader))
            continue;
        bool maps = pcf_names_match(task->node->dmo.entity, entity);
        mapping += maps;
        skipping += maps && task->node->dmo.skip_bad_rows;
        all_skip = all_skip && task->node->dmo.skip_bad_rows;
    }
    return feeds->bad_rows.skip_all || (mapping > 0 ? skipping == mapping : all_skip);
}

static bool is_offered(const pcf_task *task)
{
    for (size_t i = 0; i < task->loaders.count; i++) {
        const pcf_source *source = task->loaders.at[i]->source;
        if (source && pcf_source_offers(source, task->node->dmo.entity) && !pcf_source_is_nameless(source))
            return true;
    }
    return false;
}

/* The one entity that the loader's nodes ask for, among all or among those that no source has by name;
 * NULL if there are several. */
static const char *entity_for_table(const pcf_feeds *feeds, const pcf_task *loader, bool only_unoffered)
{
    const char *entity = NULL;
    for (size_t i = 0; i < feeds->tasks->count; i++) {
        const pcf_task *task = &feeds->tasks->at[i];
        if (!is_fed_by(task, loader) || (only_unoffered && is_offered(task)))
            continue;
        if (entity && !pcf_same_name(entity, task->node->dmo.entity))
            return NULL;
        entity = task->node->dmo.entity;
    }
    return entity;
}

static void name_tables(pcf_feeds *feeds)
{
    for (size_t i = 0; i < feeds->tasks->count; i++) {
        pcf_task *loader = &feeds->tasks->at[i];
        if (!loader->source || !pcf_source_is_nameless(loader->source))
            continue;
        const char *entity = entity_for_table(feeds, loader, true);
        entity = entity ? entity : entity_for_table(feeds, loader, false);
        if (entity)
            pcf_source_name_table(loader->source, entity);
    }
}

static bool needs_key(const pcf_node *node)
{
    return pcf_node_is_element(node) ||
           (node->kind == PCF_NODE_ASPECT && !pcf_ec_is_named(node->dmo.cls, "BisCore:ElementUniqueAspect"));
}

static pcf_status open_previous_keys(const pcf_feeds *feeds, pcf_feed *feed, pcf_diags *diags)
{
    const pcf_entity_settings *settings = pcf_task_entity(feed->task, feed->loader);
    if (!settings || settings->previous_key.count == 0)
        return PCF_OK;
    for (size_t i = 0; i < feed->index; i++)
        if (feeds->list.at[i]->entity == feed->entity && feeds->list.at[i]->task->subject == feed->task->subject)
            return PCF_OK;
    if (pcf_entity_key_size(feed->entity) == 0 && pcf_entity_row_count(feed->entity) > 0)
        return pcf_entity_needs_key(feed->entity, diags);
    PCF_TRY(pcf_scan_open(&feed->previous_keys, feed->entity, settings->previous_key.at, settings->previous_key.count,
                          -1, diags));
    pcf_scan_hush(feed->previous_keys);
    return PCF_OK;
}

static pcf_status add_feed(pcf_feeds *feeds, pcf_task *task, pcf_task *loader, pcf_diags *diags)
{
    const pcf_dmo *dmo = &task->node->dmo;
    pcf_feed *feed = PCF_NEW(&feeds->arena, pcf_feed);
    if (!feed)
        return pcf_nomem(diags);
    *feed = (pcf_feed){.index = feeds->list.count, .task = task, .loader = loader, .bad_rows = &feeds->bad_rows};
    feeds->meter->progress.node = task->node->key;
    PCF_TRY(pcf_source_entity(&feed->entity, loader->source, dmo->entity, diags));
    if (needs_key(task->node) && pcf_entity_key_size(feed->entity) == 0 && pcf_entity_row_count(feed->entity) > 0)
        return pcf_entity_needs_key(feed->entity, diags);
    if (!PCF_PUSH(&feeds->arena, feeds->list, feed) || !PCF_PUSH(&feeds->arena, task->feeds, feed))
        return pcf_nomem(diags);
    PCF_TRY(pcf_scan_open(&feed->scan, feed->entity, dmo->values.at, dmo->values.count, dmo->where, diags));
    PCF_TRY(open_previous_keys(feeds, feed, diags));
    return pcf_scan_account(feed->scan, diags);
}

static pcf_status add_feeds(pcf_feeds *feeds, pcf_task *task, pcf_diags *diags)
{
    bool all_run = true;
    for (size_t i = 0; i < task->loaders.count; i++) {
        pcf_task *loader = task->loaders.at[i];
        all_run = all_run && loader->source;
        if (loader->source && pcf_source_offers(loader->source, task->node->dmo.entity))
            PCF_TRY(add_feed(feeds, task, loader, diags));
    }
    /* Asking a source for what it lacks gets the error that suggests the near name. */
    return task->feeds.count == 0 && all_run ? add_feed(feeds, task, task->loaders.at[0], diags) : PCF_OK;
}

pcf_status pcf_feeds_open(pcf_feeds *feeds, const pcf_sync_options *options, pcf_diags *diags)
{
    pcf_status outcome = PCF_OK;
    feeds->host = (pcf_source_host){.loaders = options->loader_types,
                                    .loader_count = options->loader_type_count,
                                    .tick = report_rows,
                                    .arg = feeds->meter,
                                    .reject = options->reject ? pass_reject : NULL,
                                    .reject_arg = feeds,
                                    .skips_bad_rows = skips_bad_rows};
    feeds->options = options;
    for (size_t i = 0; i < feeds->tasks->count; i++) {
        pcf_task *task = &feeds->tasks->at[i];
        feeds->meter->progress.node = task->node->key;
        if (task->active && task->node->kind == PCF_NODE_LOADER &&
            !may_go_on(&outcome, pcf_source_open(&task->source, &task->settings, &feeds->host, diags)))
            break;
    }
    PCF_TRY(outcome);
    name_tables(feeds);

    for (size_t i = 0; i < feeds->tasks->count; i++) {
        pcf_task *task = &feeds->tasks->at[i];
        if (task->active && pcf_node_has_dmo(task->node) && !may_go_on(&outcome, add_feeds(feeds, task, diags)))
            break;
    }
    for (size_t i = 0; i < feeds->tasks->count && outcome == PCF_OK; i++)
        if (feeds->tasks->at[i].source)
            pcf_source_review(feeds->tasks->at[i].source, diags);
    /* Others may be waiting to write to a source; so may this job, if it is the iModel. */
    for (size_t i = 0; i < feeds->tasks->count; i++)
        if (feeds->tasks->at[i].source)
            pcf_source_unlock(feeds->tasks->at[i].source);
    return outcome;
}

void pcf_feeds_close(pcf_feeds *feeds)
{
    for (size_t i = 0; i < feeds->list.count; i++) {
        pcf_scan_close(feeds->list.at[i]->scan);
        pcf_scan_close(feeds->list.at[i]->previous_keys);
        pcf_entries_free(&feeds->list.at[i]->unread_rows);
    }
    for (size_t i = 0; i < feeds->tasks->count; i++)
        pcf_source_close(feeds->tasks->at[i].source);
    pcf_arena_free(&feeds->arena);
}
