/* Reading a source in tests, with the result as text. */
#ifndef PCF_TESTS_SOURCE_ROWS_H
#define PCF_TESTS_SOURCE_ROWS_H

#include "source/source.h"
#include "support/support.h"

/** A list of names, for settings. */
#define NAMES(...)                                                                \
    {                                                                             \
        (const char *[]){__VA_ARGS__}, PCF_COUNT(((const char *[]){__VA_ARGS__})) \
    }
/** A list of entity settings. */
#define ENTITIES(...)                                                                           \
    {                                                                                           \
        (pcf_entity_settings[]){__VA_ARGS__}, PCF_COUNT(((pcf_entity_settings[]){__VA_ARGS__})) \
    }

/** Scan `entity`, which a nameless table is made to serve, and give its rows: values joined by `|`, each row ended by
 *  `\n`. `values` are parted by ` ; `. Each is `#key`, `#row` or an expression, which `where:`, `bool:`, `int:`,
 *  `real:`, `date:`, `time:` or `type:` may precede. A problem or a refused conversion shows as `<why>`, an ambiguous
 *  value as `<?>`. If anything fails, the result is `!` and the code of the first error. */
const char *rows_of(const pcf_source_settings *settings, const char *entity, const char *values);

/** The same for a source that is open. */
const char *rows_in(pcf_source *source, const char *entity, const char *values);

/** The same for the entity `t` of a file that is first written with `text`. */
const char *rows_of_file(const char *path, const char *text, const char *values);

/** `before`, then `text` so many times, then `after`. */
const char *repeated(const char *before, const char *text, size_t times, const char *after);

#define assert_rows(got, expected)                                                                                 \
    do {                                                                                                           \
        const char *rows_ = (got);                                                                                 \
        ck_assert_msg(strcmp(rows_, expected) == 0, "expected\n%.800s\nbut got\n%.800s\n%.1200s", expected, rows_, \
                      diag_text());                                                                                \
    } while (0)

#endif
