#include "support/keeper.h"

#include <check.h>
#include <fcntl.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

pid_t spawn_with(const char *const *argv, int in, int out)
{
    pid_t child = 0;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, in, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, out, STDOUT_FILENO);
    ck_assert_int_eq(posix_spawnp(&child, argv[0], &actions, NULL, (char *const *)argv, environ), 0);
    posix_spawn_file_actions_destroy(&actions);
    close(in);
    close(out);
    return child;
}

keeper keeper_start(char *line, size_t size, const char *const *argv)
{
    int in[2];
    int out[2];
    ck_assert(pipe2(in, O_CLOEXEC) == 0 && pipe2(out, O_CLOEXEC) == 0);
    keeper running = {.process = spawn_with(argv, in[0], out[1]), .lifeline = in[1]};
    memset(line, 0, size);
    ck_assert_msg(read(out[0], line, size - 1) > 0, "%s did not start its server", argv[0]);
    close(out[0]);
    line[strcspn(line, "\n")] = '\0';
    return running;
}

void keeper_stop(keeper running)
{
    close(running.lifeline);
    waitpid(running.process, NULL, 0);
}
