/* Counting what a CAST or a date function drops. SQLite's result stands, since connectors rely on it.
 *
 * Each such call is a *site*. Its operand passes through a function that only looks at it: `CAST(x AS REAL)` is run as
 * `CAST(pcf_casting(x, 0) AS REAL)`, and `date(x)` as `pcf_dated(date(pcf_dating(x, 1)), 1)`. */
#ifndef PCF_SOURCE_SQL_LOSSES_H
#define PCF_SOURCE_SQL_LOSSES_H

#include "source/sql/coerce.h"
#include "source/sql/scratch.h"

typedef enum pcf_site_kind {
    PCF_SITE_DATE,
    PCF_SITE_NUMBER,
    PCF_SITE_INTEGER,        /**< Of something computed, whose fraction is cut off on purpose. */
    PCF_SITE_INTEGER_OF_CELL /**< Here a fraction is a loss too. */
} pcf_site_kind;

enum { PCF_SAMPLE_SIZE = 80, PCF_MOST_SITE_COPIES = 8 };

/** A value with its own copy of the first bytes. */
typedef struct pcf_sample {
    pcf_value value;
    char bytes[PCF_SAMPLE_SIZE + 1];
} pcf_sample;

struct pcf_loss_site {
    pcf_site_kind kind;
    int64_t number;
    const char *identity;       /**< Calls that SQLite may take for one expression have one site. */
    const char *call, *operand; /**< As they were written. */
    const char *remedy;         /**< The call, made to read what a property would. */
    bool in_select;             /**< Otherwise a row of an expression counts once, however often it comes here. */
    bool is_test;       /**< The SQL asks whether the value is a number or date, so only a wrong answer is a loss. */
    pcf_sample pending; /**< What the date function is about to read; or null. */

    /** SQLite may compute a call in several places, as for an alias in WHERE, and each has a context of its own. */
    struct {
        const sqlite3_context *context;
        int64_t count;
    } copies[PCF_MOST_SITE_COPIES];
    int64_t count; /**< In a SELECT, that of the copy which lost most. */
    int64_t last_ordinal;
    int64_t first_row;
    pcf_sample first, first_result;
};

/** Watch `operand` of `cast`, whose type starts at `type`. Returns the site, or NULL if it needs none. */
pcf_loss_site *pcf_watch_cast(pcf_coercer *coercer, const pcf_operand *cast, const pcf_operand *operand,
                              const pcf_token *type);
/** The same for the date function `call`, whose argument number `instant` is the date. */
pcf_loss_site *pcf_watch_date(pcf_coercer *coercer, const pcf_operand *call, pcf_operands arguments, size_t instant);

/** Add the functions that sites call; returns SQLite's code. */
int pcf_losses_add_functions(pcf_scratch *scratch);
/** Warn of each site that has lost something. */
void pcf_losses_report(const pcf_statement *statement, pcf_diags *diags);

#endif
