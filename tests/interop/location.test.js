// In an iModel that the engine has placed and drawn in, our elements lie where they would in an iModel of their own.
const assert = require("node:assert/strict");
const { test } = require("node:test");
const { Cartographic, Code, EcefLocation, IModel, Placement3d } = require("@itwin/core-common");
const { Angle, Point3d } = require("@itwin/core-geometry");
const { check, create, edit, pcfJson, project, read, rows, scratch } = require("./support");

const SOURCE = {
  thing: [
    { id: "turned", shape: "box", a: [2, 3, 4], x: 100, y: -50, z: 5, yaw: 30, pitch: 20, roll: 10 },
    { id: "steep", shape: "box", a: [2, 3, 4], yaw: 200, pitch: 90 },
  ],
  pin: [{ id: "pin", latitude: 40.01, longitude: -75.02, height: 80 }],
};

function sync(file) {
  const source = scratch("things.json", JSON.stringify(SOURCE));
  return pcfJson("sync", project("tests/geometry/shapes.yaml"), file, "--source", source);
}

/** The earth-centred origin of each of our elements, and the ends of its three axes. */
function positions(db) {
  const ids = rows(db, "SELECT ECInstanceId FROM bis.PhysicalElement WHERE CodeValue IS NOT NULL ORDER BY CodeValue");
  return ids.flatMap(([id]) => {
    const { transform } = Placement3d.fromJSON(db.elements.getElementProps(id).placement);
    return [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]].map((at) => db.spatialToEcef(transform.multiplyXYZ(...at)));
  });
}

function drawSomething(db, { PhysicalModel, SpatialCategory }) {
  db.elements.insertElement({
    classFullName: "Generic:PhysicalObject",
    model: PhysicalModel.insert(db, IModel.rootSubjectId, "Theirs"),
    category: SpatialCategory.insert(db, IModel.dictionaryId, "Theirs", {}),
    code: Code.createEmpty(),
    placement: { origin: [1, 2, 3], angles: {} },
    geom: [{ lineString: [[0, 0, 0], [1, 1, 1]] }],
  });
}

const place = Cartographic.fromDegrees({ latitude: 40.02, longitude: -74.97, height: 12 });
const turned = EcefLocation.createFromCartographicOrigin(place, Point3d.create(500, 600, 7), Angle.createDegrees(25));
const { matrix } = turned.getTransform();
const stretched = new EcefLocation({
  origin: turned.origin,
  orientation: {},
  xVector: matrix.columnX().scale(1.0004),
  yVector: matrix.columnY().scale(0.9997),
});

for (const [name, location, reach] of [["turned", turned, 1e-6], ["stretched", stretched, 5e-4]]) {
  test(`coordinates are carried into a ${name} frame`, async () => {
    const [alone, shared] = [scratch(`${name}-alone.bim`), scratch(`${name}.bim`)];
    await create(shared, [], (db, backend) => {
      db.globalOrigin = Point3d.create(1000, 2000, 30);
      db.updateEcefLocation(location);
      drawSomething(db, backend);
    });
    sync(alone);
    sync(shared);
    const expected = await read(alone, positions);
    const got = await read(shared, positions);
    assert.equal(got.length, 12);
    got.forEach((point, i) => assert.ok(point.distance(expected[i]) < (i % 4 ? reach : 1e-6), `point ${i}`));
    assert.ok(await read(shared, (db) => db.getEcefTransform().isAlmostEqual(location.getTransform())));
    await check(shared);

    await edit(shared, (db) => db.updateIModelProps());
    assert.equal(sync(shared).changed, false);
  });
}
