/* pcf_publish(): make the copy, send it, and after a failure say what is on the hub. */
#include "pcf/publish.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/host/c_locale.h"
#include "base/sized.h"
#include "publish/baseline.h"
#include "publish/hub.h"

typedef struct owned_publication {
    pcf_publication shown;
    pcf_hub_imodel imodel;
} owned_publication;

static pcf_status publish(owned_publication *result, const pcf_publish_options *options, pcf_diags *diags)
{
    pcf_text_file baseline;
    PCF_TRY(pcf_baseline_make(&baseline, options, diags));
    pcf_status status = pcf_hub_publish(&result->imodel, options, &baseline, diags);
    close(baseline.fd);
    result->shown = (pcf_publication){.state = result->imodel.state,
                                      .id = result->imodel.id[0] ? result->imodel.id : NULL,
                                      .size = (int64_t)baseline.size};
    return status;
}

static void report_state(const pcf_publication *left, const char *name, pcf_diags *diags)
{
    static const char delete_it[] =
        "delete that iModel in the iTwin before you publish again, or choose another --name";
    /* The messages take the name, and then the id. */
    static const struct {
        const char *message, *hint;
    } texts[] = {
        [PCF_HUB_NOTHING] = {"'%s' was not published, and nothing was created on the hub",
                             "run the command again when the cause is fixed"},
        [PCF_HUB_UNKNOWN] = {"the hub may have created an iModel '%s', without a file",
                             "look for that name in the iTwin, and delete that iModel before you publish again"},
        [PCF_HUB_EMPTY] = {"the iModel '%s' is on the hub with the id %s, but it has no file", delete_it},
        [PCF_HUB_PROCESSING] = {"the iModel '%s' is on the hub with the id %s, and the hub may still be processing its "
                                "file",
                                "open that iModel in the iTwin later, and delete it and publish again only if it never "
                                "becomes ready"},
        [PCF_HUB_FAILED] = {"the iModel '%s' is on the hub with the id %s, but it cannot be opened", delete_it},
    };
    pcf_error(diags, PCF_DIAG_PUBLISH_HUB_STATE, NULL, texts[left->state].message, name, left->id);
    pcf_hint(diags, "%s", texts[left->state].hint);
}

pcf_status pcf_publish_sized(pcf_publication **out, const pcf_publish_options *options, size_t options_size,
                             pcf_diags *diags)
{
    PCF_IN_C_LOCALE();
    if (out)
        *out = NULL;
    PCF_REQUIRE(diags, out);
    pcf_publish_options settled;
    PCF_TRY(pcf_sized_read(&settled, sizeof settled, options, options_size, diags));
    if (!settled.imodel)
        return pcf_null_argument(diags, "pcf_publish", "imodel");
    PCF_TRY(pcf_publish_settle(&settled, diags));
    owned_publication *result = calloc(1, sizeof *result);
    if (!result)
        return pcf_nomem(diags);
    *out = &result->shown;
    pcf_status status = publish(result, &settled, diags);
    if (status == PCF_ERR_CANCELLED)
        pcf_error(diags, PCF_DIAG_CANCELLED, NULL, "publishing was cancelled");
    if (status != PCF_OK)
        report_state(*out, settled.name, diags);
    return status;
}

void pcf_publication_free(pcf_publication *publication)
{
    free(publication);
}
