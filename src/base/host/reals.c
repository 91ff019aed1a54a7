/* The release of SQLite is that of the running process, which may be newer than our headers. */
#include "base/host/reals.h"

#include <math.h>
#include <string.h>

#include "base/number.h"

enum {
    DIGITS = 15,
    MOST_DECIMALS = 30,
    CONFIG_FP_DIGITS = 1023,   /* SQLITE_DBCONFIG_FP_DIGITS, since 3.52. */
    RESULT_SUBTYPE = 0x1000000 /* SQLITE_RESULT_SUBTYPE, since 3.45. */
};

/* How far below a half, as a share of the number, still counts as a half. */
static const long double HAIR = 3e-16;

bool pcf_reals_round_up(void)
{
    char text[PCF_NUMBER_SIZE];
    return strcmp(sqlite3_snprintf(sizeof text, text, "%.2f", 2.675), "2.68") == 0;
}

/* The hair is given only where it is far below the last decimal. */
static double rounded(double value, int decimals)
{
    if (!isnormal(value) || fabs(value) >= 0x1p52)
        return value;
    long double scale = powl(10, decimals);
    long double size = fabs(value);
    long double hair = decimals + ilogb(value) / 3 < DIGITS ? size * HAIR : 0;
    return copysign((double)(floorl((size + hair) * scale + 0.5L) / scale), value);
}

static int decimals_of(sqlite3_value *value)
{
    int decimals = sqlite3_value_int(value);
    return decimals < 0 ? 0 : decimals > MOST_DECIMALS ? MOST_DECIMALS : decimals;
}

static void round_function(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    if (sqlite3_value_type(arguments[0]) == SQLITE_NULL || sqlite3_value_type(arguments[1]) == SQLITE_NULL)
        return;
    double value = sqlite3_value_double(arguments[0]);
    int decimals = decimals_of(arguments[1]);
    sqlite3_result_double(context, decimals == 0 ? round(value) + 0.0 : rounded(value, decimals));
}

/* A zero would lose the sign that printf() shows. */
static void rounded_function(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    bool is_real = sqlite3_value_type(arguments[0]) == SQLITE_FLOAT;
    double result = is_real ? rounded(sqlite3_value_double(arguments[0]), decimals_of(arguments[1])) : 0;
    if (result != 0)
        sqlite3_result_double(context, result);
    else
        sqlite3_result_value(context, arguments[0]);
}

/* The JSON functions copy text of subtype J as it stands. */
static void json_real_function(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    if (sqlite3_value_type(arguments[0]) != SQLITE_FLOAT) {
        sqlite3_result_value(context, arguments[0]);
        sqlite3_result_subtype(context, sqlite3_value_subtype(arguments[0]));
        return;
    }
    char text[PCF_NUMBER_SIZE];
    sqlite3_snprintf(sizeof text, text, "%!.*g", DIGITS, sqlite3_value_double(arguments[0]));
    sqlite3_result_text(context, text, -1, SQLITE_TRANSIENT);
    sqlite3_result_subtype(context, 'J');
}

static int add(sqlite3 *db, const char *name, int flags, void (*run)(sqlite3_context *, int, sqlite3_value **))
{
    return sqlite3_create_function(db, name, 2, SQLITE_UTF8 | SQLITE_DETERMINISTIC | SQLITE_INNOCUOUS | flags, NULL,
                                   run, NULL, NULL);
}

int pcf_reals_fix(sqlite3 *db)
{
    /* A release that does not know the setting prints 15 digits anyway. */
    (void)sqlite3_db_config(db, CONFIG_FP_DIGITS, DIGITS, (int *)NULL);
    int code = add(db, "pcf_json_real", SQLITE_SUBTYPE | RESULT_SUBTYPE, json_real_function);
    if (code == SQLITE_OK)
        code = add(db, "pcf_rounded", 0, rounded_function);
    return code != SQLITE_OK || pcf_reals_round_up() ? code : add(db, "round", 0, round_function);
}
