#include "figures/html.h"
#include "common/text.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

static const char style[] =
    "body{font:16px/1.5 system-ui,sans-serif;color:#1b2a38;max-width:64rem;margin:2rem "
    "auto;padding:0 1rem}\n"
    "h1{line-height:1.2}h2{margin-top:2.5rem;border-bottom:1px solid #d5dae0}\n"
    "figure{margin:1.5rem 0}img{max-width:100%}figcaption,small,footer{color:#55636f}\n"
    ".scroll{overflow-x:auto}table{border-collapse:collapse;font-variant-numeric:tabular-nums;font-"
    "size:15px}\n"
    "th,td{padding:.25rem .6rem;text-align:right;white-space:nowrap;border-bottom:1px solid "
    "#e4e8ec}\n"
    "th:last-child,td:last-child{text-align:left;white-space:normal;min-width:9rem}\n"
    "th.words,td.words{text-align:left;white-space:normal}\n"
    ".note{background:#fff6e5;border-left:4px solid #e69f00;padding:.6rem "
    "1rem}tr.bad{background:#fdecea}\n"
    "footer{margin:3rem 0 1rem;font-size:14px}\n";

void html_text(FILE *page, const char *text)
{
    for (const char *c = text; *c;) {
        const int length = printable_length(c);
        if (length == 0 || strchr("<>&\"'", *c))
            fprintf(page, "&#%d;", length == 0 ? '?' : *c);
        else
            fwrite(c, 1, (size_t)length, page);
        c += length > 0 ? length : 1;
    }
}

void html_begin(FILE *page, const char *title)
{
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>",
          page);
    html_text(page, title);
    fprintf(page, "</title>\n<style>\n%s</style>\n</head>\n<body>\n<h1>", style);
    html_text(page, title);
    fputs("</h1>\n", page);
}

void html_end(FILE *page)
{
    fprintf(page, "<footer>Made by libfeflow %s.</footer>\n</body>\n</html>\n", feflow_version());
}

static void copy_as_base64(FILE *page, FILE *image)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (;;) {
        unsigned char bytes[3] = {0, 0, 0};
        const size_t count = fread(bytes, 1, 3, image);
        if (count == 0)
            return;
        const unsigned group = (unsigned)bytes[0] << 16U | (unsigned)bytes[1] << 8U | bytes[2];
        for (size_t i = 0; i < 4; i++)
            fputc(i <= count ? digits[group >> (18 - 6 * i) & 63U] : '=', page);
    }
}

void html_figure(FILE *page, const char *name, const char *ending, const char *format, ...)
{
    char caption[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(caption, sizeof caption, format, arguments);
    va_end(arguments);
    FILE *image = fopen(out_path("%s.%s", name, ending), "rb");
    fputs("<figure>", page);
    if (image) {
        fputs("<img alt=\"", page);
        html_text(page, caption);
        fprintf(page, "\" src=\"data:image/%s;base64,",
                strcmp(ending, "svg") == 0 ? "svg+xml" : ending);
        copy_as_base64(page, image);
        fputs("\">", page);
        fclose(image);
    } else {
        fprintf(page,
                "<p class=\"note\">This figure is missing: gnuplot is not installed, or found "
                "nothing to draw. Its data is in %s.dat.</p>",
                name);
    }
    fputs("<figcaption>", page);
    html_text(page, caption);
    fputs("</figcaption></figure>\n", page);
}

void html_estimate(FILE *page, double value, double error)
{
    if (isnan(value)) {
        fputs("<td>&ndash;</td>", page);
    } else if (error > 0 && isfinite(error)) {
        const int decimals = (int)fmin(fmax(-floor(log10(error)), 0), 6);
        const double unit = pow(10, -decimals);
        fprintf(page, "<td>%.*f <small>&plusmn;%.*f</small></td>", decimals,
                round(value / unit) * unit + 0.0, decimals, ceil(error / unit) * unit);
    } else {
        fprintf(page, "<td>%.5g</td>", value);
    }
}
