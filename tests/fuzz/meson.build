# Each fuzz_NAME.c is a test that replays corpus/NAME; in the build that tools/fuzz makes, it is a fuzzer instead.
fuzzing = get_option('c_args').contains('-fsanitize=fuzzer-no-link')

foreach subject : ['btree', 'connector', 'csv', 'ecsql', 'ecxml', 'expression', 'feature', 'json', 'outline', 'reply',
                   'xlsx']
  name = 'fuzz_' + subject
  target = executable(name, name + '.c', fuzzing ? [] : 'replay.c', include_directories: test_headers, link_with: core,
                      dependencies: deps, link_args: fuzzing ? '-fsanitize=fuzzer' : [])
  if not fuzzing
    test(name, target, args: meson.current_source_dir() / 'corpus' / subject, suite: 'fuzz', timeout: 600)
  endif
endforeach
