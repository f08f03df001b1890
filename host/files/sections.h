/* Reads and writes the container that all of wend's binary files share: a header with a checksum, then named
 * arrays. docs/formats.md gives its layout. */
#ifndef WEND_FILES_SECTIONS_H
#define WEND_FILES_SECTIONS_H

#include "files/input.h"

#include <stdio.h>

enum { MAGIC_SIZE = 8 };

typedef struct {
    char magic[MAGIC_SIZE + 1];
    const char *name; /* For messages: ".wend file". */
    uint32_t version;
} file_format;

/* Where a LIST lives, whatever it holds. */
typedef struct {
    const char *name; /* At most 15 letters. */
    void *items_pointer;
    uint32_t *count, *capacity;
    uint32_t row_size;
    /* Up to this version rows had this size, and what they have gained since is zero. */
    uint32_t old_version, old_row_size;
} section;

#define GROWN_SECTION(name, list, old_version, old_row_size)                                            \
    ((section){name, &(list).items, &(list).count, &(list).capacity, sizeof *(list).items, old_version, \
               old_row_size})
#define SECTION(name, list) GROWN_SECTION(name, list, 0, 0)

/* Errors stay with the stream. */
void write_sections(FILE *stream, const file_format *format, const section *sections, size_t count);

/* The same in steps, where further sections are too large to hold. With no stream, they do nothing. */
typedef struct {
    FILE *stream;
    uint32_t checksum;
    uint64_t bytes;
} section_writer;

section_writer start_sections(FILE *stream, const section *sections, size_t count);
void add_label(section_writer *out, const section *part, uint32_t count);
void add_rows(section_writer *out, const void *rows, size_t bytes);
void end_sections(section_writer out, const file_format *format);

/* A failure leaves `path` as it was. */
bool save_sections(wend_context *context, const char *path, const file_format *format, const section *sections,
                   size_t count);

/* Checks the version, size and checksum, then fills the empty lists. Sections of other names are passed
 * over. */
bool load_sections(pool *memory, const input *file, const file_format *format, const section *sections,
                   size_t count);

/* Of a file that load_sections() has accepted. */
uint32_t version_of(const input *file);

#endif
