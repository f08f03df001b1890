/* Checks agents and queues that came from a file, so that no kernel has to. */
#ifndef WEND_CROWD_STATE_SOUNDNESS_H
#define WEND_CROWD_STATE_SOUNDNESS_H

#include "crowd/state/roster.h"

/* Whether the kernels could go on with this agent and stay within their tables. */
bool is_agent_sound(const run_plan *plan, const whole_agent *one, uint32_t now_ms);

bool are_queues_sound(const run_plan *plan, const ledger *books);

bool is_stride_sound(const run_plan *plan, const stride_row *logged);

#endif
