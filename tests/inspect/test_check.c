/* pcf check passes a sound file, and each of its checks fails on a file broken on purpose. */
#include <string.h>

#include "inspect/farm.h"
#include "pcf/inspect.h"

#define BESS ELEMENT("cow-Bess")
#define DOT ELEMENT("cow-Dot")
#define NELL ELEMENT("cow-Nell")
#define PIP ELEMENT("calf-Pip")
#define NORTH ELEMENT("barn-north")
#define JERSEY ELEMENT("breed-Jersey")
#define CATEGORY "(SELECT CategoryId FROM bis_GeometricElement3d WHERE ElementId = " BESS ")"
#define THE_LINK " WHERE ECClassId = " CLASS("CowFollowsCow")

#define SET_ELEMENT(id, change) "UPDATE bis_Element SET " change " WHERE Id = " id ";"
#define SET_3D(id, change) "UPDATE bis_GeometricElement3d SET " change " WHERE ElementId = " id ";"
#define SET_MODEL(id, change) "UPDATE bis_Model SET " change " WHERE Id = " id ";"
#define SET_LINK(change) "UPDATE bis_ElementRefersToElements SET " change THE_LINK ";"
#define ADD_LINK(target)                                                         \
    "INSERT INTO bis_ElementRefersToElements(Id, ECClassId, SourceId, TargetId)" \
    " SELECT 1, ECClassId, SourceId, " target " FROM bis_ElementRefersToElements" THE_LINK
#define ADD_UNIQUE_ASPECT(id, cls, element)                                                          \
    "INSERT INTO bis_ElementUniqueAspect(Id, ECClassId, ElementId, ElementRelECClassId) VALUES (" id \
    ", " CLASS(cls) ", " element ", " CLASS("ElementOwnsUniqueAspect") ");"
#define PATHS(access) "(SELECT Id FROM ec_PropertyPath WHERE AccessString = '" access "')"
#define REDEFINE(name, from, to)                                                                \
    "PRAGMA writable_schema = ON; UPDATE sqlite_master SET sql = replace(sql, '" from "', '" to \
    "') WHERE name = '" name "'"

