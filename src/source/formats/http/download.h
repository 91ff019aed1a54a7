/* Replies that are files, such as a published CSV file or workbook. JSON is none: it is read page by page. */
#ifndef PCF_SOURCE_FORMATS_HTTP_DOWNLOAD_H
#define PCF_SOURCE_FORMATS_HTTP_DOWNLOAD_H

#include "source/formats/http/reply.h"

/** If the reply to the URL `asked` is a file, set its `format`. Fails if it is only the first page of one. */
pcf_status pcf_download_recognise(pcf_http_reply *reply, const pcf_source_address *connection, const char *asked,
                                  pcf_diags *diags);

/** Fail if the reply, which is no file, has status 200 but is a web page, other text that cannot be JSON, or a message
 * where a file was due. */
pcf_status pcf_download_check_page(const pcf_http_reply *reply, const pcf_source_address *connection,
                                   const pcf_place *place, pcf_diags *diags);

/** What a reply that is a file shows of how whole it is. */
pcf_extent pcf_download_extent(const pcf_http_reply *reply, const pcf_source_settings *settings);

/** Once a sink is finished: fail if its `extent` counts more rows, or doubt it if that leaves room for more. */
pcf_status pcf_download_check_rows(pcf_sink *sink, pcf_diags *diags);

/** Feed `sink` the file that an entity's path answered with, as if it lay in a folder under the name `stem`. */
pcf_status pcf_download_read(bool *found, const pcf_http_reply *reply, const pcf_source_address *connection,
                             const char *stem, pcf_sink *sink, pcf_diags *diags);

/** Of a reader of the HTTP format: the reply to `url` if that is a file, which the reader cannot read; else NULL. */
const pcf_http_reply *pcf_http_download(const void *reader);

#endif
