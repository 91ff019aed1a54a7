/* The inside of an open iModel, for the files that open it and keep its schemas. */
#ifndef PCF_IMODEL_STATE_H
#define PCF_IMODEL_STATE_H

#include "imodel/bulk.h"
#include "imodel/content/models.h"
#include "imodel/file/connection.h"
#include "imodel/imodel.h"
#include "imodel/inserts.h"
#include "imodel/schema/catalog.h"
#include "imodel/worker.h"

/** The bits of an id above these are the number of the briefcase that made it; ours is 0. */
#define PCF_LOCAL_ID_LIMIT (INT64_C(1) << 40)

typedef struct pcf_id_counter {
    const char *name; /**< Its row in `be_Local`. */
    int64_t stored, last;
} pcf_id_counter;

struct pcf_imodel {
    pcf_arena arena;
    const char *path; /**< As the caller gave it. */
    pcf_open_mode mode;
    bool is_new;
    int64_t now;
    pcf_connection connection;
    pcf_id_counter elements, instances;
    pcf_catalog catalog;
    pcf_objectmap statements_by_address;
    pcf_namemap statements_by_text;
    pcf_inserts inserts;
    pcf_bulk bulk;
    pcf_worker worker;
    int64_t scratch_changes; /**< Rows that SQLite counts as changed, though they are no part of the file. */
    pcf_model_changes model_changes;
    struct pcf_journal *journal; /**< Or NULL. */
};

/** Report that the file is damaged, and how. Returns PCF_ERR_IMODEL. */
pcf_status pcf_imodel_damaged(const pcf_imodel *imodel, pcf_diags *diags, const char *format, ...) PCF_PRINTF(3, 4);

/** Report that the system could not do `what` to the file, for the reason in `error`. Returns PCF_ERR_IO. */
pcf_status pcf_imodel_system_failed(const pcf_imodel *imodel, const char *what, int error, pcf_diags *diags);

#endif
