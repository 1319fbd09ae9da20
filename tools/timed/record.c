/* A frame is named by its row of the history, so a resumed run can tell which frames are its own.
 */
#include "timed/record.h"
#include "common/progress.h"

#include <dirent.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const flag record_flags[] = {
    {"--frames", "N",
     "of the ParaView series and the animation (80); if the run has no end, the last N"},
    {"--every", "DT", "a frame after each such time instead"},
    {"--checkpoint", "SECONDS", "of computing between checkpoints (30)"},
    {"--resume", NULL, "go on from the checkpoint in --out, as to a later --end"},
    {0}};

static const char checkpoint_name[] = "checkpoint.restart";
static const char unfinished_name[] = "unfinished.txt";

/* The rows of the history that have frames. */
typedef struct reel {
    long *rows;
    int count, most;
    bool rolls; /* Only the latest are kept. */
    double interval;
    int64_t written_rows;
} reel;

static const char *frame_path(long row, const char *ending)
{
    return out_path("frames/%07ld.%s", row, ending);
}

static void remove_frame(long row)
{
    static const char *const endings[] = {"vtu", "bin", "dat"};
    for (int i = 0; i < COUNT(endings); i++)
        unlink(frame_path(row, endings[i]));
}

static void add_row(reel *frames, long row)
{
    if (frames->count == frames->most) {
        remove_frame(frames->rows[0]);
        memmove(frames->rows, frames->rows + 1, (size_t)--frames->count * sizeof *frames->rows);
    }
    frames->rows[frames->count++] = row;
}

/* Keeps the whole frames of the first `rows` rows, and removes those of any other run. */
static void find_frames(reel *frames, int64_t rows)
{
    struct dirent **entries = NULL;
    const int count = scandir(out_path("frames"), &entries, NULL, alphasort);
    frames->most += rows > 0 && !frames->rolls ? count / 3 : 0;
    frames->rows = allocate((size_t)frames->most, sizeof *frames->rows);
    for (int i = 0; i < count; i++) {
        char *ending = NULL;
        const long row = strtol(entries[i]->d_name, &ending, 10);
        if (ending == entries[i]->d_name + 7 && strcmp(ending, ".vtu") == 0) {
            if (row < rows && frames->most > 0 && access(frame_path(row, "dat"), F_OK) == 0)
                add_row(frames, row);
            else
                remove_frame(row);
        }
        free(entries[i]);
    }
    free(entries);
}

static reel plan_frames(const recorder *job)
{
    enum {
        MOST_FRAMES = 100000
    };
    flags_exclude("--frames", "--every");
    const long wanted = flag_count("--frames", 80);
    const double interval =
        flag_number("--every", job->end > 0 ? job->end / fmax((double)wanted, 1) : job->interval);
    if (!(interval > 0) || wanted > MOST_FRAMES)
        refuse("--every must be above zero, and --frames at most %d", MOST_FRAMES);
    if (flag_number("--checkpoint", 0) < 0)
        refuse("--checkpoint must be 0 or more");
    return (reel){.most = flag_text("--every") ? MOST_FRAMES
                                               : (int)wanted + (wanted > 0 && job->end > 0),
                  .interval = wanted > 0 ? interval : INFINITY,
                  .rolls = wanted > 0 && job->end == 0};
}

static void write_series(const reel *frames, const feflow_table *history)
{
    feflow_table *series = NULL;
    check(feflow_table_create(context, &series));
    for (int i = 0; i < frames->count; i++) {
        char file[32];
        snprintf(file, sizeof file, "frames/%07ld.vtu", frames->rows[i]);
        check(feflow_table_set_number(series, i, "t",
                                      feflow_table_number(history, frames->rows[i], "t")));
        check(feflow_table_set_text(series, i, "file", file));
    }
    check(feflow_output_write_pvd(series, out_path("flow.pvd")));
    feflow_table_destroy(series);
}

static void take_snapshot(const recorder *job, const char *vtu, const char *picture_name)
{
    canvas picture = canvas_for(&job->movie);
    job->snapshot(job->solver, vtu, &picture);
    canvas_save(&picture, picture_name);
}

/* A frame is due at the first row in each interval. */
static void keep_up(const recorder *job, reel *frames)
{
    const feflow_table *history = job->history(job->solver);
    const int64_t row = feflow_table_row_count(history) - 1;
    if (row < frames->written_rows)
        return;
    check(feflow_output_append_csv(history, frames->written_rows, out_path("history.csv")));
    frames->written_rows = row + 1;
    const double period = floor(feflow_table_number(history, row, "t") / frames->interval + 1e-9);
    if (isinf(frames->interval) ||
        period == floor(feflow_table_number(history, row - 1, "t") / frames->interval + 1e-9) ||
        (frames->count > 0 && frames->rows[frames->count - 1] == row))
        return;
    char name[32];
    snprintf(name, sizeof name, "frames/%07ld", (long)row);
    take_snapshot(job, frame_path(row, "vtu"), name);
    add_row(frames, row);
    write_series(frames, history);
}

static void note_reason(recorder *job)
{
    snprintf(job->message, sizeof job->message, "%s", feflow_context_message(context));
}

/* The flags that decide the result, a line each. */
static void write_command(FILE *stream)
{
    for (int i = 0; flags_at(i); i++)
        if (!strstr("--out --json --quiet --verbose --resume --checkpoint --threads",
                    flags_at(i)->name))
            fprintf(stream, "%s %s\n", flags_at(i)->name, flags_at(i)->value);
}

