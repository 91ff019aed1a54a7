// The engine measures every shape, upright and turned, before and after an update; and opens and tiles the view.
const assert = require("node:assert/strict");
const { test } = require("node:test");
const { ByteStream } = require("@itwin/core-bentley");
const {
  BatchType, Cartographic, ColorDef, ContentIdProvider, GeometryStreamIterator, ImdlHeader, defaultTileOptions,
  iModelTileTreeIdToString,
} = require("@itwin/core-common");
const { Point3d, Range3d, Transform, Vector3d, YawPitchRollAngles } = require("@itwin/core-geometry");
const { check, edit, pcfJson, project, read, rows, scratch, shapes } = require("./support");

const { PI } = Math;

function sync(file, source) {
  const path = scratch("things.json", JSON.stringify(source));
  return pcfJson("sync", project("tests/geometry/shapes.yaml"), file, "--source", path, "--enable-delete");
}

const times = (k, value) => (Array.isArray(value) ? value.map((item) => times(k, item)) : k * value);
const ring = (n) => Array.from({ length: n }, (_, i) => [Math.cos((2 * PI * i) / n), Math.sin((2 * PI * i) / n)]);
const SQUARE = [[0, 0], [4, 0], [4, 4], [0, 4]];
const CORNERS = [[0, 0, 0], [2, 0, 0], [0, 3, 0], [0, 0, 4]];

/** For each case its row, its volume and its local range. */
const CASES = {
  box: [{ shape: "box", a: [2, 3, 4] }, 24, [0, 0, 0, 2, 3, 4]],
  corners: [{ shape: "corners", a: [-1, -2, -3], b: [1, 2, 3] }, 48, [-1, -2, -3, 1, 2, 3]],
  post: [{ shape: "post", radius: 2, height: 5 }, 20 * PI, [-2, -2, 0, 2, 2, 5]],
  pipe: [{ shape: "pipe", radius: 0.5, a: [0, 0, 0], b: [3, 4, 0] }, 1.25 * PI, [-0.4, -0.3, -0.5, 3.4, 4.3, 0.5]],
  drain: [{ shape: "pipe", radius: 1, a: [0, 0, 0], b: [0, 0, -2] }, 2 * PI, [-1, -1, -2, 1, 1, 0]],
  sphere: [{ shape: "sphere", radius: 3, a: [1, 0, 0] }, 36 * PI, [-2, -3, -3, 4, 3, 3]],
  lollipop: [{ shape: "lollipop", radius: 1, height: 2, a: [0, 0, 4] }, (10 / 3) * PI, [-1, -1, 0, 1, 1, 5]],
  clockwise: [{ shape: "extrusion", points: SQUARE.toReversed(), height: 2 }, 32, [0, 0, 0, 4, 4, 2]],
  courtyard: [
    { shape: "extrusion", points: SQUARE, holes: [[[1, 1], [2, 1], [2, 2], [1, 2]], [[3, 2], [2.5, 3], [3, 3]]], height: 2 },
    29.5,
    [0, 0, 0, 4, 4, 2],
  ],
  touching: [
    { shape: "extrusion", points: [[0, 0], [4, 0], [6, 0], [4, 0], [4, 4], [0, 4]], holes: [[[0, 0], [2, 1], [1, 2]], [[4, 2], [3, 2], [3, 3]]], height: 2 },
    28,
    [0, 0, 0, 6, 4, 2],
  ],
  riser: [{ shape: "tube", radius: 0.5, points: [[0, 0, 0], [0, 0, 3], [0, 0, 3], [4, 0, 3], [4, 0.25, 3]] }, (7.25 / 4) * PI, [-0.5, -0.5, 0, 4.5, 0.5, 3.5]],
  hairpin: [{ shape: "tube", radius: 1, points: [[0, 0], [5, 0], [2, 0]] }, 8 * PI, [0, -1, -1, 6, 1, 1]],
  ringMain: [{ shape: "tube", radius: 0.5, points: [...SQUARE, [0, 0]] }, 4 * PI, [-0.5, -0.5, -0.5, 4.5, 4.5, 0.5]],
  severalChunks: [{ shape: "extrusion", points: ring(2000), height: 1 }, PI, [-1, -1, 0, 1, 1, 1]],
  line: [{ shape: "line", points: CORNERS }, 0, [0, 0, 0, 2, 3, 4]],
  points: [{ shape: "points", points: CORNERS }, 0, [0, 0, 0, 2, 3, 4]],
  mesh: [{ shape: "mesh", points: CORNERS, faces: [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]] }, 4, [0, 0, 0, 2, 3, 4]],
};

