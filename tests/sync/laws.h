/* Judges each job on the iModel by laws.sql, which reads the file with plain SQL and uses none of pcf. */
#ifndef PCF_TESTS_SYNC_LAWS_H
#define PCF_TESTS_SYNC_LAWS_H

#include <sqlite3.h>

#include "sync/jobs.h"

typedef struct judge {
    sqlite3 *db;
    const char *where; /**< Starts the message of a failure. */
} judge;

/** Take the iModel as it is for the state before the first job. */
void judge_open(judge *j);
void judge_close(judge *j);

/** Run SQL on the tables of laws.sql. Returns its rows, a line for each. */
const char *judge_sql(judge *j, const char *format, ...) PCF_PRINTF(2, 3);

/** Callbacks for a job, whose argument is the judge. */
bool judge_change(void *j, const pcf_change_line *line);
bool judge_reject(void *j, const pcf_reject *reject);

/** Require that the job in the table `job`, which has ended so, has kept the laws. `result` may be NULL.
 *  Returns the cases that it has reached, a line for each, and gets ready for the next job. */
const char *judge_job(judge *j, pcf_status status, const pcf_result *result);

/** All the cases that a job can reach. */
const char *judge_cases(judge *j);

#endif
