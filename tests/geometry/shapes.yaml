# Draws whatever shape each row asks for, so that a test case is one row.
connector: {name: shapes, version: 1.0.0}
location: {latitude: 40, longitude: -75, height: 100}

nodes:
  Shapes: {kind: subject}
  Things: {kind: model, modelClass: BisCore:PhysicalModel}
  rows:
    kind: loader
    path: things.json
    defaultPrimaryKey: id
    entities:
      thing:
        optional: true
        optionalAttributes: [id, shape, x, y, z, yaw, pitch, roll, a, b, radius, height, points, holes, faces, color, alpha, weight]
      pin: {optional: true, optionalAttributes: [id, latitude, longitude, height]}

  thing:
    kind: element
    model: Things
    dmo:
      irEntity: thing
      ecElement: Generic:PhysicalObject
      placement: {x: "coalesce(x, 0)", y: "coalesce(y, 0)", z: "coalesce(z, 0)", yaw: yaw, pitch: pitch, roll: roll}
      color: color
      geometry:
        - {where: shape = 'box', box: {size: a}, transparency: alpha}
        - {where: shape = 'cube', box: {size: [height, height, height]}}
        - {where: shape = 'corners', box: {low: a, high: b}}
        - {where: "shape IN ('post', 'lollipop')", cylinder: {radius: radius, height: height}}
        - {where: shape = 'pipe', cylinder: {radius: radius, from: a, to: b}}
        - {where: "shape IN ('sphere', 'lollipop')", sphere: {radius: radius, center: a}, color: {value: "#00ff00"}}
        - {where: shape = 'extrusion', extrusion: {outline: points, holes: holes, height: height}}
        - {where: shape = 'tube', pipe: {radius: radius, points: points}}
        - {where: shape = 'line', line: {points: points, weight: weight}}
        - {where: shape = 'points', points: {points: points, weight: weight}}
        - {where: shape = 'mesh', mesh: {points: points, faces: faces}}

  pin:
    kind: element
    model: Things
    dmo:
      irEntity: pin
      ecElement: Generic:PhysicalObject
      placement: {latitude: latitude, longitude: longitude, height: height}
