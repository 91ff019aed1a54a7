// Other people work in the iModel, with the engine: their data survives a sync, and ours comes back.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { test } = require("node:test");
const { idOf, job, nonzero, schema } = require("./jobs");
const { check, create, edit, pcf, pcfJson, query, read, rows, scratch, tryPcf } = require("./support");

const sync = job(`
connector: {name: works, version: 1.0.0}
dynamicSchema: {name: Works, alias: works}
nodes:
  Works: {kind: subject}
  Site: {kind: model, modelClass: BisCore:PhysicalModel}
  Defs: {kind: model, modelClass: BisCore:DefinitionModel}
  data: {kind: loader, path: source.json, defaultPrimaryKey: id}
  look: {kind: element, model: Defs, dmo: {irEntity: look, ecElement: BisCore:SpatialCategory}}
  layer: {kind: element, parent: look, dmo: {irEntity: layer, ecElement: BisCore:SubCategory, parentAttr: look}}
  type: {kind: element, model: Defs, dmo: {irEntity: type, ecElement: Generic:PhysicalType}}
  room:
    kind: modeledElement
    model: Site
    modelClass: BisCore:PhysicalModel
    dmo: {irEntity: room, ecElement: {name: Room, baseClass: BisCore:PhysicalElement}}
  pump:
    kind: element
    parent: room
    dmo:
      irEntity: unit
      where: kind = 'pump'
      parentAttr: room
      ecElement: {name: Pump, baseClass: BisCore:PhysicalElement, properties: {Power: int, Remark: string}}
      props: {Remark: null}
      placement: {x: power, y: 0, z: 0}
      geometry: [{sphere: {radius: 1}}]
  valve:
    kind: element
    parent: room
    dmo:
      irEntity: unit
      where: kind = 'valve'
      parentAttr: room
      ecElement: {name: Valve, baseClass: BisCore:PhysicalElement, properties: {Kind: string}}
  typed:
    kind: relatedElement
    source: type
    target: pump
    dmo: {irEntity: unit, fromAttr: type, toAttr: id, ecProperty: TypeDefinition,
          ecRelationship: BisCore:PhysicalElementIsOfType}
  feeds:
    kind: relationship
    source: pump
    target: pump
    dmo:
      irEntity: unit
      fromAttr: id
      toAttr: feeds
      ecRelationship: {name: Feeds, baseClass: BisCore:ElementRefersToElements,
                       source: {class: BisCore:PhysicalElement}, target: {class: BisCore:PhysicalElement}}
  plate:
    kind: aspect
    element: pump
    dmo:
      irEntity: unit
      elementAttr: id
      ecElementAspect: {name: Plate, baseClass: BisCore:ElementUniqueAspect, properties: {Power: int}}
`);

const theirSchema = scratch("Theirs.ecschema.xml", schema("Theirs", `
  <ECEntityClass typeName="Comment">
    <BaseClass>bis:ElementMultiAspect</BaseClass>
    <ECProperty propertyName="Text" typeName="string"/>
  </ECEntityClass>
  <ECEntityClass typeName="Sensor">
    <BaseClass>bis:PhysicalElement</BaseClass>
    <ECNavigationProperty propertyName="Watched" relationshipName="SensorWatches" direction="forward"/>
  </ECEntityClass>
  <ECRelationshipClass typeName="SensorWatches" strength="referencing" modifier="Sealed">
    <Source multiplicity="(0..*)" roleLabel="watches" polymorphic="true"><Class class="Sensor"/></Source>
    <Target multiplicity="(0..1)" roleLabel="is watched by" polymorphic="true"><Class class="bis:PhysicalElement"/></Target>
  </ECRelationshipClass>`));

const unit = (id, more) => ({ id, kind: "pump", room: "hall", power: 5, type: null, feeds: null, ...more });
const least = {
  look: [{ id: "main" }],
  layer: [{ id: "base", look: "main" }],
  type: [{ id: "T" }],
  room: [{ id: "hall" }],
  unit: [unit("a", { type: "T" })],
};
const full = {
  look: [...least.look, { id: "spare" }],
  layer: [...least.layer, { id: "trim", look: "main" }],
  type: [...least.type, { id: "U" }],
  room: [...least.room, { id: "shed" }],
  unit: [unit("a", { type: "T", feeds: "b" }), unit("b", { type: "U" })],
};

