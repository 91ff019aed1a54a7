/* An HTTP server on the loopback interface: one request per connection, one connection at a time. */
#include "source/server.h"

#include <netinet/in.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/buf.h"
#include "support/support.h"

enum { MAX_ROUTES = 1024 };

struct test_server {
    int listener;
    const char *url;
    pthread_t thread;
    pthread_mutex_t lock;
    test_route routes[MAX_ROUTES];
    bool answered[MAX_ROUTES];
    size_t route_count;
    pcf_buf targets, requests;
};

static test_route choose_route(test_server *server, const char *request)
{
    const char *target = request + strcspn(request, " ");
    target += *target == ' ';
    size_t size = strcspn(target, " ");
    test_route chosen = {.body = "{}", .status = 404};
    pthread_mutex_lock(&server->lock);
    pcf_buf_printf(&server->targets, "%.*s ", (int)size, target);
    pcf_buf_puts(&server->requests, request);
    for (size_t i = 0; i < server->route_count; i++) {
        if (strlen(server->routes[i].target) != size || strncmp(server->routes[i].target, target, size) != 0)
            continue;
        chosen = server->routes[i];
        if (!server->answered[i]) {
            server->answered[i] = true;
            break;
        }
    }
    pthread_mutex_unlock(&server->lock);
    return chosen;
}

static void send_reply(int client, const test_route *route)
{
    size_t size = route->size ? route->size : strlen(route->body);
    pcf_buf reply = {0};
    const char *headers = route->headers ? route->headers : "";
    pcf_buf_printf(&reply, "HTTP/1.1 %d Test\r\nConnection: close\r\n%s", route->status ? route->status : 200, headers);
    if (!strstr(headers, "Content-Length") && !route->has_no_length)
        pcf_buf_printf(&reply, "Content-Length: %zu\r\n", size);
    pcf_buf_puts(&reply, "\r\n");
    pcf_buf_add(&reply, route->body, size);
    send(client, reply.data, reply.size, MSG_NOSIGNAL);
    pcf_buf_free(&reply);
}

/* With its body. */
static size_t size_of_request(const char *request)
{
    const char *end = strstr(request, "\r\n\r\n");
    const char *length = strstr(request, "Content-Length:");
    return end && length ? (size_t)(end + 4 - request) + strtoul(strchr(length, ':') + 1, NULL, 10) : 0;
}

static void serve(test_server *server, int client)
{
    pcf_buf request = {0};
    char block[4096];
    ssize_t size = 0;
    while (!strstr(pcf_buf_text(&request), "\r\n\r\n") && (size = read(client, block, sizeof block)) > 0)
        pcf_buf_add(&request, block, (size_t)size);
    while (request.size < size_of_request(pcf_buf_text(&request)) && (size = read(client, block, sizeof block)) > 0)
        pcf_buf_add(&request, block, (size_t)size);
    test_route route = choose_route(server, pcf_buf_text(&request));
    pcf_buf_free(&request);
    if (route.body)
        send_reply(client, &route);
    while (!route.body && read(client, block, sizeof block) > 0)
        continue;
}

static void *run(void *arg)
{
    test_server *server = arg;
    for (int client; (client = accept4(server->listener, NULL, NULL, SOCK_CLOEXEC)) >= 0; close(client))
        serve(server, client);
    return NULL;
}

test_server *server_start(void)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    test_server *server = calloc(1, sizeof *server);
    ck_assert_ptr_nonnull(server);
    ck_assert_int_eq(setenv("no_proxy", "*", 1), 0);
    server->listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    ck_assert_int_eq(bind(server->listener, (struct sockaddr *)&address, size), 0);
    ck_assert_int_eq(listen(server->listener, SOMAXCONN), 0);
    ck_assert_int_eq(getsockname(server->listener, (struct sockaddr *)&address, &size), 0);
    server->url = test_format("http://127.0.0.1:%d", ntohs(address.sin_port));
    ck_assert_int_eq(pthread_mutex_init(&server->lock, NULL), 0);
    ck_assert_int_eq(pthread_create(&server->thread, NULL, run, server), 0);
    return server;
}

void server_stop(test_server *server)
{
    shutdown(server->listener, SHUT_RDWR);
    pthread_join(server->thread, NULL);
    close(server->listener);
    pthread_mutex_destroy(&server->lock);
    pcf_buf_free(&server->targets);
    pcf_buf_free(&server->requests);
    free(server);
}

const char *server_url(const test_server *server)
{
    return server->url;
}

void server_add(test_server *server, test_route route)
{
    ck_assert_uint_lt(server->route_count, MAX_ROUTES);
    pthread_mutex_lock(&server->lock);
    server->routes[server->route_count++] = route;
    pthread_mutex_unlock(&server->lock);
}

static const char *copy_log(test_server *server, pcf_buf *log)
{
    pthread_mutex_lock(&server->lock);
    const char *copy = test_format("%s", pcf_buf_text(log));
    pthread_mutex_unlock(&server->lock);
    return copy;
}

const char *server_targets(test_server *server)
{
    return copy_log(server, &server->targets);
}

const char *server_requests(test_server *server)
{
    return copy_log(server, &server->requests);
}
