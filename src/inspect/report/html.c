/* Writing values into an HTML page. */
#include "inspect/report/html.h"

void pcf_html_text(pcf_buf *page, const char *text)
{
    while (text && *text) {
        size_t plain = strcspn(text, "&<>\"'");
        pcf_buf_printable(page, text, plain);
        text += plain;
        if (*text)
            pcf_buf_printf(page, "&#%d;", *text++);
    }
}

void pcf_html_wrap(pcf_buf *page, const char *before, const char *text, const char *after)
{
    if (!text || !*text)
        return;
    pcf_buf_puts(page, before);
    pcf_html_text(page, text);
    pcf_buf_puts(page, after);
}
