/* The files that we refuse, each by name and each left as it was. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "imodel/bims.h"

#define PROFILE(name, digit, value)                                                                     \
    "UPDATE be_Prop SET StrData = json_set(StrData, '$." digit "', " value ") WHERE Namespace = '" name \
    "' AND Name = 'SchemaVersion'"

typedef enum allowed { NOTHING, READING, WRITING, IMPORTING } allowed;

static const struct {
    const char *patch;
    allowed allows;
    const char *code;
} patched[] = {
    {"UPDATE be_Local SET Val = x'0200000000000000' WHERE Name = 'be_repositoryid'", READING, "imodel-briefcase"},
    {"UPDATE be_Local SET Val = x'0001000000000000' WHERE Name = 'be_repositoryid'", READING, "imodel-briefcase"},
    {"INSERT INTO be_Local VALUES ('StandaloneEdit', CAST('{ \"txns\": true }' AS BLOB))", READING,
     "imodel-change-tracking"},
    {"INSERT INTO be_Local VALUES ('StandaloneEdit', '{\"txns\":false}')", IMPORTING, NULL},
    {"INSERT INTO dgn_Txns (Id) VALUES (1)", READING, "imodel-change-tracking"},
    {"INSERT INTO be_Prop VALUES ('ec_Db', 'localDbInfo', 0, 0, 0, '{}', NULL, NULL)", READING, "imodel-schema-sync"},
    {"INSERT INTO be_Local VALUES ('ParentChangeSetId', 'abc')", IMPORTING, "imodel-hub-copy"},
    {"UPDATE ec_Class SET Name = 'Other' WHERE Name = 'ExternalSourceAspect'", READING, "imodel-too-old"},
    {PROFILE("ec_Db", "major", "3"), NOTHING, "imodel-too-old"},
    {PROFILE("ec_Db", "major", "5"), NOTHING, "imodel-newer"},
    {PROFILE("ec_Db", "minor", "1"), READING, "imodel-newer"},
    {PROFILE("ec_Db", "sub1", "1"), WRITING, "imodel-newer"},
    {PROFILE("ec_Db", "sub2", "99"), IMPORTING, NULL},
    {PROFILE("be_Db", "minor", "2"), READING, "imodel-newer"},
    {PROFILE("dgn_Db", "major", "3"), NOTHING, "imodel-newer"},
    {"UPDATE be_Prop SET StrData = 'four' WHERE Name = 'SchemaVersion'", NOTHING, "imodel-damaged"},
    {"DROP TABLE be_Prop", NOTHING, "imodel-damaged"},
    {"DROP TABLE ec_PropertyMap", NOTHING, "imodel-damaged"},
    {"DROP TABLE ec_Unit", NOTHING, "imodel-damaged"},
    {"ALTER TABLE ec_Class RENAME COLUMN Modifier TO Other", NOTHING, "imodel-damaged"},
    {"DROP TABLE bis_ElementMultiAspect", READING, "imodel-damaged"},
    {"DROP TABLE dgn_SpatialIndex", READING, "imodel-damaged"},
    {"UPDATE ec_ClassHasBaseClasses SET BaseClassId = ClassId WHERE Id = 5", NOTHING, "imodel-damaged"},
    {"UPDATE be_Local SET Val = 0x7fffffffffffffff WHERE Name = 'ec_instanceidsequence'", READING, "imodel-damaged"},
};

static void assert_allows(allowed allows, const char *code)
{
    bim_bytes before = bim_snapshot();
    assert_status(bim_try_open(PCF_OPEN_READ), allows >= READING ? PCF_OK : PCF_ERR_IMODEL);
    assert_status(bim_try_open(PCF_OPEN_COPY), allows >= WRITING ? PCF_OK : PCF_ERR_IMODEL);
    assert_status(bim_try_open(PCF_OPEN_WRITE), allows >= WRITING ? PCF_OK : PCF_ERR_IMODEL);
    clear_diags();
    assert_status(bim_import(bim_schema("S", "1.0.0", "")), allows == IMPORTING ? PCF_OK : PCF_ERR_IMODEL);
    if (code)
        assert_diag(code);
    ck_assert_uint_eq(pcf_diags_count(diags), code != NULL);
    ck_assert(bim_is(before) == (allows != IMPORTING));
    ck_assert_str_eq(bim_folder(), BIM);
}

START_TEST(a_patched_file_allows_what_is_safe)
{
    bim_create();
    sql(BIM, "PRAGMA journal_mode = %s; %s", _i % 2 ? "wal" : "delete", patched[_i].patch);
    assert_allows(patched[_i].allows, patched[_i].code);
}
END_TEST

static const char *const other_contents[] = {"", "x",
                                             "name,height\nbirch,12\nand more than a header's worth of text\n"};

START_TEST(another_file_is_no_imodel)
{
    write_file(BIM, other_contents[_i]);
    assert_allows(NOTHING, "not-an-imodel");
}
END_TEST

START_TEST(another_database_is_no_imodel)
{
    write_file(BIM, "");
    sql(BIM, "PRAGMA journal_mode = wal; CREATE TABLE trees (name)");
    assert_allows(NOTHING, "not-an-imodel");
}
END_TEST

START_TEST(a_folder_or_pipe_is_no_imodel)
{
    ck_assert_int_eq(_i ? mkfifo(BIM, 0600) : mkdir(BIM, 0700), 0);
    assert_status(bim_try_open(PCF_OPEN_WRITE), PCF_ERR_IMODEL);
    assert_diag("not-an-imodel");
}
END_TEST

START_TEST(an_absent_file_is_named)
{
    assert_status(bim_try_open(PCF_OPEN_READ), PCF_ERR_IMODEL);
    assert_diag("imodel-missing");
    pcf_imodel *imodel = NULL;
    assert_status(
        pcf_imodel_open(&imodel, "no/a.bim", &(pcf_open_options){.mode = PCF_OPEN_WRITE, .create = true}, diags),
        PCF_ERR_IO);
    assert_contains(diag_text(), "create the folder for the iModel first");
}
END_TEST

/* From the start if positive, else from the end. */
static const long cuts[] = {20, 100, 4096, 500000, -4096, -1};

START_TEST(a_truncated_file_is_damaged)
{
    bim_create();
    ck_assert_int_eq(truncate(BIM, cuts[_i] > 0 ? cuts[_i] : (long)bim_snapshot().size + cuts[_i]), 0);
    assert_allows(NOTHING, "imodel-damaged");
}
END_TEST

START_TEST(a_bad_page_is_damage)
{
    bim_create();
    size_t page = strtoul(sql(BIM, "SELECT rootpage FROM sqlite_master WHERE name = 'ec_Class'"), NULL, 10);
    bim_bytes file = bim_snapshot();
    memset((char *)file.bytes + (page - 1) * 4096, 0x55, 4096);
    write_bytes(BIM, file.bytes, file.size);
    assert_allows(NOTHING, "imodel-damaged");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("imodel admission");
    TCase *tests = test_case(suite, "refusals");
    tcase_add_loop_test(tests, a_patched_file_allows_what_is_safe, 0, PCF_COUNT(patched));
    tcase_add_loop_test(tests, another_file_is_no_imodel, 0, PCF_COUNT(other_contents));
    tcase_add_test(tests, another_database_is_no_imodel);
    tcase_add_loop_test(tests, a_folder_or_pipe_is_no_imodel, 0, 2);
    tcase_add_test(tests, an_absent_file_is_named);
    tcase_add_loop_test(tests, a_truncated_file_is_damaged, 0, PCF_COUNT(cuts));
    tcase_add_test(tests, a_bad_page_is_damage);
    return suite;
}