/** Each case at `scale`, once for each set of angles. */
function things(scale, turns) {
  return turns.flatMap((angles, turn) =>
    Object.entries(CASES).map(([name, [shape, volume, local]], i) => {
      const row = { ...shape, ...angles, id: `${name}-${turn}`, x: 10 * i, y: 10 * turn * scale, z: scale };
      for (const key of ["a", "b", "radius", "height", "points", "holes"]) row[key] &&= times(scale, row[key]);
      const frame = Transform.createOriginAndMatrix(Point3d.fromJSON(row), YawPitchRollAngles.fromJSON(angles).toMatrix3d());
      return { row, frame, volume: volume * scale ** 3, local: Range3d.fromFloat64Array(new Float64Array(times(scale, local))) };
    }));
}

function assertNear(got, expected, tolerance, what) {
  const close = got.length === expected.length && got.every((value, i) => Math.abs(value - expected[i]) <= tolerance);
  assert.ok(close, `${what}: got ${got}, expected ${expected}`);
}

const numbers = (range) => Array.from(range.toFloat64Array());

/** The range of the geometry that the engine finds in an element's stream, in the world and in its own frame. */
function parsedRanges(db, id) {
  const props = db.elements.getElementProps({ id, wantGeometry: true });
  const rangeOf = (stream) =>
    Array.from(stream, ({ primitive }) => primitive.geometry.range()).reduce((all, range) => all.union(range));
  return { world: rangeOf(GeometryStreamIterator.fromGeometricElement3d(props)), local: rangeOf(new GeometryStreamIterator(props.geom)) };
}

function defaultView(db) {
  const stored = db.queryFilePropertyBlob({ namespace: "dgn_View", name: "DefaultView" });
  return `0x${Buffer.from(stored).readBigUInt64LE().toString(16)}`;
}

async function judgeView(db, content) {
  assertNear(numbers(db.projectExtents), numbers(content), 1e-3, "the extents");
  const state = await db.views.getViewStateProps(defaultView(db));
  const used = (column) => rows(db, `SELECT DISTINCT ${column} FROM bis.GeometricElement3d`).flat();
  assert.deepEqual(state.modelSelectorProps.models, used("Model.Id"));
  for (const category of used("Category.Id")) assert.ok(state.categorySelectorProps.categories.includes(category));

  const { origin, extents, angles } = state.viewDefinitionProps;
  const rotation = YawPitchRollAngles.fromJSON(angles).toMatrix3d();
  const seen = Range3d.createArray(content.corners().map((corner) => rotation.multiplyPoint(corner.minus(Point3d.fromJSON(origin)))));
  const size = Vector3d.fromJSON(extents);
  assertNear(seen.center.toArray(), size.scale(0.5).toArray(), 1e-3, "the middle of the content, as seen in the view");
  const [width, height, depth] = seen.diagonal().toArray();
  assertNear(size.toArray(), [1.06 * Math.max(width, 2 * height), 1.06 * height, depth], 1e-3, "the size of the view");
  assert.ok(rotation.rowZ().z > 0, "the view looks down from above");
}

async function judgeTiles(db, content) {
  const [[model, count]] = rows(db, "SELECT Model.Id, count(*) FROM bis.GeometricElement3d GROUP BY Model.Id");
  const treeId = iModelTileTreeIdToString(model, { type: BatchType.Primary, edges: false }, defaultTileOptions);
  const tree = await db.tiles.requestTileTreeProps(treeId);
  const reach = Transform.fromJSON(tree.location).multiplyRange(Range3d.fromJSON(tree.contentRange));
  assertNear(numbers(reach), numbers(content), 0.01, "the tile tree's content");

  const root = ContentIdProvider.create(true, defaultTileOptions, tree.formatVersion).rootContentId;
  const tile = ByteStream.fromUint8Array(await db.tiles.getTileContent(treeId, root));
  assert.equal(new ImdlHeader(tile).numElementsIncluded, count);
}

