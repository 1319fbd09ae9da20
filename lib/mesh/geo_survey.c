/* Gmsh obeys Exit by ending the process, and cannot list its options so that all could be saved.
 * Both can only be written as plain words, so a look through the script finds them. This guards
 * against accidents; it does not make a hostile script safe. */
#include "context/file.h"
#include "context/text.h"
#include "mesh/geo.h"

#include <ctype.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

enum {
    MAX_FILES = 200,
    MAX_OPTIONS = 2000,
    LARGEST_SCRIPT = 64 << 20U,
    WORD_SIZE = 128
};

static const char *const option_prefixes[] = {"General.", "Geometry.",       "Mesh.", "Solver.",
                                              "View.",    "PostProcessing.", "Print."};

typedef struct reader {
    ff_survey *survey;
    const char *path;
    const char *text, *at;
    FF_LIST(char *) files; /* Those met so far, which are read in turn. */
} reader;

static void clear_survey(void *self)
{
    ff_survey *survey = self;
    for (int i = 0; i < survey->options.count; i++)
        free(survey->options.items[i]);
    free(survey->options.items);
}

static void clear_reader(const reader *script)
{
    for (int i = 0; i < script->files.count; i++)
        free(script->files.items[i]);
    free(script->files.items);
}

static const char *after(const char *text, const char *closing)
{
    const char *found = strstr(text, closing);
    return found ? found + strlen(closing) : text + strlen(text);
}

static const char *skip_blanks(const char *text)
{
    for (;;) {
        text += strspn(text, " \t\r\n\f");
        if (ff_starts_with(text, "//"))
            text = after(text, "\n");
        else if (ff_starts_with(text, "/*"))
            text = after(text + 2, "*/");
        else
            return text;
    }
}

static bool is_quote(char byte)
{
    return byte == '"' || byte == '\'';
}

static const char *skip_string(const char *text)
{
    const char quote[2] = {text[0], '\0'};
    return after(text + 1, quote);
}

static bool is_in_word(char byte)
{
    return isalnum((unsigned char)byte) || byte == '_' || byte == '.';
}

static feflow_status refuse(const reader *script, const char *fault)
{
    int line = 1;
    for (const char *c = script->text; c < script->at; c++)
        line += *c == '\n';
    return FF_FAIL(script->survey, FEFLOW_ERR_FORMAT, "%s, line %d: %s", script->path, line, fault);
}

static feflow_status note_option(ff_survey *survey, const char *word)
{
    bool wanted = false;
    for (int i = 0; i < FF_COUNT(option_prefixes); i++)
        wanted |= ff_starts_with(word, option_prefixes[i]);
    for (int i = 0; i < survey->options.count && wanted; i++)
        wanted = strcmp(survey->options.items[i], word) != 0;
    if (!wanted || survey->options.count == MAX_OPTIONS)
        return FEFLOW_OK;
    FF_APPEND(survey, survey->options, NULL);
    FF_DUPLICATE(survey, survey->options.items[survey->options.count - 1], word, strlen(word) + 1);
    return FEFLOW_OK;
}

static feflow_status note_file(reader *script, const char *path)
{
    for (int i = 0; i < script->files.count; i++)
        if (strcmp(script->files.items[i], path) == 0)
            return FEFLOW_OK;
    if (script->files.count == MAX_FILES)
        return FF_FAIL(script->survey, FEFLOW_ERR_LIMIT, "a script includes more than %d files",
                       MAX_FILES);
    FF_APPEND(script->survey, script->files, NULL);
    FF_DUPLICATE(script->survey, script->files.items[script->files.count - 1], path,
                 strlen(path) + 1);
    return FEFLOW_OK;
}

/* A missing file is left for Gmsh to report, since the script may never reach that line. */
static feflow_status follow(reader *script, bool is_include)
{
    const char *name = skip_blanks(script->at);
    if (!is_quote(*name))
        return is_include ? refuse(script, "Include needs a file name in plain quotes here")
                          : FEFLOW_OK;
    const int length = (int)(skip_string(name) - name) - 2;
    const char *slash = strrchr(script->path, '/');
    const int folder = name[1] == '/' || !slash ? 0 : (int)(slash + 1 - script->path);
    char path[PATH_MAX];
    ff_format(path, sizeof path, "%.*s%.*s", folder, script->path, length, name + 1);
    const char *dot = strrchr(path, '.');
    const bool is_script =
        is_include || (dot && (strcasecmp(dot, ".geo") == 0 || strcasecmp(dot, ".opt") == 0));
    return is_script && access(path, R_OK) == 0 ? note_file(script, path) : FEFLOW_OK;
}

static feflow_status read_word(reader *script)
{
    char word[WORD_SIZE];
    size_t length = 0;
    for (; is_in_word(*script->at); script->at++)
        if (length + 1 < sizeof word)
            word[length++] = *script->at;
    word[length] = '\0';
    if (strcmp(word, "Exit") == 0)
        return refuse(script, "Exit would end the whole program; remove it, or write Abort");
    if (strcmp(word, "Delete") == 0 && ff_starts_with(skip_blanks(script->at), "Options"))
        return refuse(script, "Delete Options would reset those of the whole program; remove it");
    if (strcmp(word, "Include") == 0 || strcmp(word, "Merge") == 0)
        return follow(script, word[0] == 'I');
    return note_option(script->survey, word);
}

static feflow_status read_script(reader *script, const char *path)
{
    FF_SCRATCH ff_bytes contents = {0};
    FF_TRY(ff_file_read(FF_CONTEXT(script->survey), path, LARGEST_SCRIPT, &contents));
    script->path = path;
    script->text = script->at = contents.data;
    if (strlen(contents.data) < contents.size || ff_starts_with(contents.data, "\xEF\xBB\xBF"))
        return refuse(script, "Gmsh reads only plain text; save the script as UTF-8 without a "
                              "byte-order mark");
    for (script->at = skip_blanks(script->at); *script->at; script->at = skip_blanks(script->at)) {
        if (is_in_word(*script->at))
            FF_TRY(read_word(script));
        else
            script->at = is_quote(*script->at) ? skip_string(script->at) : script->at + 1;
    }
    return FEFLOW_OK;
}

feflow_status ff_survey_script(feflow_context *context, const char *path, ff_survey **survey)
{
    FF_USE_C_LOCALE;
    FF_SCOPED ff_survey *self = NULL;
    FF_NEW(context, self, clear_survey);
    __attribute__((cleanup(clear_reader))) reader script = {.survey = self};
    FF_TRY(note_file(&script, path));
    for (int i = 0; i < script.files.count; i++)
        FF_TRY(read_script(&script, script.files.items[i]));
    *survey = ff_retain(self);
    return FEFLOW_OK;
}
