sources += files(
  'feature.c',
)
