// The engine reads what the shipped connectors write, from their samples and from real data.
const assert = require("node:assert/strict");
const { test } = require("node:test");
const { check, pcfJson, project, query, read, realData, rows, scratch, shapes } = require("./support");

function sync(name, file, source) {
  const revision = source ? ["--source", source, "--enable-delete"] : [];
  return pcfJson("sync", project(`connectors/${name}.yaml`), file, ...revision);
}

function counts(file, classes) {
  const count = (db, name) => [name, rows(db, `SELECT count(*) FROM cobie.[${name}]`)[0][0]];
  return read(file, (db) => Object.fromEntries(classes.map((name) => count(db, name))));
}

async function assertCounts(file, expected) {
  assert.deepEqual(await counts(file, Object.keys(expected)), expected);
  const typed = "SELECT count(*) FROM cobie.Component c JOIN cobie.[Type] t ON t.ECInstanceId = c.TypeDefinition.Id";
  assert.deepEqual(await query(file, typed), [[expected.Component]]);
}

for (const [name, revision, drawn] of [
  ["orchard", "orchard-v2.json", 7],
  ["cobie", "cobie-v2.json", 19],
  ["street-trees", "street-trees-v2.csv", 23],
  ["water-network", "water-network-v2", 17],
]) {
  test(`the ${name} sample is sound and solid after its revision`, async () => {
    const file = scratch(`${name}.bim`);
    sync(name, file);
    sync(name, file, project(`samples/${revision}`));
    await check(file);
    assert.equal((await shapes(file)).filter(({ volume, triangles }) => volume > 0 && triangles > 0).length, drawn);
  });
}

for (const format of ["json", "xlsx"]) {
  test(`the Duplex goes from design to handover, as ${format}`, async (t) => {
    const design = realData(t, `cobie/Duplex-Design.${format}`);
    if (!design) return;
    const file = scratch("duplex.bim");
    sync("cobie", file, design);
    sync("cobie", file, realData(t, `cobie/Duplex-Handover.${format}`));
    await check(file);
    await assertCounts(file, {
      Component: 232, Space: 22, Floor: 4, Type: 43, System: 4, Zone: 2,
      ComponentIsInSpaces: 244, SystemGroupsComponents: 36, ZoneGroupsSpaces: 20, Attribute: 93,
    });
  });
}

test("the Clinic has its rooms where its Coordinate sheet puts them", async (t) => {
  const workbook = realData(t, "cobie/Clinic-Design.xlsx");
  if (!workbook) return;
  const file = scratch("clinic.bim");
  sync("cobie", file, workbook);
  await check(file);
  await assertCounts(file, { Component: 5071, Space: 269, Type: 366 });
  const drawn = await shapes(file);
  assert.equal(drawn.length, 4 + 269 + 449);
  const { range } = drawn.find(({ code }) => code === "Space-1AC1");
  assert.deepEqual(range.map((value) => value.toFixed(2)), ["-20.17", "25.81", "0.00", "0.25", "35.01", "4.57"]);
});

test("a street tree stands at its latitude and longitude", async (t) => {
  const { Cartographic } = require("@itwin/core-common");
  const register = realData(t, "trees/york-2022.csv");
  if (!register) return;
  const file = scratch("trees.bim");
  sync("street-trees", file, register);
  const { inserted, deleted } = sync("street-trees", file, realData(t, "trees/york-2023.csv")).total;
  assert.deepEqual([inserted, deleted], [4, 508]);
  await check(file);
  const place = await read(file, (db) => {
    const [[origin]] = rows(db, "SELECT Origin FROM trees.Tree WHERE UserLabel = 'YO17933'");
    return Cartographic.fromEcef(db.spatialToEcef(origin));
  });
  assert.deepEqual([place.latitudeDegrees.toFixed(6), place.longitudeDegrees.toFixed(6)], ["43.694891", "-79.442555"]);
});
