/* A loader of the host program's, as a format. */
#include <stdlib.h>

#include "base/host/c_locale.h"
#include "base/read/json.h"
#include "base/text.h"
#include "base/value.h"
#include "pcf/loader.h"
#include "source/registry.h"
#include "source/sink.h"

struct pcf_loader {
    const pcf_loader_type *type;
    void *state;
    const pcf_source_address *connection;
    pcf_diags *diags;  /**< Of the `open` or `read` that is running, else NULL. */
    pcf_sink *sink;    /**< Of the `read` that is running, else NULL. */
    pcf_status status; /**< The first failure, which counts even if the host does not pass it on. */
    pcf_buf values;    /**< Of pcf_value, by attribute. */
    pcf_buf given;     /**< Of bool, by attribute. */
};

const char *pcf_loader_location(const pcf_loader *loader)
{
    if (!loader)
        return NULL;
    return loader->connection->path ? loader->connection->path : loader->connection->url;
}

const char *pcf_loader_option(const pcf_loader *loader, const char *name)
{
    if (!loader || !name)
        return NULL;
    const pcf_source_settings *settings = loader->connection->settings;
    for (size_t i = 0; i < settings->options.count; i++)
        if (strcmp(settings->options.at[i].name, name) == 0)
            return settings->options.at[i].value;
    return NULL;
}

pcf_status pcf_loader_fail(pcf_loader *loader, const char *message)
{
    if (!loader)
        return PCF_ERR_USAGE;
    pcf_place place = {.file = loader->connection->shown, .entity = loader->sink ? loader->sink->entity : NULL};
    if (loader->diags)
        pcf_error(loader->diags, PCF_DIAG_LOADER_FAILED, &place, "%s",
                  message ? message : "the loader failed and gave no reason");
    loader->status = PCF_ERR_SOURCE;
    return PCF_ERR_SOURCE;
}

static const char *fault_of(const pcf_value *value)
{
    if (value->type > PCF_BLOB || (pcf_has_bytes(value) && value->size > 0 && !value->bytes))
        return "the loader gave a value that is not valid";
    if (value->type == PCF_TEXT && pcf_utf8_valid_prefix(value->bytes, value->size) != value->size)
        return "the loader gave text that is not UTF-8";
    if (value->type == PCF_JSON && !(value->size > 0 && pcf_json_is_nested(value->bytes, value->size)))
        return "the loader gave JSON that is not an array or an object";
    return NULL;
}

static pcf_status put_value(pcf_loader *loader, const char *name, const pcf_value *value, int64_t number)
{
    if (!name || !value)
        return pcf_null_argument(loader->diags, "pcf_loader_add_row", name ? "values" : "names");
    size_t index = 0;
    PCF_TRY(pcf_sink_attribute(&index, loader->sink, name, strlen(name), loader->diags));
    pcf_value null = pcf_null();
    for (size_t i = loader->given.size; i <= index; i++) {
        pcf_buf_add(&loader->values, &null, sizeof null);
        pcf_buf_putc(&loader->given, false);
    }
    if (loader->values.failed || loader->given.failed)
        return pcf_nomem(loader->diags);
    const char *fault = loader->given.data[index] ? "the loader gave this attribute twice" : fault_of(value);
    if (fault) {
        pcf_place place = pcf_sink_place(loader->sink, number);
        place.attribute = name;
        return pcf_fail(loader->diags, PCF_ERR_SOURCE, PCF_DIAG_LOADER_FAILED, &place, "%s", fault);
    }
    loader->given.data[index] = true;
    pcf_value *values = (void *)loader->values.data;
    values[index] = value->type == PCF_BOOL ? pcf_bool(value->integer != 0) : *value;
    return PCF_OK;
}

pcf_status pcf_loader_add_row(pcf_loader *loader, const char *const *names, const pcf_value *values, size_t count)
{
    PCF_IN_C_LOCALE();
    if (!loader || !loader->sink)
        return PCF_ERR_USAGE;
    int64_t number = loader->sink->table.row_count + 1;
    pcf_buf_clear(&loader->values);
    pcf_buf_clear(&loader->given);
    for (size_t i = 0; i < count && loader->status == PCF_OK; i++)
        loader->status = put_value(loader, names ? names[i] : NULL, values ? &values[i] : NULL, number);
    if (loader->status == PCF_OK)
        loader->status =
            pcf_sink_record(loader->sink, number, (void *)loader->values.data, loader->given.size, loader->diags);
    return loader->status;
}

/* The outcome of a call into the host, with a diagnostic for a failure that it did not explain. */
static pcf_status settle(pcf_loader *loader, pcf_status returned)
{
    if (loader->status == PCF_OK && returned != PCF_OK && returned != PCF_ERR_CANCELLED)
        pcf_loader_fail(loader, NULL);
    pcf_status status = loader->status != PCF_OK ? loader->status : returned;
    loader->status = PCF_OK;
    loader->diags = NULL;
    loader->sink = NULL;
    return status;
}

static void custom_close(void *reader)
{
    PCF_IN_HOST_LOCALE();
    pcf_loader *loader = reader;
    if (loader->type->close)
        loader->type->close(loader->state);
    pcf_buf_free(&loader->values);
    pcf_buf_free(&loader->given);
    free(loader);
}

static pcf_status call_open(pcf_loader *loader)
{
    PCF_IN_HOST_LOCALE();
    return loader->type->open ? loader->type->open(&loader->state, loader) : PCF_OK;
}

static pcf_status custom_open(void **reader, const pcf_source_address *connection, pcf_diags *diags)
{
    *reader = NULL;
    const pcf_loader_type *type = pcf_format_of_host(connection->host, connection->settings->format);
    if (!type->entity || !type->read)
        return pcf_fail(diags, PCF_ERR_USAGE, PCF_DIAG_LOADER_FAILED, NULL,
                        "the loader '%s' must have both the functions 'entity' and 'read'", type->format);
    pcf_loader *loader = malloc(sizeof *loader);
    if (!loader)
        return pcf_nomem(diags);
    *loader = (pcf_loader){.type = type, .state = type->arg, .connection = connection, .diags = diags};
    pcf_status opened = call_open(loader);
    pcf_status status = settle(loader, opened);
    if (status == PCF_OK)
        *reader = loader;
    else if (opened == PCF_OK)
        custom_close(loader);
    else
        free(loader);
    return status;
}

static const char *custom_table(void *reader, size_t index)
{
    PCF_IN_HOST_LOCALE();
    const pcf_loader *loader = reader;
    return loader->type->entity(loader->state, index);
}

static pcf_status call_read(pcf_loader *loader, const char *entity)
{
    PCF_IN_HOST_LOCALE();
    return loader->type->read(loader->state, entity, loader);
}

static pcf_status custom_read(bool *found, void *reader, const char *from, pcf_sink *sink, pcf_diags *diags)
{
    pcf_loader *loader = reader;
    size_t index = 0;
    const char *name = custom_table(loader, 0);
    while (name && strcmp(name, from) != 0)
        name = custom_table(loader, ++index);
    *found = name != NULL;
    if (!name)
        return PCF_OK;
    loader->diags = diags;
    loader->sink = sink;
    return settle(loader, call_read(loader, name));
}

const pcf_format pcf_format_custom = {
    .name = "custom", .open = custom_open, .table = custom_table, .read = custom_read, .close = custom_close};