/* In `sql`, an @ stands for the column of `property` in the class `cls`. */
static const struct {
    const char *code, *message, *sql, *cls, *property;
} breakages[] = {
    {"damaged-storage", "ix_bis_Element_UserLabel", REDEFINE("ix_bis_Element_UserLabel", "IS NOT NULL", "IS NULL")},

    {"missing-definition", "table bis_DriverBundleElement is missing", "DROP TABLE bis_DriverBundleElement"},
    {"missing-definition", "column Priority of table bis_ElementDrivesElement",
     "ALTER TABLE bis_ElementDrivesElement RENAME Priority TO priority"},
    {"missing-definition", "index ix_bis_Element_Code is missing", "DROP INDEX ix_bis_Element_Code"},
    {"missing-definition", "ix_ec_Class_Name is missing", "DROP INDEX ix_ec_Class_Name"},
    {"missing-definition", "ec_Unit is not defined as", "ALTER TABLE ec_Unit ADD Extra"},
    {"missing-definition", "dgn_rtree_ins is missing", "DROP TRIGGER dgn_rtree_ins"},
    {"missing-definition", "table dgn_Domain is missing", "DROP TABLE dgn_Domain"},
    {"missing-definition", "DbGuid", "DELETE FROM be_Prop WHERE Name = 'DbGuid'"},
    {"missing-definition", "be_repositoryid", "DELETE FROM be_Local WHERE Name = 'be_repositoryid'"},

    {"id-counter", "element 0x", "UPDATE be_Local SET Val = Val - 1 WHERE Name = 'bis_elementidsequence'"},
    {"id-counter", "aspect 0x", "UPDATE be_Local SET Val = 1 WHERE Name = 'ec_instanceidsequence'"},
    {"id-counter", "link 0x", "DELETE FROM be_Local WHERE Name = 'ec_instanceidsequence'"},

    {"bad-schema", "schema 'Farm'", "UPDATE ec_Property SET PrimitiveType = 99 WHERE Name = 'Colour'"},
    {"bad-class-map", "Sheet has no class map", "DELETE FROM ec_ClassMap WHERE ClassId = " CLASS("Sheet")},
    {"bad-class-map", "Farm:Cow stores 2 values in the shared column",
     "UPDATE ec_PropertyMap SET ColumnId = (SELECT ColumnId FROM ec_PropertyMap WHERE ClassId = " CLASS(
         "Cow") " AND PropertyPathId IN " PATHS("Weight") ") WHERE PropertyPathId IN " PATHS("Yields")},
    {"bad-class-map", "Farm:Cow as a kind of BisCore:Element",
     "DELETE FROM ec_cache_ClassHierarchy WHERE ClassId = " CLASS("Cow") " AND BaseClassId = " CLASS("Element")},
    {"bad-class-map", "cached tables of Farm:Cow", "DELETE FROM ec_cache_ClassHasTables WHERE ClassId = " CLASS("Cow")},
    {"bad-class-map", "Farm:Cow has no column for Yields",
     "DELETE FROM ec_PropertyMap WHERE PropertyPathId IN " PATHS("Yields")},

    {"wrong-class", "0x7777, which does not exist", SET_ELEMENT(PIP, "ECClassId = 0x7777")},
    {"wrong-class", "Farm:Tag, which does not belong in this table", SET_ELEMENT(PIP, "ECClassId = " CLASS("Tag"))},
    {"wrong-class", "abstract class BisCore:PhysicalElement",
     SET_ELEMENT(PIP, "ECClassId = " CLASS("PhysicalElement"))},
    {"wrong-class", "has the class Farm:Cow, but in bis_Element it has the class Generic:PhysicalObject",
     SET_3D(PIP, "ECClassId = " CLASS("Cow"))},
    {"wrong-class", "not a kind of BisCore:ElementOwnsChildElements",
     SET_ELEMENT(PIP, "ParentRelECClassId = " CLASS("CowFollowsCow"))},

    {"missing-row", "has no row in bis_GeometricElement3d",
     "DELETE FROM bis_GeometricElement3d WHERE ElementId = " PIP},
    {"missing-row", "of bis_GeometricElement3d has no row in bis_Element", "DELETE FROM bis_Element WHERE Id = " PIP},
    {"missing-row", "dictionary model", "DELETE FROM bis_Model WHERE Id = 16"},

    {"wrong-value-type", "Weight is not a number", SET_3D(BESS, "@ = 'heavy'"), "Cow", "Weight"},
    {"wrong-value-type", "Yields is not a JSON array", SET_3D(BESS, "@ = '[20.5,'"), "Cow", "Yields"},
    {"wrong-value-type", "Yields is not a JSON array", SET_3D(BESS, "@ = '{}'"), "Cow", "Yields"},
    {"wrong-value-type", "JsonProperties is not JSON", SET_ELEMENT(BESS, "JsonProperties = '{'")},
    {"wrong-value-type", "FederationGuid is not binary", SET_ELEMENT(BESS, "FederationGuid = 'cow-Bess'")},

    {"dangling-reference", "its TypeDefinition, 0x999, does not exist", SET_3D(BESS, "TypeDefinitionId = 0x999")},
    {"dangling-reference", "its Scope, 0x999,", "UPDATE bis_ElementMultiAspect SET @ = 0x999 WHERE ElementId = " DOT,
     "ExternalSourceAspect", "Scope.Id"},
    {"dangling-reference", "its Element, 0x999,", "UPDATE bis_ElementUniqueAspect SET ElementId = 0x999"},
    {"dangling-reference", "its CodeSpec, 0x999,", SET_ELEMENT(PIP, "CodeSpecId = 0x999")},
    {"dangling-reference", "its source, 0x999,", SET_LINK("SourceId = 0x999")},
    {"dangling-reference", "its target, 0x0,", SET_LINK("TargetId = NULL")},
    {"dangling-reference", "ModelSelectorRefersToModels", "UPDATE bis_ModelSelectorRefersToModels SET TargetId = -Id"},
    {"dangling-reference", "of table dgn_Handler", "INSERT INTO dgn_Handler VALUES (1, 'Nowhere', 'Element', 0)"},

    {"wrong-end-class", "is a Farm:Barn, which Farm:CowFollowsCow does not allow", SET_LINK("TargetId = " NORTH)},
    {"wrong-end-class", "its Category", SET_3D(BESS, "CategoryId = " JERSEY)},
    {"wrong-end-class", "which does not allow the class that has this property",
     SET_ELEMENT(JERSEY, "ParentId = " BESS ", ParentRelECClassId = " CLASS("PhysicalElementAssemblesElements"))},
    {"wrong-end-class", "is a Farm:Cow, which BisCore:ModelModelsElement",
     SET_MODEL(NORTH, "Id = " NELL ", ModeledElementId = " NELL)},
    {"repeated-link", "2 links of class Farm:CowFollowsCow", ADD_LINK("TargetId")},
    {"too-many-links", "has 2 targets in Farm:CowFollowsCow, but the maximum is 1", ADD_LINK(NELL)},
    {"repeated-aspect", "2 unique aspects of class Farm:Tag", ADD_UNIQUE_ASPECT("1", "Tag", BESS)},

    {"wrong-model", "a BisCore:PhysicalModel cannot contain this class",
     SET_ELEMENT(JERSEY, "ModelId = " ELEMENT("Land"))},
    {"wrong-model", "must not have a BisCore:LinkModel as its model",
     SET_MODEL(ELEMENT("Land"), "ECClassId = " CLASS("LinkModel"))},
    {"wrong-model", "does not have the id of the element", SET_MODEL(NORTH, "ModeledElementId = " NELL)},
    {"wrong-model", "has the parent model 0x1,", SET_MODEL(NORTH, "ParentModelId = 1")},

    {"wrong-parent", "but its parent", SET_ELEMENT(PIP, "ParentId = " NELL)},
    {"wrong-parent", "the class of the parent relationship", SET_ELEMENT(PIP, "ParentRelECClassId = NULL")},
    {"wrong-parent", "BisCore:Subject 0x", SET_ELEMENT(ELEMENT("Farm"), "ParentId = NULL")},
    {"wrong-parent", "BisCore:PhysicalPartition 0x", SET_ELEMENT(ELEMENT("Land"), "ParentId = NULL")},
    {"wrong-parent", "does not have a Category", SET_ELEMENT(CATEGORY " + 1", "ParentId = NULL")},
    {"hierarchy-cycle", "is in a circular chain of parents", SET_ELEMENT(BESS, "ParentId = " PIP)},
    {"hierarchy-cycle", "is in a circular chain of parents", SET_ELEMENT(PIP, "ParentId = Id")},
    {"hierarchy-cycle", "inside its own sub-model", SET_ELEMENT(NORTH, "ModelId = Id")},
    {"missing-sub-category", "is missing its default", "DELETE FROM bis_Element WHERE Id = " CATEGORY " + 1"},

    {"bad-code", "longer than 350 bytes", SET_ELEMENT(PIP, "CodeValue = printf('%.176c', 'é')")},
    {"bad-code", "empty text", SET_ELEMENT(PIP, "CodeValue = ''")},
    {"bad-code", "white space", SET_ELEMENT(PIP, "CodeValue = 'Pip' || char(0xa0)")},
    {"bad-code", "is empty, which is not allowed for a category", SET_ELEMENT(CATEGORY, "CodeValue = NULL")},
    {"bad-code", "contains a character", SET_ELEMENT(CATEGORY, "CodeValue = 'cows/bulls'")},

    {"bad-channel", "contains another channel",
     ADD_UNIQUE_ASPECT("1", "ChannelRootAspect", ELEMENT("Farm")) ADD_UNIQUE_ASPECT("2", "ChannelRootAspect", PIP)},
    {"bad-channel", "share the key 'dairy'",
     ADD_UNIQUE_ASPECT("1", "ChannelRootAspect", ELEMENT("Land")) ADD_UNIQUE_ASPECT(
         "2", "ChannelRootAspect", ELEMENT("Book")) "UPDATE bis_ElementUniqueAspect SET @ = 'dairy' WHERE Id < 3",
     "ChannelRootAspect", "Owner"},

    {"bad-spatial-index", "is missing from the spatial index", "DELETE FROM dgn_SpatialIndex"},
    {"bad-spatial-index", "has the wrong position for element", "UPDATE dgn_SpatialIndex SET MaxX = MaxX + 0.1"},
    {"bad-spatial-index", "not an element with a placement",
     "INSERT INTO dgn_SpatialIndex VALUES (" PIP ", 0, 1, 0, 1, 0, 1)"},
    {"bad-spatial-index", "rowid", "INSERT INTO dgn_SpatialIndex_rowid VALUES (0x999, 1)"},
    {"bad-geometry", "is damaged", SET_3D(NORTH, "GeometryStream = substr(GeometryStream, 1, 30)")},
    {"bad-geometry", "its placement is missing or incomplete",
     SET_3D(PIP, "GeometryStream = (SELECT max(GeometryStream) FROM bis_GeometricElement3d)")},

    {"lost-provenance", "is missing; loader 'census' wrote it from the row 'Pip' of 'calf'",
     "PRAGMA foreign_keys = ON; DELETE FROM bis_Element WHERE Id = " PIP},
    {"lost-provenance", "'T7' of 'tag'", "DELETE FROM bis_ElementUniqueAspect"},
    {"lost-provenance", "'F1' of 'follows'", "DELETE FROM bis_ElementRefersToElements" THE_LINK},
    {"lost-provenance", "the TypeDefinition of element 0x", SET_3D(BESS, "TypeDefinitionId = NULL")},
    {"lost-provenance", "subject 0x999", "UPDATE pcf_origin SET subject = 0x999"},
    {"bad-provenance", "which is missing from pcf_origin", "DELETE FROM pcf_origin WHERE entity = 'calf'"},
    {"bad-provenance", "table pcf_row is missing", "DROP TABLE pcf_row"},
    {"bad-provenance", "which is missing from pcf_job", "DELETE FROM pcf_job"},
    {"bad-provenance", "in the provenance refers to a class",
     "UPDATE pcf_origin SET class = 0x7777 WHERE entity = 'calf'"},
    {"bad-provenance", "table pcf_history is missing", "DROP TABLE pcf_history"},
    {"bad-provenance", "has a Nope for", "INSERT INTO pcf_overwritten VALUES (" PIP ", 'Nope', 1, NULL, 1)"},
    {"bad-provenance", "has a Parent for", "INSERT INTO pcf_overwritten VALUES (" PIP ", 'Parent', 1, 0x7777, 1)"},
    {"bad-provenance", "has a Parent for", "INSERT INTO pcf_overwritten VALUES (" PIP ", 'Parent', 'x', NULL, 1)"},
    {"bad-provenance", "has a Parent for", "INSERT INTO pcf_overwritten VALUES (" PIP ", 'Parent', NULL, NULL, 1)"},
    {"bad-provenance", "pcf_stale_model has 0x10", "INSERT INTO pcf_stale_model VALUES (0x10)"},
    {"bad-provenance", "job 7 has a history or an undo", "INSERT INTO pcf_job_undo VALUES (1, 7)"},
};

