// Taking over an iModel from Bentley's PCF: every id is kept, and what PCF left behind is pruned.
const assert = require("node:assert/strict");
const { test } = require("node:test");
const { idOf, job, nonzero, schema } = require("./jobs");
const { check, create, edit, pcf, query, read, realData, rows, scratch } = require("./support");

const estateSchema = schema("Estate", `
  <ECCustomAttributes><DynamicSchema xmlns="CoreCustomAttributes.01.00.00"/></ECCustomAttributes>
  <ECEntityClass typeName="Room" displayLabel="A room">
    <BaseClass>bis:PhysicalElement</BaseClass><BaseClass>bis:ISubModeledElement</BaseClass>
  </ECEntityClass>
  <ECEntityClass typeName="Desk">
    <BaseClass>bis:PhysicalElement</BaseClass>
    <ECProperty propertyName="Width" typeName="double" displayLabel="Width in metres"/>
    <ECProperty propertyName="Retired" typeName="string"/>
  </ECEntityClass>
  <ECEntityClass typeName="Plate">
    <BaseClass>bis:ElementUniqueAspect</BaseClass><ECProperty propertyName="Text" typeName="string"/>
  </ECEntityClass>
  <ECRelationshipClass typeName="Faces" strength="referencing" modifier="None">
    <BaseClass>bis:ElementRefersToElements</BaseClass>
    <Source multiplicity="(0..*)" roleLabel="faces" polymorphic="true"><Class class="Desk"/></Source>
    <Target multiplicity="(0..*)" roleLabel="is faced by" polymorphic="true"><Class class="Desk"/></Target>
  </ECRelationshipClass>`);

const estateConnector = `
connector: {name: estate, version: 1.0.0}
dynamicSchema: {name: Estate, alias: estate}
nodes:
  Estate: {kind: subject}
  Links: {kind: model, modelClass: BisCore:LinkModel}
  Defs: {kind: model, modelClass: BisCore:DefinitionModel}
  Site: {kind: model, modelClass: BisCore:PhysicalModel}
  survey: {kind: loader, model: Links, path: source.json, defaultPrimaryKey: id, entities: {typed: {optional: true}}}
  look: {kind: element, model: Defs, dmo: {irEntity: look, ecElement: BisCore:SpatialCategory}}
  type: {kind: element, model: Defs, dmo: {irEntity: type, ecElement: Generic:PhysicalType}}
  room:
    kind: modeledElement
    model: Site
    modelClass: BisCore:PhysicalModel
    category: look
    dmo: {irEntity: room, categoryAttr: {value: L}, ecElement: {name: Room, baseClass: BisCore:PhysicalElement}}
  desk:
    kind: element
    parent: room
    category: look
    dmo:
      irEntity: desk
      parentAttr: room
      categoryAttr: {value: L}
      ecElement: {name: Desk, baseClass: BisCore:PhysicalElement, properties: {Width: double}}
  plate:
    kind: aspect
    element: desk
    dmo:
      irEntity: plate
      elementAttr: desk
      ecElementAspect: {name: Plate, baseClass: BisCore:ElementUniqueAspect, properties: {Text: string}}
  faces:
    kind: relationship
    source: desk
    target: desk
    dmo: {irEntity: faces, fromAttr: a, toAttr: b, ecRelationship: {name: Faces, baseClass: BisCore:ElementRefersToElements}}
  typed:
    kind: relatedElement
    source: type
    target: desk
    dmo: {irEntity: typed, fromAttr: type, toAttr: desk, ecProperty: typeDefinition,
          ecRelationship: BisCore:PhysicalElementIsOfType}
`;
const syncEstate = job(estateConnector);

const estate = {
  look: [{ id: "L" }],
  type: [{ id: "T" }],
  room: [{ id: "north" }, { id: "south" }],
  desk: [{ id: "1", room: "north", width: 1.5 }, { id: "2", room: "south", width: 1.5 }],
  plate: [{ id: "p1", desk: "1", text: "Reception" }],
  faces: [{ id: "f", a: "1", b: "2" }],
  typed: [{ id: "t", type: "T", desk: "1" }],
};

