/* wend predicts where people walk. This header is the whole public API.
 *
 * The library never prints, exits or aborts: a call that can fail returns a wend_status and leaves a message in
 * its context. Whoever is handed a handle frees it with its wend_..._free(), which accepts NULL, and frees it
 * before the things that it was made from. One thread at a time may use a context and what was made with it;
 * contexts are independent of each other.
 *
 * Structs only ever grow at the end. Those that you fill start with their size, which wend_default_...() sets.
 * Those that the library fills are handed out by pointer. */
#ifndef WEND_WEND_H
#define WEND_WEND_H

#include "wend/answers.h"
#include "wend/context.h"
#include "wend/crowd.h"
#include "wend/fit.h"
#include "wend/grid.h"
#include "wend/map.h"
#include "wend/memory.h"
#include "wend/results.h"
#include "wend/route.h"
#include "wend/scenario.h"

#endif
