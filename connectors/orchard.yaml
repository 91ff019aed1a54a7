# An orchard: trees, and the apples that hang on them. The smallest connector here, and the one to read first.
#
#   pcf sync connectors/orchard.yaml orchard.bim
#   pcf sync connectors/orchard.yaml orchard.bim --source samples/orchard-v2.json --enable-delete

connector: {name: orchard, version: 1.0.0}
dynamicSchema: {name: Orchard, alias: orch}     # holds the classes that the nodes below declare

nodes:
  Orchard: {kind: subject}                      # all that this connector writes goes under it
  Trees: {kind: model, modelClass: BisCore:PhysicalModel}

  # The source has two tables, `tree` and `apple`. In both, `key` tells one row from another.
  survey:
    kind: loader
    path: ../samples/orchard.json
    defaultPrimaryKey: key
    entities:                                   # a survey without positions syncs too; nothing is drawn
      tree: {optionalAttributes: [x, y]}
      apple: {optionalAttributes: [x, y, z]}

  # An element for each row of `tree`.
  tree:
    kind: element
    model: Trees
    dmo:
      irEntity: tree
      ecElement:
        name: Tree
        baseClass: BisCore:PhysicalElement
        properties:                             # each is filled from the attribute of the same name
          Season: {type: string, label: Harvest season}
      placement: {x: x, y: y}                   # metres east and north
      geometry:
        - cylinder: {radius: 0.15, height: 1.8}
          color: {value: "#7a5230"}
        - sphere: {radius: 1.6, center: [0, 0, 3]}
          color: {value: "#4f9a45"}
          transparency: 0.4

  # An element for each row of `apple`, as a child of the tree that the row names.
  apple:
    kind: element
    parent: tree
    dmo:
      irEntity: apple
      ecElement:
        name: Apple
        baseClass: BisCore:PhysicalElement
        properties:
          Ripeness: {type: string, label: Ripeness}
      parentAttr: tree
      props:
        UserLabel: key || coalesce(' (' || ripeness || ')', '')     # any SQLite expression
      placement: {x: x, y: y, z: z}
      geometry:
        - sphere: {radius: 0.06}
          color: iif(ripeness = 'ripe', '#c62828', '#b5c93a')