/* The folder keeps the command of a run until that is over. */
static bool holds_this_run_unfinished(void)
{
    FILE *stored = fopen(out_path(unfinished_name), "r");
    if (!stored)
        return false;
    draft own;
    write_command(draft_open(&own));
    fflush(own.stream);
    bool same = access(out_path(checkpoint_name), F_OK) == 0;
    for (size_t i = 0; i <= own.size; i++)
        same = same && fgetc(stored) == (i < own.size ? (unsigned char)own.bytes[i] : EOF);
    fclose(stored);
    draft_save(&own, NULL);
    return same;
}

feflow_reason record_start(recorder *job)
{
    feflow_reason reason = FEFLOW_UNFINISHED;
    plan_frames(job);
    if (flag_text("--resume") && !flag_text("--out"))
        refuse("--resume needs the --out of the run that it goes on from");
    tool_set_folder(flag_text("--out"));
    if (flag_text("--resume") && access(out_path(checkpoint_name), F_OK) != 0)
        refuse("there is no %s to resume from", out_path(checkpoint_name));
    if (flag_text("--resume"))
        check(job->read_checkpoint(job->solver, out_path(checkpoint_name)));
    job->resumed = flag_text("--resume") ||
                   (flag_text("--out") && holds_this_run_unfinished() &&
                    job->read_checkpoint(job->solver, out_path(checkpoint_name)) == FEFLOW_OK);
    if (job->resumed && !flag_text("--resume"))
        warn_user("going on with the unfinished run in %s", flag_text("--out"));
    const feflow_table *history = job->history(job->solver);
    const double reached = feflow_table_number(history, feflow_table_row_count(history) - 1, "t");
    if (job->resumed && job->end > 0 && reached > job->end * (1 + 1e-9))
        warn_user(
            "the checkpoint is at t = %g, after the end at %g; the results are of that later time",
            reached, job->end);
    check(job->start(job->solver, &reason));
    note_reason(job);
    if (reason != FEFLOW_UNFINISHED) /* Any earlier run's files stay together. */
        tool_set_folder(NULL);
    if (!flag_text("--quiet"))
        check(feflow_context_set_progress(context, progress_show_remaining, NULL));
    return reason;
}

/* No result of an earlier run may pass for this one's, and no unfinished run may be lost. */
static void claim_folder(const recorder *job)
{
    static const char *const results[] = {"result.json",   "flow.vtu",      "flow.restart",
                                          "wall.csv",      "forces.svg",    "loops.svg",
                                          "mesh.png",      "animation.gif", "wall.svg",
                                          "schlieren.png", "deployment.svg"};
    if (!job->resumed && access(out_path(unfinished_name), F_OK) == 0 &&
        rename(out_path(checkpoint_name), out_path("earlier-%s", checkpoint_name)) == 0)
        warn_user("the checkpoint of another, unfinished run is now %s",
                  out_path("earlier-%s", checkpoint_name));
    for (int i = 0; i < COUNT(results); i++)
        unlink(out_path("%s", results[i]));
    unlink(out_path("%s.png", job->movie.name));
    if (!job->resumed)
        unlink(out_path(checkpoint_name));
    draft command;
    write_command(draft_open(&command));
    draft_save(&command, out_path(unfinished_name));
    tool_make_subfolder("frames");
}

static void finish_files(const recorder *job, const reel *frames)
{
    const feflow_table *history = job->history(job->solver);
    check(job->write_checkpoint(job->solver, out_path(checkpoint_name)));
    take_snapshot(job, out_path("flow.vtu"), job->movie.name);
    film_draw_still(&job->movie, job->movie.name,
                    feflow_table_number(history, feflow_table_row_count(history) - 1, "t"));
    if (frames->count > 1)
        film_animate(&job->movie, history, frames->count, frames->rows);
    if (frames->count == 0)
        unlink(out_path("flow.pvd"));
}

feflow_reason record_run(recorder *job, feflow_reason reason)
{
    const bool writes = tool_has_folder() && reason == FEFLOW_UNFINISHED;
    reel frames = plan_frames(job);
    double checkpoint_due = 0;
    feflow_status status = FEFLOW_OK;
    if (writes) {
        claim_folder(job);
        /* A steady flow may have been iterated on, so a lone first frame is taken anew. */
        const int64_t rows = feflow_table_row_count(job->history(job->solver));
        find_frames(&frames, job->resumed && rows > 1 ? rows : 0);
        keep_up(job, &frames);
    }
    while (reason == FEFLOW_UNFINISHED && status == FEFLOW_OK) {
        if (writes && seconds_running() >= checkpoint_due) {
            check(job->write_checkpoint(job->solver, out_path(checkpoint_name)));
            checkpoint_due = seconds_running() + flag_number("--checkpoint", 30);
        }
        status = job->step(job->solver, &reason);
        if (status != FEFLOW_OK || reason != FEFLOW_UNFINISHED)
            note_reason(job);
        if (writes)
            keep_up(job, &frames);
    }
    if (writes)
        finish_files(job, &frames);
    if (writes && status == FEFLOW_OK && reason != FEFLOW_CANCELLED)
        unlink(out_path(unfinished_name));
    free(frames.rows);
    if (status != FEFLOW_OK)
        fail_with(status, job->message);
    return reason;
}
