/* The kernels are both OpenCL C 1.2 and C11. This file holds all that differs between the two.
 *
 * They are built in one of two shapes. In the wide shape, for GPUs, there are many work-items, and neighbouring
 * ones touch neighbouring memory. In the narrow shape, for processors, there is one work-item a thread, which
 * takes its data in blocks and needs no atomics. WIDE_SHAPE picks the first. */
#ifndef WEND_KERNELS_DIALECT_H
#define WEND_KERNELS_DIALECT_H

#ifdef __OPENCL_VERSION__

#pragma OPENCL FP_CONTRACT OFF
typedef uchar uint8_t;
typedef ushort uint16_t;
typedef uint uint32_t;
typedef ulong uint64_t;
typedef short int16_t;
typedef int int32_t;
typedef long int64_t;
#define GLOBAL __global
#define INLINE __attribute__((always_inline))
/* The host defines PREFETCH(pointer) and DIVIDES_EXACTLY, which depend on the driver. */
#define rough_sqrt sqrt
#define float_from_bits as_float
#define bits_of_float as_uint
#define count_ones popcount
#define significant_bits(bits) (32 - clz(bits))
#define take_from_counter atomic_add
#define raise_shared atomic_max
#define trailing_zeros(bits) (31 - clz((bits) & -(bits)))

#else

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#define GLOBAL
#define INLINE inline __attribute__((always_inline))
#define PREFETCH(pointer) __builtin_prefetch(pointer)
#define DIVIDES_EXACTLY true
#define rough_sqrt sqrtf
#define significant_bits(bits) (63 - (uint32_t)__builtin_clzll(2 * (uint64_t)(bits) + 1))
#define count_ones(bits) ((uint32_t)__builtin_popcount(bits))
#define take_from_counter(counter, amount) __atomic_fetch_add(counter, amount, __ATOMIC_RELAXED)
#define trailing_zeros(bits) ((uint32_t)__builtin_ctz(bits))

static inline void raise_shared(uint32_t *most, uint32_t value)
{
    uint32_t known = __atomic_load_n(most, __ATOMIC_RELAXED);
    while (known < value &&
           !__atomic_compare_exchange_n(most, &known, value, true, __ATOMIC_RELAXED, __ATOMIC_RELAXED))
        continue;
}

static inline float float_from_bits(uint32_t bits)
{
    float value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static inline uint32_t bits_of_float(float value)
{
    uint32_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

#endif

/* Before a short loop whose passes are independent. Unrolled first, it would not be vectorised. */
#ifdef WIDE_SHAPE
#define AS_VECTORS _Pragma("unroll") /* A GPU's vectors run across work-items. */
#elif defined(__clang__) || defined(__OPENCL_VERSION__)
#define AS_VECTORS _Pragma("clang loop vectorize(assume_safety) unroll(disable)")
#else
#define AS_VECTORS _Pragma("GCC ivdep") _Pragma("GCC unroll 4")
#endif

// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares its argument.
#define EACH_LANE(lane) AS_VECTORS for (int lane = 0; lane < LANES; lane++)

/* An index that points at nothing. */
#define NONE 0xffffffffU

static INLINE uint32_t least_of(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static INLINE uint32_t most_of(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}

static INLINE uint32_t apart_by(uint32_t a, uint32_t b)
{
    return most_of(a, b) - least_of(a, b);
}

/* What is left of `a` once `b` is taken from it, or 0. */
static INLINE uint32_t excess_of(uint32_t a, uint32_t b)
{
    return most_of(a, b) - b;
}

/* Adds to a sum that other work-items add to as well. 64-bit atomics are optional, so on a device it adds each
 * half, and whoever makes the lower one wrap carries. */
static INLINE void add_to_shared_sum(GLOBAL uint64_t *sum, uint64_t amount)
{
#ifdef __OPENCL_VERSION__
    volatile GLOBAL uint32_t *halves = (volatile GLOBAL uint32_t *)sum;
    uint32_t low = (uint32_t)amount, high = (uint32_t)(amount >> 32);
    high += low != 0 && atomic_add(halves, low) > ~low;
    if (high != 0)
        atomic_add(halves + 1, high);
#else
    __atomic_fetch_add(sum, amount, __ATOMIC_RELAXED);
#endif
}

/* Adds to a sum that is shared only in the wide shape. */
static INLINE void add_to_sum(GLOBAL uint64_t *sum, uint64_t amount)
{
#ifdef WIDE_SHAPE
    add_to_shared_sum(sum, amount);
#else
    *sum += amount;
#endif
}

#endif
