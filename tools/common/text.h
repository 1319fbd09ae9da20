/* Text from users' files and command lines, which may hold any bytes. */
#ifndef TOOLS_TEXT_H
#define TOOLS_TEXT_H

/* The length of a well-formed UTF-8 character of several bytes, or 0. */
int wide_length(const char *text);
/* The length of the first character, or 0 if it is malformed or a control character. */
int printable_length(const char *text);
/* Puts '?' for whatever would break a line, or reach a terminal as a command. */
void make_printable(char *text);

#endif
