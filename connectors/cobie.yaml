# COBie, the workbook in which a building is handed over to those who will run it: floors, spaces, equipment and its
# types, systems, zones and attributes, with the boxes of the Coordinate sheet as geometry.
#
#   pcf sync connectors/cobie.yaml building.bim
#   pcf sync connectors/cobie.yaml building.bim --source samples/cobie-v2.json --enable-delete
#   pcf sync connectors/cobie.yaml other.bim --source handover.xlsx
#
# It takes workbooks as they are delivered. Only the sheets Floor, Space, Type and Component must be there, and only
# their Name column. A link that dangles, or a value that does not convert, costs that link or value and a warning.
# Of rows that share a name, the first counts; a warning says how many others differ, and --rejects FILE lists them.

connector: {name: cobie, version: 1.1.0}
dynamicSchema: {name: COBie, alias: cobie}

nodes:
  COBie: {kind: subject}
  Definitions: {kind: model, modelClass: BisCore:DefinitionModel}
  Locations: {kind: model, modelClass: BisCore:SpatialLocationModel}
  Equipment: {kind: model, modelClass: BisCore:PhysicalModel}
  Groups: {kind: model, modelClass: Generic:GroupModel}

  workbook:
    kind: loader
    path: ../samples/cobie.json
    defaultPrimaryKey: Name
    nulls: [n/a, N/A]
    # dateOrder: dmy                            # or mdy: needed only if all of a column's dates are like 03/04/2020
    entities:
      Facility:
        optional: true
        duplicates: first
        optionalAttributes: [Category, Description, ProjectName, SiteName, Phase, LinearUnits, AreaUnits, VolumeUnits,
                             CurrencyUnit]
      Floor:
        duplicates: first
        optionalAttributes: [Category, Description, ExtIdentifier, Elevation, Height]
      Space:
        duplicates: first
        optionalAttributes: [Category, Description, ExtIdentifier, FloorName, RoomTag, UsableHeight, GrossArea, NetArea]
      Type:
        duplicates: first
        optionalAttributes: [Category, Description, ExtIdentifier, AssetType, Manufacturer, ModelNumber, ModelReference,
                             WarrantyGuarantorParts, WarrantyDurationParts, WarrantyGuarantorLabor,
                             WarrantyDurationLabor, WarrantyDurationUnit, WarrantyDescription, ReplacementCost,
                             ExpectedLife, DurationUnit, NominalLength, NominalWidth, NominalHeight, Shape, Size, Color,
                             Finish, Grade, Material, Constituents, Features, AccessibilityPerformance, CodePerformance,
                             SustainabilityPerformance]
      Component:
        duplicates: first
        optionalAttributes: [Description, ExtIdentifier, TypeName, Space, SpaceNames, SerialNumber, InstallationDate,
                             WarrantyStartDate, TagNumber, BarCode, AssetIdentifier]

      # A system or zone has one row that lists its members, or a row for each. So each sheet is read with no key, for the
      # members, and a query gathers the groups.
      SystemMember:
        from: System
        optional: true
        primaryKey: []
        optionalAttributes: [Name, Category, Description, ExtIdentifier, ComponentNames]
      ZoneMember:
        from: Zone
        optional: true
        primaryKey: []
        optionalAttributes: [Name, Category, Description, ExtIdentifier, SpaceNames]
      System:
        optional: true
        duplicates: first
        query: SELECT DISTINCT Name, Category, Description, ExtIdentifier FROM SystemMember
      Zone:
        optional: true
        duplicates: first
        query: SELECT DISTINCT Name, Category, Description, ExtIdentifier FROM ZoneMember

      Attribute:
        optional: true
        primaryKey: [SheetName, RowName, Name]
        duplicates: first
        optionalAttributes: [Category, Description, Value, Unit, AllowedValues]
      Coordinate:
        optional: true
        primaryKey: []
        optionalAttributes: [Category, SheetName, RowName, CoordinateXAxis, CoordinateYAxis, CoordinateZAxis]

      # The rest are not sheets. Scale is one row: the metres in the workbook's unit of length. With no unit given that
      # is 1; with one that is not listed here it is null, and nothing is drawn.
      Scale:
        primaryKey: []
        query: |
          SELECT CASE WHEN unit IS NULL OR unit IN ('m', 'meter', 'meters', 'metre', 'metres') THEN 1.0
                      WHEN unit = 'cm' OR unit LIKE 'centimet%' THEN 0.01
                      WHEN unit = 'mm' OR unit LIKE 'millimet%' THEN 0.001
                      WHEN unit IN ('ft', 'foot', 'feet') THEN 0.3048
                      WHEN unit IN ('in', 'inch', 'inches') THEN 0.0254
                 END AS Metres
          FROM (SELECT (SELECT lower(trim(LinearUnits)) FROM Facility WHERE LinearUnits IS NOT NULL) AS unit)

      # A box is two rows of Coordinate, one for each corner, in either order. One that is flat, lacks a corner or has a
      # coordinate that is no number is not drawn. Owner is like 'space/a101'. Edges is one line along all twelve.
      Box:
        optional: true
        primaryKey: []
        query: |
          WITH corner AS (
            SELECT lower(trim(SheetName) || '/' || trim(RowName)) AS Owner,
                   CoordinateXAxis * Metres AS x, CoordinateYAxis * Metres AS y, CoordinateZAxis * Metres AS z
            FROM Coordinate, Scale
            WHERE trim(Category) LIKE 'box%'
              AND CAST(CoordinateXAxis AS REAL) = CoordinateXAxis
              AND CAST(CoordinateYAxis AS REAL) = CoordinateYAxis
              AND CAST(CoordinateZAxis AS REAL) = CoordinateZAxis),
          bounds AS (
            SELECT Owner, min(x) AS x0, min(y) AS y0, min(z) AS z0, max(x) AS x1, max(y) AS y1, max(z) AS z1
            FROM corner
            WHERE max(abs(x), abs(y), abs(z)) < 2e7
            GROUP BY Owner
            HAVING min(max(x) - min(x), max(y) - min(y), max(z) - min(z)) >= 0.0001)
          SELECT Owner, json_array(x0, y0, z0) AS Low, json_array(x1, y1, z1) AS High,
                 (x1 - x0) * (y1 - y0) AS Area,
                 json_array(x1, y1, min(z0 + 0.05, z1)) AS SlabHigh,
                 json_array(json_array(x0, y0, z0), json_array(x1, y0, z0), json_array(x1, y1, z0),
                            json_array(x0, y1, z0), json_array(x0, y0, z0), json_array(x0, y0, z1),
                            json_array(x1, y0, z1), json_array(x1, y0, z0), json_array(x1, y0, z1),
                            json_array(x1, y1, z1), json_array(x1, y1, z0), json_array(x1, y1, z1),
                            json_array(x0, y1, z1), json_array(x0, y1, z0), json_array(x0, y1, z1),
                            json_array(x0, y0, z1)) AS Edges
          FROM bounds

      Layer:
        query: |
          SELECT 'Facilities' AS Name, '#bdbdbd' AS Color
          UNION ALL SELECT 'Floors', '#90a4ae'
          UNION ALL SELECT 'Spaces', '#64a6d9'
          UNION ALL SELECT 'Components', '#e6801a'

  # Categories: what a viewer colours, shows and hides.
  layer:
    kind: element
    model: Definitions
    dmo:
      irEntity: Layer
      ecElement: BisCore:SpatialCategory
      props: {CodeValue: Name}
      color: Color

  # Elements. A property takes the column of its name. Each workbook chooses its own units, which its facility or type
  # names, so there is no `units` here. COBie's Category becomes Classification, since in an iModel the category is
  # something else.

  facility:
    kind: element
    model: Locations
    category: layer
    dmo:
      <<: &lenient {onBadRow: skip, onBadValue: clear}
      irEntity: Facility
      categoryAttr: {value: Facilities}
      ecElement:
        name: Facility
        baseClass: BisCore:SpatialLocationElement
        properties:
          Name: {type: string, label: Name}
          Classification: {type: string, label: Classification}
          Description: {type: string, label: Description}
          ProjectName: {type: string, label: Project name}
          SiteName: {type: string, label: Site name}
          Phase: {type: string, label: Phase}
          LinearUnits: {type: string, label: Units of length}
          MetresPerUnit: {type: double, label: Metres per unit, description: The scale at which coordinates were drawn}
          AreaUnits: {type: string, label: Units of area}
          VolumeUnits: {type: string, label: Units of volume}
          CurrencyUnit: {type: string, label: Currency}
      props:
        Classification: Category
        MetresPerUnit: coalesce((SELECT Metres FROM Scale), LinearUnits)    # so an unknown unit gets a warning

  floor:
    kind: element
    model: Locations
    category: layer
    dmo:
      <<: *lenient
      irEntity: Floor
      categoryAttr: {value: Floors}
      ecElement:
        name: Floor
        baseClass: BisCore:SpatialLocationElement
        properties:
          <<: &common
            Name: {type: string, label: Name}
            Classification: {type: string, label: Classification}
            Description: {type: string, label: Description}
            ExtIdentifier: {type: string, label: External identifier}
          Elevation: {type: double, label: Elevation}
          Height: {type: double, label: Height}
      props: &classified {Classification: Category}
      geometry:
        - line:
            points: (SELECT Edges FROM Box WHERE Owner = lower('floor/' || trim(Name)))
            weight: 1

  space:
    kind: element
    model: Locations
    category: layer
    dmo:
      <<: *lenient
      irEntity: Space
      categoryAttr: {value: Spaces}
      ecElement:
        name: Space
        baseClass: BisCore:SpatialLocationElement
        properties:
          <<: *common
          Floor: {type: navigation, label: Floor, relationship: "cobie:FloorHasSpaces", direction: backward}
          RoomTag: {type: string, label: Room tag}
          UsableHeight: {type: double, label: Usable height}
          GrossArea: {type: double, label: Gross area}
          NetArea: {type: double, label: Net area}
      props: *classified
      # A solid would take every click that is meant for what is in it, however transparent it was. So a space is its
      # edges and a thin slab. A large one, such as a site or a roof, has no slab, which would hide the rooms below.
      geometry:
        - box:
            low: (SELECT Low FROM Box WHERE Owner = lower('space/' || trim(Name)))
            high: (SELECT SlabHigh FROM Box WHERE Owner = lower('space/' || trim(Name)))
          where: (SELECT Area < 150 FROM Box WHERE Owner = lower('space/' || trim(Name)))
          color: {value: "#cfe4f5"}
        - line:
            points: (SELECT Edges FROM Box WHERE Owner = lower('space/' || trim(Name)))
            weight: 1

  type:
    kind: element
    model: Definitions
    dmo:
      <<: *lenient
      irEntity: Type
      ecElement:
        name: Type
        baseClass: BisCore:PhysicalType
        properties:
          <<: *common
          AssetType: {type: string, label: Asset type}
          Manufacturer: {type: string, label: Manufacturer}
          ModelNumber: {type: string, label: Model number}
          ModelReference: {type: string, label: Model reference}
          WarrantyGuarantorParts: {type: string, label: Warranty guarantor (parts)}
          WarrantyDurationParts: {type: double, label: Warranty duration (parts)}
          WarrantyGuarantorLabor: {type: string, label: Warranty guarantor (labor)}
          WarrantyDurationLabor: {type: double, label: Warranty duration (labor)}
          WarrantyDurationUnit: {type: string, label: Unit of warranty duration}
          WarrantyDescription: {type: string, label: Warranty description}
          ReplacementCost: {type: double, label: Replacement cost}
          ExpectedLife: {type: double, label: Expected life}
          DurationUnit: {type: string, label: Unit of expected life}
          NominalLength: {type: double, label: Nominal length}
          NominalWidth: {type: double, label: Nominal width}
          NominalHeight: {type: double, label: Nominal height}
          Shape: {type: string, label: Shape}
          Size: {type: string, label: Size}
          Color: {type: string, label: Color}
          Finish: {type: string, label: Finish}
          Grade: {type: string, label: Grade}
          Material: {type: string, label: Material}
          Constituents: {type: string, label: Constituents}
          Features: {type: string, label: Features}
          AccessibilityPerformance: {type: string, label: Accessibility performance}
          CodePerformance: {type: string, label: Code performance}
          SustainabilityPerformance: {type: string, label: Sustainability performance}
      props: *classified

  component:
    kind: element
    model: Equipment
    category: layer
    dmo:
      <<: *lenient
      irEntity: Component
      categoryAttr: {value: Components}
      ecElement:
        name: Component
        baseClass: BisCore:PhysicalElement
        properties:
          Name: {type: string, label: Name}
          Description: {type: string, label: Description}
          ExtIdentifier: {type: string, label: External identifier}
          SerialNumber: {type: string, label: Serial number}
          InstallationDate: {type: dateTime, label: Installation date}
          WarrantyStartDate: {type: dateTime, label: Warranty start date}
          TagNumber: {type: string, label: Tag number}
          BarCode: {type: string, label: Barcode}
          AssetIdentifier: {type: string, label: Asset identifier}
      geometry:
        - box:
            low: (SELECT Low FROM Box WHERE Owner = lower('component/' || trim(Name)))
            high: (SELECT High FROM Box WHERE Owner = lower('component/' || trim(Name)))

  system:
    kind: element
    model: Groups
    dmo:
      <<: *lenient
      irEntity: System
      ecElement: {name: System, baseClass: BisCore:GroupInformationElement, properties: *common}
      props: *classified

  zone:
    kind: element
    model: Groups
    dmo:
      <<: *lenient
      irEntity: Zone
      ecElement: {name: Zone, baseClass: BisCore:GroupInformationElement, properties: *common}
      props: *classified

  # References. Each has a node of its own, so that one that dangles does not cost the element. That is also why a space
  # points at its floor and is not its child.

  space-floor:
    kind: relatedElement
    source: floor
    target: space
    dmo:
      irEntity: Space
      ecRelationship:
        name: FloorHasSpaces
        modifier: sealed
        source: {multiplicity: (0..1), roleLabel: has}
        target: {multiplicity: (0..*), roleLabel: is on}
      ecProperty: Floor
      fromAttr: FloorName
      toAttr: Name
      onBadRow: skip

  component-type:
    kind: relatedElement
    source: type
    target: component
    dmo:
      irEntity: Component
      ecRelationship: BisCore:PhysicalElementIsOfType
      ecProperty: TypeDefinition
      fromAttr: TypeName
      toAttr: Name
      onBadRow: skip

  # A cell may list several names. Its whole text is tried first, so a name with a comma in it is found too.
  component-spaces:
    kind: relationship
    source: component
    target: space
    dmo:
      <<: &list {split: ",", onBadRow: skip}
      irEntity: Component
      ecRelationship:
        name: ComponentIsInSpaces
        baseClass: BisCore:ElementRefersToElements
        source: {roleLabel: is in}
        target: {roleLabel: holds}
      fromAttr: Name
      toAttr: coalesce(Space, SpaceNames)       # exporters differ on the column's name

  system-components:
    kind: relationship
    source: system
    target: component
    dmo:
      <<: *list
      irEntity: SystemMember
      ecRelationship: {name: SystemGroupsComponents, baseClass: BisCore:ElementGroupsMembers}
      fromAttr: Name
      toAttr: ComponentNames

  zone-spaces:
    kind: relationship
    source: zone
    target: space
    dmo:
      <<: *list
      irEntity: ZoneMember
      ecRelationship: {name: ZoneGroupsSpaces, baseClass: BisCore:ElementGroupsMembers}
      fromAttr: Name
      toAttr: SpaceNames

  # Attributes. A row names its owner by sheet and name, so there is a node for each sheet that becomes elements.

  component-attributes:
    kind: aspect
    element: component
    dmo:
      <<: &attribute
        <<: *lenient
        irEntity: Attribute
        ecElementAspect: cobie:Attribute
        elementAttr: RowName
        props: *classified
      where: trim(SheetName) LIKE 'Component'
      ecElementAspect:
        name: Attribute
        baseClass: BisCore:ElementMultiAspect
        properties:
          Name: {type: string, label: Name}
          Value: {type: string, label: Value}
          Unit: {type: string, label: Unit}
          Classification: {type: string, label: Classification}
          Description: {type: string, label: Description}
          AllowedValues: {type: string, label: Allowed values}

  facility-attributes: {kind: aspect, element: facility, dmo: {<<: *attribute, where: trim(SheetName) LIKE 'Facility'}}
  floor-attributes: {kind: aspect, element: floor, dmo: {<<: *attribute, where: trim(SheetName) LIKE 'Floor'}}
  space-attributes: {kind: aspect, element: space, dmo: {<<: *attribute, where: trim(SheetName) LIKE 'Space'}}
  type-attributes: {kind: aspect, element: type, dmo: {<<: *attribute, where: trim(SheetName) LIKE 'Type'}}
  system-attributes: {kind: aspect, element: system, dmo: {<<: *attribute, where: trim(SheetName) LIKE 'System'}}
  zone-attributes: {kind: aspect, element: zone, dmo: {<<: *attribute, where: trim(SheetName) LIKE 'Zone'}}
