#pragma once

#include "integrate/job.h"

namespace residua::integrate {

// Adds a job's blocks to a vector, in the same order for any number of threads.
void assemble(const Job& job, int components, Span<double> vector);

struct Summary {
  double sum = 0, largest = 0;
};

Summary summarise(Span<const double> values);

}  // namespace residua::integrate
