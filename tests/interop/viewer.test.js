// What a user sees on opening our files in the iTwin.js frontend. One start of the browser takes all the pictures.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { before, test } = require("node:test");
const { inViewer, pcf, project, query, realData, scratch } = require("./support");

const [SQUARE, WIDE] = [[300, 300], [600, 300]];

// The mast makes the content higher than wide, which a wide window is the first to crop.
const MARKS = `
connector: {name: marks}
location: {latitude: 52, longitude: 5}
nodes:
  Site: {kind: model, modelClass: BisCore:PhysicalModel}
  list: {kind: loader, path: marks.csv, defaultPrimaryKey: id}
  mark:
    kind: element
    model: Site
    dmo:
      irEntity: marks
      ecElement: Generic:PhysicalObject
      geometry:
        - {where: id = 'dot', points: {points: [[0, -8]]}}
        - {where: id = 'mast', line: {points: [[8, 8, 0], [8, 8, 30]]}}
        - {where: id = 'hut', box: {size: [5, 5, 5]}, color: {value: "#00c800"}}
`;

function synced(connector, ...options) {
  const file = scratch("model.bim");
  pcf("sync", connector, file, "--quiet", ...options);
  return file;
}

/** For each element that the statement selects with its label, the pixels that it has in the picture. */
async function pixelsOf(shot, ecsql) {
  return Object.fromEntries((await query(shot.file, ecsql)).map(([id, label]) => [label, shot.pixels[id] ?? 0]));
}

const countReached = async (shot, cls) =>
  Object.values(await pixelsOf(shot, `SELECT ECInstanceId, CodeValue FROM ${cls}`)).filter(Boolean).length;

const shots = {};

before(async () => {
  const connector = scratch("marks.yaml", MARKS);
  fs.writeFileSync(path.join(path.dirname(connector), "marks.csv"), "id\ndot\nmast\nhut\n");
  const cobie = project("connectors/cobie.yaml");
  shots.marks = { file: synced(connector), size: WIDE };
  shots.library = { file: synced(cobie), size: SQUARE };
  const workbook = process.env.PCF_SOAK && realData({ skip() {} }, "cobie/Clinic-Design.xlsx");
  if (workbook) shots.clinic = { file: synced(cobie, "--source", workbook), size: [1280, 800] };
  const shown = await inViewer(Object.values(shots));
  Object.values(shots).forEach((shot, i) => Object.assign(shot, shown[i]));
});

test("the default view shows everything, and not too small, in a wide window and a square one", () => {
  for (const { margin } of [shots.marks, shots.library]) assert.ok(margin > 1 && margin < 300 / 4, `${margin} pixels`);
});

test("a point and a line are several pixels across", async () => {
  const { dot, mast } = await pixelsOf(shots.marks, "SELECT ECInstanceId, UserLabel FROM bis.PhysicalElement");
  assert.ok(dot >= 9, `${dot} pixels`);
  assert.ok(mast >= 3 * 150, `${mast} pixels`);
});

test("a box has edges, and three bright faces that differ", () => {
  const { colors } = shots.marks;
  const greens = Object.keys(colors).filter((color) => /^00[^0].00$/.test(color) && colors[color] > 200);
  assert.equal(greens.length, 3, greens.join());
  for (const green of greens) assert.ok(parseInt(green.slice(2, 4), 16) > 0.7 * 200, green);
  assert.ok(colors["505050"] > 100);
});

test("only an iModel with a location has the background map", () => {
  assert.deepEqual([shots.marks.hasMap, shots.library.hasMap], [true, false]);
});

test("a click reaches the rooms of the COBie sample, and equipment in them", async () => {
  assert.equal(await countReached(shots.library, "cobie.Space"), 8);
  assert.ok((await countReached(shots.library, "cobie.Component")) >= 6);
});

if (process.env.PCF_SOAK)
  test("a click reaches most of the Clinic", async (t) => {
    if (!realData(t, "cobie/Clinic-Design.xlsx")) return;
    assert.ok((await countReached(shots.clinic, "cobie.Space")) >= 200);
    assert.ok((await countReached(shots.clinic, "cobie.Component")) >= 200);
  });
