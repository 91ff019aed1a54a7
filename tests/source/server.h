/* An HTTP server on the loopback interface, run by a thread of the test. */
#ifndef PCF_TESTS_SOURCE_SERVER_H
#define PCF_TESTS_SOURCE_SERVER_H

#include <stdbool.h>
#include <stddef.h>

typedef struct test_server test_server;

typedef struct test_route {
    const char *target;  /**< The path and query, as they are sent. */
    const char *body;    /**< NULL: say nothing until the client hangs up. */
    int status;          /**< 0 is 200. */
    const char *headers; /**< Each ends in "\r\n"; may be NULL. A Content-Length here stands, even a wrong one. */
    size_t size;         /**< Of a body that is no text; else 0. */
    bool has_no_length;  /**< The body is sent as it is, and the connection closed. */
} test_route;

/** Start a server that answers 404 to everything. */
test_server *server_start(void);
void server_stop(test_server *server);

/** "http://127.0.0.1:<port>", without a slash at the end. */
const char *server_url(const test_server *server);

/** Add an answer, whose texts are borrowed. Those for one target are given in turn, and the last for ever. */
void server_add(test_server *server, test_route route);

/** The targets asked for so far, each followed by a space. Lasts the test. */
const char *server_targets(test_server *server);
/** The requests so far, with their headers and bodies. Lasts the test. */
const char *server_requests(test_server *server);

#endif
