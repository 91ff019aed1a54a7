/* The contents of an empty iModel. */
#include "imodel/file/create.h"

#include "base/bytes.h"
#include "base/date.h"
#include "base/text.h"
#include "ec/bis.h"
#include "ec/read/load.h"
#include "imodel/db.h"
#include "imodel/file/profile.h"
#include "imodel/rows.h"
#include "imodel/state.h"

enum { APPLICATION_ID = 0x42654462 /* "BeDb" */, USER_VERSION = 10 };

static const char *const core_schemas[] = {
    "CoreCustomAttributes", "ECDbMap", "ECDbSystem", "ECDbFileInfo", "ECDbMeta", "BisCustomAttributes",
    "ECDbSchemaPolicies",   "BisCore", "Generic",
};

typedef enum code_scope { IN_FILE = 1, IN_MODEL = 2, IN_PARENT = 3 } code_scope;

/* Their ids are their positions, from 1. */
static const struct {
    const char *name;
    code_scope scope;
} code_specs[] = {
    {"bis:NullCodeSpec", IN_FILE},
    {"bis:AnnotationFrameStyle", IN_MODEL},
    {"bis:AnnotationLeaderStyle", IN_MODEL},
    {"bis:AnnotationTextStyle", IN_MODEL},
    {"bis:AuxCoordSystem2d", IN_MODEL},
    {"bis:AuxCoordSystem3d", IN_MODEL},
    {"bis:AuxCoordSystemSpatial", IN_MODEL},
    {"bis:CategorySelector", IN_MODEL},
    {"bis:ColorBook", IN_MODEL},
    {"bis:DisplayStyle", IN_MODEL},
    {"bis:Drawing", IN_MODEL},
    {"bis:DrawingCategory", IN_MODEL},
    {"bis:GeometryPart", IN_MODEL},
    {"bis:GraphicalType2d", IN_MODEL},
    {"bis:LineStyle", IN_MODEL},
    {"bis:LinkElement", IN_MODEL},
    {"bis:ModelSelector", IN_MODEL},
    {"bis:PhysicalMaterial", IN_MODEL},
    {"bis:PhysicalType", IN_MODEL},
    {"bis:RenderMaterial", IN_MODEL},
    {"bis:Sheet", IN_MODEL},
    {"bis:SpatialCategory", IN_MODEL},
    {"bis:SpatialLocationType", IN_MODEL},
    {"bis:TemplateRecipe2d", IN_MODEL},
    {"bis:TemplateRecipe3d", IN_MODEL},
    {"bis:TextAnnotationSeed", IN_MODEL},
    {"bis:Texture", IN_MODEL},
    {"bis:ViewDefinition", IN_MODEL},
    {"bis:InformationPartitionElement", IN_PARENT},
    {"bis:SubCategory", IN_PARENT},
    {"bis:Subject", IN_PARENT},
    {"Generic:ViewAttachmentLabel", IN_MODEL},
};

enum { PARTITION_CODE_SPEC = 29, SUBJECT_CODE_SPEC = 31 };

static pcf_status run_all(pcf_imodel *imodel, const char *const *statements, pcf_diags *diags)
{
    for (; *statements; statements++)
        PCF_TRY(pcf_db_exec(imodel, diags, "%s", *statements));
    return PCF_OK;
}

static pcf_value random_guid(unsigned char bytes[PCF_GUID_SIZE])
{
    sqlite3_randomness(PCF_GUID_SIZE, bytes);
    pcf_guid_mark_random(bytes);
    return pcf_bytes(PCF_BLOB, bytes, PCF_GUID_SIZE);
}

static pcf_status put_version(pcf_imodel *imodel, const pcf_profile *profile, const char *name, pcf_diags *diags)
{
    const int *digits = profile->digits;
    return pcf_db_exec(imodel, diags,
                       "INSERT INTO be_Prop VALUES (%Q, %Q, 0, 0, 0, "
                       "'{\"major\":%d,\"minor\":%d,\"sub1\":%d,\"sub2\":%d}', NULL, NULL)",
                       profile->name, name, digits[0], digits[1], digits[2], digits[3]);
}

