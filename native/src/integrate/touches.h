// A matrix is assembled in pieces of consecutive rows. This finds the items that each piece needs.
#pragma once

#include "integrate/job.h"

namespace residua::integrate {

// Consecutive items of one job.
struct Run {
  Index job, first, end;
};

// For each piece of 2^shift row nodes, the items that have a row node in it, by job and in ascending order.
std::vector<std::vector<Run>> find_touches(const std::vector<Job>& jobs, int row_nodes, int shift);

}  // namespace residua::integrate
