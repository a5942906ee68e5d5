#pragma once

#include "integrate/job.h"

namespace residua::integrate {

// Adds a job's blocks to a vector, in the same order for any number of threads.
void assemble(const Job& job, int components, Span<double> vector);

}  // namespace residua::integrate
