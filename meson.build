project('pcf', 'c', version: '1.1.0', meson_version: '>=1.0',
        default_options: ['c_std=c11', 'warning_level=2', 'buildtype=release'])

cc = meson.get_compiler('c')
fs = import('fs')
data_dir = get_option('prefix') / get_option('datadir') / 'pcf'
add_project_arguments('-D_GNU_SOURCE', '-DPCF_VERSION="@0@"'.format(meson.project_version()),
                      '-DPCF_JSON_SCHEMA_PATH="@0@"'.format(data_dir / 'connector.schema.json'),
                      cc.get_supported_arguments('-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wvla',
                                                 '-Wformat=2', '-Wno-format-nonliteral', '-Wwrite-strings',
                                                 '-Wno-missing-field-initializers'),
                      language: 'c')

deps = [dependency('libcjson'), dependency('sqlite3', version: '>=3.40'), dependency('yaml-0.1'), dependency('expat'),
        dependency('libxxhash'), dependency('libzip'), dependency('libcurl', version: '>=7.85'), dependency('snappy'),
        dependency('zlib'), dependency('threads'), dependency('dl'), cc.find_library('csv'), cc.find_library('m')]

libpq = dependency('libpq', required: get_option('postgresql'), include_type: 'system')
unixodbc = dependency('odbc', required: get_option('odbc'), include_type: 'system')
foreach macro, library : {'PCF_HAVE_POSTGRESQL': libpq, 'PCF_HAVE_ODBC': unixodbc}
  if library.found()
    add_project_arguments('-D' + macro, language: 'c')
    deps += library
  endif
endforeach
if unixodbc.found()
  deps += dependency('odbcinst', include_type: 'system')
endif

# These two are not linked: a job that needs one loads it, by the name that it has for its interface's version.
gdal = dependency('gdal', version: '>=3.4', required: get_option('maps'), include_type: 'system')
proj = dependency('proj', version: '>=8', required: get_option('maps'), include_type: 'system')
has_maps = gdal.found() and proj.found()
foreach name, library : has_maps ? {'gdal': gdal, 'proj': proj} : {}
  path = library.get_variable('libdir') / 'lib@0@.so'.format(name)
  if not fs.exists(path) # Debian's gdal.pc names the wrong folder.
    path = run_command(cc.cmd_array(), '-print-file-name=' + fs.name(path), check: true).stdout().strip()
  endif
  headers = run_command('objdump', '-p', path, check: true).stdout()
  path = fs.parent(path) / headers.split('SONAME')[1].split()[0]
  add_project_arguments('-DPCF_HAVE_' + name.to_upper(), '-DPCF_@0@_LIBRARY="@1@"'.format(name.to_upper(), path),
                        language: 'c')
  deps += library.partial_dependency(compile_args: true, includes: true)
endforeach

public_headers = include_directories('include')
private_headers = include_directories('src')

library_settings = {'include_directories': [public_headers, private_headers], 'dependencies': deps,
                    'gnu_symbol_visibility': 'hidden', 'pic': true}

subdir('src')

core = static_library('pcf-core', sources, link_whole: lower, kwargs: library_settings)
# The soname does not follow the release: docs/reference/library.md says how the interface grows without changing it.
exports = 'src/libpcf.map'
libpcf = shared_library('pcf', link_whole: core, dependencies: deps, version: meson.project_version(), soversion: '1',
                        link_args: '-Wl,--version-script=' + meson.current_source_dir() / exports,
                        link_depends: exports, install: true)
# The command carries the library within it, so that it can be copied alone.
pcf = executable('pcf', cli_sources, include_directories: [public_headers, private_headers], link_with: core,
                 dependencies: deps, install: true)

install_subdir('include/pcf', install_dir: get_option('includedir'))
import('pkgconfig').generate(libpcf, name: 'pcf', description: 'A declarative connector runtime for iModels')
install_subdir('connectors', install_dir: data_dir)
install_subdir('samples', install_dir: data_dir)
install_data('docs/connector.schema.json', install_dir: data_dir)
install_man('docs/pcf.1')
install_subdir('docs', install_dir: get_option('datadir') / 'doc/pcf', strip_directory: true, exclude_files: 'pcf.1')
install_data('tools/completion/pcf.bash', rename: 'pcf', install_dir: get_option('datadir') / 'bash-completion/completions')
install_data('tools/completion/_pcf', install_dir: get_option('datadir') / 'zsh/site-functions')

check = dependency('check', required: get_option('tests'))
if check.found()
  subdir('tests')
endif
