/* Choosing `paging`. */
#include "init/service.h"

#include <fnmatch.h>

#include "base/file.h"
#include "init/location.h"
#include "init/yaml.h"
#include "source/formats/api/dialect.h"
#include "source/formats/http/url.h"

/* The last step of such a URL is often the same for every table. */
static pcf_status choose_title(pcf_survey *survey)
{
    static const char *const usual[] = {"query", "[0-9]*", "featureserver", "mapserver", "items", "collections"};
    const char *layer = pcf_source_layer_name(survey->source);
    pcf_buf url = {0};
    pcf_buf path = {0};
    pcf_buf_puts(&url, survey->reading->url);
    for (size_t i = 0; i < PCF_COUNT(usual); i++)
        if (pcf_url_ends_in(pcf_buf_text(&url), usual[i]))
            pcf_url_ascend(&url);
    bool has_name = url.size < strlen(survey->reading->url) && pcf_url_part(&path, pcf_buf_text(&url), CURLUPART_PATH);
    pcf_status status =
        layer || has_name ? pcf_survey_set_title(survey, layer ? layer : pcf_path_name(pcf_buf_text(&path))) : PCF_OK;
    pcf_buf_free(&url);
    pcf_buf_free(&path);
    return status;
}

/* A source that shows no table either way stays the dialect's, whose messages are the more useful. */
pcf_status pcf_survey_choose_paging(pcf_survey *survey)
{
    const pcf_dialect *suspected = pcf_source_dialect(survey->source);
    pcf_source *as_dialect = NULL;
    if (!suspected)
        return PCF_OK;
    survey->reading->paging.kind = pcf_dialect_kind(suspected);
    PCF_TRY(pcf_source_open(&as_dialect, survey->reading, NULL, survey->diags));
    bool is_right = pcf_source_dialect(as_dialect) || !pcf_source_table(survey->source, 0);
    pcf_source_close(is_right ? survey->source : as_dialect);
    survey->source = is_right ? as_dialect : survey->source;
    survey->reading->paging.kind = is_right ? survey->reading->paging.kind : PCF_PAGING_UNSAID;
    survey->settings.paging = survey->reading->paging;
    return is_right ? choose_title(survey) : PCF_OK;
}

static bool is_bookkeeping(const pcf_dialect *dialect, const char *column)
{
    for (const char *const *pattern = dialect->bookkeeping; *pattern; pattern++)
        if (fnmatch(*pattern, column, 0) == 0)
            return true;
    return false;
}

/* A table that has nothing else keeps it. */
pcf_status pcf_survey_drop_bookkeeping(pcf_survey *survey)
{
    const pcf_dialect *dialect = pcf_dialect_of_kind(survey->settings.paging.kind);
    for (size_t t = 0; dialect && t < survey->tables.count; t++) {
        pcf_survey_table *table = survey->tables.at[t];
        pcf_survey_columns data = {0};
        for (size_t i = 0; i < table->columns.count; i++)
            if (!is_bookkeeping(dialect, table->columns.at[i]->name) &&
                !PCF_PUSH(&survey->arena, data, table->columns.at[i]))
                return pcf_nomem(survey->diags);
        if (data.count == 0 || data.count == table->columns.count)
            continue;
        const char *note =
            pcf_arena_printf(&survey->arena, "%s: the members that %s adds for internal use are skipped.",
                             table->entity_name, dialect->title);
        if (!note || !PCF_PUSH(&survey->arena, survey->left_out, note))
            return pcf_nomem(survey->diags);
        table->columns = data;
    }
    return PCF_OK;
}

void pcf_survey_print_paging(pcf_buf *out, const pcf_survey *survey)
{
    const pcf_dialect *dialect = pcf_dialect_of_kind(survey->settings.paging.kind);
    if (dialect)
        pcf_yaml_write(out, "    paging: %s  # the server replies like %s, and pcf reads every page\n", dialect->name,
                       dialect->title);
}