static const char *with_column(const char *statement, const char *cls, const char *property)
{
    const char *at = strchr(statement, '@');
    if (!at)
        return statement;
    const char *column = sql(FARM,
                             "SELECT c.Name FROM ec_PropertyMap m JOIN ec_Column c ON c.Id = m.ColumnId"
                             " WHERE m.ClassId = " CLASS("%s") " AND m.PropertyPathId IN " PATHS("%s"),
                             cls, property);
    return test_format("%.*s%s%s", (int)(at - statement), statement, column, at + 1);
}

static bool has_fault(const char *code, const char *message)
{
    for (size_t i = 0; i < pcf_diags_count(diags); i++) {
        const pcf_diag *diag = pcf_diags_at(diags, i);
        if (diag->severity == PCF_ERROR && strcmp(diag->code, code) == 0 && strstr(diag->message, message))
            return true;
    }
    return false;
}

/* One sync serves all cases, each of which breaks a fresh copy. */
START_TEST(each_breakage_is_found)
{
    farm_sync();
    size_t size = 0;
    const char *sound = read_file(FARM, &size);
    const char *missed = "";
    for (size_t i = 0; i < PCF_COUNT(breakages); i++) {
        write_bytes(FARM, sound, size);
        sql(FARM, "%s", with_column(breakages[i].sql, breakages[i].cls, breakages[i].property));
        clear_diags();
        pcf_totals totals;
        if (pcf_check(&totals, FARM, diags, diags) != PCF_OK || !has_fault(breakages[i].code, breakages[i].message))
            missed = test_format("%s\n%s '%s' is not in: %.200s", missed, breakages[i].code, breakages[i].message,
                                 diag_text());
    }
    ck_assert_msg(!*missed, "%.3500s", missed);
}
END_TEST

