/* A team searches from LANES sources at once. In the narrow shape it is one thread, and EACH_LANE is a loop for
 * the compiler to vectorise. In the wide shape it is a work-group with a work-item for each lane. */
#ifndef WEND_KERNELS_LANES_H
#define WEND_KERNELS_LANES_H

#include "kernels/betweenness_layout.h"

#ifdef WIDE_SHAPE

/* A private array with a value for each lane has OWN_LANES elements, indexed by OWN(lane). */
#define OWN_LANES 1
#define OWN(lane) 0
#define EACH_LANE(lane) for (int lane = (int)get_local_id(0), once = 1; once; once = 0)
#define IS_LEADER (get_local_id(0) == 0)
typedef __local uint32_t *team_board;

static INLINE uint16 gather(team_board board, uint32_t value)
{
    board[get_local_id(0)] = value;
    barrier(CLK_LOCAL_MEM_FENCE);
    uint16 all = vload16(0, board);
    barrier(CLK_LOCAL_MEM_FENCE);
    return all;
}

/* Each combines what the team's work-items found in their own lanes, and tells all of them. */
static INLINE uint32_t team_least(team_board board, uint32_t value)
{
    uint16 all = gather(board, value);
    uint4 four = min(min(all.lo.lo, all.lo.hi), min(all.hi.lo, all.hi.hi));
    return min(min(four.x, four.y), min(four.z, four.w));
}

static INLINE uint32_t team_union(team_board board, uint32_t bits)
{
    uint16 all = gather(board, bits);
    uint4 four = all.lo.lo | all.lo.hi | all.hi.lo | all.hi.hi;
    return four.x | four.y | four.z | four.w;
}

static INLINE float team_sum(team_board board, const float *values)
{
    float16 all = as_float16(gather(board, as_uint(values[0])));
    float4 four = (all.lo.lo + all.lo.hi) + (all.hi.lo + all.hi.hi);
    return (four.x + four.y) + (four.z + four.w);
}

#else

#define OWN_LANES LANES
#define OWN(lane) lane
#define EACH_LANE(lane) AS_VECTORS for (int lane = 0; lane < LANES; lane++)
#define IS_LEADER true
typedef int team_board;

#define team_least(board, value) (value)
#define team_union(board, bits) (bits)

static INLINE float team_sum(team_board board, const float *values)
{
    (void)board;
    float four[4];
    for (int i = 0; i < 4; i++)
        four[i] = (values[i] + values[i + 4]) + (values[i + 8] + values[i + 12]);
    return (four[0] + four[1]) + (four[2] + four[3]);
}

#endif

/* `value` where `keep` holds, else 0; without the branch that would stop a loop from being vectorised. */
static INLINE float kept_if(bool keep, float value)
{
    return float_from_bits(bits_of_float(value) & (0U - keep));
}

#endif
