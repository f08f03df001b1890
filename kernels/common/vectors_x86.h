/* The parts of vectors.h that have no operator, for AVX2 and AVX-512. */
#include <immintrin.h>

#ifdef __AVX512F__
typedef __m512i native_vector;
typedef __m512 native_floats;
#define NATIVE(operation) _mm512_##operation
#else
typedef __m256i native_vector;
typedef __m256 native_floats;
#define NATIVE(operation) _mm256_##operation
#endif

#define ON_WORDS(operation, a, b) ((vector)NATIVE(operation)((native_vector)(a), (native_vector)(b)))

// NOLINTBEGIN(portability-simd-intrinsics): this is the one file that has them.

static INLINE vector least_each(vector a, vector b)
{
    return ON_WORDS(min_epu32, a, b);
}

static INLINE vector most_each(vector a, vector b)
{
    return ON_WORDS(max_epu32, a, b);
}

static INLINE float_vector rough_roots(float_vector squares)
{
    return (float_vector)NATIVE(sqrt_ps)((native_floats)squares);
}

/* Each half of each byte is looked up in a table of sixteen. */
static INLINE vector ones_each(vector words)
{
#define ONES_OF_FOUR(lane) (0x02010100U + 0x01010101U * ((lane) % 2 + (lane) / 2 % 2))
    const vector ones = VECTOR_OF(ONES_OF_FOUR);
    vector bytes = ON_WORDS(shuffle_epi8, ones, words & 0x0f0f0f0fU) +
                   ON_WORDS(shuffle_epi8, ones, words >> 4 & 0x0f0f0f0fU);
    return ON_WORDS(madd_epi16, ON_WORDS(maddubs_epi16, bytes, splat(0x01010101)), splat(0x00010001));
}

static INLINE __m128i row_at(const void *table, uint32_t word)
{
    return _mm_loadu_si128((const __m128i *)(const void *)((const char *)table + 4 * (size_t)word));
}

static INLINE __m128i two_rows_at(const void *table, uint32_t one, uint32_t other)
{
    __m128i low = _mm_loadl_epi64((const __m128i *)(const void *)((const char *)table + 4 * (size_t)one));
    const void *high = (const char *)table + 4 * (size_t)other;
    return _mm_castps_si128(_mm_loadh_pi(_mm_castsi128_ps(low), high));
}

#ifdef __AVX512F__

/* A vector of the parts that `part` gives for lanes 0, 4, 8 and 12, each moved on by `first`. */
#define JOINED(part, first)                                                                               \
    (vector) _mm512_inserti32x4(                                                                          \
        _mm512_inserti32x4(_mm512_inserti32x4(_mm512_castsi128_si512(part(first)), part((first) + 4), 1), \
                           part((first) + 8), 2),                                                         \
        part((first) + 12), 3)

static INLINE vector pick(vector mask, vector a, vector b)
{
    return (mask & a) | (~mask & b);
}

static INLINE vector odd_lanes_from(vector even, vector odd)
{
    return (vector)_mm512_mask_blend_epi32(0xaaaa, (__m512i)even, (__m512i)odd);
}

static INLINE uint32_t lanes_in(vector mask)
{
    return _mm512_movepi32_mask((__m512i)mask);
}

static INLINE vector packed(vector value, uint32_t lanes)
{
    return (vector)_mm512_maskz_compress_epi32((__mmask16)lanes, (__m512i)value);
}

static INLINE void store_parts(uint32_t *rows, vector parts)
{
    _mm_storeu_si128((__m128i *)(void *)rows, _mm512_castsi512_si128((__m512i)parts));
    _mm_storeu_si128((__m128i *)(void *)(rows + 16), _mm512_extracti32x4_epi32((__m512i)parts, 1));
    _mm_storeu_si128((__m128i *)(void *)(rows + 32), _mm512_extracti32x4_epi32((__m512i)parts, 2));
    _mm_storeu_si128((__m128i *)(void *)(rows + 48), _mm512_extracti32x4_epi32((__m512i)parts, 3));
}