static const char *const history_breakages[] = {
    "UPDATE pcf_history SET data = substr(data, 2) WHERE part = 'changes' AND sequence = 1",
    "DELETE FROM pcf_history WHERE part = 'deltas' AND sequence = 2",
    "DELETE FROM pcf_history WHERE part = 'deltas'",
    "DELETE FROM pcf_history WHERE part = 'changes'",
};

START_TEST(a_damaged_history_is_one_fault)
{
    farm_sync();
    farm_update();
    sql(FARM, "%s", history_breakages[_i]);
    run_result result = run_pcf("check", FARM);
    ck_assert_int_eq(result.exit_code, 1);
    assert_contains(result.out, "the history of job 2 cannot be read");
    assert_contains(result.out, ", 1 fault\n");
}
END_TEST

START_TEST(sound_file_passes_and_is_left_as_it_was)
{
    farm_sync();
    farm_update();
    size_t size = 0, size_after = 0;
    const char *before = read_file(FARM, &size);
    run_result result = run_pcf("check", FARM);
    ck_assert_msg(result.exit_code == 0, "%.2000s", result.out);
    assert_contains(result.out, test_format("%s elements, ", sql(FARM, "SELECT count(*) FROM bis_Element")));
    assert_contains(result.out, ", 0 faults\n");
    const char *after = read_file(FARM, &size_after);
    ck_assert(size == size_after && memcmp(before, after, size) == 0);

    result = run_pcf("check", FARM, "--json");
    ck_assert_str_eq(json_at(result.out, "status"), "ok");
    ck_assert_str_eq(json_at(result.out, "faults"), "0");
    ck_assert_str_eq(json_at(result.out, "diagnostics"), "[]");
}
END_TEST

