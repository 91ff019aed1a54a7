#include "imodel/file/blank.h"

#include "base/text.h"
#include "ec/bis.h"
#include "ec/read/load.h"
#include "imodel/classmap.h"
#include "imodel/db.h"
#include "imodel/file/profile.h"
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

static pcf_status run_all(pcf_imodel *imodel, const char *const *statements, pcf_diags *diags)
{
    for (; *statements; statements++)
        PCF_TRY(pcf_db_exec(imodel, diags, "%s", *statements));
    return PCF_OK;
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
    return pcf_db_exec(
        imodel, diags,
        "INSERT INTO be_Prop (Namespace, Name, StrData, Id, SubId, TxnMode) SELECT *, 0, 0, 0 FROM (VALUES"
        " ('dgn_Db', 'LastEditor', 'pcf'), ('dgn_Db', 'Client', ''),"
        " ('dgn_Db', 'Extents', '{\"high\":[50.0,50.0,30.0],\"low\":[-50.0,-50.0,-10.0]}'),"
        " ('dgn_Db', 'Units', '{\"globalOrigin\":[0.0,0.0,0.0],\"initialProjectCenter\":[0.0,0.0,0.0]}'));"
        "INSERT INTO be_Local VALUES ('be_repositoryid', zeroblob(8)), ('bis_elementidsequence', %d),"
        " ('ec_instanceidsequence', %d);"
        "INSERT INTO dgn_Domain VALUES ('BisCore', 'BIS Core Domain', 1), ('Generic', 'Generic Domain', 1)",
        PCF_DICTIONARY, (int)PCF_COUNT(code_specs));
}

static pcf_status import_core_into(pcf_imodel *imodel, pcf_ec_set *set, pcf_ec_changes *changes, pcf_diags *diags)
{
    const pcf_ec_schema *schemas[PCF_COUNT(core_schemas)];
    for (size_t i = 0; i < PCF_COUNT(core_schemas); i++) {
        pcf_ec_schema *schema = NULL;
        PCF_TRY(pcf_ec_load_named(&schema, set, core_schemas[i], NULL, diags));
        if (!schema)
            return pcf_fail(diags, PCF_ERR_CONFIG, PCF_DIAG_SCHEMA_NOT_BUILT_IN, NULL,
                            "this copy of pcf was built without the schema '%s', which every iModel needs",
                            core_schemas[i]);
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

static pcf_status insert_code_specs(pcf_imodel *imodel, pcf_diags *diags)
{
    for (size_t i = 0; i < PCF_COUNT(code_specs); i++)
        PCF_TRY(pcf_db_exec(imodel, diags,
                            "INSERT INTO bis_CodeSpec (Id, Name, JsonProperties) VALUES "
                            "(%d, %Q, '{\"version\":\"1.0\",\"scopeSpec\":{\"type\":%d}}')",
                            (int)i + 1, code_specs[i].name, code_specs[i].scope));
    return PCF_OK;
}

pcf_status pcf_blank_build(pcf_imodel *imodel, pcf_diags *diags)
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
    return insert_code_specs(imodel, diags);
}
