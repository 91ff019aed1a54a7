# A water network from three map layers, with the columns that WNTR exports from an EPANET model. Pipes, junctions and
# tanks stand where they are on the earth, and each pipe is linked to what it starts and ends at.
#
#   pcf sync connectors/water-network.yaml water.bim
#   pcf sync connectors/water-network.yaml water.bim --source samples/water-network-v2 --enable-delete

connector: {name: water-network, version: 1.0.0}
dynamicSchema: {name: WaterNetwork, alias: water}

nodes:
  Water network: {kind: subject}
  Network: {kind: model, modelClass: BisCore:PhysicalModel}

  layers:
    kind: loader
    path: ../samples/water-network
    entities:
      # A layer's name may start with that of the network, as in north_pipes.shp. A Shapefile cuts the names of its
      # columns to ten letters, so the long ones are here twice.
      Pipes:
        from: "*pipes"
        primaryKey: name
        optionalAttributes:
          [length, roughness, initial_status, initial_st, start_node_name, start_node, end_node_name, end_node_n]
      Junctions: {from: "*junctions", primaryKey: name, optionalAttributes: [elevation, base_demand, base_deman]}
      Tanks: {from: "*tanks", primaryKey: name, optionalAttributes: [elevation, min_level]}

  # Sizes are metres, whatever unit the map has. Pipes have no heights, so all is drawn at one level, where it joins up.
  pipe:
    kind: element
    model: Network
    dmo:
      irEntity: Pipes
      ecElement:
        name: Pipe
        baseClass: BisCore:PhysicalElement
        properties:
          Diameter: {type: double, label: Diameter}
          Length: {type: double, label: Length}
          Roughness: {type: double, label: Roughness}
          Status: {type: string, label: Initial status}
      props: {UserLabel: name, Status: "coalesce(initial_status, initial_st)"}
      units: {Diameter: m, Length: m}           # the unit of roughness depends on the network's formula
      placement: {feature: geometry}
      geometry:
        - pipe: {radius: diameter / 2.0}
          color: {value: "#1e78c8"}

  junction:
    kind: element
    model: Network
    dmo:
      irEntity: Junctions
      ecElement:
        name: Junction
        baseClass: BisCore:PhysicalElement
        properties:
          Elevation: {type: double, label: Elevation}
          Demand: {type: double, label: Base demand}
      props: {UserLabel: name, Demand: "coalesce(base_demand, base_deman)"}
      units: {Elevation: m, Demand: CUB_M_PER_SEC}
      placement: {feature: geometry}
      geometry:
        - sphere: {radius: 0.5}
          color: {value: "#e08a1e"}

  tank:
    kind: element
    model: Network
    dmo:
      irEntity: Tanks
      ecElement:
        name: Tank
        baseClass: BisCore:PhysicalElement
        properties:
          Elevation: {type: double, label: Elevation}
          Diameter: {type: double, label: Diameter}
          MinLevel: {type: double, label: Lowest water level}
          MaxLevel: {type: double, label: Highest water level}
      props: {UserLabel: name, MinLevel: min_level, MaxLevel: max_level}
      units: {Elevation: m, Diameter: m, MinLevel: m, MaxLevel: m}
      placement: {feature: geometry}
      geometry:
        - cylinder: {radius: diameter / 2.0, height: max_level}
          color: {value: "#8fa9b8"}

  # An end is at a junction or a tank. One that names something else, such as a reservoir, gets a warning and no link.
  starts-at-junction:
    kind: relationship
    source: pipe
    target: junction
    dmo: &starts
      irEntity: Pipes
      ecRelationship: {name: PipeStartsAt, source: {roleLabel: starts at}, target: {roleLabel: is the start of}}
      fromAttr: name
      toAttr: coalesce(start_node_name, start_node)
      where: coalesce(start_node_name, start_node) NOT IN (SELECT name FROM Tanks)
      onBadRow: skip

  starts-at-tank:
    kind: relationship
    source: pipe
    target: tank
    dmo:
      <<: *starts
      where: coalesce(start_node_name, start_node) IN (SELECT name FROM Tanks)

  ends-at-junction:
    kind: relationship
    source: pipe
    target: junction
    dmo: &ends
      irEntity: Pipes
      ecRelationship: {name: PipeEndsAt, source: {roleLabel: ends at}, target: {roleLabel: is the end of}}
      fromAttr: name
      toAttr: coalesce(end_node_name, end_node_n)
      where: coalesce(end_node_name, end_node_n) NOT IN (SELECT name FROM Tanks)
      onBadRow: skip

  ends-at-tank:
    kind: relationship
    source: pipe
    target: tank
    dmo:
      <<: *ends
      where: coalesce(end_node_name, end_node_n) IN (SELECT name FROM Tanks)
