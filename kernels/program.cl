/* The OpenCL program. The build preprocesses it once for each shape, and embeds both texts in the library. */
#include "kernels/betweenness.cl"
#include "kernels/choice.cl"
#include "kernels/density.cl"
#include "kernels/self_test.cl"
#include "kernels/sight.cl"
#include "kernels/walk.cl"
