// engine-job.js FIRST.json REVISED.json: the benchmark's job written by hand against the iTwin.js engine, with provenance
// read in one query and unchanged rows passed over. Prints the seconds of the first load, then those of the update.
const { createHash } = require("node:crypto");
const { readFileSync } = require("node:fs");
const { test } = require("node:test");
const { create, edit, rows, scratch } = require("../interop/support");

const SCHEMA = `<ECSchema schemaName="Network" alias="net" version="01.00.00" xmlns="http://www.bentley.com/schemas/Bentley.ECXML.3.2">
  <ECSchemaReference name="BisCore" version="01.00.00" alias="bis"/>
  <ECEntityClass typeName="Zone"><BaseClass>bis:PhysicalElement</BaseClass></ECEntityClass>
  <ECEntityClass typeName="Fitting"><BaseClass>bis:PhysicalElement</BaseClass>
    ${Object.entries({ Serial: "string", Vendor: "string", Mass: "double", Bore: "int", Lagged: "boolean", Fitted: "dateTime" })
      .map(([name, type]) => `<ECProperty propertyName="${name}" typeName="${type}"/>`).join("")}
  </ECEntityClass>
  <ECRelationshipClass typeName="Joint" strength="referencing" modifier="None"><BaseClass>bis:ElementRefersToElements</BaseClass>
    <Source multiplicity="(0..*)" roleLabel="leads to" polymorphic="true"><Class class="Fitting"/></Source>
    <Target multiplicity="(0..*)" roleLabel="follows" polymorphic="true"><Class class="Fitting"/></Target>
  </ECRelationshipClass>
</ECSchema>`;

/** Writes one source's elements, remembering which of the stored ones it has not met. */
class ElementWriter {
  ids = new Map();

  constructor(db, place) {
    this.db = db;
    this.place = place;
    const stored = rows(db, "SELECT Identifier, Element.Id, ECInstanceId, Checksum FROM bis.ExternalSourceAspect");
    this.unmet = new Map(stored.map(([identifier, ...rest]) => [identifier, rest]));
  }

  write(kind, row, classFullName) {
    const { elements } = this.db;
    const { model, spec, looks } = this.place;
    const identifier = `${kind}-${row.id}`;
    const checksum = createHash("md5").update(JSON.stringify(row)).digest("hex");
    const [known, aspect, storedChecksum] = this.unmet.get(identifier) ?? [];
    this.unmet.delete(identifier);
    this.ids.set(identifier, known);
    if (checksum === storedChecksum) return;

    const { id: userLabel, zone, look, ...values } = row;
    const parent = zone && { id: this.ids.get(`zone-${zone}`), relClassName: "BisCore:ElementOwnsChildElements" };
    const props = { ...values, id: known, classFullName, model, parent, userLabel, category: looks.get(look), code: { spec, scope: model, value: identifier } };
    if (known) elements.updateElement(props);
    else this.ids.set(identifier, elements.insertElement(props));
    const source = { id: aspect, classFullName: "BisCore:ExternalSourceAspect", element: { id: this.ids.get(identifier) }, scope: { id: model }, kind, identifier, checksum };
    elements[known ? "updateAspect" : "insertAspect"](source);
  }
}

function writeJoints(db, joints, ids) {
  const classFullName = "Network:Joint";
  const stored = rows(db, "SELECT ECInstanceId, SourceECInstanceId, TargetECInstanceId FROM net.Joint");
  const unmet = new Map(stored.map(([id, sourceId, targetId]) => [`${sourceId}>${targetId}`, { classFullName, id, sourceId, targetId }]));
  for (const { inlet, outlet } of joints) {
    const link = { classFullName, sourceId: ids.get(`fitting-${inlet}`), targetId: ids.get(`fitting-${outlet}`) };
    if (!unmet.delete(`${link.sourceId}>${link.targetId}`)) db.relationships.insertInstance(link);
  }
  unmet.forEach((link) => db.relationships.deleteInstance(link));
}

function timedSync(db, path, place) {
  const began = performance.now();
  const source = JSON.parse(readFileSync(path, "utf8"));
  const writer = new ElementWriter(db, place);
  for (const row of source.zone) writer.write("zone", row, "Network:Zone");
  for (const row of source.fitting) writer.write("fitting", row, "Network:Fitting");
  writeJoints(db, source.joint, writer.ids);
  writer.unmet.forEach(([id]) => db.elements.deleteElement(id));
  db.saveChanges();
  console.log(`seconds: ${(performance.now() - began) / 1000}`);
}

async function main(first, revised) {
  const file = scratch("engine.bim");
  const place = { looks: new Map() };
  await create(file, [scratch("Network.ecschema.xml", SCHEMA)], (db, { PhysicalModel, SpatialCategory }) => {
    place.model = PhysicalModel.insert(db, "0x1", "Pipes");
    place.spec = db.codeSpecs.insert("Key", 2);
    for (let n = 0; n < 10; n++) place.looks.set(`l${n}`, SpatialCategory.insert(db, "0x10", `l${n}`, {}));
    timedSync(db, first, place);
  });
  await edit(file, (db) => timedSync(db, revised, place));
}

// As a test, since that is what stops the engine afterwards.
test("the job runs on the engine", () => main(...process.argv.slice(2)));
