// The judge must be able to fail: it passes the engine's own files, and objects to those broken on purpose.
const assert = require("node:assert/strict");
const { test } = require("node:test");
const { check, compareMaps, create, edit, faults, query, scratch, shapes, sqlRows } = require("./support");

function insertBlock(db, { PhysicalModel, SpatialCategory }) {
  const { Code, GeometryStreamBuilder } = require("@itwin/core-common");
  const { Box, Range3d } = require("@itwin/core-geometry");
  const builder = new GeometryStreamBuilder();
  builder.appendGeometry(Box.createRange(Range3d.createXYZXYZ(0, 0, 0, 2, 3, 4), true));
  return db.elements.insertElement({
    classFullName: "Generic:PhysicalObject",
    model: PhysicalModel.insert(db, "0x1", "Yard"),
    category: SpatialCategory.insert(db, "0x10", "Blocks", {}),
    code: Code.createEmpty(),
    userLabel: "block",
    placement: { origin: [10, 0, 0], angles: {} },
    geom: builder.geometryStream,
  });
}

const yard = scratch("yard.bim");
let made;
const blockId = () => (made ??= create(yard, [], insertBlock));

async function altered(sql) {
  await blockId();
  const file = scratch("altered.bim");
  await edit(yard, (db) => sqlRows(db, sql), file);
  return file;
}

test("a file made by the engine passes, and is measured", async () => {
  const id = await blockId();
  await check(yard);
  assert.deepEqual(await query(yard, "SELECT ECInstanceId, UserLabel FROM bis.PhysicalElement"), [[id, "block"]]);
  const [block] = await shapes(yard);
  assert.ok(Math.abs(block.volume - 24) < 1e-9);
  assert.equal(block.triangles, 12);
  assert.deepEqual(block.meshRange, [10, 0, 0, 12, 3, 4]);
});

test("an element without its joined row is a fault", async () => {
  const found = await faults(await altered("DELETE FROM bis_GeometricElement3d"));
  assert.match(found.join("\n"), /does not load/);
});

test("class maps are compared by name", async () => {
  const other = scratch("other.bim");
  await Promise.all([blockId(), create(other)]);
  assert.deepEqual(await compareMaps(yard, other), { onlyFirst: [], onlySecond: [] });

  const relabelled = await altered("UPDATE ec_Class SET DisplayLabel = 'Thing' WHERE Name = 'PhysicalObject'");
  const { onlyFirst, onlySecond } = await compareMaps(yard, relabelled);
  assert.equal(onlyFirst.length, 1);
  assert.match(onlySecond.join(), /^ec_Class .*"Generic".*"Thing"/);
});
