# What the suites share.
helpers = files(
  'connector/compiling.c',
  'ec/ecxml.c',
  'ecsql/works.c',
  'geo/mapped.c',
  'geometry/things.c',
  'imodel/bims.c',
  'inspect/farm.c',
  'publish/mock.c',
  'source/postgres.c',
  'source/rendering.c',
  'source/rows.c',
  'source/replies.c',
  'source/server.c',
  'source/workbook.c',
  'support/keeper.c',
  'support/main.c',
  'support/quick_heap.c',
  'support/support.c',
  'sync/changes.c',
  'sync/eventful.c',
  'sync/faulty_vfs.c',
  'sync/history.c',
  'sync/history_files.c',
  'sync/history_names.c',
  'sync/jobs.c',
  'sync/laws.c',
)

suites = [
  'api/test_broken_install.c',
  'api/test_locale.c',
  'api/test_locks.c',
  'api/test_null.c',
  'api/test_sized.c',
  'base/test_btree.c',
  'base/test_containers.c',
  'base/test_library.c',
  'base/test_printing.c',
  'base/test_text.c',
  'base/test_writing.c',
  'cli/test_changes.c',
  'cli/test_jobs.c',
  'cli/test_json.c',
  'cli/test_rejects.c',
  'cli/test_usage.c',
  'connector/test_bad_classes.c',
  'connector/test_bad_files.c',
  'connector/test_bad_nodes.c',
  'connector/test_bad_values.c',
  'connector/test_commands.c',
  'connector/test_declare.c',
  'connector/test_enumerations.c',
  'connector/test_file.c',
  'connector/test_first_mistakes.c',
  'connector/test_graph.c',
  'connector/test_locators.c',
  'connector/test_revise.c',
  'connector/test_schema.c',
  'connector/test_secrets.c',
  'connector/test_units.c',
  'connectors/test_shipped.c',
  'ec/test_evolve.c',
  'ec/test_input.c',
  'ec/test_read.c',
  'ec/test_references.c',
  'ec/test_rules.c',
  'ec/test_versions.c',
  'ec/test_write.c',
  'ecsql/test_errors.c',
  'ecsql/test_plans.c',
  'ecsql/test_query.c',
  'ecsql/test_rows.c',
  'ecsql/test_unknown_mapping.c',
  'geo/test_place.c',
  'geo/test_read.c',
  'geometry/test_location.c',
  'geometry/test_outline.c',
  'geometry/test_polygon.c',
  'geometry/test_scene.c',
  'geometry/test_shapes.c',
  'geometry/test_space.c',
  'imodel/test_admit.c',
  'imodel/test_file.c',
  'imodel/test_map.c',
  'imodel/test_others.c',
  'imodel/test_reduced.c',
  'imodel/test_schema_commands.c',
  'imodel/test_upgrade.c',
  'imodel/test_writer.c',
  'inspect/test_check.c',
  'inspect/test_history.c',
  'inspect/test_report.c',
  'inspect/test_storage.c',
  'inspect/test_tree.c',
  'publish/test_baseline.c',
  'publish/test_command.c',
  'publish/test_hub.c',
  'source/test_convert.c',
  'source/test_crs.c',
  'source/test_csv.c',
  'source/test_custom.c',
  'source/test_databases.c',
  'source/test_dialects.c',
  'source/test_entities.c',
  'source/test_expressions.c',
  'source/test_formats.c',
  'source/test_http.c',
  'source/test_http_files.c',
  'source/test_http_whole.c',
  'source/test_http_oauth.c',
  'source/test_http_secrets.c',
  'source/test_http_tls.c',
  'source/test_init.c',
  'source/test_init_layout.c',
  'source/test_init_random.c',
  'source/test_json.c',
  'source/test_layout.c',
  'source/test_nested.c',
  'source/test_no_databases.c',
  'source/test_loaders.c',
  'source/test_losses.c',
  'source/test_packed.c',
  'source/test_sqlite.c',
  'source/test_xlsx.c',
  'source/test_xlsx_refusals.c',
  'sync/pairs/test_categories.c',
  'sync/pairs/test_connectors.c',
  'sync/pairs/test_parents.c',
  'sync/test_accounts.c',
  'sync/test_attachments.c',
  'sync/test_bulk.c',
  'sync/test_changes.c',
  'sync/test_elements.c',
  'sync/test_faults.c',
  'sync/test_formats.c',
  'sync/test_guards.c',
  'sync/test_hints.c',
  'sync/test_histories.c',
  'sync/test_keys.c',
  'sync/test_memory.c',
  'sync/test_model_sources.c',
  'sync/test_moves.c',
  'sync/test_ownership.c',
  'sync/test_parts.c',
  'sync/test_prune.c',
  'sync/test_refusals.c',
  'sync/test_renames.c',
  'sync/test_skipped.c',
  'sync/test_undo.c',
  'sync/test_undrawn.c',
  'sync/test_updates.c',
  'sync/test_values.c',
]
if has_maps
  suites += ['geo/test_proj.c', 'geometry/test_feature_shapes.c', 'source/test_init_maps.c', 'source/test_maps.c']
