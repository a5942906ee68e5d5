// Brings the nodes and nodal values of a batch's items into lanes.
#pragma once

#include "integrate/job.h"
#include "integrate/lanes.h"

namespace residua::integrate {

// The global nodes of ascending items, by local node. Throws if a cell, turn or node is out of range.
void fetch_nodes(const Gather& gather, const LanesOf<Index>& items, LanesOf<Index>* nodes);

// For each of `count` local nodes, the input's component.
void fetch_values(const Input& input, const LanesOf<Index>* nodes, int count, Lanes* out);
// Likewise that component and the next, for little more than the price of one.
void fetch_pairs(const Input& input, const LanesOf<Index>* nodes, int count, Lanes* first, Lanes* second);

}  // namespace residua::integrate
