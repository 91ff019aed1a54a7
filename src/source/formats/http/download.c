/* Reading a reply that is a file, and telling whether it holds all rows. */
#include "source/formats/http/download.h"

#include <inttypes.h>
#include <unistd.h>

#include "base/text.h"
#include "source/registry.h"
#include "source/sink.h"

/* In UTF-16 and UTF-32, zeros may follow the line end. */
static bool ends_with_line(const pcf_http_reply *reply)
{
    char tail[4] = "";
    size_t size = reply->file.size < sizeof tail ? reply->file.size : sizeof tail;
    if (pread(reply->file.fd, tail, size, (off_t)(reply->file.size - size)) != (ssize_t)size)
        return false;
    while (size > 0 && tail[size - 1] == '\0')
        size--;
    return size > 0 && (tail[size - 1] == '\n' || tail[size - 1] == '\r');
}

/* A workbook, database or archive shows by itself whether it is whole. So does a file that is stored as it is sent. */
pcf_extent pcf_download_extent(const pcf_http_reply *reply, const pcf_source_settings *settings)
{
    if (pcf_format_is_provable(reply->format) || reply->is_packed || settings->paging.kind == PCF_PAGING_NONE)
        return (pcf_extent){0};
    pcf_http_total total = pcf_http_total_of(reply);
    bool is_stored = pcf_same_name(pcf_http_header(reply, "Accept-Ranges"), "bytes");
    return (pcf_extent){.total = total.where ? total.count : -1,
                        .may_be_page = !total.where && !is_stored && settings->paging.kind == PCF_PAGING_UNSAID,
                        .may_be_cut = !reply->shows_end && !ends_with_line(reply),
                        .may_be_note = reply->format == &pcf_format_csv};
}

static bool is_only_a_strange_header(const pcf_sink *sink)
{
    const pcf_table *table = &sink->table;
    return table->row_count == 0 && table->attributes.count > 0 && sink->key.count > 0 &&
           !pcf_table_find_column(table, sink->key.at[0]);
}

pcf_status pcf_download_check_rows(pcf_sink *sink, pcf_diags *diags)
{
    const pcf_place place = pcf_sink_place(sink, 0);
    int64_t rows = sink->table.row_count;
    if (sink->extent.total > rows) {
        pcf_error(diags, PCF_DIAG_HTTP_INCOMPLETE, &place,
                  "the reply has %" PRId64 " rows, but an HTTP header says that the total is %" PRId64, rows,
                  sink->extent.total);
        pcf_hint(diags, "request JSON, or request all rows at once, or set 'paging: none' to use only the first reply");
        return PCF_ERR_SOURCE;
    }
    if (sink->extent.may_be_cut)
        pcf_sink_doubt(sink, diags,
                       "the reply does not give its length and ends in the middle of a line, so it may be incomplete");
    else if (sink->extent.may_be_note && is_only_a_strange_header(sink))
        pcf_sink_doubt(sink, diags,
                       "the reply is one line without the key column, so it may be a message instead of data");
    else if (sink->extent.may_be_page && pcf_is_usual_page_size(rows))
        pcf_sink_doubt(sink, diags, "the reply has exactly %" PRId64 " rows, so it may be only the first page", rows);
    return PCF_OK;
}

pcf_status pcf_download_read(bool *found, const pcf_http_reply *reply, const pcf_source_address *connection,
                             const char *stem, pcf_sink *sink, pcf_diags *diags)
{
    pcf_source_address file = *connection;
    const pcf_format *format = reply->format;
    void *reader = NULL;
    file.url = NULL;
    file.path = reply->file.path;
    file.packed = reply->file.packed;
    sink->extent = pcf_download_extent(reply, connection->settings);
    PCF_TRY(pcf_format_of_content(&format, &file, diags));
    PCF_TRY(format->open(&reader, &file, diags));
    pcf_status status = pcf_read_one_table(found, format, reader, stem, sink, diags);
    sink->table.file = connection->shown;
    format->close(reader);
    return status;
}