endif
if libpq.found()
  suites += ['source/test_postgres.c', 'source/test_postgres_jobs.c']
endif

test_headers = [public_headers, private_headers, include_directories('.')]

# The suites, and the copy of pcf that they run, note each diagnostic code that is reported: see support/code_log.c.
code_log = declare_dependency(
  link_with: static_library('code_log', 'support/code_log.c', include_directories: test_headers),
  link_args: ['-Wl,--wrap=pcf_diag_add', '-Wl,--wrap=pcf_diag_vadd', '-Wl,--undefined=__wrap_pcf_diag_add'])
tested_pcf = executable('pcf', 'support/quick_heap.c', 'support/quick_program.c', include_directories: test_headers,
                        objects: pcf.extract_all_objects(recursive: false), link_with: core, dependencies: [code_log, deps])

support = static_library('support', helpers, include_directories: test_headers, dependencies: [deps, check],
                         c_args: ['-DPCF_SOURCE_ROOT="@0@"'.format(meson.project_source_root()),
                                  '-DPCF_PROGRAM="@0@"'.format(tested_pcf.full_path())])

# For the suite that makes allocations fail: see support/faulty_heap.c.
allocators = ['malloc', 'calloc', 'realloc', 'strndup', 'pcf_arena_alloc', 'pcf_arena_copy', 'pcf_arena_grow',
              'pcf_arena_printf', 'pcf_arena_strdup', 'pcf_arena_take', 'pcf_arena_text', 'pcf_arena_vprintf']
faulty_heap = declare_dependency(sources: 'support/faulty_heap.c', link_args: '-Wl,--wrap=' + ',--wrap='.join(allocators))

no_databases = declare_dependency(
  sources: files('../src/source/formats/server/odbc/odbc.c', '../src/source/formats/server/postgres/postgres.c'),
  compile_args: ['-UPCF_HAVE_ODBC', '-UPCF_HAVE_POSTGRESQL'])

# What a suite is built with, and what it loads, beyond the usual.
extras = {'source_no_databases': no_databases, 'sync_memory': faulty_heap}
extras += {'geo_place': declare_dependency(sources: files('../src/geo/proj/absent.c'))}
extras += {'api_broken_install': declare_dependency(sources: files('../src/imodel/file/no_blank.c'))}
modules = {}
if unixodbc.found()
  suites += 'source/test_odbc.c'
  mock_driver = shared_module('mock_driver', 'source/mock_driver.c', include_directories: test_headers,
                              dependencies: unixodbc.partial_dependency(compile_args: true))
  extras += {'source_odbc': declare_dependency(compile_args: '-DPCF_MOCK_DRIVER="@0@"'.format(mock_driver.full_path()),
                                               dependencies: dependency('dl'))}
  modules += {'source_odbc': mock_driver}
endif

# These start first, so that no core is left to finish alone.
slow_suites = ['source_init', 'sync_faults', 'sync_histories', 'sync_memory', 'sync_moves', 'sync_prune']

foreach source : suites
  name = fs.parent(source).underscorify() + '_' + fs.stem(source).substring(5)
  test(name, executable(name, source, include_directories: test_headers, link_with: [support, core],
                        dependencies: [code_log, deps, check, extras.get(name, [])]),
       depends: [tested_pcf, modules.get(name, [])], timeout: 3600, priority: name in slow_suites ? 1 : 0)
endforeach
subdir('api')
subdir('fuzz')

test('manual', find_program('docs/check_manual.py'), args: [pcf, meson.project_source_root()], timeout: 600)
# The archive is made from a clone, so the clone by itself is left to a soak.
foreach from : ['clone', 'dist']
  test('install_' + from, find_program('install/test-install'), args: [from, meson.project_source_root(), schema_dir],
       timeout: 1800, priority: 1, suite: from == 'clone' ? 'soak' : [])
endforeach