async function judge(file, expected) {
  await check(file);
  const measured = new Map((await shapes(file)).map((shape) => [shape.label, shape]));
  assert.equal(measured.size, expected.length);
  const content = Range3d.createNull();
  await read(file, async (db) => {
    for (const { row, frame, volume, local } of expected) {
      const got = measured.get(row.id);
      const world = frame.multiplyRange(local);
      content.extendRange(world);
      assertNear([got.volume], [volume], 1e-4 * volume, `the volume of ${row.id}`);
      assertNear(got.range, numbers(world), 1e-4, `the indexed range of ${row.id}`);
      assert.equal(got.triangles > 0, volume > 0, `the triangles of ${row.id}`);
      const parsed = parsedRanges(db, got.id);
      assertNear(numbers(parsed.local), numbers(local), 1e-6, `the local range of ${row.id}`);
      if (volume === 0) continue;
      // The engine's range of a turned sphere is that of a cube around it, so there the centres are compared.
      const mesh = Range3d.fromFloat64Array(new Float64Array(got.meshRange));
      const gist = row.shape === "sphere" ? (range) => range.center.toArray() : numbers;
      if (row.shape !== "lollipop") assertNear(gist(mesh), gist(parsed.world), 0.03 * local.maxLength(), `the mesh of ${row.id}`);
      world.expandInPlace(1e-6);
      assert.ok(world.containsRange(mesh), `the mesh of ${row.id} is inside its range`);
    }
    await judgeView(db, content);
    await judgeTiles(db, content);
  });
}

test("every shape has its volume and range, upright and turned, before and after an update", async () => {
  const file = scratch("things.bim");
  const before = things(1, [{}, { yaw: 30, pitch: 20, roll: 10 }]);
  sync(file, { thing: before.map(({ row }) => row) });
  await judge(file, before);

  const after = things(1.5, [{ yaw: -120, pitch: 75, roll: 200 }, {}]).slice(0, -1);
  const report = sync(file, { thing: after.map(({ row }) => row) });
  assert.deepEqual([report.nodes.thing.updated, report.nodes.thing.deleted], [after.length, 1]);
  await judge(file, after);
});

test("shapes have their colour and transparency", async () => {
  const file = scratch("things.bim");
  sync(file, { thing: [
    { id: "plain", shape: "box", a: [1, 1, 1] },
    { id: "glass", shape: "box", a: [1, 1, 1], color: "#102030", alpha: 0.25 },
    { id: "sweet", shape: "lollipop", radius: 1, height: 2, a: [0, 0, 4], color: "#ff0000" },
  ] });
  const looks = await read(file, (db) => rows(db, "SELECT ECInstanceId FROM bis.GeometricElement3d ORDER BY UserLabel").map(([id]) => {
    const stream = GeometryStreamIterator.fromGeometricElement3d(db.elements.getElementProps({ id, wantGeometry: true }));
    return Array.from(stream, ({ geomParams }) => [geomParams.lineColor?.toHexString(), geomParams.elmTransparency ?? 0]);
  }));
  assert.deepEqual(looks, [[["#102030", 0.25]], [[undefined, 0]], [["#ff0000", 0], ["#00ff00", 0]]]);
});

test("the engine finds an element at the latitude and longitude that it was given", async () => {
  const file = scratch("things.bim");
  sync(file, { pin: [{ id: "pin", latitude: 40.3, longitude: -74.6, height: 250 }] });
  await check(file);
  const place = await read(file, (db) => db.spatialToEcef(rows(db, "SELECT Origin FROM bis.GeometricElement3d")[0][0]));
  const given = Cartographic.fromDegrees({ latitude: 40.3, longitude: -74.6, height: 250 }).toEcef();
  assertNear(place.toArray(), given.toArray(), 1e-4, "the earth-centred point");
});

const cube = (x) => ({ thing: [{ id: "cube", shape: "cube", height: 1, x }] });
const viewState = (file) => read(file, (db) => db.views.getViewStateProps(defaultView(db)));

