#pragma once

#include "integrate/job.h"

namespace residua::integrate {

// Where contributions go: a vector, or the values of a matrix whose pattern holds all of them.
struct Target {
  Span<double> values;
  int row_components = 1, column_components = 1;
  Span<const Index> row_starts, columns;  // empty in a vector
  std::size_t column_count = 0;
};

// Adds a job's blocks to the target, in the same order for any number of threads.
void assemble(const Job& job, const Target& target);

}  // namespace residua::integrate
