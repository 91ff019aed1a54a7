sources = []
subdir('base')
subdir('ec')
subdir('imodel')

# These three folders can make the blank iModel, which the library carries: see imodel/file/blank.h.
lower = static_library('pcf-lower', sources, kwargs: library_settings)
sources = files('imodel/file/no_blank.c')
if meson.can_run_host_binaries()
  store_blank = executable('store-blank', 'imodel/file/store_blank.c', sources, link_with: lower, dependencies: deps,
                           include_directories: [public_headers, private_headers])
  sources = [custom_target(output: 'blank_file.c', command: [store_blank, '@OUTPUT@'])]
endif

subdir('ecsql')
subdir('geo')
subdir('source')
subdir('init')
subdir('connector')
subdir('shapes')
subdir('sync')
subdir('inspect')
subdir('publish')
subdir('cli')