#else

/* A vector of the parts that `part` gives for lanes 0 and 4, each moved on by `first`. */
#define JOINED(part, first) \
    (vector) _mm256_inserti128_si256(_mm256_castsi128_si256(part(first)), part((first) + 4), 1)

static INLINE vector pick(vector mask, vector a, vector b)
{
    return (vector)_mm256_blendv_ps((__m256)b, (__m256)a, (__m256)mask);
}

static INLINE vector odd_lanes_from(vector even, vector odd)
{
    return (vector)_mm256_blend_epi32((__m256i)even, (__m256i)odd, 0xaa);
}

static INLINE uint32_t lanes_in(vector mask)
{
    return (uint32_t)_mm256_movemask_ps((__m256)mask);
}

TABLE uint32_t LANE_ORDERS[] = {PACKED_LANES};

static INLINE vector packed(vector value, uint32_t lanes)
{
    return ON_WORDS(permutevar8x32_epi32, value, splat(LANE_ORDERS[lanes]) >> 4 * counting_from(0));
}

static INLINE void store_parts(uint32_t *rows, vector parts)
{
    _mm_storeu_si128((__m128i *)(void *)rows, _mm256_castsi256_si128((__m256i)parts));
    _mm_storeu_si128((__m128i *)(void *)(rows + 16), _mm256_extracti128_si256((__m256i)parts, 1));
}

#endif

static INLINE vector odd_lanes_down(vector words)
{
    return (vector)NATIVE(srli_epi64)((native_vector)words, 32);
}

static INLINE vector high_product(vector a, vector b)
{
    return odd_lanes_from(odd_lanes_down(ON_WORDS(mul_epu32, a, b)),
                          ON_WORDS(mul_epu32, odd_lanes_down(a), odd_lanes_down(b)));
}

/* Turns rows into columns, or back, within each group of four lanes. */
static INLINE vector_quad transposed(vector_quad rows)
{
    vector low = ON_WORDS(unpacklo_epi32, rows.a, rows.b), more_low = ON_WORDS(unpacklo_epi32, rows.c, rows.d);
    vector high = ON_WORDS(unpackhi_epi32, rows.a, rows.b),
           more_high = ON_WORDS(unpackhi_epi32, rows.c, rows.d);
    return (vector_quad){ON_WORDS(unpacklo_epi64, low, more_low), ON_WORDS(unpackhi_epi64, low, more_low),
                         ON_WORDS(unpacklo_epi64, high, more_high), ON_WORDS(unpackhi_epi64, high, more_high)};
}

static INLINE vector_quad fetch_quads(const void *table, vector places)
{
#define ROW_OF_LANE(lane) row_at(table, own.at[lane])
    const lane_words own = words_of(places);
    return transposed((vector_quad){JOINED(ROW_OF_LANE, 0), JOINED(ROW_OF_LANE, 1), JOINED(ROW_OF_LANE, 2),
                                    JOINED(ROW_OF_LANE, 3)});
}

static INLINE vector_pair fetch_pairs(const void *table, vector places)
{
#define ROWS_OF_LANES(lane) two_rows_at(table, own.at[lane], own.at[(lane) + 1])
    const lane_words own = words_of(places);
    native_floats low = (native_floats)JOINED(ROWS_OF_LANES, 0), high = (native_floats)JOINED(ROWS_OF_LANES, 2);
    return (vector_pair){(vector)NATIVE(shuffle_ps)(low, high, 0x88),
                         (vector)NATIVE(shuffle_ps)(low, high, 0xdd)};
}

static INLINE void store_quads(uint32_t *rows, vector_quad quad)
{
    const vector_quad turned = transposed(quad);
    store_parts(rows, turned.a);
    store_parts(rows + 4, turned.b);
    store_parts(rows + 8, turned.c);
    store_parts(rows + 12, turned.d);
}

// NOLINTEND(portability-simd-intrinsics)
