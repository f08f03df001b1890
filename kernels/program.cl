/* The OpenCL program. The build preprocesses it once for each shape, and embeds both texts in the library. */
#include "kernels/crowd/census.cl"
#include "kernels/crowd/walk.cl"
#include "kernels/fields/fields.cl"
#include "kernels/self_test.cl"
#include "kernels/sight/sight.cl"
#include "kernels/syntax/betweenness.cl"
#include "kernels/syntax/choice.cl"
