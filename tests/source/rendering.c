/* Reading an entity into text. */
#include "source/rendering.h"

#include "base/value.h"
#include "source/source.h"
#include "support/support.h"

enum { MAX_ATTRIBUTES = 64 };

static bool cancel(void *arg, int64_t rows)
{
    (void)arg, (void)rows;
    return false;
}

const pcf_source_host cancelling_host = {.tick = cancel};

static const char *keep(pcf_buf *text)
{
    const char *kept = test_format("%s", pcf_buf_text(text));
    pcf_buf_free(text);
    return kept;
}

static void render_row(pcf_buf *text, const pcf_row *row, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const char *quote = row->values[i].type == PCF_TEXT ? "'" : "";
        pcf_buf_printf(text, "%s%s", row->problems[i] ? "!" : "", quote);
        pcf_value_print(text, &row->values[i]);
        pcf_buf_printf(text, "%s%c", quote, i + 1 < count ? '|' : '\n');
    }
}

pcf_status render_entity(const char **out, pcf_source *source, const char *name)
{
    pcf_entity *entity = NULL;
    pcf_expr exprs[MAX_ATTRIBUTES];
    pcf_buf text = {0};
    size_t count = 0;
    *out = "";
    PCF_TRY(pcf_source_entity(&entity, source, name, diags));
    for (; count < MAX_ATTRIBUTES && pcf_entity_attribute(entity, count); count++) {
        exprs[count] = (pcf_expr){.kind = PCF_EXPR_ATTRIBUTE, .text = pcf_entity_attribute(entity, count)};
        pcf_buf_printf(&text, "%s%c", exprs[count].text, pcf_entity_attribute(entity, count + 1) ? '|' : '\n');
    }
    pcf_scan *scan = NULL;
    const pcf_row *row = NULL;
    pcf_status status = pcf_scan_open(&scan, entity, exprs, count, -1, diags);
    while (status == PCF_OK && (status = pcf_scan_next(&row, scan, diags)) == PCF_OK && row)
        render_row(&text, row, count);
    pcf_scan_close(scan);
    *out = keep(&text);
    return status;
}

pcf_status render_source(const char **out, const pcf_source_settings *settings, const pcf_source_host *host,
                         const char *name)
{
    pcf_source *source = NULL;
    *out = "";
    PCF_TRY(pcf_source_open(&source, settings, host, diags));
    if (pcf_source_is_nameless(source))
        pcf_source_name_table(source, name);
    pcf_status status = render_entity(out, source, name);
    pcf_source_close(source);
    return status;
}

const char *render_file(const char *path, const char *name)
{
    const char *text = NULL;
    assert_ok(render_source(&text, &(pcf_source_settings){.path = path}, NULL, name));
    return text;
}

const char *render_tables(const char *path)
{
    const pcf_source_settings settings = {.path = path};
    pcf_source *source = NULL;
    pcf_buf text = {0};
    assert_ok(pcf_source_open(&source, &settings, NULL, diags));
    for (size_t i = 0; pcf_source_table(source, i); i++)
        pcf_buf_printf(&text, "%s|", pcf_source_table(source, i));
    pcf_source_close(source);
    return keep(&text);
}
