/* One binary runs on any processor. So the build compiles each file of vector code once for each instruction
 * set, and one of those is chosen at run time. All give the same bits. */
#ifndef WEND_BASE_INSTRUCTION_SETS_H
#define WEND_BASE_INSTRUCTION_SETS_H

#include <stdbool.h>

typedef enum { SET_PORTABLE, SET_AVX2, SET_AVX512 } instruction_set;

const char *name_of_set(instruction_set set);

/* The widest that the processor has, unless WEND_CPU names another that it has. */
instruction_set choose_instruction_set(void);

/* In such a file: the name that its own version of something has. */
#define IN_THIS_SET(name) JOIN_NAMES(name, INSTRUCTION_SET)
#define JOIN_NAMES(name, set) JOIN_EXPANDED_NAMES(name, set)
#define JOIN_EXPANDED_NAMES(name, set) name##_##set

/* For a declaration: the names of all the versions. For a call: the version for a set. */
#define IN_EVERY_SET(name) name##_portable, name##_avx2, name##_avx512
#ifdef __x86_64__
#define IN_SET(set, name) \
    ((set) == SET_AVX512 ? &name##_avx512 : (set) == SET_AVX2 ? &name##_avx2 : &name##_portable)
#else
#define IN_SET(set, name) ((void)(set), &name##_portable)
#endif

#endif
