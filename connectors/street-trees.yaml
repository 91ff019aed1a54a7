# A register of street trees, with the columns of the City of Toronto's open data. Each tree is planted at its place on
# the earth, with a trunk and a crown that are sized from its diameter.
#
#   pcf sync connectors/street-trees.yaml trees.bim
#   pcf sync connectors/street-trees.yaml trees.bim --source samples/street-trees-v2.csv --enable-delete

connector: {name: street-trees, version: 1.0.0}
dynamicSchema: {name: StreetTrees, alias: trees}

# The model's origin. For another city, put it near the middle of the trees.
location: {latitude: 43.68, longitude: -79.47, height: 0}

nodes:
  Street trees: {kind: subject}
  Definitions: {kind: model, modelClass: BisCore:DefinitionModel}
  Trees: {kind: model, modelClass: BisCore:PhysicalModel}

  register:
    kind: loader
    path: ../samples/street-trees.csv
    nulls: [None]
    entities:
      tree:
        # _id and OBJECTID are numbered afresh in each export, so they are neither the key nor mapped.
        primaryKey: STRUCTID
        optionalAttributes: [SUFFIX, CROSSSTREET1, CROSSSTREET2, TREE_POSITION_NUMBER, SITE, WARD]
      size:
        primaryKey: name
        query: |
          SELECT 'Unmeasured' AS name, '#9aa58f' AS color
          UNION ALL SELECT 'Under 20 cm', '#9ccc65'
          UNION ALL SELECT '20 to 59 cm', '#43a047'
          UNION ALL SELECT '60 cm and over', '#1b5e20'

  # A category for each size of trunk gives the crowns their colour, and lets a viewer show one size at a time.
  size:
    kind: element
    model: Definitions
    dmo:
      irEntity: size
      ecElement: BisCore:SpatialCategory
      props: {CodeValue: name}
      color: color

  tree:
    kind: element
    model: Trees
    category: size
    dmo:
      irEntity: tree
      ecElement:
        name: Tree
        baseClass: BisCore:PhysicalElement
        properties:                             # what every export has; later ones also have a BOTANICAL_NAME
          CommonName: {type: string, label: Common name}
          TrunkDiameter: {type: double, label: Trunk diameter, description: At breast height}
          Address: {type: string, label: Address}
          Street: {type: string, label: Street}
          CrossStreet1: {type: string, label: Cross street 1}
          CrossStreet2: {type: string, label: Cross street 2}
          PositionNumber: {type: int, label: Position number, description: Tells apart the trees of one address}
          Site: {type: string, label: Site}
          Ward: {type: string, label: Ward}     # text, which keeps its leading zero
      props:
        CommonName: COMMON_NAME
        TrunkDiameter: CASE WHEN DBH_TRUNK <> 0 THEN DBH_TRUNK END    # some exports write 0 for "not measured"
        Address: ADDRESS || coalesce(SUFFIX, '')
        Street: STREETNAME
        PositionNumber: TREE_POSITION_NUMBER
      units: {TrunkDiameter: cm}
      categoryAttr: |
        CASE WHEN DBH_TRUNK >= 60 THEN '60 cm and over'
             WHEN DBH_TRUNK >= 20 THEN '20 to 59 cm'
             WHEN DBH_TRUNK > 0 THEN 'Under 20 cm'
             ELSE 'Unmeasured' END

      # The position is a GeoJSON Point, or a MultiPoint of one. Exports differ in its last digits; rounding to a tenth
      # of a millimetre keeps that from counting as a move.
      placement:
        longitude: round(coalesce(geometry ->> '$.coordinates[0][0]', geometry ->> '$.coordinates[0]'), 9)
        latitude: round(coalesce(geometry ->> '$.coordinates[0][1]', geometry ->> '$.coordinates[1]'), 9)

      # Centimetres of diameter to metres. The proportions are for the eye, not a growth model. A tree that has not been
      # measured is drawn as a sapling of 5 cm.
      geometry:
        - cylinder:
            radius: iif(DBH_TRUNK > 0, DBH_TRUNK, 5) / 200.0
            height: 2 + 0.06 * iif(DBH_TRUNK > 0, DBH_TRUNK, 5)
          color: {value: "#6d4c33"}
        - sphere:
            radius: 0.8 + 0.07 * iif(DBH_TRUNK > 0, DBH_TRUNK, 5)
            center: [0, 0, "2.6 + 0.12 * iif(DBH_TRUNK > 0, DBH_TRUNK, 5)"]
