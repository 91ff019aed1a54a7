sources += files(
  'kinds/box.c',
  'kinds/cylinder.c',
  'kinds/extrusion.c',
  'kinds/mesh.c',
  'kinds/pipe.c',
  'kinds/points.c',
  'kinds/sphere.c',
  'paths.c',
  'place.c',
  'read.c',
  'shapes.c',
)
