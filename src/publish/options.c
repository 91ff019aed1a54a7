/* Defaults, and the mistakes that can be found without the file or the hub. */
#include "publish/options.h"

#include <math.h>
#include <stdlib.h>

#include "base/bytes.h"
#include "base/host/c_locale.h"
#include "base/text.h"
#include "source/formats/http/url.h"

enum { LONGEST_TEXT = 255, DEFAULT_TIMEOUT_S = 300, DEFAULT_BLOCK = 32 << 20, LARGEST_BLOCK = 100 << 20 };

static const char default_api_url[] = "https://api.bentley.com/imodels";
static const char default_token_url[] = "https://ims.bentley.com/connect/token";

static void check_itwin(const char *id, pcf_diags *diags)
{
    unsigned char guid[PCF_GUID_SIZE];
    if (id && pcf_guid_parse(guid, id, strlen(id)))
        return;
    if (id)
        pcf_error(diags, PCF_DIAG_BAD_OPTION, NULL, "the iTwin id '%s' is not a GUID", id);
    else
        pcf_error(diags, PCF_DIAG_BAD_OPTION, NULL, "the iTwin id is missing");
    pcf_hint(diags, "give the id of the iTwin, not its name, for example --itwin 3fa85f64-5717-4562-b3fc-2c963f66afa6");
}

static void check_text(const char *text, const char *what, bool is_one_line, pcf_diags *diags)
{
    size_t count = 0;
    for (size_t at = 0, size = strlen(text); at < size; count++) {
        uint32_t character = 0;
        size_t length = pcf_utf8_decode(&character, text + at, size - at);
        if (length == 0 || (is_one_line && pcf_is_control(character))) {
            pcf_error(diags, PCF_DIAG_BAD_OPTION, NULL, "the %s %s", what,
                      length ? "contains a line end or another control character" : "is not valid UTF-8");
            pcf_hint(diags, "type the text of --%s again", what);
            return;
        }
        at += length;
    }
    if (count <= LONGEST_TEXT)
        return;
    pcf_error(diags, PCF_DIAG_BAD_OPTION, NULL, "the %s has %zu characters, and the maximum is %d", what, count,
              LONGEST_TEXT);
    pcf_hint(diags, "shorten the text of --%s", what);
}

static void check_name(const char *name, pcf_diags *diags)
{
    const char *start = name ? name : "";
    size_t size = strlen(start);
    pcf_text_trim(&start, &size);
    if (name && size > 0) {
        check_text(name, "name", true, diags);
        return;
    }
    pcf_error(diags, PCF_DIAG_BAD_OPTION, NULL, "the name of the new iModel is %s", name ? "blank" : "missing");
    pcf_hint(diags, "give a name that no other iModel in the iTwin has, for example --name 'North Site'");
}

static void settle_credential(const char **value, const char *what, const char *variable, pcf_diags *diags)
{
    if (!*value)
        *value = getenv(variable);
    if (*value && **value)
        return;
    pcf_error(diags, PCF_DIAG_PUBLISH_NO_CREDENTIALS, NULL, "the %s is missing", what);
    pcf_hint(diags, "set the environment variable %s to the %s of your service application", variable, what);
}

/* An empty address is a mistake, such as a variable that is not set, and must not lead to the real service. */
static void settle_url(const char **url, const char *usual, const char *option, pcf_diags *diags)
{
    pcf_buf resolved = {0};
    if (!*url)
        *url = usual;
    if (!pcf_url_resolve(&resolved, NULL, *url)) {
        pcf_error(diags, PCF_DIAG_BAD_OPTION, NULL, "the value of %s is not an http or https URL", option);
        pcf_hint(diags, "write the whole address, for example %s", usual);
    }
    pcf_buf_free(&resolved);
}

static void settle_numbers(pcf_publish_options *options, pcf_diags *diags)
{
    if (options->timeout < 0 || isnan(options->timeout))
        pcf_error(diags, PCF_DIAG_BAD_OPTION, NULL, "'timeout' must be a number of seconds above 0");
    if (options->block_size < 0 || options->block_size > LARGEST_BLOCK)
        pcf_error(diags, PCF_DIAG_BAD_OPTION, NULL, "'block_size' must be from 1 byte to %d MiB", LARGEST_BLOCK >> 20);
    if (options->timeout == 0)
        options->timeout = DEFAULT_TIMEOUT_S;
    if (options->block_size == 0)
        options->block_size = DEFAULT_BLOCK;
}

pcf_status pcf_publish_settle(pcf_publish_options *options, pcf_diags *diags)
{
    size_t errors = pcf_diags_errors(diags);
    check_itwin(options->itwin_id, diags);
    check_name(options->name, diags);
    if (options->description)
        check_text(options->description, "description", false, diags);
    settle_credential(&options->client_id, "client id", "ITWIN_CLIENT_ID", diags);
    settle_credential(&options->client_secret, "client secret", "ITWIN_CLIENT_SECRET", diags);
    settle_url(&options->api_url, default_api_url, "--api-url", diags);
    settle_url(&options->token_url, default_token_url, "--token-url", diags);
    settle_numbers(options, diags);
    return pcf_diags_errors(diags) == errors ? PCF_OK : PCF_ERR_USAGE;
}

bool pcf_publish_tell(const pcf_publish_options *options, const char *phase, int64_t done, int64_t total)
{
    if (!options->progress)
        return true;
    PCF_IN_HOST_LOCALE();
    return options->progress(options->progress_arg, &(pcf_progress){.phase = phase, .rows = done, .total = total});
}
