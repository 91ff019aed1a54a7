/* Serving a list of replies, and reading an entity from it. */
#include "source/replies.h"

#include "base/value.h"
#include "support/support.h"

test_server *serve_replies(const test_route *replies)
{
    test_server *server = server_start();
    for (size_t i = 0; i < MAX_REPLIES && replies[i].target; i++) {
        test_route route = replies[i];
        pcf_buf body = {0};
        for (const char *c = route.body; *c; c++)
            pcf_buf_add(&body, *c == '\'' ? "\"" : c, 1);
        route.body = test_format("%s", pcf_buf_text(&body));
        pcf_buf_free(&body);
        server_add(server, route);
    }
    return server;
}

static pcf_status add_id(void *ids, const pcf_value *key)
{
    pcf_value_print(ids, key);
    pcf_buf_putc(ids, ' ');
    return PCF_OK;
}

static void assert_asked_in_order(test_server *server, const test_route *replies)
{
    const char *rest = test_format(" %s", server_targets(server));
    for (size_t i = 0; i < MAX_REPLIES && replies[i].target; i++) {
        const char *target = test_format(" %s ", replies[i].target);
        assert_contains(rest, target);
        const char *found = strstr(rest, target);
        rest = found ? found + 1 : rest;
    }
}

pcf_status read_api(const char **ids, pcf_doubt *doubt, const api_case *api)
{
    static const char *key[] = {"id"};
    test_server *server = serve_replies(api->replies);
    pcf_entity_settings pumps = {.name = "pumps", .from = api->from, .has_primary_key = true, .primary_key = {key, 1}};
    const pcf_source_settings settings = {.url = test_format("%s%s", server_url(server), api->url),
                                          .verbatim = true,
                                          .paging = api->paging,
                                          .has_retries = true,

                                          .entities = {&pumps, 1}};
    pcf_source *source = NULL;
    pcf_entity *entity = NULL;
    pcf_buf keys = {0};
    pcf_status status = pcf_source_open(&source, &settings, NULL, diags);
    if (status == PCF_OK)
        status = pcf_source_entity(&entity, source, "pumps", diags);
    if (status == PCF_OK && pcf_entity_row_count(entity) > 0)
        assert_ok(pcf_entity_each_key(entity, add_id, &keys, diags));
    *doubt = entity ? pcf_entity_doubt(entity) : PCF_NO_DOUBT;
    *ids = test_format("%s", pcf_buf_text(&keys));
    if (status == PCF_OK)
        assert_asked_in_order(server, api->replies);
    pcf_buf_free(&keys);
    pcf_source_close(source);
    server_stop(server);
    return status;
}

const char *rows_between(int first, int last)
{
    pcf_buf rows = {0};
    for (int id = first; id <= last; id++)
        pcf_buf_printf(&rows, "%s{'id':%d}", id > first ? "," : "", id);
    const char *text = test_format("[%s]", pcf_buf_text(&rows));
    pcf_buf_free(&rows);
    return text;
}
