sources += files(
  'read.c',
  'shapes.c',
)
