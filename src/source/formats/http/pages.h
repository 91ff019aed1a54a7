/* Reading all the pages of one resource, or failing: rows that were missed would be pruned as gone. */
#ifndef PCF_SOURCE_FORMATS_HTTP_PAGES_H
#define PCF_SOURCE_FORMATS_HTTP_PAGES_H

#include "source/formats/http/client.h"

typedef struct pcf_resource {
    const pcf_source_address *connection;
    pcf_http_client *client;
    const char *name; /**< For messages; may be NULL. */
    pcf_buf url;      /**< Without the parameters of paging. */
    pcf_http_reply first;
    pcf_arena arena;
    pcf_names arrays; /**< The JSON pointers of those in the first page that may hold rows. */
} pcf_resource;

/** Request the first page. Any complete reply will do. */
pcf_status pcf_resource_start(pcf_resource *resource, pcf_diags *diags);

/** Fill `arrays` from the first page, or report that it is a refusal or no JSON. */
pcf_status pcf_resource_survey(pcf_resource *resource, pcf_diags *diags);

/** Feed `sink` the rows at the JSON pointer `items` of every page. `*found` tells whether any page had them. */
pcf_status pcf_resource_read(bool *found, pcf_resource *resource, const char *items, pcf_sink *sink, pcf_diags *diags);

/** Whether the first page, which has been surveyed, has an object at that JSON pointer. */
pcf_status pcf_resource_has_object(bool *out, pcf_resource *resource, const char *pointer, pcf_diags *diags);

void pcf_resource_free(pcf_resource *resource);

#endif
