/* Writing values into an HTML page. */
#ifndef PCF_INSPECT_REPORT_HTML_H
#define PCF_INSPECT_REPORT_HTML_H

#include <stdint.h>

#include "base/buf.h"

/** Append text so that it stays text, in an element or a quoted attribute. Control characters and invalid UTF-8
 *  become visible escapes. NULL is nothing. */
void pcf_html_text(pcf_buf *page, const char *text);
/** Append `before`, the text and `after`; or nothing if the text is NULL or empty. */
void pcf_html_wrap(pcf_buf *page, const char *before, const char *text, const char *after);
/** Append the like of "1 model" or "1,200 models". With a NULL `noun`, just the number. */
void pcf_html_count(pcf_buf *page, int64_t count, const char *noun);

/** The page's style sheet and script. */
extern const char pcf_html_style[], pcf_html_script[];

#endif
