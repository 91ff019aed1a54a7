/* A thread for the calls of an ODBC driver. They block, and nothing is sure to end them, so the job's own thread only
 * waits for them: it goes on ticking the host, and can walk away. */
#ifndef PCF_SOURCE_FORMATS_SERVER_ODBC_THREAD_H
#define PCF_SOURCE_FORMATS_SERVER_ODBC_THREAD_H

#include "source/formats/server/odbc/calls.h"
#include "source/source.h"

typedef struct pcf_odbc_thread pcf_odbc_thread;

typedef enum pcf_odbc_wait { PCF_ODBC_ENDED, PCF_ODBC_CANCELLED, PCF_ODBC_SILENT } pcf_odbc_wait;

/** NULL if there is no room for one. */
pcf_odbc_thread *pcf_odbc_thread_start(void);
/** The thread's state, for the caller to read and write between tasks. */
pcf_odbc_calls *pcf_odbc_thread_calls(pcf_odbc_thread *thread);

/** Have the thread run `task`, and wait until it ends, the host cancels, or it gets nothing for `timeout` seconds.
 *  Unless it ended, the server is asked to cancel it, and all that is left to do is pcf_odbc_thread_end(). */
pcf_odbc_wait pcf_odbc_thread_run(pcf_odbc_thread *thread, pcf_odbc_task task, const pcf_source_host *host,
                                  double timeout);

/** Disconnect, and free all. If the driver takes more than a moment, that is left to the thread. Accepts NULL. */
void pcf_odbc_thread_end(pcf_odbc_thread *thread);

#endif
