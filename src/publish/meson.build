sources += files(
  'baseline.c',
  'hub.c',
  'options.c',
  'publish.c',
  'session.c',
  'upload.c',
)
