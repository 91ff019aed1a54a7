// The engine and `pcf query` run the same statements on the same files, and must give the same rows.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { test } = require("node:test");
const { create, pcf, project, read, realData, rows, scratch, sqlRows, tryPcf } = require("./support");
const { fillWorks } = require("./ecsql-works");

function statements(name) {
  const lines = fs.readFileSync(project(`tests/ecsql/statements/${name}.ecsql`), "utf8").split("\n");
  return lines.filter((line) => line && !line.startsWith("--"));
}

const EVERY_STATEMENT = [...statements("any"), ...statements("works")];

/** Our rows as arrays. A column named like an index would lose its place in an object, so it is renamed. */
function ourRows(file, ecsql) {
  const { status, stdout, stderr } = tryPcf(["query", file, ecsql, "--json"]);
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout.replace(/([{,])"(\d+)":/g, '$1"#$2":')).map(Object.values);
}

/** One spelling for both sides: blobs in hex, members in order. */
function canonical(value) {
  if (value instanceof Uint8Array) return Buffer.from(value).toString("hex");
  if (Array.isArray(value)) return value.map(canonical);
  if (value === null || typeof value !== "object") return value;
  return Object.fromEntries(Object.keys(value).sort().map((key) => [key, canonical(value[key])]));
}

/** The engine names a class only in a column that is still called ECClassId; elsewhere it gives the id. */
function withClassNames(theirs, ours, names) {
  const known = new Set(names.values());
  const isClass = (column) => ours.some((row) => known.has(row[column]));
  const classColumns = (ours[0] ?? []).map((_, column) => isClass(column));
  return theirs.map((row) => row.map((value, column) => (classColumns[column] && names.get(value)) || value));
}

function compare(db, file, ecsql, names, needsRows) {
  const ours = ourRows(file, ecsql);
  const theirs = withClassNames(rows(db, ecsql), ours, names);
  const lines = (found) => found.map((row) => JSON.stringify(canonical(row)));
  const isOrdered = /ORDER BY/.test(ecsql.replace(/\(.*\)/, ""));
  const [ourLines, theirLines] = [ours, theirs].map((found) => (isOrdered ? lines(found) : lines(found).sort()));
  const at = ourLines.findIndex((line, index) => line !== theirLines[index]);
  if (at >= 0) throw new Error(`row ${at} is ${ourLines[at]}\nbut the engine's is ${theirLines[at]}`);
  if (ours.length !== theirs.length) throw new Error(`${ours.length} rows, but the engine has ${theirs.length}`);
  if (needsRows && (ours.length === 0) !== ecsql.endsWith("-- none")) throw new Error(`${ours.length} rows`);
}

async function compareAll(file, list, needsRows) {
  const failures = await read(file, (db) => {
    const classes = "SELECT printf('0x%x', c.Id), s.Name || '.' || c.Name FROM ec_Class c JOIN ec_Schema s ON s.Id = SchemaId";
    const names = new Map(sqlRows(db, classes));
    return list.flatMap((ecsql) => {
      try {
        compare(db, file, ecsql, names, needsRows);
        return [];
      } catch (error) {
        return [`${ecsql}\n${error.message}`];
      }
    });
  });
  assert.ok(failures.length === 0, `${failures.length} of ${list.length} statements differ:\n\n${failures.join("\n\n")}`);
}

test("a file that the engine made", async () => {
  const file = scratch("theirs.bim");
  await create(file, [project("tests/ecsql/Works.ecschema.xml")], (db, backend) => fillWorks(backend, db));
  await compareAll(file, EVERY_STATEMENT, true);
});

test("a file that pcf made", async () => {
  const file = scratch("ours.bim");
  pcf("sync", project("tests/ecsql/works.yaml"), file);
  await compareAll(file, EVERY_STATEMENT, true);
});

for (const name of ["plant-1000-by-pcf", "biscore-1.0.0"]) {
  test(`the real file ${name}`, async (t) => {
    const file = realData(t, `imodels/${name}.bim.xz`);
    if (file) await compareAll(file, statements("any"), false);
  });
}

// This one is no snapshot, so the engine may not open it.
test("the real file change-tracked is read and left as it was", (t) => {
  const file = realData(t, "imodels/change-tracked.bim.xz");
  if (!file) return;
  const before = fs.readFileSync(file);
  for (const ecsql of statements("any")) ourRows(file, ecsql);
  assert.deepEqual(ourRows(file, "SELECT ECClassId FROM bis.Element WHERE ECInstanceId = 1"), [["BisCore.Subject"]]);
  assert.ok(before.equals(fs.readFileSync(file)));
});

test("a statement on standard input", async () => {
  const file = scratch("empty.bim");
  await create(file);
  const input = "\ufeff-- the root\r\nSELECT ECInstanceId\r\nFROM bis.Subject;\r\n";
  const { status, stdout } = tryPcf(["query", file, "-", "--json"], { input });
  assert.deepEqual([status, JSON.parse(stdout)], [0, [{ ECInstanceId: "0x1" }]]);
});
