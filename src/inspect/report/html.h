/* Writing values into an HTML page. */
#ifndef PCF_INSPECT_REPORT_HTML_H
#define PCF_INSPECT_REPORT_HTML_H

#include "base/buf.h"

/** Append text so that it stays text, in an element or a quoted attribute. Control characters and invalid UTF-8
 *  become visible escapes. NULL is nothing. */
void pcf_html_text(pcf_buf *page, const char *text);
/** Append `before`, the text and `after`; or nothing if the text is NULL or empty. */
void pcf_html_wrap(pcf_buf *page, const char *before, const char *text, const char *after);

/** The page's style sheet and script. */
extern const char pcf_html_style[], pcf_html_script[];

#endif
