# Draws each row's feature with the shapes that the row names. Features are in metres about the location.
connector: {name: featureShapes, version: 1.0.0}
location: {latitude: 40, longitude: -75, height: 0}

nodes:
  Shapes: {kind: subject}
  Things: {kind: model, modelClass: BisCore:PhysicalModel}
  rows:
    kind: loader
    path: things.json
    defaultPrimaryKey: id
    entities:
      thing: {optionalAttributes: [pitch]}

  thing:
    kind: element
    model: Things
    dmo:
      irEntity: thing
      ecElement: Generic:PhysicalObject
      placement: {feature: wkt, crs: "+proj=aeqd +lat_0=40 +lon_0=-75 +datum=WGS84", pitch: pitch}
      geometry:
        - {where: "instr(shape, 'pipe')", pipe: {radius: 1}}
        - {where: "instr(shape, 'line')", line: {weight: 3}}
        - {where: "instr(shape, 'slab')", extrusion: {height: 2}}
        - {where: "instr(shape, 'dots')", points: {}}
        - {where: "instr(shape, 'box')", box: {size: [1, 2, 3]}}
        - {where: "instr(shape, 'post')", cylinder: {radius: 1, height: 5}}
        - {where: "instr(shape, 'ball')", sphere: {radius: 1, center: [0, 0, 6]}}
