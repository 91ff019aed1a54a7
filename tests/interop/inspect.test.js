// pcf check, tree and report on files that others wrote: no false alarm, and no fault that only the engine finds.
const assert = require("node:assert/strict");
const { test } = require("node:test");
const { create, edit, faults, pcf, pcfJson, query, realData, scratch, sqlRows, tryPcf } = require("./support");

function furnish(db, backend) {
  const { Code, GeometryStreamBuilder } = require("@itwin/core-common");
  const { Arc3d, Box, LineString3d, Point3d, Range3d } = require("@itwin/core-geometry");
  const stream = (fill) => {
    const builder = new GeometryStreamBuilder();
    fill(builder);
    return builder.geometryStream;
  };
  const subject = backend.Subject.insert(db, "0x1", "Hall");
  const model = backend.PhysicalModel.insert(db, subject, "Stage");
  const category = backend.SpatialCategory.insert(db, "0x10", "Props", { color: 0x2040c0 });
  const box = Box.createRange(Range3d.createXYZXYZ(0, 0, 0, 2, 3, 4), true);
  const code = Code.createEmpty();
  const part = db.elements.insertElement({
    classFullName: "BisCore:GeometryPart", model: "0x10", code, geom: stream((it) => it.appendGeometry(box)),
  });
  const add = (more) =>
    db.elements.insertElement({ classFullName: "Generic:PhysicalObject", model, category, code, ...more });
  const drawn = (x, fill) =>
    add({ placement: { origin: [x, 4e6, 0], angles: { yaw: 30, pitch: x } }, geom: stream(fill) });

  const crate = drawn(0, (it) => it.appendGeometry(box));
  const copy = drawn(10, (it) => it.appendGeometryPart3d(part, Point3d.create(1, 1, 0)));
  drawn(20, (it) => it.appendGeometry(Arc3d.createXY(Point3d.createZero(), 2)));
  drawn(30, (it) => it.appendGeometry(LineString3d.create([0, 0, 0], [3, 0, 0])));
  add({ placement: { origin: [1, 2, 3], angles: {} } });
  add({ parent: new backend.ElementOwnsChildElements(crate) });
  const groups = backend.GroupModel.insert(db, subject, "Sets");
  const set = db.elements.insertElement({ classFullName: "Generic:Group", model: groups, code });
  backend.ElementGroupsMembers.insert(db, set, copy);
  db.elements.insertAspect({
    classFullName: "BisCore:ExternalSourceAspect", element: { id: crate }, scope: { id: subject }, kind: "prop", identifier: "C1",
  });
  const models = backend.ModelSelector.insert(db, "0x10", "All", [model]);
  const categories = backend.CategorySelector.insert(db, "0x10", "All", [category]);
  const style = backend.DisplayStyle3d.insert(db, "0x10", "Plain");
  backend.OrthographicViewDefinition.insert(db, "0x10", "Front", models, categories, style, box.range());
  db.channels.insertChannelSubject({ subjectName: "Wings", channelKey: "wings" });
  return crate;
}

const hall = scratch("hall.bim");
let made;
const crateId = () => (made ??= create(hall, [], furnish));

async function passesAndCountsLikeTheEngine(file) {
  assert.deepEqual(pcfJson("check", file).diagnostics, []);
  const counted = new Map();
  const visit = (node) => {
    if (node.kind === "class") counted.set(node.class, (counted.get(node.class) ?? 0) + node.count);
    node.children?.forEach(visit);
  };
  visit(pcfJson("tree", file).root);
  const expected = await query(file, "SELECT ec_classname(ECClassId), count(*) FROM bis.Element GROUP BY ECClassId");
  assert.deepEqual(counted, new Map(expected));
}

test("a file that the engine made passes, and is counted, traced and drawn", async () => {
  const crate = await crateId();
  await passesAndCountsLikeTheEngine(hall);
  assert.equal(pcfJson("trace", hall, crate).matches[0].externalSources[0].identifier, "C1");
  const page = pcf("report", hall);
  assert.equal(page.match(/<g><title>/g).length, 4);
  assert.match(page, /\.c0 \{ color: #c04020; \}/);
});

test("a file that PCF made passes", async (t) => {
  const file = realData(t, "imodels/plant-1000-by-pcf.bim.xz");
  if (file) await passesAndCountsLikeTheEngine(file);
});

for (const name of ["biscore-1.0.0", "change-tracked"]) {
  test(`${name}, which pcf may not write, passes`, (t) => {
    const file = realData(t, `imodels/${name}.bim.xz`);
    if (!file) return;
    assert.deepEqual(pcfJson("check", file).diagnostics, []);
    assert.match(pcf("report", file), /<svg/);
  });
}

const BREAKAGES = {
  "missing-row": "DELETE FROM bis_InformationReferenceElement",
  "dangling-reference": "UPDATE bis_ElementRefersToElements SET TargetId = 0x999",
  "wrong-class": "UPDATE bis_Element SET ParentRelECClassId = 1 WHERE ParentId IS NOT NULL",
  "missing-definition": "DROP TRIGGER dgn_fts_ai",
  "id-counter": "UPDATE be_Local SET Val = 16 WHERE Name = 'bis_elementidsequence'",
};

for (const [code, sql] of Object.entries(BREAKAGES)) {
  test(`the engine and pcf check both find a fault: ${code}`, async () => {
    await crateId();
    const broken = scratch("broken.bim");
    await edit(hall, (db) => sqlRows(db, sql), broken);
    assert.notDeepEqual(await faults(broken), []);
    const { status, stdout } = tryPcf(["check", broken]);
    assert.equal(status, 1);
    assert.ok(stdout.includes(`error[${code}]`), stdout);
  });
}
