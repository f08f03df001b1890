/* The parts of vectors.h that have no operator, for any processor and for OpenCL. */

static INLINE vector pick(vector mask, vector a, vector b)
{
    return (mask & a) | (~mask & b);
}

static INLINE vector least_each(vector a, vector b)
{
    return pick(WHERE(a < b), a, b);
}

static INLINE vector most_each(vector a, vector b)
{
    return pick(WHERE(a > b), a, b);
}

static INLINE vector ones_each(vector words)
{
    words -= words >> 1 & 0x55555555U;
    words = (words & 0x33333333U) + (words >> 2 & 0x33333333U);
    return ((words + (words >> 4)) & 0x0f0f0f0fU) * 0x01010101U >> 24;
}

#ifdef __OPENCL_VERSION__

static INLINE vector high_product(vector a, vector b)
{
    return convert_uint8(convert_ulong8(a) * convert_ulong8(b) >> 32);
}

static INLINE float_vector rough_roots(float_vector squares)
{
    return sqrt(squares);
}

static INLINE uint32_t lanes_in(vector mask)
{
    vector bits = mask & splat(1) << counting_from(0);
    uint4 fewer = bits.lo | bits.hi;
    uint2 fewest = fewer.lo | fewer.hi;
    return fewest.x | fewest.y;
}

#else

static INLINE vector high_product(vector a, vector b)
{
#define PRODUCT_OF_LANE(lane) (uint32_t)((uint64_t)a[lane] * b[lane] >> 32)
    return VECTOR_OF(PRODUCT_OF_LANE);
}

static INLINE float_vector rough_roots(float_vector squares)
{
    return (float_vector){sqrtf(squares[0]), sqrtf(squares[1]), sqrtf(squares[2]), sqrtf(squares[3])};
}

static INLINE uint32_t lanes_in(vector mask)
{
    vector bits = mask & (vector){1, 2, 4, 8};
    return bits[0] | bits[1] | bits[2] | bits[3];
}

#endif

TABLE uint32_t LANE_ORDERS[] = {PACKED_LANES};

static INLINE vector packed(vector value, uint32_t lanes)
{
#define PACKED_FROM_LANE(lane) own.at[LANE_ORDERS[lanes] >> 4 * (lane) & (WIDTH - 1)]
#if defined(__OPENCL_VERSION__)
    return shuffle(value, splat(LANE_ORDERS[lanes]) >> 4U * counting_from(0) & 7U);
#else
    const lane_words own = words_of(value);
    return VECTOR_OF(PACKED_FROM_LANE);
#endif
}

static INLINE uint32_t word_in(GLOBAL const void *table, uint64_t place)
{
#ifdef __OPENCL_VERSION__
    return ((GLOBAL const uint32_t *)table)[place];
#else
    uint32_t word = 0;
    memcpy(&word, (const char *)table + sizeof word * place, sizeof word);
    return word;
#endif
}

#define WORD_A(lane) word_in(table, (uint64_t)own.at[lane])
#define WORD_B(lane) word_in(table, (uint64_t)own.at[lane] + 1)
#define WORD_C(lane) word_in(table, (uint64_t)own.at[lane] + 2)
#define WORD_D(lane) word_in(table, (uint64_t)own.at[lane] + 3)

static INLINE vector_quad fetch_quads(GLOBAL const void *table, vector places)
{
    const lane_words own = words_of(places);
#ifdef __OPENCL_VERSION__
#define QUAD_OF_LANE(lane) vload4(0, (GLOBAL const uint32_t *)table + own.at[lane])
    uint16 low = (uint16)(QUAD_OF_LANE(0), QUAD_OF_LANE(1), QUAD_OF_LANE(2), QUAD_OF_LANE(3));
    uint16 high = (uint16)(QUAD_OF_LANE(4), QUAD_OF_LANE(5), QUAD_OF_LANE(6), QUAD_OF_LANE(7));
    const vector_quad quad = {(vector)(low.s048c, high.s048c), (vector)(low.s159d, high.s159d),
                              (vector)(low.s26ae, high.s26ae), (vector)(low.s37bf, high.s37bf)};
#else
    const vector_quad quad = {VECTOR_OF(WORD_A), VECTOR_OF(WORD_B), VECTOR_OF(WORD_C), VECTOR_OF(WORD_D)};
#endif
    return quad;
}

static INLINE vector_pair fetch_pairs(GLOBAL const void *table, vector places)
{
    const lane_words own = words_of(places);
    const vector_pair pair = {VECTOR_OF(WORD_A), VECTOR_OF(WORD_B)};
    return pair;
}

static INLINE void store_quads(uint32_t *rows, vector_quad quad)
{
    const lane_words columns[4] = {words_of(quad.a), words_of(quad.b), words_of(quad.c), words_of(quad.d)};
    _Pragma("GCC unroll 32") for (uint32_t word = 0; word < 4 * WIDTH; word++) rows[word] =
        columns[word % 4].at[word / 4];
}
