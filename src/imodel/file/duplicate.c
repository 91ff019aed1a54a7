/* A shared lock keeps writers out of the main file, but not checkpoints, and nobody out of a log. So the copy counts
 * only if the main file has not changed from start to end, nor a companion while it was read. */
#include "imodel/file/duplicate.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "imodel/state.h"

enum { PIECE_SIZE = 64 << 10 };

typedef struct copying {
    pcf_imodel *imodel;
    const char *target;
    pcf_duplicate_tick tick;
    const void *arg;
    char *piece;
    int out; /* The file that is being written, or -1. */
    int write_error;
    pcf_diags *diags;
} copying;

static pcf_status changed_meanwhile(const copying *c)
{
    pcf_error(c->diags, PCF_DIAG_IMODEL_IN_USE, &(pcf_place){.file = c->imodel->path},
              "the iModel is in use: another program changed the file while pcf was copying it");
    pcf_hint(c->diags, "run the command again when that program has finished");
    return PCF_ERR_IMODEL;
}

static pcf_status start_file(copying *c, const char *suffix)
{
    const char *path = pcf_arena_printf(&c->imodel->arena, "%s%s", c->target, suffix);
    if (!path)
        return pcf_nomem(c->diags);
    if (c->out >= 0)
        close(c->out);
    c->out = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
    c->write_error = c->out < 0 ? errno : 0;
    return c->write_error ? PCF_ERR_IO : PCF_OK;
}

static pcf_status write_piece(copying *c, size_t size, int64_t done, int64_t total)
{
    c->write_error = pcf_file_write(c->out, c->piece, size);
    if (c->write_error)
        return PCF_ERR_IO;
    return c->tick(c->arg, done, total) ? PCF_OK : PCF_ERR_CANCELLED;
}

static pcf_status copy_main_file(copying *c)
{
    sqlite3_file *file = pcf_connection_file(&c->imodel->connection);
    sqlite3_int64 total = 0;
    if (file->pMethods->xFileSize(file, &total) != SQLITE_OK)
        return pcf_imodel_system_failed(c->imodel, "read", EIO, c->diags);
    PCF_TRY(start_file(c, ""));
    for (int64_t at = 0; at < total; at += PIECE_SIZE) {
        int size = total - at < PIECE_SIZE ? (int)(total - at) : PIECE_SIZE;
        if (file->pMethods->xRead(file, c->piece, size, at) != SQLITE_OK)
            return c->imodel->connection.watch->failed_a_read
                       ? changed_meanwhile(c)
                       : pcf_imodel_system_failed(c->imodel, "read", EIO, c->diags);
        PCF_TRY(write_piece(c, (size_t)size, at + size, total));
    }
    return PCF_OK;
}

static pcf_status copy_open_companion(copying *c, int in, const char *suffix)
{
    struct stat before;
    struct stat after;
    if (fstat(in, &before) != 0)
        return pcf_imodel_system_failed(c->imodel, "read", errno, c->diags);
    if (!S_ISREG(before.st_mode))
        return PCF_OK;
    PCF_TRY(start_file(c, suffix));
    ssize_t size = 0;
    while ((size = read(in, c->piece, PIECE_SIZE)) > 0)
        PCF_TRY(write_piece(c, (size_t)size, 0, 0));
    if (size < 0 || fstat(in, &after) != 0)
        return pcf_imodel_system_failed(c->imodel, "read", errno, c->diags);
    return pcf_file_was_written(&before, &after) ? changed_meanwhile(c) : PCF_OK;
}

/* SQLite takes no lock on a journal or a log, so closing one drops none. */
static pcf_status copy_companion(copying *c, const char *suffix)
{
    const char *path = pcf_arena_printf(&c->imodel->arena, "%s%s", c->imodel->connection.file, suffix);
    if (!path)
        return pcf_nomem(c->diags);
    int in = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (in < 0 && (errno == ENOENT || errno == ENAMETOOLONG))
        return PCF_OK;
    if (in < 0)
        return pcf_imodel_system_failed(c->imodel, "read", errno, c->diags);
    pcf_status status = copy_open_companion(c, in, suffix);
    close(in);
    return status;
}

static pcf_status copy_all(copying *c, const char *path)
{
    pcf_imodel *imodel = c->imodel;
    imodel->path = path;
    imodel->connection.only_looks = imodel->connection.only_holds = true;
    c->piece = PCF_NEW_ARRAY(&imodel->arena, char, PIECE_SIZE);
    if (!c->piece)
        return pcf_nomem(c->diags);
    PCF_TRY(pcf_connection_open(imodel, false, c->diags));
    PCF_TRY(copy_main_file(c));
    PCF_TRY(copy_companion(c, "-journal"));
    PCF_TRY(copy_companion(c, "-wal"));
    return pcf_watch_sees_change(imodel->connection.watch) ? changed_meanwhile(c) : PCF_OK;
}

pcf_status pcf_imodel_duplicate(int *write_error, const char *path, const char *target, pcf_duplicate_tick tick,
                                const void *arg, pcf_diags *diags)
{
    copying c = {calloc(1, sizeof *c.imodel), target, tick, arg, .out = -1, .diags = diags};
    pcf_status status = c.imodel ? copy_all(&c, path) : pcf_nomem(diags);
    if (c.out >= 0)
        close(c.out);
    pcf_imodel_close(c.imodel);
    *write_error = c.write_error;
    return status;
}
