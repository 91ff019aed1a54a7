/* Creating a new iModel on iModelHub from a local file. docs/how-to/publish.md says what that does and does not do. */
#ifndef PCF_PUBLISH_H
#define PCF_PUBLISH_H

#include "pcf/sync.h"

PCF_BEGIN_DECLS

/** Zero means the default. The first three have none. */
typedef struct pcf_publish_options {
    const char *imodel;      /**< The path of the file, which is only read. */
    const char *itwin_id;    /**< A GUID. */
    const char *name;        /**< Of the new iModel: up to 255 characters, and not blank. */
    const char *description; /**< Up to 255 characters. */
    /** Of a service application. The defaults are the variables ITWIN_CLIENT_ID and ITWIN_CLIENT_SECRET. */
    const char *client_id, *client_secret;
    const char *api_url;   /**< The default is https://api.bentley.com/imodels. */
    const char *token_url; /**< The default is https://ims.bentley.com/connect/token. */
    double timeout;        /**< How many seconds to wait while the hub processes the file; the default is 300. */
    /** A larger file goes to Azure in blocks of this many bytes, or in 50,000 blocks if those would be more. A block
     *  that fails is sent again alone. The default is 32 MiB, and the maximum 100 MiB. */
    int64_t block_size;
    /** Called often, on the calling thread, except while the file is checked. The phases are "copy", "check", "clean",
     *  "create", "upload" and "wait"; `rows` and `total` count bytes. Returning false gives PCF_ERR_CANCELLED. */
    bool (*progress)(void *arg, const pcf_progress *progress);
    void *progress_arg;
} pcf_publish_options;

/** What a call has left on the hub. It never deletes anything there. */
typedef enum pcf_hub_state {
    PCF_HUB_NOTHING = 0,
    PCF_HUB_UNKNOWN = 1,    /**< Perhaps an iModel of that name, without a file. */
    PCF_HUB_EMPTY = 2,      /**< An iModel without a file. */
    PCF_HUB_PROCESSING = 3, /**< An iModel whose file is uploaded. It may yet become ready. */
    PCF_HUB_FAILED = 4,     /**< An iModel whose file the hub has rejected. */
    PCF_HUB_READY = 5
} pcf_hub_state;

typedef struct pcf_publication {
    pcf_hub_state state;
    const char *id; /**< Of the iModel on the hub; NULL with PCF_HUB_NOTHING and PCF_HUB_UNKNOWN. */
    int64_t size;   /**< Of the copy for the hub, in bytes; 0 if none was made. */
} pcf_publication;

/** Accepts NULL. */
PCF_API void pcf_publication_free(pcf_publication *publication);

/* What the function below calls, with the size that the struct has in this header. */
PCF_API pcf_status pcf_publish_sized(pcf_publication **out, const pcf_publish_options *options, size_t options_size,
                                     pcf_diags *diags);

/** Check the file, upload a cleaned copy as a new iModel, and wait until the hub has processed it.
 *  PCF_ERR_USAGE (an option) and PCF_ERR_IMODEL (the file) come before any request; a failed request is PCF_ERR_IO.
 *  The caller owns `*out` also after a failure. If it is NULL, nothing was sent. */
static inline pcf_status pcf_publish(pcf_publication **out, const pcf_publish_options *options, pcf_diags *diags)
{
    return pcf_publish_sized(out, options, sizeof *options, diags);
}

PCF_END_DECLS

#endif
