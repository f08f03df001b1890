#include "base/staging.h"

#include <errno.h>
#include <libgen.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool cannot_write(wend_context *context, const char *path, int error)
{
    return fail(context, WEND_FILE_ERROR, "cannot write %s: %s", path, strerror(error));
}

static bool find_mark(const char *path, file_mark *mark)
{
    struct stat about;
    if (stat(path, &about) != 0)
        return false;
    *mark = (file_mark){about.st_dev, about.st_ino,
                        (uint64_t)about.st_mtim.tv_sec * 1000000000 + (uint64_t)about.st_mtim.tv_nsec};
    return true;
}

static bool is_protected(const wend_context *context, file_mark mark)
{
    for (uint32_t i = 0; i < context->inputs.count; i++)
        if (memcmp(&context->inputs.items[i], &mark, sizeof mark) == 0)
            return true;
    return false;
}

bool protect_input(wend_context *context, const char *path)
{
    file_mark mark;
    return !find_mark(path, &mark) || is_protected(context, mark) ||
           PUSH(&context->memory, context->inputs, mark);
}

bool check_replaceable(wend_context *context, const char *path)
{
    file_mark mark;
    return !find_mark(path, &mark) || !is_protected(context, mark) ||
           fail(context, WEND_BAD_ARGUMENT,
                "%s is an input, and the results would overwrite it. Write them elsewhere", path);
}

FILE *staging_open(staging *stage, const char *path)
{
    enum { MOST_ATTEMPTS = 1000 };
    pool *memory = &stage->memory;
    struct stat existing;
    if (stat(path, &existing) == 0 && !S_ISREG(existing.st_mode)) {
        record_failure(memory->context, WEND_FILE_ERROR, "cannot write %s: it is not an ordinary file", path);
        return NULL;
    }
    staged_file file = {.path = copy_text(memory, path)};
    if (!file.path || !check_replaceable(memory->context, path) || !RESERVE(memory, stage->files, 1))
        return NULL;

    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    for (int attempt = 0; !file.stream; attempt++) {
        file.hidden_path =
            format_text(memory, "%.*s.%s.%ld-%d.part", (int)(name - path), path, name, (long)getpid(), attempt);
        if (!file.hidden_path)
            return NULL;
        file.stream = fopen(file.hidden_path, "wbxe");
        if (!file.stream && (errno != EEXIST || attempt == MOST_ATTEMPTS)) {
            cannot_write(memory->context, path, errno);
            return NULL;
        }
    }
    stage->files.items[stage->files.count++] = file;
    return file.stream;
}

static bool close_on_disk(wend_context *context, staged_file *file)
{
    int error = 0;
    /* A stream forgets why an earlier write failed, so try another to learn the cause. */
    if (ferror(file->stream))
        error = write(fileno(file->stream), "", 1) < 0 ? errno : EIO;
    else if (fflush(file->stream) != 0 || (fsync(fileno(file->stream)) != 0 && errno != EINVAL))
        error = errno;
    if (fclose(file->stream) != 0 && !error)
        error = errno;
    file->stream = NULL;
    return !error || cannot_write(context, file->path, error);
}

bool staging_commit(staging *stage)
{
    wend_context *context = stage->memory.context;
    for (uint32_t i = 0; i < stage->files.count; i++)
        if (!close_on_disk(context, &stage->files.items[i]))
            return false;
    for (uint32_t i = 0; i < stage->files.count; i++) {
        staged_file *file = &stage->files.items[i];
        if (rename(file->hidden_path, file->path) != 0)
            return cannot_write(context, file->path, errno);
        file->hidden_path = NULL;
    }
    return true;
}

void staging_free(staging *stage)
{
    for (uint32_t i = 0; i < stage->files.count; i++) {
        const staged_file *file = &stage->files.items[i];
        if (file->stream)
            fclose(file->stream);
        if (file->hidden_path)
            unlink(file->hidden_path);
    }
    pool_free(&stage->memory);
}

bool check_folder(pool *scratch, const char *folder)
{
    if (!*folder)
        return fail(scratch->context, WEND_BAD_ARGUMENT, "the output folder's name is empty");
    char *nearest = copy_text(scratch, folder);
    if (!nearest)
        return false;
    struct stat found;
    while (stat(nearest, &found) != 0) {
        if (errno != ENOENT || strcmp(nearest, ".") == 0)
            return cannot_write(scratch->context, folder, errno);
        nearest = dirname(nearest);
    }
    if (!S_ISDIR(found.st_mode))
        return fail(scratch->context, WEND_FILE_ERROR, "cannot write into %s: it is a file, not a folder",
                    folder);
    return access(nearest, W_OK | X_OK) == 0 || cannot_write(scratch->context, folder, errno);
}

bool make_folder(pool *scratch, const char *folder)
{
    char *path = format_text(scratch, "%s/", folder);
    if (!path || !check_folder(scratch, folder))
        return false;
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(path, 0777) != 0 && errno != EEXIST)
            return cannot_write(scratch->context, path, errno);
        *slash = '/';
    }
    return true;
}

bool is_same_file(const char *one, const char *other)
{
    struct stat a, b;
    return stat(one, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}
