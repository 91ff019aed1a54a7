# The connector for sensors.c, whose own loader serves the format `custom-sensors`.
connector: {name: sensors, version: 1.0.0}
dynamicSchema: {name: Sensors, alias: sens}

nodes:
  Site: {kind: model, modelClass: BisCore:PhysicalModel}
  gateway: {kind: loader, format: custom-sensors, defaultPrimaryKey: serial}
  sensor:
    kind: element
    model: Site
    dmo:
      irEntity: sensor
      ecElement: {name: Sensor, baseClass: BisCore:PhysicalElement, properties: {Celsius: double}}
