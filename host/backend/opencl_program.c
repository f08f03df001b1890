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

bool build_program(open_device *device)
{
    const char *text = device->is_narrow ? narrow_program : wide_program;
    if (!report_progress(device->context, "building kernels", "", 0, 0))
        return false;
    cl_int error = CL_SUCCESS;
    device->program = clCreateProgramWithSource(device->cl, 1, &text, NULL, &error);
    if (!check_cl(device->context, error, "loading the kernels"))
        return false;
    error = clBuildProgram(device->program, 1, &device->device->id, "-cl-std=CL1.2 -w", NULL, NULL);
    return error == CL_SUCCESS || refuse_build(device, error);
}
