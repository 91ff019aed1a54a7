/* A server's reply. Its body is in memory, unless it is a file to be read as a local one would be. */
#ifndef PCF_SOURCE_FORMATS_HTTP_REPLY_H
#define PCF_SOURCE_FORMATS_HTTP_REPLY_H

#include "source/packed/packed.h"

/** What a request is for. Only `url` itself and an entity's path may answer with a file. */
typedef enum pcf_http_purpose { PCF_HTTP_FOR_PAGE, PCF_HTTP_FOR_URL, PCF_HTTP_FOR_PATH } pcf_http_purpose;

/** Zero-initialise; it can be used for one request after another. */
typedef struct pcf_http_reply {
    pcf_http_purpose purpose; /**< The caller sets this, and no more. */
    long status;
    int attempts;
    bool was_sent;       /**< The last attempt may have reached the server, even if it failed. */
    bool is_foreign;     /**< It came from another origin, which was sent no credentials. */
    bool has_token;      /**< The request bore a token from `auth`. */
    bool shows_end;      /**< Had it been cut short, that would have been noticed. */
    bool is_packed;      /**< It is a gzip file, rather than merely gzipped for the way. */
    bool is_called_file; /**< Its name or type is that of a format other than JSON. */
    pcf_buf url;         /**< After redirects. */
    pcf_buf body;
    pcf_buf next;             /**< The target of its `next` link as written, or empty. */
    pcf_buf total;            /**< Its X-Total-Count header, or empty. */
    pcf_buf headers;          /**< Names and values in turn, each ended by a NUL. */
    const pcf_format *format; /**< If it is a file: its format. Then it is in `file`, and `body` is empty. */
    pcf_unpacked file;
} pcf_http_reply;

/** The value of its first header of that name, in any case; or NULL. */
const char *pcf_http_header(const pcf_http_reply *reply, const char *name);

/** Make `out` the text or number at that JSON pointer in its body, and lend it. It is empty if there is none, or if the
 *  body is no JSON. */
const char *pcf_http_member(pcf_buf *out, pcf_http_reply *reply, const char *pointer);

/** A header that says how many rows there are in all. */
typedef struct pcf_http_total {
    const char *where; /**< Such as "the X-Total header"; NULL if there is none. */
    int64_t count;
    bool is_plain; /**< No API uses its name for anything else. */
} pcf_http_total;

/** The most telling one. */
pcf_http_total pcf_http_total_of(const pcf_http_reply *reply);

void pcf_http_reply_free(pcf_http_reply *reply);

/* For the code that fills one. A long body that may be a file is kept in `file` until that is known. */

static inline bool pcf_reply_is_on_disk(const pcf_http_reply *reply)
{
    return reply->file.path[0] != '\0';
}

static inline bool pcf_reply_may_be_file(const pcf_http_reply *reply)
{
    return reply->purpose != PCF_HTTP_FOR_PAGE && (reply->status == 200 || reply->status == 203);
}

/** Forget all that the server said. */
void pcf_reply_clear(pcf_http_reply *reply);
/** Append to its body, once its status is known. */
pcf_status pcf_reply_add(pcf_http_reply *reply, const char *bytes, size_t size, const pcf_place *place,
                         pcf_diags *diags);
/** Read the start of its body, up to `size` bytes. */
pcf_status pcf_reply_head(size_t *got, char *out, size_t size, const pcf_http_reply *reply, pcf_diags *diags);
/** Take one layer of gzip off its body; `*was_gzip` tells whether there was one. */
pcf_status pcf_reply_gunzip(bool *was_gzip, pcf_http_reply *reply, const pcf_source_address *connection,
                            pcf_diags *diags);
pcf_status pcf_reply_move_to_disk(pcf_http_reply *reply, pcf_diags *diags);
pcf_status pcf_reply_move_to_memory(pcf_http_reply *reply, const pcf_place *place, pcf_diags *diags);

#endif
