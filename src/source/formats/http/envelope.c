/* The members that APIs commonly put around their rows. */
#include "source/formats/http/envelope.h"

#include "base/file.h"
#include "base/text.h"

static const char *const next_pointers[] = {"/next",
                                            "/@odata.nextLink",
                                            "/nextLink",
                                            "/next_url",
                                            "/nextUrl",
                                            "/next_page_url",
                                            "/nextRecordsUrl",
                                            "/next_page",
                                            "/nextPage",
                                            "/_links/next/href",
                                            "/links/next/href",
                                            "/links/next",
                                            "/paging/next",
                                            "/pagination/next",
                                            "/meta/next",
                                            "/next_cursor",
                                            "/nextCursor",
                                            "/meta/next_cursor",
                                            "/pagination/next_cursor",
                                            "/nextPageToken",
                                            "/next_page_token",
                                            "/nextToken",
                                            "/continuationToken",
                                            "/has_more",
                                            "/hasMore",
                                            "/exceededTransferLimit",
                                            NULL};

static const char *const total_pointers[] = {
    "/total",        "/totalCount",    "/total_count", "/totalItems",       "/totalElements",
    "/@odata.count", "/numberMatched", "/meta/total",  "/pagination/total", NULL};

/* Finding a member takes a pass over the whole reply; searching for its name is far quicker. */
static bool may_have(const pcf_json_document *document, const char *pointer)
{
    const char *name = pointer + 1;
    bool is_wide = memchr(document->bytes, '\0', document->size < 4 ? document->size : 4) != NULL;
    return is_wide || memmem(document->bytes, document->size, name, strcspn(name, "/"));
}

pcf_status pcf_envelope_clue(const char **pointer, pcf_buf *value, const pcf_json_document *document, pcf_clue clue,
                             pcf_diags *diags)
{
    *pointer = NULL;
    if (document->size == 0 || document->bytes[0] == '[')
        return PCF_OK;
    for (const char *const *usual = clue == PCF_CLUE_NEXT ? next_pointers : total_pointers; *usual; usual++) {
        bool found = false;
        pcf_buf_clear(value);
        if (may_have(document, *usual))
            PCF_TRY(pcf_json_scalar(&found, value, document, *usual, diags));
        const char *text = pcf_buf_text(value);
        if (text[0] && !strchr("[{", text[0]) && strcmp(text, "false") != 0 && strcmp(text, "0") != 0) {
            *pointer = *usual;
            break;
        }
    }
    return value->failed ? pcf_nomem(diags) : PCF_OK;
}

bool pcf_envelope_is_generic(const char *pointer)
{
    static const char *const names[] = {"",        "items", "data",     "results", "result",  "value", "values",
                                        "records", "rows",  "features", "content", "entries", "hits"};
    for (size_t i = 0; i < PCF_COUNT(names); i++)
        if (pcf_same_name(pcf_path_name(pointer), names[i]))
            return true;
    return false;
}

pcf_status pcf_envelope_arrays(pcf_names *out, pcf_arena *arena, const pcf_json_document *document, pcf_diags *diags)
{
    pcf_names all = {0};
    bool has_envelope = false;
    PCF_TRY(pcf_json_arrays(&all, arena, document, diags));
    for (size_t i = 0; i < all.count; i++)
        has_envelope |= pcf_envelope_is_generic(all.at[i]);
    for (size_t i = 0; i < all.count; i++) {
        const char *name = pcf_path_name(all.at[i]);
        bool is_aside = pcf_same_name(name, "errors") || (has_envelope && pcf_same_name(name, "links"));
        if (!is_aside && !PCF_PUSH(arena, *out, all.at[i]))
            return pcf_nomem(diags);
    }
    return PCF_OK;
}
