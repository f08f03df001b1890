#include "files/sections.h"

#include "base/context.h"
#include "base/pool.h"
#include "files/staging.h"

#include <stdio.h>
#include <string.h>
#include <zlib.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "rows are stored as they lie in memory");

typedef struct {
    char magic[MAGIC_SIZE];
    uint32_t version;
    uint32_t checksum; /* CRC-32 of all that follows the header. */
    uint64_t size;     /* Of the whole file. */
} file_header;

typedef struct {
    char name[16];
    uint32_t row_size, count;
} section_header;

static void *items_of(const section *part)
{
    void *items = NULL;
    memcpy(&items, part->items_pointer, sizeof items);
    return items;
}

void add_rows(section_writer *out, const void *rows, size_t bytes)
{
    if (bytes == 0 || !out->stream)
        return;
    fwrite(rows, 1, bytes, out->stream);
    out->checksum = (uint32_t)crc32_z(out->checksum, rows, bytes);
    out->bytes += bytes;
}

void add_label(section_writer *out, const section *part, uint32_t count)
{
    section_header label = {.row_size = part->row_size, .count = count};
    snprintf(label.name, sizeof label.name, "%s", part->name);
    add_rows(out, &label, sizeof label);
}

section_writer start_sections(FILE *stream, const section *sections, size_t count)
{
    section_writer out = {.stream = stream};
    if (stream)
        fwrite(&(file_header){0}, sizeof(file_header), 1, stream);
    for (const section *part = sections; part < sections + count; part++) {
        add_label(&out, part, *part->count);
        add_rows(&out, items_of(part), (size_t)part->row_size * *part->count);
    }
    return out;
}

void end_sections(section_writer out, const file_format *format)
{
    file_header header = {
        .version = format->version, .checksum = out.checksum, .size = sizeof header + out.bytes};
    memcpy(header.magic, format->magic, MAGIC_SIZE);
    /* If seeking fails, flushing did, and the stream remembers that. */
    if (out.stream && fseek(out.stream, 0, SEEK_SET) == 0) {
        fwrite(&header, sizeof header, 1, out.stream);
        fseek(out.stream, (long)header.size, SEEK_SET); /* A stream in memory ends where it stands. */
    }
}

void write_sections(FILE *stream, const file_format *format, const section *sections, size_t count)
{
    end_sections(start_sections(stream, sections, count), format);
}

bool save_sections(wend_context *context, const char *path, const file_format *format, const section *sections,
                   size_t count)
{
    staging stage = {.memory = new_pool(context)};
    FILE *stream = staging_open(&stage, path);
    if (stream)
        write_sections(stream, format, sections, count);
    bool saved = stream && staging_commit(&stage);
    staging_free(&stage);
    return saved;
}

static bool check_header(wend_context *context, const input *file, const file_format *format)
{
    file_header header;
    if (!starts_with(file, format->magic, MAGIC_SIZE))
        return fail(context, WEND_BAD_INPUT, "%s is not a %s", file->path, format->name);
    if (file->size < sizeof header)
        return fail(context, WEND_BAD_INPUT, "%s is cut short: it ends inside its header", file->path);
    memcpy(&header, file->bytes, sizeof header);
    if (header.version > format->version)
        return fail(context, WEND_BAD_INPUT,
                    "%s is a %s of format version %u, and this wend reads up to version %u. Use a newer wend",
                    file->path, format->name, header.version, format->version);
    if (header.size > file->size)
        return fail(context, WEND_BAD_INPUT, "%s is cut short: it has %zu of its %llu bytes", file->path,
                    file->size, (unsigned long long)header.size);
    if (header.version == 0 || header.size != file->size ||
        header.checksum != crc32_z(0, (const Bytef *)file->bytes + sizeof header, file->size - sizeof header))
        return fail(context, WEND_BAD_INPUT, "%s is damaged: its checksum does not match", file->path);
    return true;
}

uint32_t version_of(const input *file)
{
    file_header header;
    memcpy(&header, file->bytes, sizeof header);
    return header.version;
}

static bool fill_section(pool *memory, const section *part, section_header label, const char *rows)
{
    if (label.count == 0)
        return true;
    if (!pool_grow(memory, part->items_pointer, part->capacity, label.count, part->row_size))
        return false;
    for (size_t row = 0; row < label.count; row++)
        memcpy((char *)items_of(part) + row * part->row_size, rows + row * label.row_size, label.row_size);
    *part->count = label.count;
    return true;
}

bool load_sections(pool *memory, const input *file, const file_format *format, const section *sections,
                   size_t count)
{
    if (!check_header(memory->context, file, format))
        return false;
    uint32_t version = version_of(file);
    for (size_t at = sizeof(file_header); at < file->size;) {
        section_header label = {{0}, 0, 0};
        bool fits = file->size - at >= sizeof label;
        if (fits)
            memcpy(&label, file->bytes + at, sizeof label);
        at += sizeof label;
        const section *part = sections;
        while (part < sections + count && strncmp(part->name, label.name, sizeof label.name) != 0)
            part++;
        bool is_known = part < sections + count;
        size_t size = (size_t)label.row_size * label.count;
        if (!fits || size > file->size - at ||
            (is_known &&
             (label.row_size != (version <= part->old_version ? part->old_row_size : part->row_size) ||
              *part->count > 0)))
            return fail(memory->context, WEND_BAD_INPUT, "%s is damaged: the section at byte %zu is malformed",
                        file->path, at - sizeof label);
        if (is_known && !fill_section(memory, part, label, file->bytes + at))
            return false;
        at += size;
    }
    return true;
}
