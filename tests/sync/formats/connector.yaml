# Each format-N.bim.xz is a first sync of this connector by the release that introduced that format. None of the files
# in this folder may change: they stand for what users have stored.
connector: {name: formats, version: 1.0.0}
dynamicSchema: {name: Formats1, alias: f1}
location: {latitude: 51.5, longitude: -0.1}

nodes:
  Estate: {kind: subject}
  Wing: {kind: subject, parent: Estate}
  Site: {kind: model, subject: Wing, modelClass: BisCore:PhysicalModel}
  Types: {kind: model, subject: Wing, modelClass: BisCore:DefinitionModel}
  data:
    kind: loader
    subject: Wing
    path: source.json
    defaultPrimaryKey: id
    entities: {pump: {primaryKey: [room, id]}}
  type: {kind: element, model: Types, dmo: {irEntity: type, ecElement: Generic:PhysicalType}}
  room:
    kind: modeledElement
    model: Site
    modelClass: BisCore:PhysicalModel
    dmo: {irEntity: room, ecElement: {name: Room, baseClass: BisCore:PhysicalElement}}
  pump:
    kind: element
    parent: room
    dmo:
      irEntity: pump
      parentAttr: room
      ecElement: {name: Pump, baseClass: BisCore:PhysicalElement, properties: {Power: double, Fitted: dateTime}}
      placement: {x: power, y: 0}
      geometry: [{box: {size: [1, 2, 3]}}]
  typed:
    kind: relatedElement
    source: type
    target: pump
    dmo:
      irEntity: pump
      fromAttr: type
      toAttr: [room, id]
      ecProperty: TypeDefinition
      ecRelationship: BisCore:PhysicalElementIsOfType
  adjoins:
    kind: relationship
    source: room
    target: room
    dmo:
      irEntity: room
      fromAttr: id
      toAttr: adjoins
      split: ";"
      ecRelationship: {name: Adjoins, baseClass: BisCore:ElementRefersToElements}
  finish:
    kind: aspect
    element: room
    dmo:
      irEntity: room
      elementAttr: id
      ecElementAspect: {name: Finish, baseClass: BisCore:ElementUniqueAspect, properties: {Floor: string}}
  note:
    kind: aspect
    element: room
    dmo:
      irEntity: note
      elementAttr: room
      ecElementAspect: {name: Note, baseClass: BisCore:ElementMultiAspect, properties: {Text: string}}
