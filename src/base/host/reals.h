/* Reals as text, the same with every release of SQLite.
 *
 * Keys and stored values are made of such text, so SQL has to go on giving what it gives in SQLite 3.40: 15 digits, and
 * 2.675 rounded to 2.68. Later releases give 17 digits, and round down what is stored as a hair less than a half. */
#ifndef PCF_BASE_HOST_REALS_H
#define PCF_BASE_HOST_REALS_H

#include <sqlite3.h>
#include <stdbool.h>

/** See to that for a connection's conversions to text, and for round(). Also adds two functions, for what has no such
 *  setting; they pass on any value but a real.
 *
 *    pcf_json_real(x, unused)     x as an argument of json_array() and its like
 *    pcf_rounded(x, decimals)     x as an argument of printf() for `%.Nf`
 *
 *  Returns an SQLite result code. */
int pcf_reals_fix(sqlite3 *db);

/** Whether this SQLite rounds as 3.40 does, so that pcf_rounded() is not needed. */
bool pcf_reals_round_up(void);

#endif
