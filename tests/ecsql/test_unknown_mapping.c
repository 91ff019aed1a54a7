/* Queries on classes that a newer version mapped in a way that we do not know. */
#include "ecsql/works.h"

/* NO_ROWS and ROWS_AND_WARNING come with a warning. */
typedef enum outcome { ROWS, WITHOUT_ENGINEERS, ROWS_AND_WARNING, NO_ROWS, REFUSED } outcome;

#define EMPLOYEE "'Employee'"
#define ENGINEER "'Engineer'"
#define MANAGER "'Manager'"
#define BOTH "'Engineer', 'Manager'"

static const struct {
    const char *unknown, *ecsql;
    outcome expected;
    int rows;
} cases[] = {
    {EMPLOYEE, "select * from ts.Employee", NO_ROWS},
    {EMPLOYEE, "select * from ts.Engineer", NO_ROWS},
    {EMPLOYEE, "select * from ts.Manager", NO_ROWS},
    {EMPLOYEE, "select * from ts.Company", WITHOUT_ENGINEERS, 1},
    {EMPLOYEE, "select ECInstanceId, CompanyName from ts.Company", ROWS, 1},
    {EMPLOYEE, "select CompanyName, Engineers from ts.Company", REFUSED},
    {EMPLOYEE, "select * from ts.EmployeeWorksAtCompany", NO_ROWS},
    {EMPLOYEE, "select * from ts.CompanyHasEngineers", NO_ROWS},

    {ENGINEER, "select * from ts.Employee", ROWS, 3},
    {ENGINEER, "select * from ts.Engineer", NO_ROWS},
    {ENGINEER, "select * from ts.Manager", NO_ROWS},
    {ENGINEER, "select * from ts.Company", WITHOUT_ENGINEERS, 1},
    {ENGINEER, "select ECInstanceId, CompanyName from ts.Company", ROWS, 1},
    {ENGINEER, "select CompanyName, Engineers from ts.Company", REFUSED},
    {ENGINEER, "select * from ts.EmployeeWorksAtCompany", ROWS, 1},
    {ENGINEER, "select * from ts.CompanyHasEngineers", NO_ROWS},

    {MANAGER, "select * from ts.Employee", ROWS, 3},
    {MANAGER, "select * from ts.Engineer", ROWS, 2},
    {MANAGER, "select * from ts.Manager", NO_ROWS},
    {MANAGER, "select * from ts.Company", ROWS, 1},
    {MANAGER, "select CompanyName, Engineers from ts.Company", ROWS, 1},
    {MANAGER, "select * from ts.EmployeeWorksAtCompany", ROWS, 1},
    /* Bentley's documentation says both that this has no rows and that Manager has no bearing. The engine gives the
       row. */
    {MANAGER, "select * from ts.CompanyHasEngineers", ROWS, 1},

    {BOTH, "select * from ts.Employee", ROWS, 3},
    {BOTH, "select * from ts.Engineer", NO_ROWS},
    {BOTH, "select * from ts.Manager", NO_ROWS},
    {BOTH, "select * from ts.Company", WITHOUT_ENGINEERS, 1},
    {BOTH, "select ECInstanceId, CompanyName from ts.Company", ROWS, 1},
    {BOTH, "select CompanyName, Engineers from ts.Company", REFUSED},
    {BOTH, "select * from ts.EmployeeWorksAtCompany", ROWS, 1},
    {BOTH, "select * from ts.CompanyHasEngineers", NO_ROWS},

    {ENGINEER, "select CompanyName from ts.Company where Engineers.Id > 0", REFUSED},
    {ENGINEER, "select c.CompanyName from ts.Company c left join ts.Manager m on m.Company.Id = c.ECInstanceId",
     ROWS_AND_WARNING, 1},
    {ENGINEER, "select c.CompanyName from ts.Company c join ts.Engineer e using ts.CompanyHasEngineers", NO_ROWS},
};

static void make_file(const char *unknown)
{
    pcf_imodel *imodel = works_create("staff.bim", "Staff.ecschema.xml");
    works_add(imodel, "ts.Company", 0x20, {"CompanyName", pcf_text("Acme")}, {"Engineers.Id", pcf_int(0x22)});
    works_add(imodel, "ts.Employee", 0x21, {"EmployeeId", pcf_int(1)}, {"Company.Id", pcf_int(0x20)});
    works_add(imodel, "ts.Engineer", 0x22, {"TeamName", pcf_text("Pumps")});
    works_add(imodel, "ts.Manager", 0x23, {"NoOfEmployeesManaged", pcf_int(2)});
    assert_ok(pcf_imodel_commit(imodel, diags));
    pcf_imodel_close(imodel);
    sql("staff.bim", "UPDATE ec_Schema SET OriginalECXmlVersionMinor = 3 WHERE Name = 'Staff'");
    sql("staff.bim",
        "UPDATE ec_ClassMap SET MapStrategy = 99 WHERE ClassId IN (SELECT Id FROM ec_Class WHERE Name IN (%s))",
        unknown);
}

static bool has_column(const pcf_query *query, const char *name)
{
    for (size_t i = 0; i < pcf_query_column_count(query); i++)
        if (strcmp(pcf_query_column_name(query, i), name) == 0)
            return true;
    return false;
}

START_TEST(query_meets_an_unknown_strategy)
{
    make_file(cases[_i].unknown);
    pcf_query *query = NULL;
    outcome expected = cases[_i].expected;
    assert_status(pcf_query_open(&query, "staff.bim", cases[_i].ecsql, diags),
                  expected == REFUSED ? PCF_ERR_USAGE : PCF_OK);
    ck_assert_int_eq(has_diag("ecsql-unknown-mapping"), expected != ROWS && expected != WITHOUT_ENGINEERS);
    if (expected == REFUSED)
        return;

    int rows = 0;
    for (bool has_row = true; has_row; rows += has_row)
        assert_ok(pcf_query_step(&has_row, query, diags));
    ck_assert_int_eq(rows, cases[_i].rows);
    if (strcmp(cases[_i].ecsql, "select * from ts.Company") == 0) {
        ck_assert(has_column(query, "CompanyName"));
        ck_assert_int_eq(has_column(query, "Engineers"), expected != WITHOUT_ENGINEERS);
    }
    pcf_query_close(query);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("ecsql unknown mapping");
    tcase_add_loop_test(test_case(suite, "tables"), query_meets_an_unknown_strategy, 0, PCF_COUNT(cases));
    return suite;
}
