/* Vectors of sixteen 16-bit numbers, for the host: by hand for AVX2, and otherwise as loops that a compiler
 * turns into whatever the processor has. */
#ifndef WEND_KERNELS_HALVES_H
#define WEND_KERNELS_HALVES_H

#include "kernels/common/graph_layout.h"

#ifdef __AVX2__

#include <immintrin.h>

// NOLINTBEGIN(portability-simd-intrinsics)

typedef __m256i halves;

#define load_halves(numbers) _mm256_loadu_si256((const __m256i *)(const void *)(numbers))
#define store_halves(numbers, value) _mm256_storeu_si256((__m256i *)(void *)(numbers), value)
#define splat_halves(number) _mm256_set1_epi16((short)(number))
#define least_halves _mm256_min_epu16
#define most_halves _mm256_max_epu16
#define capped_sums _mm256_adds_epu16
#define excess_halves _mm256_subs_epu16

static INLINE halves where_above_zero(halves tested, halves value)
{
    return _mm256_andnot_si256(_mm256_cmpeq_epi16(tested, _mm256_setzero_si256()), value);
}

static INLINE halves swapped_halves(halves value)
{
    return _mm256_permute4x64_epi64(value, 0x4e);
}

static INLINE uint32_t most_of_halves(halves value)
{
    __m128i most = _mm_max_epu16(_mm256_castsi256_si128(value), _mm256_extracti128_si256(value, 1));
    return (uint16_t)~_mm_cvtsi128_si32(_mm_minpos_epu16(~most));
}

static INLINE uint32_t lanes_above_zero(halves value)
{
    halves zeros = _mm256_cmpeq_epi16(value, _mm256_setzero_si256());
    return (uint16_t)~_mm_movemask_epi8(
        _mm_packs_epi16(_mm256_castsi256_si128(zeros), _mm256_extracti128_si256(zeros, 1)));
}

/* Each round interleaves two rows. After three, each half of a row is half of a column. */
static INLINE void turn_halves(halves rows[static LANES])
{
    halves mixed[LANES];
    _Pragma("GCC unroll 3") for (int round = 0; round < 3; round++)
    {
        _Pragma("GCC unroll 8") for (int pair = 0; pair < LANES / 2; pair++)
        {
            int first = pair / 4 * 8 + pair % 4;
            mixed[2 * pair] = _mm256_unpacklo_epi16(rows[first], rows[first + 4]);
            mixed[2 * pair + 1] = _mm256_unpackhi_epi16(rows[first], rows[first + 4]);
        }
        _Pragma("GCC unroll 16") for (int row = 0; row < LANES; row++) rows[row] = mixed[row];
    }
    _Pragma("GCC unroll 8") for (int row = 0; row < LANES / 2; row++)
    {
        rows[row] = _mm256_permute2x128_si256(mixed[row], mixed[row + 8], 0x20);
        rows[row + 8] = _mm256_permute2x128_si256(mixed[row], mixed[row + 8], 0x31);
    }
}

// NOLINTEND(portability-simd-intrinsics)

#else

typedef struct {
    uint16_t at[LANES];
} halves;

/* Defines a function of two vectors by what it gives for a lane. */
#define BY_LANES(name, result)                    \
    static INLINE halves name(halves a, halves b) \
    {                                             \
        halves made;                              \
        EACH_LANE (i)                             \
            made.at[i] = (uint16_t)(result);      \
        return made;                              \
    }

BY_LANES(least_halves, a.at[i] < b.at[i] ? a.at[i] : b.at[i])
BY_LANES(most_halves, a.at[i] > b.at[i] ? a.at[i] : b.at[i])
BY_LANES(capped_sums, (a.at[i] < 0xffff - b.at[i] ? a.at[i] : 0xffff - b.at[i]) + b.at[i])
BY_LANES(excess_halves, a.at[i] > b.at[i] ? a.at[i] - b.at[i] : 0)
BY_LANES(where_above_zero, a.at[i] > 0 ? b.at[i] : 0)

static INLINE halves load_halves(const uint16_t *numbers)
{
    halves value;
    memcpy(&value, numbers, sizeof value);
    return value;
}

static INLINE void store_halves(uint16_t *numbers, halves value)
{
    memcpy(numbers, &value, sizeof value);
}

static INLINE halves splat_halves(uint16_t number)
{
    halves value;
    EACH_LANE (i)
        value.at[i] = number;
    return value;
}

static INLINE halves swapped_halves(halves value)
{
    halves swapped;
    memcpy(swapped.at, value.at + LANES / 2, sizeof value / 2);
    memcpy(swapped.at + LANES / 2, value.at, sizeof value / 2);
    return swapped;
}

static INLINE uint32_t most_of_halves(halves value)
{
    uint16_t most = 0;
    EACH_LANE (i)
        most = value.at[i] > most ? value.at[i] : most;
    return most;
}

static INLINE uint32_t lanes_above_zero(halves value)
{
    uint32_t lanes = 0;
    EACH_LANE (i)
        lanes |= (uint32_t)(value.at[i] > 0) << i;
    return lanes;
}

static INLINE void turn_halves(halves rows[static LANES])
{
    for (int row = 0; row < LANES; row++)
        for (int column = 0; column < row; column++) {
            uint16_t kept = rows[row].at[column];
            rows[row].at[column] = rows[column].at[row];
            rows[column].at[row] = kept;
        }
}

#endif

#endif
