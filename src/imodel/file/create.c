/* What tells one new iModel from another: its guid, its date and its root elements. */
#include "imodel/file/create.h"

#include "base/bytes.h"
#include "base/date.h"
#include "base/text.h"
#include "ec/bis.h"
#include "imodel/db.h"
#include "imodel/file/blank.h"
#include "imodel/rows.h"
#include "imodel/state.h"

static pcf_value random_guid(unsigned char bytes[PCF_GUID_SIZE])
{
    sqlite3_randomness(PCF_GUID_SIZE, bytes);
    pcf_guid_mark_random(bytes);
    return pcf_bytes(PCF_BLOB, bytes, PCF_GUID_SIZE);
}

/* An element of the repository model, and the model below it. */
typedef struct seed {
    int64_t id;
    const char *element_class, *model_class;
    pcf_value code;
    bool is_private;
} seed;

static pcf_status insert_seed(pcf_imodel *imodel, const seed *row, pcf_diags *diags)
{
    const pcf_ec_class *element = pcf_imodel_class_named(imodel, row->element_class);
    const pcf_ec_class *model = pcf_imodel_class_named(imodel, row->model_class);
    const pcf_ec_class *owns = pcf_imodel_class_named(imodel, "BisCore:SubjectOwnsPartitionElements");
    const pcf_ec_class *models = pcf_imodel_class_named(imodel, "BisCore:ModelModelsElement");
    if (!element || !model || !owns || !models)
        return pcf_imodel_damaged(imodel, diags,
                                  "the classes of the root elements are missing from the BisCore schema");

    bool is_root = row->id == PCF_ROOT_SUBJECT;
    pcf_value parent = is_root ? pcf_null() : pcf_int(PCF_ROOT_SUBJECT);
    unsigned char guid[PCF_GUID_SIZE];
    PCF_TRY(pcf_row_insert(
        imodel, element, row->id,
        PCF_FIELDS({"Model.Id", pcf_int(PCF_ROOT_SUBJECT)},
                   {"CodeSpec.Id", pcf_int(is_root ? PCF_SUBJECT_CODE_SPEC : PCF_PARTITION_CODE_SPEC)},
                   {"CodeScope.Id", pcf_int(PCF_ROOT_SUBJECT)}, {"CodeValue", row->code}, {"Parent.Id", parent},
                   {"Parent.RelECClassId", pcf_id(is_root ? 0 : owns->item.id)}, {"FederationGuid", random_guid(guid)}),
        diags));
    return pcf_row_insert(imodel, model, row->id,
                          PCF_FIELDS({"ParentModel.Id", parent}, {"ModeledElement.Id", pcf_int(row->id)},
                                     {"ModeledElement.RelECClassId", pcf_int(models->item.id)},
                                     {"IsPrivate", pcf_bool(row->is_private)}, {"IsTemplate", pcf_bool(false)}),
                          diags);
}

/* As much of the name as a code can hold. */
static pcf_value root_code(const char *name)
{
    size_t size = pcf_utf8_cut(name, pcf_utf8_valid_prefix(name, strlen(name)), PCF_MAX_CODE_SIZE);
    pcf_text_trim(&name, &size);
    return size ? pcf_bytes(PCF_TEXT, name, size) : pcf_text("Root");
}

static pcf_status insert_seeds(pcf_imodel *imodel, const char *root_name, pcf_diags *diags)
{
    const seed seeds[] = {
        {PCF_ROOT_SUBJECT, "BisCore:Subject", "BisCore:RepositoryModel", root_code(root_name), false},
        {PCF_REALITY_DATA, "BisCore:LinkPartition", "BisCore:LinkModel", pcf_text("BisCore.RealityDataSources"), true},
        {PCF_DICTIONARY, "BisCore:DefinitionPartition", "BisCore:DictionaryModel", pcf_text("BisCore.DictionaryModel"),
         false},
    };
    for (size_t i = 0; i < PCF_COUNT(seeds); i++)
        PCF_TRY(insert_seed(imodel, &seeds[i], diags));
    return PCF_OK;
}

static pcf_status write_identity(pcf_imodel *imodel, pcf_diags *diags)
{
    char now[PCF_DATE_SIZE];
    pcf_date_format(now, imodel->now);
    PCF_TRY(pcf_db_exec(imodel, diags,
                        "INSERT INTO be_Prop VALUES ('be_Db', 'CreationDate', 0, 0, 0, '%qZ', NULL, NULL)", now));
    sqlite3_stmt *insert = NULL;
    unsigned char guid[PCF_GUID_SIZE];
    PCF_TRY(pcf_db_prepare(&insert, imodel, diags,
                           "INSERT INTO be_Prop VALUES ('be_Db', 'DbGuid', 0, 0, 0, NULL, NULL, ?)"));
    pcf_status status = pcf_db_run(imodel, insert, PCF_VALUES(random_guid(guid)), diags);
    pcf_db_finalize(imodel, insert);
    return status;
}

pcf_status pcf_imodel_create(pcf_imodel *imodel, const char *root_name, pcf_diags *diags)
{
    PCF_TRY(pcf_blank_size ? pcf_catalog_load(&imodel->catalog, imodel, diags) : pcf_blank_build(imodel, diags));
    PCF_TRY(write_identity(imodel, diags));
    return insert_seeds(imodel, root_name, diags);
}