/** What a user might do to the view, given its state. */
const EDITS = {
  "turns it": (db, state) => db.elements.updateElement({ ...state.viewDefinitionProps, angles: { yaw: 5 } }),
  "hides a category": (db, state) => db.elements.updateElement({ ...state.categorySelectorProps, categories: [] }),
  "builds another on its selectors": (db, { viewDefinitionProps: view }) =>
    db.elements.insertElement({ ...view, id: undefined, code: { ...view.code, value: "Mine" } }),
  "makes another the default": (db, _state, backend) => {
    const [models, categories] = [backend.ModelSelector, backend.CategorySelector].map((kind) => kind.insert(db, "0x10", "Mine", []));
    const style = backend.DisplayStyle3d.insert(db, "0x10", "Mine", { backgroundColor: ColorDef.blue });
    db.views.setDefaultViewId(backend.OrthographicViewDefinition.insert(db, "0x10", "Mine", models, categories, style, db.projectExtents));
  },
};

for (const [what, change] of Object.entries(EDITS)) {
  test(`the default view is left alone once a user ${what}`, async () => {
    const file = scratch("things.bim");
    sync(file, cube(0));
    const ours = await viewState(file);
    await edit(file, (db, backend) => change(db, ours, backend));
    const theirs = await viewState(file);
    sync(file, cube(80));
    assert.deepEqual(await viewState(file), theirs);
    await check(file);
  });
}

test("our view and the extents take in what another program has drawn", async () => {
  const file = scratch("things.bim");
  sync(file, cube(0));
  await edit(file, (db) => {
    const [[id]] = rows(db, "SELECT ECInstanceId FROM bis.GeometricElement3d");
    const { classFullName, model, category, geom } = db.elements.getElementProps({ id, wantGeometry: true });
    const placement = { origin: [0, 40, 0], angles: {} };
    db.elements.insertElement({ classFullName, model, category, geom, placement, code: { spec: "0x1", scope: "0x1" } });
  });
  sync(file, cube(-20));
  await read(file, (db) => judgeView(db, Range3d.createXYZXYZ(-20, 0, 0, 1, 41, 1)));
});

test("lines and points have their weight, in whole pixels", async () => {
  const file = scratch("things.bim");
  const weights = [["line", 5], ["points", 7.6], ["line", 0.2], ["points", 99], ["line", null]];
  sync(file, { thing: weights.map(([shape, weight], id) => ({ id, shape, weight, points: CORNERS })) });
  const found = await read(file, (db) => rows(db, "SELECT ECInstanceId FROM bis.GeometricElement3d ORDER BY UserLabel").map(([id]) => {
    const [{ geomParams }] = GeometryStreamIterator.fromGeometricElement3d(db.elements.getElementProps({ id, wantGeometry: true }));
    return geomParams.weight;
  }));
  assert.deepEqual(found, [5, 8, 1, 31, undefined]);
});

test("shapes drawn from a feature have its volume, and an island stands on its own ground", async () => {
  const square = (x, side) => `(${x} 0,${x + side} 0,${x + side} ${side},${x} ${side},${x} 0)`;
  const cases = {
    branches: ["pipe", "MULTILINESTRING((0 0,3 4,3 4,3 0),(9 0,9 2))", 11 * PI],
    fence: ["pipe", `POLYGON(${square(0, 10)},(2 2,5 2,5 6))`, 52 * PI],
    islands: ["slab", `MULTIPOLYGON((${square(0, 4)},(0 2,1 1,1 3,0 2)),(${square(9, 2)}))`, 38],
    faraway: ["slab", `GEOMETRYCOLLECTION(POINT(0 0),POLYGON(${square(100000, 100)}))`, 20000],
    posts: ["post", "MULTIPOINT(0 0,5 0,9 9)", 15 * PI],
  };
  const thing = Object.entries(cases).map(([id, [shape, wkt]]) => ({ id, shape, wkt }));
  const file = scratch("features.bim");
  pcfJson("sync", project("tests/geometry/feature_shapes.yaml"), file, "--source", scratch("things.json", JSON.stringify({ thing })));
  await check(file);
  const measured = new Map((await shapes(file)).map((shape) => [shape.label, shape]));
  for (const [id, [, , volume]] of Object.entries(cases)) assertNear([measured.get(id).volume], [volume], 1e-4 * volume, id);
  const heights = await read(file, (db) => {
    const [{ primitive }] = GeometryStreamIterator.fromGeometricElement3d(db.elements.getElementProps({ id: measured.get("faraway").id, wantGeometry: true }));
    return primitive.geometry.getCurvesRef().children[0].points.map((point) => db.spatialToCartographicFromEcef(point).height);
  });
  assertNear(heights, [0, 0, 0, 0, 0], 0.01, "the island's corners");
});
