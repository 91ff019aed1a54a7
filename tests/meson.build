test_headers = [public_headers, private_headers, include_directories('.')]
helpers = run_command('find', '.', '-name', '*.c', '-not', '-name', 'test_*', '-not', '-path', './fuzz/*', '-not', '-path', './bench/*', '-not', '-path', './install/*', check: true).stdout().split()
support = static_library('support', helpers, include_directories: test_headers, dependencies: [deps, check],
                         c_args: ['-DPCF_SOURCE_ROOT="@0@"'.format(meson.project_source_root()),
                                  '-DPCF_PROGRAM="@0@"'.format(pcf.full_path())])

foreach source : run_command('find', '.', '-name', 'test_*.c', check: true).stdout().split()
  name = fs.parent(source).underscorify() + '_' + fs.stem(source).substring(5)
  test(name, executable(name, source, include_directories: test_headers, link_with: [support, core],
                        dependencies: [deps, check]), depends: pcf, timeout: 1800)
endforeach
subdir('fuzz')

test('manual', find_program('docs/check_manual.py'), args: [pcf, meson.project_source_root()], timeout: 600)
foreach from : ['clone', 'dist']
  test('install_' + from, find_program('install/test-install'), args: [from, meson.project_source_root(), schema_dir],
       timeout: 1800)
endforeach
