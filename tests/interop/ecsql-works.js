// Has the engine fill an iModel that holds the Works schema with one of everything that a query can meet.
const { Code, GeometryStreamBuilder, IModel } = require("@itwin/core-common");
const { Box, Range3d } = require("@itwin/core-geometry");

function cube(side) {
  const builder = new GeometryStreamBuilder();
  builder.appendGeometry(Box.createRange(Range3d.createXYZXYZ(0, 0, 0, side, side, side), true));
  return builder.geometryStream;
}

exports.fillWorks = (backend, db) => {
  const model = backend.PhysicalModel.insert(db, IModel.rootSubjectId, "Hall");
  const category = backend.SpatialCategory.insert(db, IModel.dictionaryId, "Machines", {});
  const spec = db.codeSpecs.insert("Works", 1);
  const add = (name, value, props) =>
    db.elements.insertElement({
      classFullName: `Works:${name}`,
      code: value ? new Code({ spec, scope: IModel.rootSubjectId, value }) : Code.createEmpty(),
      ...(name === "Crew" ? { model: IModel.dictionaryId } : { model, category }),
      ...props,
    });
  const at = (x, y, yaw = 0) => ({ placement: { origin: [x, y, 0], angles: { yaw } }, geom: cube(2) });
  const by = (id, name = "CrewServicesDevices") => ({ id, relClassName: `Works:${name}` });
  const under = (id) => ({ id, relClassName: "BisCore:PhysicalElementAssemblesElements" });
  const plate = (serial) => ({
    serial,
    at: { x: 1, y: 2.5 },
    maker: { name: "Acme", since: "1999-12-31T23:59:59.999", onCall: true },
    marks: ["CE", 'a "b"'],
  });

  const day = add("Crew", "Day", { size: 4, tag: "C-1", rank: 1 });
  const night = add("Crew", "Night", { size: 2, tag: "c-2" });
  add("Crew", "Idle", {});
  const p1 = add("Pump", "P1", {
    ...at(0, 0),
    userLabel: "Main pump",
    power: 1500.5,
    active: true,
    state: 1,
    installed: "2020-02-03T04:05:06.789Z",
    crew: by(day),
    tag: "T-1",
    rank: 3,
    medium: "H2O",
    inlet: { x: 1, y: 2, z: 3.5 },
    photo: new Uint8Array([1, 2, 255]),
    plate: plate(77),
    speeds: [1, 2.5],
    visits: ["2021-01-01T00:00:00.000", "2022-06-30T12:30:00.000"],
    feet: [{ x: 0, y: 0, z: 1 }],
    owners: [{ name: "Mill", since: "2001-02-03T00:00:00.000", onCall: false }, { name: "Dock" }],
    jsonProperties: { site: { bay: 7 }, list: [1, 2, 3] },
  });
  const p2 = add("Pump", "p2", { ...at(10, 0, 90), power: 90, active: false, state: 0, spare: by(p1, "PumpHasSpare") });
  const p3 = add("BigPump", "P3", {
    ...at(20, 20),
    userLabel: "=SUM(A1)",
    power: 9000,
    active: true,
    state: -2,
    installed: "2021-07-01T00:00:00.000Z",
    crew: by(night),
    spare: by(p2, "PumpHasSpare"),
    tag: "T-3",
    rank: 2,
    medium: "it's air",
    motor: plate(5),
    gear: plate(6),
    outlet: { x: 1, y: 2, z: 3.5 },
    stages: 4,
    remark: "Größe 100%",
  });
  const v1 = add("Valve", "V1", {
    parent: under(p1),
    userLabel: "main PUMP",
    power: 0,
    crew: by(day, "CrewServicesValves"),
    bore: 50,
    order: "T-1",
    due: "2024-02-29",
    opens: "2000-01-01T06:30:00.000",
    checked: "2023-01-02T03:04:05.000",
  });
  const v2 = add("TaggedValve", "V2", { parent: under(v1), bore: 80, tag: "T-9", rank: 9, due: "2025-01-01" });
  const d1 = add("Device", undefined, { parent: under(p1), power: 101, crew: by(day) });

  const link = (name, sourceId, targetId, props) =>
    db.relationships.insertInstance({ classFullName: name, sourceId, targetId, ...props });
  link("Works:Feeds", p1, p2, { flow: 1.5 });
  link("Works:Feeds", p2, d1, {});
  link("Works:PumpFeedsValves", p1, v1, { flow: 4, pipe: "DN50" });
  link("Works:PumpFeedsValves", p3, v2, { flow: 8, pipe: "DN80" });

  const aspect = (name, id, props) => db.elements.insertAspect({ classFullName: name, element: { id }, ...props });
  aspect("Works:Reading", p1, { amount: 1.25 });
  aspect("Works:Reading", p1, { amount: 2 });
  aspect("Works:Reading", v1, { amount: -3 });
  aspect("Works:Warranty", p3, { years: 5 });
  db.saveChanges();
};
