/* The life of an open iModel, and its id counters. */
#include "imodel/imodel.h"

#include <errno.h>
#include <stdlib.h>

#include "base/date.h"
#include "base/file.h"
#include "imodel/db.h"
#include "imodel/file/admit.h"
#include "imodel/file/create.h"
#include "imodel/journal/journal.h"
#include "imodel/state.h"

pcf_status pcf_imodel_damaged(const pcf_imodel *imodel, pcf_diags *diags, const char *format, ...)
{
    pcf_buf how = {0};
    va_list args;
    va_start(args, format);
    pcf_buf_vprintf(&how, format, args);
    va_end(args);
    pcf_error(diags, PCF_DIAG_IMODEL_DAMAGED, &(pcf_place){.file = imodel->path}, "the iModel is damaged: %s",
              pcf_buf_text(&how));
    pcf_hint(diags, "restore the iModel from a backup, or sync into a new file");
    pcf_buf_free(&how);
    return PCF_ERR_IMODEL;
}

pcf_status pcf_imodel_system_failed(const pcf_imodel *imodel, const char *what, int error, pcf_diags *diags)
{
    if (error == ENOMEM)
        return pcf_nomem(diags);
    bool full = error == ENOSPC || error == EDQUOT;
    pcf_error(diags, full ? PCF_DIAG_DISK_FULL : PCF_DIAG_IMODEL_IO, &(pcf_place){.file = imodel->path},
              "cannot %s the iModel: %s", what, strerror(error));
    pcf_hint(diags, full              ? "free some space on the disk of the iModel, and run the command again"
                    : error == ENOENT ? "create the folder for the iModel first"
                                      : "check that you can read and write the file and its folder");
    return PCF_ERR_IO;
}

/* A counter that lags, as in a copy of a briefcase, goes on from the highest id that it could have given out. */
static pcf_status read_counter(pcf_id_counter *counter, pcf_imodel *imodel, const char *name, const char *tables,
                               pcf_diags *diags)
{
    const char *highest = NULL;
    PCF_TRY(pcf_db_text(&highest, &imodel->arena, imodel, diags,
                        "SELECT group_concat(format(', ifnull((SELECT max(rowid) FROM \"%%w\" WHERE rowid < %lld), 0)',"
                        " Name), '') FROM ec_Table WHERE Type = 0 AND Name IN (%s)",
                        PCF_LOCAL_ID_LIMIT, tables));
    *counter = (pcf_id_counter){.name = name};
    PCF_TRY(pcf_db_int(&counter->stored, imodel, diags,
                       "SELECT max(0, ifnull((SELECT Val FROM be_Local WHERE Name = %Q AND typeof(Val) = 'integer'), 0)"
                       "%s)",
                       name, highest ? highest : ""));
    counter->last = counter->stored;
    if (counter->stored > INT64_MAX - PCF_LOCAL_ID_LIMIT)
        return pcf_imodel_damaged(imodel, diags, "the id counter '%s' is out of range", name);
    return PCF_OK;
}

static pcf_status read_counters(pcf_imodel *imodel, pcf_diags *diags)
{
    PCF_TRY(read_counter(&imodel->elements, imodel, "bis_elementidsequence", "'bis_Element'", diags));
    return read_counter(&imodel->instances, imodel, "ec_instanceidsequence",
                        "'bis_ElementUniqueAspect', 'bis_ElementMultiAspect', 'bis_ElementRefersToElements', "
                        "'bis_ElementDrivesElement', 'bis_ModelSelectorRefersToModels'",
                        diags);
}

static pcf_status write_counter(pcf_imodel *imodel, const pcf_id_counter *counter, pcf_diags *diags)
{
    if (counter->last == counter->stored)
        return PCF_OK;
    return pcf_db_exec(imodel, diags,
                       "INSERT INTO be_Local VALUES (%Q, %lld) ON CONFLICT (Name) DO UPDATE SET Val = excluded.Val",
                       counter->name, counter->last);
}

static pcf_status load_existing(pcf_imodel *imodel, pcf_diags *diags)
{
    PCF_TRY(pcf_admit_reading(imodel, diags));
    PCF_TRY(pcf_catalog_load(&imodel->catalog, imodel, diags));
    if (imodel->mode == PCF_OPEN_READ)
        return PCF_OK;
    PCF_TRY(pcf_admit_writing(imodel, diags));
    bool needs_copy = imodel->mode == PCF_OPEN_COPY && !imodel->connection.only_looks;
    return needs_copy ? pcf_connection_detach(imodel, diags) : PCF_OK;
}

static pcf_status load(pcf_imodel *imodel, const char *path, const pcf_open_options *options, pcf_diags *diags)
{
    imodel->mode = options->mode;
    imodel->now = options->now ? options->now : pcf_date_now();
    imodel->path = pcf_arena_strdup(&imodel->arena, path);
    if (!imodel->path)
        return pcf_nomem(diags);
    bool create = options->create && options->mode != PCF_OPEN_READ && !imodel->connection.only_looks;
    PCF_TRY(pcf_connection_open(imodel, create, diags));
    if (imodel->is_new)
        PCF_TRY(pcf_imodel_create(imodel, options->root_name ? options->root_name : pcf_path_name(path), diags));
    else
        PCF_TRY(load_existing(imodel, diags));
    imodel->scratch_changes = pcf_db_changes(imodel);
    return imodel->mode == PCF_OPEN_READ ? PCF_OK : read_counters(imodel, diags);
}

