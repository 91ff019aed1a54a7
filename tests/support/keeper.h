/* Other programs that a test runs, such as the scripts that keep a real server. */
#ifndef PCF_TESTS_SUPPORT_KEEPER_H
#define PCF_TESTS_SUPPORT_KEEPER_H

#include <stddef.h>
#include <sys/types.h>

/** Start `argv` with these files as its standard input and output, and close them here. */
pid_t spawn_with(const char *const *argv, int in, int out);

/** A script that prints one line when its server is ready, and stops the server when its standard input ends. */
typedef struct keeper {
    pid_t process;
    int lifeline; /* Its standard input. */
} keeper;

/** Wait for that line, and put it in `line` without its end. */
keeper keeper_start(char *line, size_t size, const char *const *argv);
void keeper_stop(keeper running);

#endif