/** Functions that write as PCF does, under a job subject like PCF's. */
function asPcf(db, backend) {
  const { CodeScopeSpec } = require("@itwin/core-common");
  const spec = db.codeSpecs.insert("IREntityKey-PrimaryKeyValue", CodeScopeSpec.Type.Model);
  const Job = { Properties: { ConnectorVersion: "1.0.0", ConnectorType: "pcf-connector" }, Connector: "estate" };
  const subject = backend.Subject.insert(db, "0x1", "Estate");
  db.elements.updateElement({ id: subject, jsonProperties: { Subject: { Job } } });
  const tag = (id, scope, kind, identifier) =>
    db.elements.insertAspect({
      classFullName: "BisCore:ExternalSourceAspect", element: { id }, scope: { id: scope }, kind, identifier,
      checksum: "0".repeat(32), version: "",
    });
  const element = (entity, key, classFullName, model, more) => {
    const code = { spec, scope: model, value: `${entity}-${key}` };
    const id = db.elements.insertElement({
      classFullName, model, code, userLabel: key, federationGuid: code.value, jsonProperties: { id: key }, ...more,
    });
    tag(id, model, entity, code.value);
    return id;
  };
  const plate = (key, id, text) => {
    tag(id, subject, "plate", `plate-${key}`);
    return db.elements.insertAspect({ classFullName: "Estate:Plate", element: { id }, text });
  };
  return { subject, tag, element, plate };
}

const typed = (id) => ({ typeDefinition: { id, relClassName: "BisCore:PhysicalElementIsOfType" } });

/** What PCF makes of `estate`, and of earlier revisions. Gives the elements and links that no row stands for. */
function buildAsPcf(db, backend) {
  const { subject, tag, element, plate } = asPcf(db, backend);
  const links = db.elements.insertElement({
    classFullName: "BisCore:LinkPartition", model: "0x1", parent: new backend.SubjectOwnsPartitionElements(subject),
    code: backend.LinkPartition.createCode(db, subject, "Links"),
  });
  db.models.insertModel({ classFullName: "BisCore:LinkModel", modeledElement: { id: links } });
  const code = backend.RepositoryLink.createCode(db, links, "survey");
  tag(db.elements.insertElement({ classFullName: "BisCore:RepositoryLink", model: links, code }), links, "DocumentWithBeGuid", "survey");
  const defs = backend.DefinitionModel.insert(db, subject, "Defs");
  const site = backend.PhysicalModel.insert(db, subject, "Site");
  const category = element("look", "L", "BisCore:SpatialCategory", defs);
  const type = element("type", "T", "Generic:PhysicalType", defs);
  const room = (key) => {
    const id = element("room", key, "Estate:Room", site, { category });
    return db.models.insertModel({ classFullName: "BisCore:PhysicalModel", modeledElement: { id }, parentModel: site });
  };
  const desk = (key, model, more) => element("desk", key, "Estate:Desk", model, { category, width: 1.5, ...more });
  const faces = (sourceId, targetId) => db.relationships.insertInstance({ classFullName: "Estate:Faces", sourceId, targetId });

  const [north, south, attic] = ["north", "south", "attic"].map(room);
  const one = desk("1", north, { retired: "never", ...typed(type) });
  const twoBeforeItMoved = desk("2", north);
  const two = desk("2", south, typed(type));
  plate("p1", one, "Reception");
  faces(one, two);
  tag(one, subject, "plate", "plate-deleted");
  return {
    elements: [attic, desk("3", attic), twoBeforeItMoved],
    instances: [faces(two, one), plate("gone", two, "Old")],
  };
}

const ids = (db, ...classes) => classes.flatMap((name) => rows(db, `SELECT ECInstanceId FROM ${name} ORDER BY 1`).flat());
const things = (db) => ({
  elements: ids(db, "bis.Element", "bis.Model"),
  instances: ids(db, "estate.Faces", "estate.Plate"),
  schema: db.getSchemaProps("Estate"),
});
const typedDesks = "SELECT UserLabel FROM estate.Desk WHERE TypeDefinition.Id IS NOT NULL ORDER BY 1";

async function pcfFile() {
  const file = scratch("estate.bim");
  return [file, await create(file, [scratch("Estate.ecschema.xml", estateSchema)], buildAsPcf)];
}

test("every id is kept, and PCF's leftovers are stale until they are pruned", async () => {
  const [file, leftovers] = await pcfFile();
  const before = await read(file, things);
  assert.deepEqual(nonzero((await syncEstate(file, estate)).total), { unchanged: 9, stale: 6 });
  assert.deepEqual(await read(file, things), before);

  assert.deepEqual(nonzero((await syncEstate(file, estate, "--enable-delete")).total), { unchanged: 9, deleted: 6 });
  const remaining = (kind) => before[kind].filter((id) => !leftovers[kind].includes(id));
  assert.deepEqual(await read(file, things), { ...before, elements: remaining("elements"), instances: remaining("instances") });
  assert.deepEqual(await query(file, typedDesks), [["1"]]);
  assert.deepEqual(await query(file, "SELECT Identifier FROM bis.ExternalSourceAspect WHERE Kind = 'plate'"), [["plate-p1"]]);
  assert.deepEqual(await query(file, "SELECT Retired, JsonProperties FROM estate.Desk WHERE UserLabel = '1'"), [["never", '{"id":"1"}']]);
});

