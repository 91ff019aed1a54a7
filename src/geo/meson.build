sources += files(
  'crs.c',
  'crs_name.c',
  'degrees.c',
  'feature.c',
  'forms/esri.c',
  'forms/geojson.c',
  'forms/object.c',
  'forms/reading.c',
  'forms/rings.c',
  'forms/types.c',
  'forms/wkb.c',
  'forms/wkt.c',
  'middle.c',
  'read.c',
  'spread.c',
)
sources += has_maps ? files('proj/library.c', 'proj/projection.c', 'proj/shifts.c') : files('proj/absent.c')
