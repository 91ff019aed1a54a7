sources += files(
  'init.c',
  'keys.c',
  'location.c',
  'names.c',
  'print.c',
  'references.c',
  'survey.c',
  'types.c',
  'words.c',
  'yaml.c',
)