test("a takeover with new names and a new key keeps every id", async () => {
  const [file] = await pcfFile();
  const before = await read(file, things);
  const syncRenamed = job(estateConnector
    .replace("Estate: {kind: subject}", "Park: {kind: subject, was: Estate}")
    .replace("survey: {", "walk: {was: survey, ")
    .replace("irEntity: desk", "irEntity: table")
    .replace("irEntity: plate", "irEntity: sign")
    .replace("entities: {", `entities: {sign: {was: plate, from: plate},
      table: {was: desk, from: desk, previousKey: "iif(id = '9', '2', NULL)"}, `));
  const source = JSON.parse(JSON.stringify(estate).replaceAll('"2"', '"9"'));
  assert.deepEqual(nonzero((await syncRenamed(file, source)).total), { updated: 2, unchanged: 7, stale: 6 });
  assert.deepEqual(await read(file, things), before);
  assert.deepEqual(
    (await query(file, "SELECT Identifier FROM bis.ExternalSourceAspect WHERE Kind IN ('table', 'sign') ORDER BY 1")).flat(),
    ["sign-deleted", "sign-gone", "sign-p1", "table-1", "table-2", "table-3", "table-9"]);
});

test("an undone takeover gives PCF's file back, leftovers and all", async () => {
  const [file] = await pcfFile();
  const state = (db) => [
    things(db),
    rows(db, typedDesks),
    rows(db, "SELECT ECInstanceId, Element.Id, Identifier, Checksum FROM bis.ExternalSourceAspect ORDER BY 1"),
  ];
  const before = await read(file, state);
  const { total } = await syncEstate(file, estate, "--enable-delete");
  pcf("undo", file);
  await check(file);
  assert.deepEqual(await read(file, state), before);
  assert.deepEqual((await syncEstate(file, estate, "--enable-delete")).total, total);
});

test("what others add after the takeover is not taken for a leftover", async () => {
  const [file] = await pcfFile();
  const untyped = { ...estate, typed: [] };
  await syncEstate(file, untyped, "--enable-delete");
  await edit(file, (db) => {
    const [one, two] = [idOf(db, "desk-1"), idOf(db, "desk-2")];
    db.elements.updateElement({ id: two, ...typed(idOf(db, "type-T")) });
    db.elements.insertAspect({ classFullName: "Estate:Plate", element: { id: two }, text: "Mine" });
    db.relationships.insertInstance({ classFullName: "Estate:Faces", sourceId: two, targetId: one });
  });
  assert.deepEqual(nonzero((await syncEstate(file, untyped, "--enable-delete")).total), { unchanged: 8 });
  assert.deepEqual(await query(file, typedDesks), [["2"]]);
});

const syncKit = job(`
connector: {name: estate, version: 1.0.0}
nodes:
  Estate: {kind: subject}
  Defs: {kind: model, modelClass: BisCore:DefinitionModel}
  Site: {kind: model, modelClass: BisCore:PhysicalModel}
  survey: {kind: loader, path: source.json, defaultPrimaryKey: id}
  look: {kind: element, model: Defs, dmo: {irEntity: look, ecElement: BisCore:SpatialCategory}}
  part: {kind: element, model: Site, parent: part, dmo: {irEntity: part, parentAttr: in, ecElement: Generic:PhysicalObject}}
  holds: {kind: relatedElement, source: part, target: part, dmo: {irEntity: holds, fromAttr: a, toAttr: b, ecProperty: parent}}
  shows: {kind: relatedElement, source: look, target: part, dmo: {irEntity: part, fromAttr: look, toAttr: id, ecProperty: category}}
`);

test("parents and categories that PCF set from pairs are taken over, and those of rows are no leftovers", async () => {
  const file = scratch("kit.bim");
  await create(file, [], (db, backend) => {
    const { subject, element } = asPcf(db, backend);
    const category = element("look", "L", "BisCore:SpatialCategory", backend.DefinitionModel.insert(db, subject, "Defs"));
    const site = backend.PhysicalModel.insert(db, subject, "Site");
    const parent = new backend.ElementOwnsChildElements(element("part", "frame", "Generic:PhysicalObject", site, { category }));
    for (const key of ["own", "paired", "left"]) element("part", key, "Generic:PhysicalObject", site, { category, parent });
  });
  const kit = {
    look: [{ id: "L" }],
    part: ["frame", "own", "paired", "left"].map((id) => ({ id, look: "L", in: id === "own" ? "frame" : "" })),
    holds: [{ id: 1, a: "frame", b: "paired" }],
  };
  const children = "SELECT UserLabel FROM generic.PhysicalObject WHERE Parent.Id IS NOT NULL ORDER BY 1";
  assert.deepEqual(nonzero((await syncKit(file, kit)).total), { unchanged: 10, stale: 1 });
  assert.deepEqual(nonzero((await syncKit(file, kit, "--enable-delete")).total), { unchanged: 10, deleted: 1 });
  assert.deepEqual(await query(file, children), [["own"], ["paired"]]);
});

