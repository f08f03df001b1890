/* Vectors of 32-bit words, for the narrow shape. Arithmetic and comparisons are the compiler's own operators.
 * The few things that have no operator are here: by hand for AVX2 and AVX-512, and otherwise in plain C that a
 * compiler turns into NEON, or into whatever an OpenCL driver's processor has.
 *
 * A mask is a vector whose lanes are all ones or all zeros. Tables are read with a plain load for each lane,
 * since gather instructions are no faster. */
#ifndef WEND_KERNELS_VECTORS_H
#define WEND_KERNELS_VECTORS_H

#include "kernels/common/dialect.h"

#ifdef __OPENCL_VERSION__

enum { WIDTH = 8 };
typedef uint8 vector;
typedef float8 float_vector;
#define TABLE __constant
#define WHERE(comparison) as_uint8(comparison)
#define AS_SIGNED as_int8
#define TO_FLOATS(words) convert_float8(as_int8(words))
#define TO_WORDS(floats) as_uint8(convert_int8(floats))
#define VECTOR_OF(lane) (vector)(lane(0), lane(1), lane(2), lane(3), lane(4), lane(5), lane(6), lane(7))
#define load_vector(words) vload8(0, words)
#define store_vector(words, value) vstore8(value, 0, words)

#else

#if defined(__AVX512F__)
enum { WIDTH = 16 };
#define VECTOR_OF(lane)                                                                                 \
    ((vector){lane(0), lane(1), lane(2), lane(3), lane(4), lane(5), lane(6), lane(7), lane(8), lane(9), \
              lane(10), lane(11), lane(12), lane(13), lane(14), lane(15)})
#elif defined(__AVX2__)
enum { WIDTH = 8 };
#define VECTOR_OF(lane) ((vector){lane(0), lane(1), lane(2), lane(3), lane(4), lane(5), lane(6), lane(7)})
#else
enum { WIDTH = 4 };
#define VECTOR_OF(lane) ((vector){lane(0), lane(1), lane(2), lane(3)})
#endif

typedef uint32_t vector __attribute__((vector_size(4 * WIDTH)));
typedef int32_t signed_vector __attribute__((vector_size(4 * WIDTH)));
typedef float float_vector __attribute__((vector_size(4 * WIDTH)));
#define TABLE static const
#define WHERE(comparison) ((vector)(comparison))
#define AS_SIGNED(words) ((signed_vector)(words))
#define TO_FLOATS(words) __builtin_convertvector(AS_SIGNED(words), float_vector)
#define TO_WORDS(floats) ((vector) __builtin_convertvector(floats, signed_vector))

/* It may lie anywhere among words, and stands for nothing else. */
typedef uint32_t loose_vector __attribute__((vector_size(4 * WIDTH), aligned(4)));
#define load_vector(words) ((vector) * (const loose_vector *)(words))
#define store_vector(words, value) (*(loose_vector *)(words) = (value))

#endif

/* Four consecutive words from a row for each lane; and two. */
typedef struct {
    vector a, b, c, d;
} vector_quad;

typedef struct {
    vector a, b;
} vector_pair;

/* The words that a row takes, and the word where one of its members begins. */
#define WORDS_OF(type) ((uint32_t)(sizeof(type) / sizeof(uint32_t)))
#define WORD_AT(type, member) ((uint32_t)(__builtin_offsetof(type, member) / sizeof(uint32_t)))

// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares its argument.
#define EACH_VECTOR(first, count) for (uint32_t first = 0; first < (count); first += WIDTH)

static INLINE vector splat(uint32_t word)
{
#define SAME_LANE(lane) word
    return VECTOR_OF(SAME_LANE);
}

/* From `first` upward. */
static INLINE vector counting_from(uint32_t first)
{
#define OWN_LANE(lane) lane##U
    return VECTOR_OF(OWN_LANE) + first;
}

/* A vector's lanes as words in memory, from which they are quicker to read one by one. */
typedef struct {
    uint32_t at[WIDTH];
} lane_words;

static INLINE lane_words words_of(vector value)
{
    lane_words words;
    store_vector(words.at, value);
#if defined(__AVX2__) && !defined(__OPENCL_VERSION__) && !defined(__clang_analyzer__)
    __asm__("" : "+m"(words));
#endif
    return words;
}

/* For each set of eight lanes: their numbers, four bits each, from the lowest up. */
#define PACKED_LANE(set, lane) (((set) >> (lane)&1U) * (lane) << 4 * __builtin_popcount((set) % (1U << (lane))))
#define PACKED_1(set)                                                                        \
    (PACKED_LANE(set, 1) | PACKED_LANE(set, 2) | PACKED_LANE(set, 3) | PACKED_LANE(set, 4) | \
     PACKED_LANE(set, 5) | PACKED_LANE(set, 6) | PACKED_LANE(set, 7))
