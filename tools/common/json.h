/* The one JSON object that a tool gives. Numbers that are not finite become null. */
#ifndef TOOLS_JSON_H
#define TOOLS_JSON_H

#include <feflow/table.h>

#include <stdbool.h>
#include <stdio.h>

void json_number(const char *key, double number);
void json_text(const char *key, const char *text);
void json_flag(const char *key, bool value);
/* An array of objects, one per row. */
void json_table(const char *key, const feflow_table *table);
/* An array of the texts in a column. */
void json_column(const char *key, const feflow_table *table, const char *column);

/* Writes the object and forgets it; `message` may be NULL. */
void json_write(FILE *stream, const char *status, const char *message);
void json_write_text(FILE *stream, const char *text);

#endif