const syncPlant = job(`
connector: {name: plant, version: 1.0.0}
dynamicSchema: {name: Plant, alias: plant}
nodes:
  Plant: {kind: subject}
  Definitions: {kind: model, modelClass: BisCore:DefinitionModel}
  Equipment: {kind: model, modelClass: BisCore:PhysicalModel}
  register: {kind: loader, path: source.json, defaultPrimaryKey: id, entities: {feeds: {primaryKey: []}}}
  categories: {kind: element, model: Definitions, dmo: {irEntity: category, ecElement: BisCore:SpatialCategory}}
  areas:
    kind: element
    model: Equipment
    category: categories
    dmo: {irEntity: area, categoryAttr: category, props: {UserLabel: name},
          ecElement: {name: Area, baseClass: BisCore:PhysicalElement}}
  assets:
    kind: element
    parent: {node: areas, relationship: BisCore:PhysicalElementAssemblesElements}
    category: categories
    dmo: {irEntity: asset, categoryAttr: category, parentAttr: area,
          ecElement: {name: Asset, baseClass: BisCore:PhysicalElement,
                      properties: {Weight: double, Power: int, Active: boolean, Installed: dateTime}}}
  links:
    kind: relationship
    source: assets
    target: assets
    dmo: {irEntity: feeds, fromAttr: a, toAttr: b,
          ecRelationship: {name: AssetFeedsAssets, baseClass: BisCore:ElementRefersToElements}}
`);

/** The source that PCF read, from the copy of each row that it keeps in JsonProperties. */
function plantSource(db) {
  const table = (name) => rows(db, `SELECT JsonProperties FROM ${name} ORDER BY ECInstanceId`).map(([json]) => JSON.parse(json));
  const feeds = rows(db, `SELECT s.UserLabel, t.UserLabel FROM plant.AssetFeedsAssets f
    JOIN bis.Element s ON s.ECInstanceId = f.SourceECInstanceId JOIN bis.Element t ON t.ECInstanceId = f.TargetECInstanceId`);
  return { category: table("bis.SpatialCategory"), area: table("plant.Area"), asset: table("plant.Asset"), feeds: feeds.map(([a, b]) => ({ a, b })) };
}

test("an iModel that PCF itself built is taken over along with a revision of its source", async (t) => {
  const file = realData(t, "imodels/plant-1000-by-pcf.bim.xz");
  if (!file) return;
  const first = await read(file, plantSource);
  const gone = [first.asset[7].id, first.asset[507].id];
  const asset = first.asset.map((row, i) => (i % 100 === 11 && i < 600 ? { ...row, weight: row.weight + 1000 } : row));
  const revised = {
    ...first,
    asset: [...asset.filter(({ id }) => !gone.includes(id)), ...["new-1", "new-2"].map((id) => ({ ...asset[0], id }))],
    feeds: first.feeds.filter(({ a, b }) => !gone.includes(a) && !gone.includes(b)),
  };
  const lasting = (db) => [
    rows(db, `SELECT ECInstanceId, CodeValue FROM bis.Element WHERE UserLabel IS NULL
              OR UserLabel NOT IN ('new-1', 'new-2', '${gone.join("', '")}') ORDER BY 1`),
    rows(db, `SELECT f.ECInstanceId, f.SourceECInstanceId, f.TargetECInstanceId FROM plant.AssetFeedsAssets f
              WHERE NOT EXISTS (SELECT 1 FROM plant.Asset a WHERE a.UserLabel IN ('${gone.join("', '")}')
              AND a.ECInstanceId IN (f.SourceECInstanceId, f.TargetECInstanceId)) ORDER BY 1`),
    db.getSchemaProps("Plant"),
  ];
  const before = await read(file, lasting);

  const { nodes } = await syncPlant(file, revised, "--enable-delete");
  assert.deepEqual(nonzero(nodes.assets), { inserted: 2, updated: 6, unchanged: 992, deleted: 2 });
  assert.deepEqual(nonzero(nodes.links), { unchanged: revised.feeds.length, deleted: 1000 - revised.feeds.length });
  assert.deepEqual(await read(file, lasting), before);
});