/** A file that the engine made, with a model and category of its own, and `full` synced into it. */
async function makeShared() {
  const file = scratch("shared.bim");
  await create(file, [theirSchema], (db, { PhysicalModel, SpatialCategory }) => {
    PhysicalModel.insert(db, "0x1", "Their model");
    SpatialCategory.insert(db, "0x10", "Their category", {});
  });
  assert.deepEqual(nonzero((await sync(file, full)).total), { inserted: 15 });
  return file;
}

let shared;
async function sharedFile() {
  return scratch("shared.bim", fs.readFileSync(await (shared ??= makeShared())));
}

function addTheirs(db, more) {
  const { Code } = require("@itwin/core-common");
  const place = { model: idOf(db, "Their model"), category: idOf(db, "Their category") };
  return db.elements.insertElement({ classFullName: "Theirs:Sensor", code: Code.createEmpty(), ...place, ...more });
}

function drawnOn(subCategory) {
  return { placement: { origin: [0, 0, 0], angles: {} }, geom: [{ appearance: { subCategory } }, { lineString: [[0, 0, 0], [1, 1, 1]] }] };
}

const childOf = (db, backend, code) =>
  addTheirs(db, { model: db.elements.getElementProps(idOf(db, code)).model, parent: new backend.ElementOwnsChildElements(idOf(db, code)) });

const goneRows = ["layer-trim", "look-spare", "room-shed", "type-U", "unit-b"];

/** What they add, which of the gone rows it keeps, and how the warning names it. */
const additions = [
  ["a child", (db, backend) => childOf(db, backend, "unit-b"), ["unit-b"], /Theirs:Sensor\) as its Parent/],
  [
    "an aspect",
    (db) => db.elements.insertAspect({ classFullName: "Theirs:Comment", element: { id: idOf(db, "unit-b") }, text: "leaks" }),
    ["unit-b"],
    /aspect 0x\w+ \(a Theirs:Comment\)/,
  ],
  [
    "a link",
    (db) => db.relationships.insertInstance({ classFullName: "Works:Feeds", sourceId: idOf(db, "unit-b"), targetId: idOf(db, "unit-a") }),
    ["unit-b"],
    /link 0x\w+ \(a Works:Feeds\)/,
  ],
  ["a navigation value", (db) => addTheirs(db, { watched: { id: idOf(db, "unit-b") } }), ["unit-b"], /as its Watched/],
  [
    "an element of our type",
    (db) => addTheirs(db, { typeDefinition: { id: idOf(db, "type-U"), relClassName: "BisCore:PhysicalElementIsOfType" } }),
    ["type-U"],
    /as its TypeDefinition/,
  ],
  ["an element in our sub-model", (db) => addTheirs(db, { model: idOf(db, "room-shed") }), ["room-shed"], /as its Model/],
  ["an element in our category", (db) => addTheirs(db, { category: idOf(db, "look-spare") }), ["look-spare"], /as its Category/],
  [
    "a sub-category in our category",
    (db, { SubCategory }) => SubCategory.insert(db, idOf(db, "look-spare"), "Theirs", {}),
    ["look-spare"],
    /BisCore:SubCategory\) as its/,
  ],
  [
    "geometry on our sub-category",
    (db) => addTheirs(db, { category: idOf(db, "look-main"), ...drawnOn(idOf(db, "layer-trim")) }),
    ["layer-trim"],
    /in its GeometryStream/,
  ],
  [
    "a view",
    (db, { CategorySelector, DisplayStyle3d, ModelSelector, OrthographicViewDefinition }) => {
      const models = ModelSelector.insert(db, "0x10", "Mine", [idOf(db, "room-shed")]);
      const categories = CategorySelector.insert(db, "0x10", "Mine", [idOf(db, "look-spare")]);
      const style = DisplayStyle3d.insert(db, "0x10", "Mine");
      OrthographicViewDefinition.insert(db, "0x10", "Mine", models, categories, style, db.projectExtents);
    },
    ["look-spare", "room-shed"],
    /Selector/,
  ],
];

