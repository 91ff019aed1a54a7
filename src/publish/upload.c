/* Every request here can be repeated: it replaces what an earlier attempt has left. */
#include "publish/upload.h"

#include <stdio.h>

#include "base/bytes.h"
#include "base/text.h"
#include "source/formats/http/url.h"

enum { MOST_BLOCKS = 50000 };

static const pcf_setting bytes_headers[] = {{"Content-Type", "application/octet-stream"}, {NULL}};
static const pcf_setting blob_headers[] = {
    {"Content-Type", "application/octet-stream"}, {"x-ms-blob-type", "BlockBlob"}, {NULL}};
static const pcf_setting list_headers[] = {{"Content-Type", "application/xml"}, {NULL}};

static pcf_status put(pcf_hub_session *session, const char *url, const pcf_setting *headers, pcf_http_upload *body,
                      pcf_diags *diags)
{
    const pcf_http_call call = {.put = body, .headers = headers, .is_signed = true};
    return pcf_hub_send(session, url, &call, "upload the file", diags);
}

/* The same, with progress. */
static pcf_status put_part(pcf_hub_session *session, const char *url, const pcf_setting *headers, pcf_http_upload part,
                           pcf_diags *diags)
{
    session->upload = &part;
    pcf_status status = put(session, url, headers, &part, diags);
    session->upload = NULL;
    return status;
}

typedef struct blocks {
    const char *link;
    pcf_buf url, id, list;
} blocks;

/* The signed query stays as it is, and ours follows it. */
static void aim_at(blocks *b, const char *operation)
{
    pcf_buf_clear(&b->url);
    pcf_buf_puts(&b->url, b->link);
    pcf_url_set_parameter(&b->url, "comp", operation);
}

/* Azure needs the ids of a file's blocks to be base64, and all of one length. */
static void name_block(blocks *b, uint64_t index)
{
    char number[24];
    (void)snprintf(number, sizeof number, "%06llu", (unsigned long long)index);
    pcf_buf_clear(&b->id);
    pcf_base64_print(&b->id, number, strlen(number));
    aim_at(b, "block");
    pcf_url_set_parameter(&b->url, "blockid", pcf_buf_text(&b->id));
    pcf_buf_printf(&b->list, "<Latest>%s</Latest>", pcf_buf_text(&b->id));
}

static pcf_status put_blocks(pcf_hub_session *session, blocks *b, const pcf_text_file *file, pcf_diags *diags)
{
    uint64_t least = (file->size + MOST_BLOCKS - 1) / MOST_BLOCKS;
    uint64_t wanted = (uint64_t)session->options->block_size;
    uint64_t size = wanted > least ? wanted : least;
    pcf_buf_puts(&b->list, "<?xml version=\"1.0\" encoding=\"utf-8\"?><BlockList>");
    for (uint64_t start = 0; start < file->size; start += size) {
        name_block(b, start / size);
        if (b->id.failed || b->url.failed)
            return pcf_nomem(diags);
        const pcf_http_upload part = {file, start, file->size - start < size ? file->size - start : size};
        PCF_TRY(put_part(session, pcf_buf_text(&b->url), bytes_headers, part, diags));
    }
    pcf_buf_puts(&b->list, "</BlockList>");
    aim_at(b, "blocklist");
    if (b->list.failed || b->url.failed)
        return pcf_nomem(diags);
    const pcf_text_file list = pcf_text_file_of(b->list.data, b->list.size, "the list of blocks");
    return put(session, pcf_buf_text(&b->url), list_headers, &(pcf_http_upload){&list, 0, list.size}, diags);
}

static pcf_status to_azure(pcf_hub_session *session, const char *link, const pcf_text_file *file, pcf_diags *diags)
{
    if (file->size <= (uint64_t)session->options->block_size)
        return put_part(session, link, blob_headers, (pcf_http_upload){file, 0, file->size}, diags);
    blocks b = {.link = link};
    pcf_status status = put_blocks(session, &b, file, diags);
    pcf_buf_free(&b.url);
    pcf_buf_free(&b.id);
    pcf_buf_free(&b.list);
    return status;
}

static pcf_status to_google(pcf_hub_session *session, const char *link, const pcf_text_file *file, pcf_diags *diags)
{
    return put_part(session, link, bytes_headers, (pcf_http_upload){file, 0, file->size}, diags);
}

pcf_uploader pcf_uploader_for(const char *storage_type)
{
    return pcf_same_name(storage_type, "azure") ? to_azure : pcf_same_name(storage_type, "google") ? to_google : NULL;
}
