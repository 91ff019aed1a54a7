# Each fuzz_NAME.c is a test that replays corpus/NAME; in the build that tools/fuzz makes, it is a fuzzer instead.
fuzzing = get_option('c_args').contains('-fsanitize=fuzzer-no-link')

foreach source : run_command('find', '.', '-name', 'fuzz_*.c', check: true).stdout().split()
  name = fs.stem(source)
  target = executable(name, source, fuzzing ? [] : 'replay.c', include_directories: test_headers, link_with: core,
                      dependencies: deps, link_args: fuzzing ? '-fsanitize=fuzzer' : [])
  if not fuzzing
    test(name, target, args: meson.current_source_dir() / 'corpus' / name.substring(5), suite: 'fuzz', timeout: 600)
  endif
endforeach
