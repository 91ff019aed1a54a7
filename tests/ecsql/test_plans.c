/* What SQLite makes of the SQL: lookups use indexes, and only the tables that hold what is asked for are read. */
#include "ecsql/compile.h"
#include "ecsql/works.h"
#include "imodel/db.h"

#define BY_CODE "ix_bis_Element_Code (CodeSpecId=? AND CodeScopeId=? AND CodeValue=?)"

static const struct {
    const char *ecsql;
    int scans;          /**< How many tables may be read whole. */
    const char *step;   /**< Part of the plan. */
    const char *unread; /**< A table that the SQL must not name. */
} lookups[] = {
    {"SELECT * FROM bis.Element WHERE ECInstanceId = 0x22", 0, "INTEGER PRIMARY KEY", "bis_GeometricElement3d"},
    {"SELECT * FROM wk.BigPump WHERE ECInstanceId = ?", 0, "INTEGER PRIMARY KEY", "bis_DefinitionElement"},
    {"SELECT Power FROM wk.BigPump WHERE ECInstanceId IN (1, 2)", 0, "INTEGER PRIMARY KEY", "bis_Element"},
    {"SELECT CodeValue FROM wk.BigPump WHERE ECInstanceId = 1", 0, "INTEGER PRIMARY KEY", "bis_GeometricElement3d"},
    {"SELECT Remark FROM wk.BigPump WHERE ECInstanceId = 1", 0, "INTEGER PRIMARY KEY", "bis_Element"},
    {"SELECT Power FROM wk.Pump WHERE CodeSpec.Id = 1 AND CodeScope.Id = 1 AND CodeValue = 'P1'", 0, BY_CODE,
     "bis_GeometricElement3d_Overflow"},
    {"SELECT Power FROM wk.Pump WHERE CodeValue = 'P1'", 0, BY_CODE, "bis_GeometricElement3d_Overflow"},
    {"SELECT * FROM wk.Pump p, wk.Crew c WHERE c.ECInstanceId = p.Crew.Id AND p.CodeValue IN (?, 'x')", 0, BY_CODE,
     NULL},
    {"SELECT ECInstanceId FROM bis.Element WHERE CodeValue = 'P1'", 0, BY_CODE, NULL},
    {"SELECT Power FROM wk.Pump WHERE FederationGuid = StrToGuid('x')", 0, "(FederationGuid=?)", NULL},
    {"SELECT Tag FROM wk.ITagged WHERE ECInstanceId = 0x22", 0, "INTEGER PRIMARY KEY", "bis_Element"},
    {"SELECT ECClassId FROM bis.ElementAspect WHERE ECInstanceId = 1", 0, "INTEGER PRIMARY KEY", "bis_Element"},
    {"SELECT CodeValue FROM wk.Valve WHERE Parent.Id = 0x22", 0, "(ParentId=?)", "bis_GeometricElement3d"},
    {"SELECT count(*) FROM wk.Valve", 0, "(ECClassId=?)", "bis_Element"},
    {"SELECT * FROM bis.ElementOwnsChildElements WHERE SourceECInstanceId = 1", 0, "(ParentId=?)", NULL},
    {"SELECT Flow FROM wk.Feeds WHERE TargetECInstanceId = 1", 0, "(TargetId=?)", "bis_Element"},
    {"SELECT v.Bore FROM wk.Pump p JOIN wk.Valve v USING wk.PumpFeedsValves WHERE p.ECInstanceId = 1", 0, "(SourceId=?",
     NULL},
    {"SELECT p.*, v.Bore FROM wk.Valve v LEFT JOIN wk.BigPump p ON p.ECInstanceId = v.Parent.Id WHERE v.ECInstanceId = "
     "1",
     0, "INTEGER PRIMARY KEY (rowid=?) LEFT-JOIN", NULL},
    {"SELECT v.Bore FROM wk.Pump p LEFT JOIN wk.Valve v ON v.Parent.Id = p.ECInstanceId WHERE p.ECInstanceId = 1", 0,
     "(ParentId=?) LEFT-JOIN", NULL},
    {"SELECT t.Tag FROM bis.Element e JOIN wk.ITagged t ON t.ECInstanceId = e.Parent.Id WHERE e.ECInstanceId = 1", 0,
     "INTEGER PRIMARY KEY", NULL},
    {"SELECT 1 FROM ONLY wk.Pump p JOIN ONLY wk.Valve v ON v.[Order] = p.Tag", 1, "AUTOMATIC", "bis_Element"},
    {"SELECT ECInstanceId FROM bis.SpatialIndex WHERE ECInstanceId MATCH iModel_spatial_overlap_aabb(iModel_bbox(0, 0, "
     "0, 1, 1, 1))",
     1, "VIRTUAL TABLE INDEX 2:D1B0D3B2D5B4", NULL},
};

static pcf_status add_step(void *plan, sqlite3_stmt *row)
{
    pcf_buf_printf(plan, "%s\n", pcf_db_column_text(row, 3));
    return PCF_OK;
}

static int count_of(const char *text, const char *part)
{
    int count = 0;
    for (text = strstr(text, part); text; text = strstr(text + 1, part))
        count++;
    return count;
}

START_TEST(lookup_reads_only_what_it_must)
{
    pcf_imodel *imodel = works_open("works.bim");
    for (size_t i = 0; i < PCF_COUNT(lookups); i++) {
        pcf_arena arena = {0};
        ecsql_program program;
        assert_ok(ecsql_compile(&program, &arena, imodel, lookups[i].ecsql, diags));
        const char *generated = sqlite3_sql(program.sql);
        pcf_buf steps = {0};
        assert_ok(pcf_db_each(imodel, add_step, &steps, diags, "EXPLAIN QUERY PLAN %s", generated));
        const char *plan = pcf_buf_text(&steps);
        ck_assert_msg(count_of(plan, "SCAN s") == lookups[i].scans && strstr(plan, lookups[i].step) &&
                          !strstr(plan, "MATERIALIZE"),
                      "%s\nis run as\n%s", lookups[i].ecsql, plan);
        if (lookups[i].unread)
            ck_assert_msg(!strstr(generated, test_format("\"%s\"", lookups[i].unread)), "%s\nbecame\n%s",
                          lookups[i].ecsql, generated);
        pcf_buf_free(&steps);
        sqlite3_finalize(program.sql);
        pcf_arena_free(&arena);
    }
    pcf_imodel_close(imodel);
}
END_TEST

START_TEST(search_by_code_finds_every_spec_and_scope)
{
    static const int counts[] = {30, 2500}; /* The second is past what the shortcut is used for. */
    pcf_imodel *imodel = works_open("works.bim");
    assert_ok(pcf_db_exec(imodel, diags,
                          "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < %d) "
                          "INSERT INTO bis_Element(Id, ECClassId, ModelId, CodeSpecId, CodeScopeId, CodeValue) "
                          "SELECT 0x100 + i, %lld, 1, 1 + i %% 3, i, 'Same' FROM n",
                          counts[_i], works_class(imodel, "bis.Subject").integer));
    ck_assert_str_eq(works_rows(imodel, "SELECT count(*) FROM bis.Element WHERE CodeValue = 'same'"),
                     test_format("%d", counts[_i]));
    pcf_imodel_close(imodel);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("ecsql plans");
    TCase *tc = test_case(suite, "plans");
    tcase_add_test(tc, lookup_reads_only_what_it_must);
    tcase_add_loop_test(tc, search_by_code_finds_every_spec_and_scope, 0, 2);
    return suite;
}
