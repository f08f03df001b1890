/* Builds the kernels for a device. */
#include "backend/opencl.h"

/* kernels/program.cl, preprocessed and embedded by the build. */
extern const char narrow_program[], wide_program[];

static bool refuse_build(const open_device *device, cl_int error)
{
    char log[MESSAGE_SIZE - 512] = "";
    size_t size = 0;
    char *whole = NULL;
    pool scratch = new_pool(device->context);
    if (clGetProgramBuildInfo(device->program, device->device->id, CL_PROGRAM_BUILD_LOG, 0, NULL, &size) ==
            CL_SUCCESS &&
        ALLOCATE(&scratch, whole, size + 1) &&
        clGetProgramBuildInfo(device->program, device->device->id, CL_PROGRAM_BUILD_LOG, size, whole, NULL) ==
            CL_SUCCESS)
        memcpy(log, whole, size < sizeof log ? size : sizeof log - 1);
    pool_free(&scratch);
    return fail(device->context, WEND_DEVICE_ERROR,
                "the kernels do not build on %s (OpenCL error %d)\n"
                "Update its driver, or choose another device or the cpu back end. The build log:\n%s",
                device->device->about.name, error, log);
}

/* OpenCL's own prefetch() does nothing on processors, but their drivers are built on Clang, which has one. */
static const char *preamble(const open_device *device)
{
    return device->device->is_narrow
               ? "#define PREFETCH(pointer) __builtin_prefetch((const void *)(size_t)(pointer))\n"
               : "#define PREFETCH(pointer) (void)(pointer)\n";
}

/* Oclgrind cannot interpret all that its own optimiser and inliner make. */
static const char *build_options(const open_device *device)
{
    return strcmp(device->device->about.platform, "Oclgrind") == 0
               ? "-cl-std=CL1.2 -w -cl-opt-disable -Dalways_inline= -Dinline=static"
               : "-cl-std=CL1.2 -w";
}

bool build_program(open_device *device)
{
    const char *texts[] = {preamble(device), device->is_narrow ? narrow_program : wide_program};
    if (!report_progress(device->context, "building kernels", "", 0, 0))
        return false;
    cl_int error = CL_SUCCESS;
    device->program = clCreateProgramWithSource(device->cl, 2, texts, NULL, &error);
    if (!check_cl(device->context, error, "loading the kernels"))
        return false;
    error = clBuildProgram(device->program, 1, &device->device->id, build_options(device), NULL, NULL);
    return error == CL_SUCCESS || refuse_build(device, error);
}
