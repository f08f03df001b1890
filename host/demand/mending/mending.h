/* Makes the demand of an edited map from that of its base, by surveying again only near the edit. The trips
 * that are drawn from it are those that make_edited_demand() would give. */
#ifndef WEND_DEMAND_MENDING_MENDING_H
#define WEND_DEMAND_MENDING_MENDING_H

#include "demand/demand.h"

/* `after` shares tables with `before`, which is mendable and has no fixed destinations. If the edit parts or
 * joins anything that has trips, it sets `*is_mended` to false, and makes nothing of use. */
bool mend_demand(pool *memory, const overlay *edit, const demand *before, demand *after, bool *is_mended);

#endif
