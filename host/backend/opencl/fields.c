/* Builds guidance fields on an OpenCL device. The host gets a copy, for the agents whose tracks it follows. */
#include "backend/opencl/opencl.h"
#include "base/context.h"

enum { FIRST_WAY, PASSAGES, BUNDLES, NEARNESS, LISTS, COVERED, SHELF, FIELDS, CHAPTERS, PAGES, BUFFERS };

static bool launch_bundles(workspace *space, device_kernel kernel, cl_mem shelf, const field_job *job,
                           uint32_t builders)
{
    enum { NARROW_BUNDLES = 32 }; /* For each builder in a launch. */
    uint32_t each_launch = space->device->is_narrow ? builders * NARROW_BUNDLES : builders, first = 0;
    for (launch_pace pace = {0};
         first < job->bundle_count && job->shelf->page_count <= job->shelf->page_room;) {
        for (uint32_t left = launches_before_waiting(&pace); left > 0 && first < job->bundle_count; left--) {
            uint32_t end = least_of(first + each_launch, job->bundle_count);
            if (!SET_NUMBERS(space, kernel, BUFFERS, job->junction_count, first, end) ||
                !launch(space, kernel, (size_t)least_of(end - first, builders) * kernel.group_size))
                return false;
            first = end;
        }
        if (!download(space, shelf, job->shelf, sizeof *job->shelf) || !finish(space) ||
            !report_progress(space->device->context, "building mental maps", "bundles", first,
                             job->bundle_count))
            return false;
    }
    return true;
}

/* The host may offer the room for several mental maps. The device takes what one usually needs. */
static void limit_room(const open_device *device, const field_job *job)
{
    enum { USUAL_ROWS = 64 };
    uint64_t bytes = device->device->about.largest_buffer_bytes,
             usual = (uint64_t)USUAL_ROWS * (job->junction_count + CHAPTER_JUNCTIONS);
    uint64_t pages = bytes / sizeof(page_row) < usual ? bytes / sizeof(page_row) : usual;
    job->shelf->page_room = least_of(job->shelf->page_room, (uint32_t)pages);
    job->shelf->chapter_room = least_of(job->shelf->chapter_room, (uint32_t)pages);
}

static bool build_in(workspace *space, const field_job *job)
{
    enum { BUILDERS_A_UNIT = 8 };
    const open_device *device = space->device;
    shelf_row *shelf = job->shelf;
    size_t rows = (size_t)job->junction_count + 1;
    uint32_t wanted =
        device->is_narrow ? device->threads : device->device->about.compute_units * BUILDERS_A_UNIT;
    uint32_t builders =
        workers_that_fit(device, (double)rows * (sizeof(nearness_row) + FIELD_LISTS * sizeof(uint32_t)),
                         (double)rows * sizeof(nearness_row), least_of(wanted, job->bundle_count));
    cl_mem buffers[BUFFERS];
    device_kernel kernel;
    limit_room(device, job);
    return upload(space, TABLE_OF(job->first_way, rows), &buffers[FIRST_WAY]) &&
           upload(space, TABLE_OF(job->passages, job->first_way[job->junction_count]), &buffers[PASSAGES]) &&
           upload(space, TABLE_OF(job->bundles, job->bundle_count), &buffers[BUNDLES]) &&
           make_zeroed(space, builders * rows, sizeof(nearness_row), &buffers[NEARNESS]) &&
           make_zeroed(space, builders * rows * FIELD_LISTS, sizeof(uint32_t), &buffers[LISTS]) &&
           make_zeroed(space, (size_t)builders * chapters_for(job->junction_count) * LANES, sizeof(uint32_t),
                       &buffers[COVERED]) &&
           make_zeroed(space, 1, sizeof *shelf, &buffers[SHELF]) &&
           make_zeroed(space, job->junction_count, sizeof *job->fields, &buffers[FIELDS]) &&
           make_zeroed(space, shelf->chapter_room, sizeof *job->chapters, &buffers[CHAPTERS]) &&
           make_zeroed(space, shelf->page_room, sizeof *job->pages, &buffers[PAGES]) &&
           overwrite(space, buffers[SHELF], shelf, sizeof *shelf) &&
           overwrite(space, buffers[FIELDS], job->fields, job->junction_count * sizeof *job->fields) &&
           make_kernel(space, "build_fields", buffers, BUFFERS, &kernel) &&
           launch_bundles(space, kernel, buffers[SHELF], job, builders) &&
           download(space, buffers[FIELDS], job->fields, job->junction_count * sizeof *job->fields) &&
           download(space, buffers[CHAPTERS], job->chapters,
                    least_of(shelf->chapter_count, shelf->chapter_room) * sizeof *job->chapters) &&
           download(space, buffers[PAGES], job->pages,
                    least_of(shelf->page_count, shelf->page_room) * sizeof *job->pages) &&
           finish(space);
}

bool opencl_build_fields(const backend *engine, const field_job *job)
{
    /* The host's sweeps do much less work than a search, and the host needs the fields too. */
    if (job->chordal || ((const open_device *)engine->own)->may_decline)
        return engine->on_host->ops->build_fields(engine->on_host, job);
    workspace space = new_workspace(engine->own);
    const shelf_row offered = *job->shelf;
    bool built = build_in(&space, job), has_any = false;
    workspace_free(&space);
    for (uint32_t i = 0; i < job->bundle_count; i++)
        has_any |= job->fields[job->bundles[i].hubs[0]].first_row != 0;
    /* More room on the host would not help. */
    bool is_at_its_limit =
        job->shelf->page_room < offered.page_room && job->shelf->chapter_room < offered.chapter_room;
    return built && (has_any || !is_at_its_limit ||
                     fail(engine->context, WEND_DEVICE_ERROR,
                          "%s has no room to build this map's guidance fields. Use the cpu back end",
                          engine->info.device));
}