/* Whether what a look has found would still be so after a wait and a recovery. */
static bool is_final(const pcf_diags *found, bool may_be_torn)
{
    static const pcf_diag_code passing[] = {PCF_DIAG_IMODEL_IN_USE, PCF_DIAG_IMODEL_MISSING, PCF_DIAG_IMODEL_SQL};
    const char *code = pcf_diags_at(found, pcf_diags_count(found) - 1)->code;
    for (size_t i = 0; i < PCF_COUNT(passing); i++)
        if (strcmp(code, pcf_diag_code_name(passing[i])) == 0)
            return false;
    return !may_be_torn || strcmp(code, pcf_diag_code_name(PCF_DIAG_IMODEL_DAMAGED)) != 0;
}

/* Recovering from a crash writes to the file, so one that would then be refused is refused before. */
static pcf_status admit_untouched(const char *path, const pcf_open_options *options, pcf_diags *diags)
{
    pcf_imodel *look = calloc(1, sizeof *look);
    pcf_diags *found = pcf_diags_new();
    if (look)
        look->connection.only_looks = true;
    pcf_status status = look && found ? load(look, path, options, found) : PCF_ERR_NOMEM;
    if (status == PCF_ERR_NOMEM)
        pcf_nomem(diags);
    else if (status == PCF_ERR_IMODEL && pcf_diags_count(found) > 0 && is_final(found, look->connection.may_be_torn))
        pcf_diags_merge(diags, found);
    else
        status = PCF_OK;
    pcf_diags_free(found);
    pcf_imodel_close(look);
    return status;
}

pcf_status pcf_imodel_open(pcf_imodel **out, const char *path, const pcf_open_options *options, pcf_diags *diags)
{
    *out = NULL;
    if (pcf_connection_has_companions(path))
        PCF_TRY(admit_untouched(path, options, diags));
    *out = calloc(1, sizeof **out);
    pcf_status status = *out ? load(*out, path, options, diags) : pcf_nomem(diags);
    if (status != PCF_OK) {
        pcf_imodel_close(*out);
        *out = NULL;
    }
    return status;
}

pcf_status pcf_imodel_commit(pcf_imodel *imodel, pcf_diags *diags)
{
    if (imodel->mode != PCF_OPEN_WRITE)
        return PCF_OK;
    PCF_TRY(pcf_bulk_end(imodel, diags));
    /* After some errors SQLite has rolled back by itself, and the counters would be written on their own. */
    if (sqlite3_get_autocommit(imodel->connection.db))
        return pcf_imodel_system_failed(imodel, "save", ECANCELED, diags);
    PCF_TRY(write_counter(imodel, &imodel->elements, diags));
    PCF_TRY(write_counter(imodel, &imodel->instances, diags));
    return pcf_connection_commit(imodel, diags);
}

void pcf_imodel_close(pcf_imodel *imodel)
{
    if (!imodel)
        return;
    pcf_worker_stop(imodel);
    pcf_journal_free(imodel->journal);
    pcf_connection_close(&imodel->connection);
    pcf_catalog_free(&imodel->catalog);
    pcf_objectmap_free(&imodel->statements_by_address);
    pcf_namemap_free(&imodel->statements_by_text);
    pcf_inserts_free(&imodel->inserts);
    pcf_hash_set_free(&imodel->bulk.seen);
    pcf_model_changes_free(&imodel->model_changes);
    pcf_arena_free(&imodel->arena);
    free(imodel);
}

sqlite3 *pcf_imodel_db(const pcf_imodel *imodel)
{
    pcf_worker_wait((pcf_imodel *)imodel);
    return imodel->connection.db;
}

const char *pcf_imodel_path(const pcf_imodel *imodel)
{
    return imodel->path;
}

bool pcf_imodel_is_new(const pcf_imodel *imodel)
{
    return imodel->is_new;
}

bool pcf_imodel_has_changed(const pcf_imodel *imodel)
{
    return imodel->is_new || pcf_db_changes(imodel) > imodel->scratch_changes;
}

int64_t pcf_imodel_now(const pcf_imodel *imodel)
{
    return imodel->now;
}

pcf_arena *pcf_imodel_arena(pcf_imodel *imodel)
{
    return &imodel->arena;
}

int64_t pcf_imodel_new_element_id(pcf_imodel *imodel)
{
    return ++imodel->elements.last;
}

int64_t pcf_imodel_new_instance_id(pcf_imodel *imodel)
{
    return ++imodel->instances.last;
}

int64_t pcf_imodel_last_element_id(const pcf_imodel *imodel)
{
    return imodel->elements.last;
}

int64_t pcf_imodel_last_instance_id(const pcf_imodel *imodel)
{
    return imodel->instances.last;
}

const pcf_ec_set *pcf_imodel_schemas(const pcf_imodel *imodel)
{
    return imodel->catalog.set;
}

const pcf_ec_class *pcf_imodel_class(const pcf_imodel *imodel, int64_t id)
{
    return pcf_objectmap_get(&imodel->catalog.classes, id);
}

const pcf_ec_class *pcf_imodel_class_named(const pcf_imodel *imodel, const char *full_name)
{
    return pcf_ec_find_class(imodel->catalog.set, full_name);
}

const pcf_ec_property *pcf_imodel_property(const pcf_imodel *imodel, int64_t id)
{
    return pcf_objectmap_get(&imodel->catalog.properties, id);
}

pcf_status pcf_imodel_read_schemas(pcf_ec_set **out, pcf_imodel *imodel, pcf_diags *diags)
{
    pcf_catalog copy = {0};
    pcf_status status = pcf_catalog_load(&copy, imodel, diags);
    *out = NULL;
    if (status == PCF_OK) {
        *out = copy.set;
        copy.set = NULL;
    }
    pcf_catalog_free(&copy);
    return status;
}
