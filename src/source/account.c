/* The host hears of a row as soon as it is certain not to be used, which for one that `where` leaves out is at the end.
 */
#include "source/account.h"

#include "base/value.h"
#include "source/entity.h"
#include "source/nested/each.h"

pcf_status pcf_host_reject(const pcf_source_host *host, const pcf_source_settings *settings, pcf_reject reject)
{
    return !host || !host->reject || host->reject(host->reject_arg, settings, reject) ? PCF_OK : PCF_ERR_CANCELLED;
}

pcf_status pcf_entity_reject(const pcf_entity *entity, pcf_reject reject)
{
    const pcf_source_host *host = entity->source->connection.host;
    pcf_buf message = {0};
    if (entity->outer && host->reject && reject.message) {
        pcf_buf_puts(&message, reject.message);
        pcf_each_describe(&message, entity, reject.row);
        reject.message = message.failed ? reject.message : pcf_buf_text(&message);
    }
    reject.entity = entity->name;
    pcf_status status = pcf_host_reject(host, entity->source->settings, reject);
    pcf_buf_free(&message);
    return status;
}

bool pcf_entity_skip(pcf_entity *entity, int64_t ordinal)
{
    return pcf_account_raise(&entity->account, ordinal, PCF_FATE_SKIPPED);
}

static pcf_fate fate_of(const pcf_account *account, int64_t ordinal)
{
    unsigned shift = (unsigned)(ordinal % PCF_FATES_PER_BYTE) * PCF_FATE_BITS;
    return (account->fates[ordinal / PCF_FATES_PER_BYTE] >> shift) & PCF_FATE_MASK;
}

typedef struct listing {
    const pcf_entity *entity;
    pcf_buf key;
} listing;

static pcf_status list_if_unused(void *arg, const pcf_cursor *row, pcf_diags *diags)
{
    listing *list = arg;
    if (fate_of(&list->entity->account, row->ordinal) != PCF_FATE_UNUSED)
        return PCF_OK;
    pcf_entity_key_of(&list->key, list->entity, row->cells);
    if (list->key.failed)
        return pcf_nomem(diags);
    return pcf_entity_reject(list->entity, (pcf_reject){.row = row->number,
                                                        .key = pcf_buf_text_or_null(&list->key),
                                                        .reason = "unused",
                                                        .message = "the 'where' of every node skips the row"});
}

pcf_status pcf_entity_list_unused(const pcf_entity *entity, pcf_diags *diags)
{
    const pcf_source_host *host = entity->source->connection.host;
    if (!host->reject || entity->account.scans_left > 0 || entity->account.counts[PCF_FATE_UNUSED] == 0)
        return PCF_OK;
    listing list = {entity};
    pcf_status status =
        pcf_table_walk(&entity->table, pcf_entity_key_width(entity), host, list_if_unused, &list, diags);
    pcf_buf_free(&list.key);
    return status;
}

typedef struct fault_search {
    pcf_entity *entity;
    const char *(*fault_of)(void *arg, const pcf_value *key);
    void *arg;
    pcf_buf key;
} fault_search;

static pcf_status skip_if_faulty(void *arg, const pcf_cursor *row, pcf_diags *diags)
{
    fault_search *search = arg;
    pcf_entity *entity = search->entity;
    if (fate_of(&entity->account, row->ordinal) != PCF_FATE_USED)
        return PCF_OK;
    pcf_entity_key_of(&search->key, entity, row->cells);
    if (search->key.failed)
        return pcf_nomem(diags);
    const pcf_value key = pcf_buf_value(&search->key);
    const char *fault = search->fault_of(search->arg, &key);
    if (!fault)
        return PCF_OK;
    pcf_entity_skip(entity, row->ordinal);
    return pcf_entity_reject(entity,
                             (pcf_reject){.row = row->number, .key = key.bytes, .reason = "skipped", .message = fault});
}

pcf_status pcf_entity_skip_faulty(pcf_entity *entity, const char *(*fault_of)(void *arg, const pcf_value *key),
                                  void *arg, pcf_diags *diags)
{
    if (entity->account.counts[PCF_FATE_USED] == 0)
        return PCF_OK;
    fault_search search = {entity, fault_of, arg};
    pcf_status status = pcf_table_walk(&entity->table, pcf_entity_key_width(entity), entity->source->connection.host,
                                       skip_if_faulty, &search, diags);
    pcf_buf_free(&search.key);
    return status;
}

static pcf_status each_spooled_key(const pcf_spool *keys, pcf_key_visit visit, void *arg, pcf_diags *diags)
{
    pcf_spool_reader reader = {.spool = keys};
    pcf_status status = PCF_OK;
    while (status == PCF_OK && !pcf_spool_at_end(&reader)) {
        pcf_value key;
        status = pcf_spool_read(&reader, &key, 1, diags);
        if (status == PCF_OK)
            status = visit(arg, &key);
    }
    pcf_spool_reader_free(&reader);
    return status;
}

const pcf_entity *pcf_entity_skips_without_key(const pcf_entity *entity)
{
    if (entity->skipping_input)
        return entity->skipping_input;
    return entity->table.skipped_data && entity->key.count == 0 ? entity : NULL;
}

pcf_status pcf_entity_each_skipped_key(const pcf_entity *entity, pcf_key_visit visit, void *arg, pcf_diags *diags)
{
    return each_spooled_key(&entity->table.skipped_keys, visit, arg, diags);
}

pcf_status pcf_entity_each_sifted_key(const pcf_entity *entity, pcf_key_visit visit, void *arg, pcf_diags *diags)
{
    return each_spooled_key(&entity->table.sifted_keys, visit, arg, diags);
}

bool pcf_entity_is_whole(const pcf_entity *entity)
{
    return entity->status == PCF_OK;
}

pcf_entity_result pcf_entity_account(const pcf_entity *entity)
{
    const pcf_account *account = &entity->account;
    const pcf_table *table = &entity->table;
    /* If no node maps the entity then SQL reads it, and gets every row that is kept. */
    int64_t used = account->fates ? account->counts[PCF_FATE_USED] : table->row_count - account->duplicates;
    return (pcf_entity_result){.entity = entity->name,
                               .read = table->row_count + table->passed_over,
                               .used = used,
                               .unused = account->counts[PCF_FATE_UNUSED] + table->passed_over - table->skipped,
                               .duplicate = account->duplicates,
                               .skipped = account->counts[PCF_FATE_SKIPPED] + table->skipped};
}
