/* What every stage of a translation shares: memory, SQL text and error reporting.
 *
 * A translation owns nothing but its arena. So a stage that cannot go on, because of a syntax error, a limit or a
 * failed allocation, jumps to `stop`, and nothing here returns NULL. Mistakes that leave the rest of the statement
 * meaningful are reported with ecsql_error(), and translation goes on to find more. */
#ifndef PCF_ECSQL_CONTEXT_H
#define PCF_ECSQL_CONTEXT_H

#include <setjmp.h>
#include <stdnoreturn.h>

#include "base/text.h"
#include "imodel/imodel.h"

enum {
    ECSQL_MAX_BYTES = 1 << 20,    /**< Of a statement. */
    ECSQL_MAX_MEMORY = 128 << 20, /**< Spent on translating it. */
    ECSQL_MAX_DEPTH = 100,
    ECSQL_MAX_COLUMNS = 2000,
    ECSQL_MAX_SOURCES = 64,
    ECSQL_MAX_PARAMETERS = 10000,
    ECSQL_MAX_ERRORS = 20
};

typedef struct ecsql_type ecsql_type;
typedef PCF_LIST(const char *) ecsql_texts;

typedef struct ecsql_parameter {
    const char *name;       /**< NULL for a `?`. */
    const ecsql_type *type; /**< Of what it is compared with; NULL if that is unknown. */
    size_t at;
    bool bound;
} ecsql_parameter;

typedef PCF_LIST(ecsql_parameter) ecsql_parameters;

typedef struct ecsql_context {
    pcf_imodel *imodel;
    pcf_diags *diags;
    pcf_arena *arena;
    const char *statement;
    pcf_status status;
    jmp_buf stop;
    size_t memory, errors, warnings;
    int depth;
    int names; /**< How many SQL aliases have been made. */
    /** The view class whose query is being translated. Its mistakes are placed at `view_at` in the statement. */
    const pcf_ec_class *view;
    size_t view_at;
    ecsql_parameters parameters;
    ecsql_texts functions;          /**< Those that a statement may call. */
    PCF_LIST(ecsql_type *) structs; /**< The struct types made so far. */
} ecsql_context;

/** The place of the byte at offset `at`. It borrows from `statement`. */
pcf_place ecsql_place(const char *statement, size_t at);

/** Report a mistake at a byte offset of the statement. */
void ecsql_error(ecsql_context *c, size_t at, pcf_diag_code code, const char *format, ...) PCF_PRINTF(4, 5);
/** End the translation, after a failure has been reported. */
noreturn void ecsql_stop(ecsql_context *c);
#define ecsql_fatal(c, ...) (ecsql_error(c, __VA_ARGS__), ecsql_stop(c))
/** Refuse `what` by name. `instead` is a hint, or NULL. */
noreturn void ecsql_refuse(ecsql_context *c, size_t at, const char *what, const char *instead);
/** Stop unless `status`, which has been reported, is PCF_OK. */
void ecsql_check(ecsql_context *c, pcf_status status);
/** Stop for want of memory unless `allocated`. */
void ecsql_need(ecsql_context *c, bool allocated);

/** Bracket every recursion that input can drive. */
void ecsql_enter(ecsql_context *c, size_t at);
void ecsql_leave(ecsql_context *c);

void *ecsql_alloc(ecsql_context *c, size_t count, size_t size);
#define ECSQL_NEW(c, type) ((type *)ecsql_alloc(c, 1, sizeof(type)))
/** Append to a PCF_LIST. */
#define ECSQL_PUSH(c, list, ...)                                                                                       \
    (ecsql_grow(c, &(list).at, (list).count, sizeof(__typeof__(*(list).at))), (list).at[(list).count] = (__VA_ARGS__), \
     (void)(list).count++)
void ecsql_grow(ecsql_context *c, void *items, size_t count, size_t size);

/** A NUL-ended copy. */
char *ecsql_copy(ecsql_context *c, const char *text, size_t size);
/** Formats are those of sqlite3_mprintf(). */
const char *ecsql_format(ecsql_context *c, const char *format, ...);
/** Append formatted text to `texts`. */
void ecsql_add(ecsql_context *c, ecsql_texts *texts, const char *format, ...);
const char *ecsql_join(ecsql_context *c, const char *const *texts, size_t count, const char *separator);
#define ECSQL_JOIN(c, list, separator) ecsql_join(c, (list).at, (list).count, separator)
/** An SQL name that is used nowhere else in the translation. No name of the user's ever reaches the SQL. */
const char *ecsql_new_alias(ecsql_context *c);

#endif
