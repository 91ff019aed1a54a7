sources += files(
  'kinds/box.c',
  'kinds/cylinder.c',
  'kinds/extrusion.c',
  'kinds/mesh.c',
  'kinds/points.c',
  'kinds/sphere.c',
  'read.c',
  'shapes.c',
)
