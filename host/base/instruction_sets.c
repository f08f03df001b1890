#include "base/instruction_sets.h"

#include <stdlib.h>
#include <string.h>

const char *name_of_set(instruction_set set)
{
    static const char *const NAMES[] = {"portable", "avx2", "avx512"};
    return NAMES[set];
}

static instruction_set widest_set(void)
{
#ifdef __x86_64__
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi") || !__builtin_cpu_supports("bmi2"))
        return SET_PORTABLE;
    bool has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
    return has_avx512 ? SET_AVX512 : SET_AVX2;
#else
    return SET_PORTABLE;
#endif
}

instruction_set choose_instruction_set(void)
{
    const char *wanted = getenv("WEND_CPU");
    for (instruction_set set = SET_PORTABLE; wanted && set < widest_set(); set++)
        if (strcmp(wanted, name_of_set(set)) == 0)
            return set;
    return widest_set();
}