const census = (db) =>
  ["bis.Element", "bis.Model", "bis.ElementRefersToElements", "Theirs.Comment"].flatMap((name) =>
    rows(db, `SELECT ECInstanceId FROM ${name}`).map(([id]) => `${name} ${id}`),
  );

test("with nothing of theirs on them, gone rows are pruned", async () => {
  const file = await sharedFile();
  const report = await sync(file, least, "--enable-delete");
  assert.deepEqual(nonzero(report.total), { unchanged: 7, deleted: 8 });
  assert.deepEqual(await read(file, (db) => goneRows.filter((code) => idOf(db, code))), []);
});

for (const [what, add, kept, naming] of additions) {
  test(`when they add ${what}, it survives a prune and is named as what keeps an element`, async () => {
    const file = await sharedFile();
    const theirs = await edit(file, (db, backend) => {
      const before = census(db);
      add(db, backend);
      return census(db).filter((thing) => !before.includes(thing));
    });
    const report = await sync(file, least, "--enable-delete");
    const warnings = report.diagnostics.filter(({ code }) => code === "kept-element");
    assert.equal(warnings.length, kept.length);
    for (const { message } of warnings) assert.match(message, naming);
    assert.equal(report.total.stale, kept.length);
    await read(file, (db) => {
      assert.deepEqual(goneRows.filter((code) => idOf(db, code)), kept);
      assert.deepEqual(theirs.filter((thing) => census(db).includes(thing)), theirs);
    });
  });
}

test("their edits to what we map are undone, and their other edits stay", async () => {
  const file = await sharedFile();
  const assembly = await edit(file, (db, backend) => {
    db.elements.updateElement({ id: idOf(db, "unit-a"), power: 99, remark: "noisy", jsonProperties: { mine: 1 } });
    const id = addTheirs(db, { model: idOf(db, "Site") });
    db.elements.updateElement({ id: idOf(db, "room-shed"), parent: new backend.ElementOwnsChildElements(id) });
    return id;
  });
  assert.deepEqual(nonzero((await sync(file, full, "--enable-delete")).total), { updated: 1, unchanged: 14 });
  await read(file, (db) => {
    const { power, remark, jsonProperties } = db.elements.getElementProps(idOf(db, "unit-a"));
    assert.deepEqual([power, remark, jsonProperties], [5, "noisy", { mine: 1 }]);
    assert.equal(db.elements.getElementProps(idOf(db, "room-shed")).parent.id, assembly);
  });
});

const label = (id) => `(SELECT n.CodeValue FROM bis.Element n WHERE n.ECInstanceId = ${id})`;
const content = (db) =>
  [
    `SELECT e.CodeValue, ${label("e.Model.Id")}, GuidToStr(e.FederationGuid) FROM bis.Element e WHERE e.CodeValue LIKE '%-%'`,
    `SELECT e.CodeValue, ${label("e.TypeDefinition.Id")} FROM works.Pump e`,
    `SELECT ${label("l.SourceECInstanceId")}, ${label("l.TargetECInstanceId")} FROM works.Feeds l`,
    `SELECT ${label("a.Element.Id")}, a.Power FROM works.Plate a`,
    `SELECT ${label("m.ECInstanceId")} FROM bis.Model m`,
    `SELECT a.Identifier, ${label("a.Element.Id")} FROM bis.ExternalSourceAspect a`,
  ].map((ecsql) => rows(db, ecsql).map(String).sort());

