# Fills the Works schema with nearly what tests/interop/ecsql-works.js has the engine put there.
connector: {name: works, version: 1.0.0}
schemas: [Works.ecschema.xml]

nodes:
  Works: {kind: subject}
  Hall: {kind: model, modelClass: BisCore:PhysicalModel}
  Staff: {kind: model, modelClass: BisCore:DefinitionModel}
  data: {kind: loader, path: works.json, defaultPrimaryKey: key}

  crew:
    kind: element
    model: Staff
    dmo: {irEntity: crew, ecElement: wk.Crew, props: {CodeValue: key, Size: Size, Tag: Tag, Rank: Rank}}
  pump:
    kind: element
    model: Hall
    dmo:
      irEntity: pump
      ecElement: wk.Pump
      props:
        <<: &pump {CodeValue: key, UserLabel: label, Power: Power, Active: Active, State: State, Installed: Installed,
                   Tag: Tag, Rank: Rank, Medium: Medium}
        Inlet: Inlet
        Photo: x'0102ff'
        Plate: Plate
        Speeds: Speeds
        Visits: Visits
        Feet: Feet
        Owners: Owners
        JsonProperties: extra
      placement: {x: x, y: 0, yaw: yaw}
      geometry: &cube [box: {size: [2, 2, 2]}]
  bigPump:
    kind: element
    model: Hall
    dmo:
      irEntity: bigPump
      ecElement: wk.BigPump
      props: {<<: *pump, Motor: Motor, Gear: Gear, Outlet: Outlet, Stages: Stages, Remark: Remark}
      placement: {x: 20, y: 20}
      geometry: *cube
  valve:
    kind: element
    parent: &part {node: pump, relationship: BisCore:PhysicalElementAssemblesElements}
    dmo:
      irEntity: valve
      ecElement: wk.Valve
      parentAttr: pump
      props: {CodeValue: key, UserLabel: label, Power: Power, Bore: Bore, Order: Order, Due: Due, Opens: Opens,
              Checked: Checked}
  taggedValve:
    kind: element
    parent: valve
    dmo:
      irEntity: taggedValve
      ecElement: wk.TaggedValve
      parentAttr: valve
      props: {CodeValue: key, Bore: Bore, Tag: Tag, Rank: Rank, Due: Due}
  device:
    kind: element
    parent: *part
    dmo: {irEntity: device, ecElement: wk.Device, parentAttr: pump, props: {Power: Power}}

  pumpCrew:
    kind: relatedElement
    source: crew
    target: pump
    dmo: &crew {irEntity: pump, ecRelationship: wk.CrewServicesDevices, ecProperty: Crew, fromAttr: crew, toAttr: key}
  bigPumpCrew: {kind: relatedElement, source: crew, target: bigPump, dmo: {<<: *crew, irEntity: bigPump}}
  deviceCrew: {kind: relatedElement, source: crew, target: device, dmo: {<<: *crew, irEntity: device}}
  valveCrew:
    kind: relatedElement
    source: crew
    target: valve
    dmo: {<<: *crew, irEntity: valve, ecRelationship: wk.CrewServicesValves}
  spare:
    kind: relatedElement
    source: pump
    target: pump
    dmo: {irEntity: pump, ecRelationship: wk.PumpHasSpare, ecProperty: Spare, fromAttr: spare, toAttr: key}

  feeds:
    kind: relationship
    source: pump
    target: pump
    dmo: {irEntity: feed, ecRelationship: wk.Feeds, fromAttr: from, toAttr: to, props: {Flow: Flow}}
  pipes:
    kind: relationship
    source: pump
    target: valve
    dmo: {irEntity: valve, ecRelationship: wk.PumpFeedsValves, fromAttr: pump, toAttr: key, props: {Flow: Flow, Pipe: Pipe}}

  reading:
    kind: aspect
    element: pump
    dmo: {irEntity: reading, ecElementAspect: wk.Reading, elementAttr: pump, props: {Amount: Amount}}
  warranty:
    kind: aspect
    element: bigPump
    dmo: {irEntity: bigPump, ecElementAspect: wk.Warranty, elementAttr: key, props: {Years: 5}}
