/* What this machine lets the process use. */
#ifndef WEND_BASE_MACHINE_H
#define WEND_BASE_MACHINE_H

#include <stdint.h>

/* The processors that the process may run on. */
uint32_t usable_threads(void);

#endif