const deletions = [
  ["an element with its aspect and link", (db) => db.elements.deleteElement(idOf(db, "unit-b"))],
  [
    "a link and aspects",
    (db) => {
      const ends = { sourceId: idOf(db, "unit-a"), targetId: idOf(db, "unit-b") };
      db.relationships.deleteInstance(db.relationships.getInstanceProps("Works:Feeds", ends));
      db.elements.deleteAspect(db.elements.getAspects(ends.sourceId).map(({ id }) => id));
    },
  ],
  [
    "definitions and a sub-model",
    (db) => {
      db.elements.deleteDefinitionElements(["type-U", "look-spare", "layer-trim"].map((code) => idOf(db, code)));
      db.models.deleteModel(idOf(db, "room-shed"));
    },
  ],
  ["a whole model", (db, { deleteElementTree }) => deleteElementTree(db, idOf(db, "Site"))],
  ["the whole subject", (db, { deleteElementTree }) => deleteElementTree(db, idOf(db, "Works"))],
];

for (const [what, remove] of deletions) {
  test(`when they delete ${what}, it comes back`, async () => {
    const file = await sharedFile();
    const before = await read(file, content);
    await edit(file, remove);
    assert.notDeepEqual(await read(file, content), before);
    assert.deepEqual((await sync(file, full)).diagnostics, []);
    assert.deepEqual(await read(file, content), before);
  });
}

test("an element that changes class and sub-model keeps its id, and takes their child and aspect along", async () => {
  const file = await sharedFile();
  const [id, child] = await edit(file, (db, backend) => {
    db.elements.insertAspect({ classFullName: "Theirs:Comment", element: { id: idOf(db, "unit-b") }, text: "leaks" });
    return [idOf(db, "unit-b"), childOf(db, backend, "unit-b")];
  });
  await sync(file, { ...full, unit: [full.unit[0], { ...full.unit[1], kind: "valve", room: "shed" }] });
  await read(file, (db) => {
    const { classFullName, model, kind, geom, typeDefinition } = db.elements.getElementProps({ id, wantGeometry: true });
    assert.deepEqual([classFullName, model, kind, geom], ["Works:Valve", idOf(db, "room-shed"), "valve", undefined]);
    assert.equal(typeDefinition.id, idOf(db, "type-U"));
    assert.equal(db.elements.getElementProps(child).model, model);
  });
  assert.deepEqual(await query(file, "SELECT Element.Id, Text FROM Theirs.Comment"), [[id, "leaks"]]);
});

/** What the engine reads of the connector's data, with its ids. */
const stateOf = (file) =>
  read(file, (db) =>
    [
      "SELECT ECInstanceId, ECClassId, FederationGuid, CodeValue, Model.Id, Parent.Id FROM bis.Element",
      "SELECT ECInstanceId, Power, TypeDefinition.Id, Origin.X, GeometryStream FROM works.Pump",
      "SELECT ECInstanceId, Element.Id, Power FROM works.Plate",
      "SELECT ECInstanceId, SourceECInstanceId, TargetECInstanceId FROM works.Feeds",
      "SELECT ECInstanceId, ECClassId FROM bis.Model",
      "SELECT ECInstanceId, MinX, MaxX FROM bis.SpatialIndex",
    ].map((ecsql) => rows(db, `${ecsql} ORDER BY 1`)),
  );

test("each undo gives the engine the state before its job", async () => {
  const file = await sharedFile();
  const moved = { ...full, unit: [unit("a", { kind: "valve", room: "shed" }), unit("b", { power: 9 }), unit("c", { feeds: "b" })] };
  const states = [];
  for (const source of [moved, least]) {
    states.push(await stateOf(file));
    await sync(file, source, "--enable-delete");
  }
  for (const state of states.reverse()) {
    assert.notDeepEqual(await stateOf(file), state);
    pcf("undo", file);
    pcf("check", file);
    await check(file);
    assert.deepEqual(await stateOf(file), state);
  }
});

test("an undo waits until their child of what it would remove has gone", async () => {
  const file = await sharedFile();
  await sync(file, { ...full, unit: [...full.unit, unit("c")] });
  let child;
  await edit(file, (db, backend) => (child = childOf(db, backend, "unit-c")));
  const bytes = fs.readFileSync(file);
  assert.equal(tryPcf(["undo", file]).status, 5);
  assert.ok(bytes.equals(fs.readFileSync(file)));
  await edit(file, (db) => db.elements.deleteElement(child));
  assert.deepEqual(nonzero(pcfJson("undo", file).total), { deleted: 2 });
  await check(file);
});
