// Classes whose map strategy is unknown: the engine and `pcf query` must give the same rows and columns, or both refuse.
const assert = require("node:assert/strict");
const { test } = require("node:test");
const { Code, IModel } = require("@itwin/core-common");
const { create, edit, project, read, rows, scratch, sqlRows, tryPcf } = require("./support");

const CLASSES = ["Employee", "Engineer", "Manager", "Company", "EmployeeWorksAtCompany", "CompanyHasEngineers"];
const STATEMENTS = [
  ...CLASSES.map((name) => `SELECT * FROM ts.${name}`),
  "SELECT ECInstanceId, CompanyName FROM ts.Company",
  "SELECT CompanyName, Engineers FROM ts.Company",
];

function fillStaff(db) {
  const add = (name, props) =>
    db.elements.insertElement({ classFullName: `Staff:${name}`, model: IModel.dictionaryId, code: Code.createEmpty(), ...props });
  const engineer = add("Engineer", { teamName: "Pumps" });
  const company = add("Company", { companyName: "Acme", engineers: { id: engineer, relClassName: "Staff:CompanyHasEngineers" } });
  add("Employee", { employeeId: 1, company: { id: company, relClassName: "Staff:EmployeeWorksAtCompany" } });
  add("Manager", { noOfEmployeesManaged: 2 });
}

/** Each row's first value and number of columns. */
const outline = (found) => found.map((row) => `${row[0]} of ${row.length}`).sort();

function theirs(db, ecsql) {
  try {
    return outline(rows(db, ecsql));
  } catch {
    return "refused";
  }
}

function ours(file, ecsql) {
  const { status, stdout } = tryPcf(["query", file, ecsql, "--json"]);
  return status === 2 ? "refused" : outline(JSON.parse(stdout).map(Object.values));
}

test("unknown map strategies", async (t) => {
  const known = scratch("staff.bim");
  await create(known, [project("tests/ecsql/Staff.ecschema.xml")], fillStaff);
  for (const unknown of ["'Employee'", "'Engineer'", "'Manager'", "'Engineer', 'Manager'"]) {
    await t.test(unknown, async () => {
      const file = scratch("newer.bim");
      const patch = (db) => {
        sqlRows(db, "UPDATE ec_Schema SET OriginalECXmlVersionMinor = 3 WHERE Name = 'Staff'");
        sqlRows(db, `UPDATE ec_ClassMap SET MapStrategy = 99 WHERE ClassId IN (SELECT Id FROM ec_Class WHERE Name IN (${unknown}))`);
      };
      await edit(known, patch, file);
      await read(file, (db) => {
        for (const ecsql of STATEMENTS) assert.deepEqual([ecsql, ours(file, ecsql)], [ecsql, theirs(db, ecsql)]);
      });
    });
  }
});