#define PACKED_4(set) PACKED_1(set), PACKED_1((set) + 1), PACKED_1((set) + 2), PACKED_1((set) + 3)
#define PACKED_16(set) PACKED_4(set), PACKED_4((set) + 4), PACKED_4((set) + 8), PACKED_4((set) + 12)
#define PACKED_64(set) PACKED_16(set), PACKED_16((set) + 16), PACKED_16((set) + 32), PACKED_16((set) + 48)
#define PACKED_LANES PACKED_64(0U), PACKED_64(64U), PACKED_64(128U), PACKED_64(192U)

/* Each of these files has:
 *
 *   pick(mask, a, b)               a where the mask is set, and b elsewhere
 *   least_each, most_each          of unsigned words
 *   high_product(a, b)             the upper halves of the 64-bit products
 *   ones_each(words)               the bits that are set in each
 *   rough_roots(floats)            square roots
 *   lanes_in(mask)                 a bit for each lane
 *   packed(value, lanes)           those lanes, moved to the front in their order
 *   fetch_quads, fetch_pairs       (table, for each lane the word where it starts)
 *   store_quads(rows, quad)        four words for the first lane, then four for the next */
#if defined(__AVX2__) && !defined(__OPENCL_VERSION__)
#include "kernels/common/vectors_x86.h"
#else
#include "kernels/common/vectors_plain.h"
#endif

/* A table that is read as words may be of any type. */
#ifdef __OPENCL_VERSION__
typedef uint32_t any_word;
#else
typedef uint32_t any_word __attribute__((may_alias));
#endif

static INLINE vector fetch_words(GLOBAL const void *table, vector places)
{
#define WORD_OF_LANE(lane) ((GLOBAL const any_word *)table)[own.at[lane]]
    const lane_words own = words_of(places);
    return VECTOR_OF(WORD_OF_LANE);
}

static INLINE void add_four_words(GLOBAL any_word *sums, const uint32_t *words)
{
#ifdef __OPENCL_VERSION__
    vstore4(vload4(0, sums) + vload4(0, words), 0, sums);
#else
    typedef uint32_t four_words __attribute__((vector_size(16), aligned(4), may_alias));
    *(four_words *)sums += *(const four_words *)words;
#endif
}

static INLINE vector low_half(vector words)
{
    return words & 0xffffU;
}

static INLINE vector high_half(vector words)
{
    return words >> 16;
}

static INLINE vector has_any(vector words, uint32_t bits)
{
    return ~WHERE((words & bits) == 0U);
}

/* For words that are both below 2^31, which processors compare more quickly. */
static INLINE vector is_less(vector a, vector b)
{
    return WHERE(AS_SIGNED(a) < AS_SIGNED(b));
}

static INLINE vector excess_each(vector a, vector b)
{
    return most_each(a, b) - b;
}

/* a x b / 2^shift, or `most` if that is less. The shift is from 1 to 31. */
static INLINE vector scaled_product(vector a, vector b, uint32_t shift, uint32_t most)
{
    vector high = high_product(a, b);
    return least_each(high << (32 - shift) | a * b >> shift | ~WHERE(high >> shift == 0U), splat(most));
}

/* The place of the lowest bit that is set, among the lower 31. Any place will do where there is none. */
static INLINE vector lowest_bit_each(vector words)
{
    return ones_each((words & -words) - 1U) & 31U;
}

/* luck_of(). */
static INLINE vector luck_each(vector keys, vector purposes)
{
    vector words = keys + purposes * 0x9e3779b9U;
    words = (words ^ words >> 16) * 0x85ebca6bU;
    words = (words ^ words >> 13) * 0xc2b2ae35U;
    return words ^ words >> 16;
}

/* The lanes of a list's vector that are within its count. */
static INLINE uint32_t lanes_within(uint32_t first, uint32_t count)
{
    return (1U << least_of(count - first, WIDTH)) - 1;
}

/* Puts some lanes at the end of a list, which needs room for a whole vector. */
static INLINE void append_lanes(uint32_t *list, uint32_t count, vector value, uint32_t lanes)
{
    store_vector(list + count, packed(value, lanes));
}

/* Repeats a list's last word to the end of a vector, so that spare lanes are safe to look things up by. */
static INLINE void pad_list(uint32_t *list, uint32_t count)
{
    store_vector(list + count, splat(list[count - 1]));
}

#endif
