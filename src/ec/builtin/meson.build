# The built-in schemas: Bentley's from -Dschema_dir or the pinned package, and ECDbSystem from this folder.
schema_dir = get_option('schema_dir')
if schema_dir == ''
  fetched = run_command(find_program(meson.project_source_root() / 'tools/fetch-schemas'), check: false)
  if fetched.returncode() != 0
    error(fetched.stderr())
  endif
  schema_dir = fetched.stdout().strip()
endif
schema_dir = meson.project_source_root() / fs.expanduser(schema_dir)
if not fs.is_dir(schema_dir)
  error('schema_dir is not a folder: ' + schema_dir)
endif

sources += custom_target('builtin-schemas', output: 'builtin_schemas.c', depend_files: 'ECDbSystem.ecschema.xml',
                         command: [find_program(meson.project_source_root() / 'tools/embed-schemas'), '@OUTPUT@',
                                   schema_dir, meson.current_source_dir()])
