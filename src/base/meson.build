sources += files(
  'arena.c',
  'buf.c',
  'date.c',
  'diag.c',
  'diag_text.c',
  'file.c',
  'map.c',
  'number.c',
  'spool.c',
  'text.c',
  'value.c',
  'version.c',
)
