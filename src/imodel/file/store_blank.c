/* store-blank OUTPUT.c: a step of the build, which writes the blank as C. */
#include <stdio.h>
#include <stdlib.h>

#include "imodel/file/blank.h"
#include "imodel/state.h"

enum { BYTES_PER_LINE = 64 };

static bool write_source(const char *path, const unsigned char *bytes, sqlite3_int64 size)
{
    FILE *out = fopen(path, "w");
    if (!out)
        return false;
    (void)fputs("/* Written by store-blank. */\n#include \"imodel/file/blank.h\"\n\nconst char pcf_blank_file[] = \"",
                out);
    for (sqlite3_int64 i = 0; i < size; i++)
        (void)fprintf(out, "%s\\%o", i % BYTES_PER_LINE ? "" : "\"\n\"", bytes[i]);
    (void)fputs("\";\nconst size_t pcf_blank_size = sizeof pcf_blank_file - 1;\n", out);
    bool is_whole = !ferror(out);
    return fclose(out) == 0 && is_whole;
}

/* A copy of an iModel that does not exist is built in a temporary database. */
static pcf_status store(pcf_imodel *imodel, const char *output, pcf_diags *diags)
{
    imodel->mode = PCF_OPEN_COPY;
    imodel->path = pcf_arena_printf(&imodel->arena, "%s.bim", output);
    PCF_TRY(imodel->path ? pcf_connection_open(imodel, true, diags) : pcf_nomem(diags));
    PCF_TRY(pcf_blank_build(imodel, diags));
    PCF_TRY(pcf_connection_commit(imodel, diags));
    sqlite3_int64 size = 0;
    unsigned char *bytes = sqlite3_serialize(pcf_imodel_db(imodel), "main", &size, 0);
    bool is_written = bytes && write_source(output, bytes, size);
    sqlite3_free(bytes);
    return is_written ? PCF_OK : PCF_ERR_IO;
}

int main(int argc, char **argv)
{
    pcf_imodel *imodel = calloc(1, sizeof *imodel);
    pcf_diags *diags = pcf_diags_new();
    bool is_stored = argc == 2 && imodel && diags && store(imodel, argv[1], diags) == PCF_OK;
    for (size_t i = 0; i < pcf_diags_count(diags); i++)
        (void)fprintf(stderr, "store-blank: %s\n", pcf_diags_at(diags, i)->message);
    if (!is_stored)
        (void)fputs("store-blank: the blank iModel could not be written\n", stderr);
    pcf_diags_free(diags);
    pcf_imodel_close(imodel);
    return is_stored ? EXIT_SUCCESS : EXIT_FAILURE;
}
