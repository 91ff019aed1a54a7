/* Writing text that a terminal can show safely. */
#include "cli/cli.h"

#include <errno.h>
#include <locale.h>
#include <string.h>
#include <wchar.h>

#include "base/read/ascii.h"
#include "base/text.h"

pcf_status cli_system_error(const char *what)
{
    char message[CLI_MESSAGE_SIZE];
    const char *reason = strerror(errno);
    (void)snprintf(message, sizeof message, "%s: %s", what, reason);
    cli_json_note(PCF_DIAG_SYSTEM_FAILED, message);
    fputs("pcf: ", stderr);
    cli_print_text(stderr, what);
    fprintf(stderr, ": %s\n", reason);
    return PCF_ERR_IO;
}

void cli_print_bytes(FILE *to, const char *text, size_t size)
{
    size_t start = 0;
    for (size_t at = pcf_ascii_prefix(text, size, false); at < size;) {
        uint32_t character = 0;
        size_t length = pcf_utf8_decode(&character, text + at, size - at);
        if (length == 0 || pcf_is_control(character)) {
            fwrite(text + start, 1, at - start, to);
            fprintf(to, "\\x%02x", (unsigned char)text[at]);
            start = at + 1;
            length = 1;
        }
        at += length;
    }
    fwrite_unlocked(text + start, 1, size - start, to);
}

void cli_print_text(FILE *to, const char *text)
{
    cli_print_bytes(to, text, strlen(text));
}

size_t cli_text_width(const char *text)
{
    /* Text is UTF-8 whatever the user's locale is. Without this one, wide characters are only out of line. */
    static bool has_locale;
    if (!has_locale)
        (void)setlocale(LC_CTYPE, "C.UTF-8");
    has_locale = true;

    size_t width = 0;
    for (size_t at = 0, size = strlen(text); at < size;) {
        uint32_t character = 0;
        size_t length = pcf_utf8_decode(&character, text + at, size - at);
        int cells = length ? wcwidth((wchar_t)character) : 1;
        width += cells < 0 ? 1 : (size_t)cells;
        at += length ? length : 1;
    }
    return width;
}
