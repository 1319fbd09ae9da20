/* A self-contained web page. */
#ifndef TOOLS_HTML_H
#define TOOLS_HTML_H

#include "common/tool.h"

void html_begin(FILE *page, const char *title);
void html_end(FILE *page);
/* Writes text so that it stays text. */
void html_text(FILE *page, const char *text);
/* Embeds an image from the tool's folder, or says where its data is if it was not drawn. */
void html_figure(FILE *page, const char *name, const char *ending, const char *format, ...)
    PRINTF_LIKE(4);
/* A table cell with a value and its error. */
void html_estimate(FILE *page, double value, double error);

#endif
