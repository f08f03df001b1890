/* Finds gates, doors, crossings and traffic in OpenStreetMap tags. docs/maps.md states the rules. */
#ifndef WEND_READ_TAGS_OBSTACLES_H
#define WEND_READ_TAGS_OBSTACLES_H

#include "read/tags/object.h"
#include "site/obstacles.h"

/* A road's traffic is assumed from its class, unless a tag gives it. */
passing_rules rules_of_way(const osm_object *way);

/* Fills in all but its place. False if the node holds nobody up. */
bool obstacle_of_node(const osm_object *node, obstacle *found);

#endif