static pcf_status write_file_properties(pcf_imodel *imodel, pcf_diags *diags)
{
    for (size_t i = 0; i < PCF_PROFILE_COUNT; i++) {
        PCF_TRY(put_version(imodel, &pcf_profiles[i], "SchemaVersion", diags));
        if (pcf_same_name(pcf_profiles[i].name, "ec_Db"))
            PCF_TRY(put_version(imodel, &pcf_profiles[i], "InitialSchemaVersion", diags));
    }
    char now[PCF_DATE_SIZE];
    pcf_date_format(now, imodel->now);
    PCF_TRY(
        pcf_db_exec(imodel, diags,
                    "INSERT INTO be_Prop (Namespace, Name, StrData, Id, SubId, TxnMode) SELECT *, 0, 0, 0 FROM (VALUES"
                    " ('be_Db', 'CreationDate', '%qZ'), ('dgn_Db', 'LastEditor', 'pcf'), ('dgn_Db', 'Client', ''),"
                    " ('dgn_Db', 'Extents', '{\"high\":[50.0,50.0,30.0],\"low\":[-50.0,-50.0,-10.0]}'),"
                    " ('dgn_Db', 'Units', '{\"globalOrigin\":[0.0,0.0,0.0],\"initialProjectCenter\":[0.0,0.0,0.0]}'));"
                    "INSERT INTO be_Local VALUES ('be_repositoryid', zeroblob(8)), ('bis_elementidsequence', %d),"
                    " ('ec_instanceidsequence', %d);"
                    "INSERT INTO dgn_Domain VALUES ('BisCore', 'BIS Core Domain', 1), ('Generic', 'Generic Domain', 1)",
                    now, PCF_DICTIONARY, (int)PCF_COUNT(code_specs)));
    sqlite3_stmt *insert = NULL;
    unsigned char guid[PCF_GUID_SIZE];
    PCF_TRY(pcf_db_prepare(&insert, imodel, diags,
                           "INSERT INTO be_Prop VALUES ('be_Db', 'DbGuid', 0, 0, 0, NULL, NULL, ?)"));
    pcf_status status = pcf_db_run(imodel, insert, PCF_VALUES(random_guid(guid)), diags);
    pcf_db_finalize(imodel, insert);
    return status;
}

static pcf_status import_core_into(pcf_imodel *imodel, pcf_ec_set *set, pcf_ec_changes *changes, pcf_diags *diags)
{
    const pcf_ec_schema *schemas[PCF_COUNT(core_schemas)];
    for (size_t i = 0; i < PCF_COUNT(core_schemas); i++) {
        pcf_ec_schema *schema = NULL;
        PCF_TRY(pcf_ec_load_named(&schema, set, core_schemas[i], NULL, diags));
        if (!schema)
            return pcf_fail(diags, PCF_ERR_CONFIG, PCF_DIAG_SCHEMA_NOT_BUILT_IN, NULL,
                            "this pcf was built without the schema %s, which every iModel needs", core_schemas[i]);
        schemas[i] = schema;
    }
    PCF_TRY(pcf_catalog_load(&imodel->catalog, imodel, diags));
    return pcf_imodel_import(imodel, schemas, PCF_COUNT(schemas), changes, diags);
}

static pcf_status import_core(pcf_imodel *imodel, pcf_diags *diags)
{
    pcf_ec_set *set = pcf_ec_set_new();
    pcf_ec_changes changes = {0};
    pcf_status status = set ? import_core_into(imodel, set, &changes, diags) : pcf_nomem(diags);
    pcf_arena_free(&changes.arena);
    pcf_ec_set_free(set);
    return status;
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
        return pcf_imodel_damaged(imodel, diags, "its BisCore lacks the classes of the root elements");

    bool is_root = row->id == PCF_ROOT_SUBJECT;
    pcf_value parent = is_root ? pcf_null() : pcf_int(PCF_ROOT_SUBJECT);
    unsigned char guid[PCF_GUID_SIZE];
    PCF_TRY(pcf_row_insert(
        imodel, element, row->id,
        PCF_FIELDS({"Model.Id", pcf_int(PCF_ROOT_SUBJECT)},
                   {"CodeSpec.Id", pcf_int(is_root ? SUBJECT_CODE_SPEC : PARTITION_CODE_SPEC)},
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
    for (size_t i = 0; i < PCF_COUNT(code_specs); i++)
        PCF_TRY(pcf_db_exec(imodel, diags,
                            "INSERT INTO bis_CodeSpec (Id, Name, JsonProperties) VALUES "
                            "(%d, %Q, '{\"version\":\"1.0\",\"scopeSpec\":{\"type\":%d}}')",
                            (int)i + 1, code_specs[i].name, code_specs[i].scope));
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

pcf_status pcf_imodel_create(pcf_imodel *imodel, const char *root_name, pcf_diags *diags)
{
    PCF_TRY(pcf_db_exec(imodel, diags, "PRAGMA application_id = %d; PRAGMA user_version = %d", APPLICATION_ID,
                        USER_VERSION));
    PCF_TRY(run_all(imodel, pcf_profile_file_tables, diags));
    PCF_TRY(run_all(imodel, pcf_profile_ec_tables, diags));
    PCF_TRY(write_file_properties(imodel, diags));
    PCF_TRY(import_core(imodel, diags));
    /* The engine keeps the classes that are not mapped in a table without columns. */
    PCF_TRY(pcf_db_exec(imodel, diags, "INSERT INTO ec_Table (Name, Type) VALUES ('ECDbNotMapped', %d)",
                        PCF_TABLE_VIRTUAL));
    PCF_TRY(run_all(imodel, pcf_profile_triggers, diags));
    return insert_seeds(imodel, root_name, diags);
}
