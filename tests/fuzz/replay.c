/* Feeds each file of a corpus folder to a fuzz target, so that kept inputs run as ordinary tests. */
#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/file.h"
#include "fuzz/fuzz.h"

enum { MAX_INPUT_SIZE = 64 << 20 };

static int is_input(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

/** The target gets a block of exactly the input's size, so that ASan sees a read past its end. */
static int feed(const pcf_buf *input)
{
    uint8_t *exact = malloc(input->size ? input->size : 1);
    if (!exact)
        return ENOMEM;
    if (input->size)
        memcpy(exact, input->data, input->size);
    LLVMFuzzerTestOneInput(exact, input->size);
    free(exact);
    return 0;
}

static bool replay(const char *folder, const char *name)
{
    pcf_buf path = {0}, input = {0};
    pcf_buf_printf(&path, "%s/%s", folder, name);
    fprintf(stderr, "replaying %s\n", pcf_buf_text(&path));
    int error = path.failed ? ENOMEM : pcf_file_read(&input, pcf_buf_text(&path), MAX_INPUT_SIZE);
    if (!error)
        error = feed(&input);
    if (error)
        fprintf(stderr, "%s: %s\n", name, strerror(error));
    pcf_buf_free(&input);
    pcf_buf_free(&path);
    return !error;
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        fprintf(stderr, "usage: %s CORPUS-FOLDER\n", argv[0]);
        return EXIT_FAILURE;
    }
    struct dirent **entries = NULL;
    int count = scandir(argv[1], &entries, is_input, alphasort);
    bool ok = count > 0;
    if (!ok)
        fprintf(stderr, "%s: %s\n", argv[1], count ? strerror(errno) : "no inputs");
    for (int i = 0; i < count; i++) {
        ok &= replay(argv[1], entries[i]->d_name);
        free(entries[i]);
    }
    free(entries);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
