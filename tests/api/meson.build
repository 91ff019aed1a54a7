# release-1.0 holds that release's headers, and what released_program.c printed with its library. Neither ever changes.
released_programs = []
foreach name, headers : {'then': include_directories('release-1.0'), 'now': public_headers}
  released_programs += executable('released_program_' + name, 'released_program.c', include_directories: headers,
                                  link_with: libpcf)
endforeach

test('api_interface', find_program('check_interface.py'), args: [meson.project_source_root(), libpcf, released_programs],
     timeout: 300)