START_TEST(independent_faults_are_all_told_and_exit_with_1)
{
    farm_sync();
    sql(FARM, SET_LINK("SourceId = 0x999") SET_ELEMENT(PIP, "CodeValue = ''"));
    run_result result = run_pcf("check", FARM);
    ck_assert_int_eq(result.exit_code, 1);
    assert_contains(result.out, "error[dangling-reference]");
    assert_contains(result.out, "error[bad-code]");
    assert_contains(result.out, ", 2 faults\n");

    result = run_pcf("check", FARM, "--json");
    ck_assert_int_eq(result.exit_code, 1);
    ck_assert_str_eq(json_at(result.out, "status"), "error");
    ck_assert_str_eq(json_at(result.out, "faults"), "2");
    ck_assert_str_eq(json_at(result.out, "diagnostics.1.code"), "bad-code");
}
END_TEST

START_TEST(newer_schema_is_a_warning)
{
    farm_sync();
    sql(FARM, "UPDATE ec_Schema SET OriginalECXmlVersionMinor = 3 WHERE Name = 'Farm';"
              "UPDATE ec_Property SET PrimitiveType = 99 WHERE Name = 'Colour';"
              "UPDATE ec_ClassMap SET MapStrategy = 99 WHERE ClassId = " CLASS("Breed"));
    run_result result = run_pcf("check", FARM);
    ck_assert_msg(result.exit_code == 0, "%.2000s", result.out);
    assert_contains(result.out, "warning[not-checked]: schema 'Farm' was only partly checked, because it is newer");
    assert_contains(result.out, "does not understand");
}
END_TEST

/* Every step leads to a higher id, which would make a search that forgot its earlier climbs quadratic. */
START_TEST(long_cycle_is_told_once)
{
    farm_sync();
    sql(FARM, "WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 29999)"
              " INSERT INTO bis_Element(Id, ECClassId, ModelId, CodeSpecId, CodeScopeId, ParentId, ParentRelECClassId)"
              " SELECT 1000 + i, " CLASS("Subject") ", 1, 1, 1, 1000 + (i + 1) %% 30000, " CLASS(
                  "SubjectOwnsSubjects") " FROM n;"
                                         "INSERT INTO bis_InformationReferenceElement(ElementId, ECClassId)"
                                         " SELECT Id, ECClassId FROM bis_Element WHERE Id >= 1000;"
                                         "UPDATE be_Local SET Val = 40000 WHERE Name = 'bis_elementidsequence'");
    pcf_totals totals;
    assert_ok(pcf_check(&totals, FARM, diags, diags));
    assert_diag("hierarchy-cycle");
    ck_assert_uint_eq(pcf_diags_errors(diags), 1);
}
END_TEST

static const char *const commands[][2] = {{"check"}, {"tree"}, {"log"}, {"trace", "0x1"}};

START_TEST(other_file_is_refused_in_json_too)
{
    write_file("notes.bim", "Milk at six, and again at six.");
    run_result result = run_pcf(commands[_i][0], "--json", "notes.bim", commands[_i][1]);
    ck_assert_int_eq(result.exit_code, 1);
    ck_assert_str_eq(json_at(result.out, "status"), "error");
    ck_assert_str_eq(json_at(result.out, "diagnostics.0.code"), "not-an-imodel");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("check");
    TCase *tcase = test_case(suite, "check");
    tcase_add_test(tcase, each_breakage_is_found);
    tcase_add_loop_test(tcase, a_damaged_history_is_one_fault, 0, PCF_COUNT(history_breakages));
    tcase_add_test(tcase, sound_file_passes_and_is_left_as_it_was);
    tcase_add_test(tcase, independent_faults_are_all_told_and_exit_with_1);
    tcase_add_test(tcase, newer_schema_is_a_warning);
    tcase_add_test(tcase, long_cycle_is_told_once);
    tcase_add_loop_test(tcase, other_file_is_refused_in_json_too, 0, PCF_COUNT(commands));
    return suite;
}
