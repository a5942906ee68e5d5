#pragma once

#include <optional>

#include "solve/measures.h"

namespace residua::solve {

// Solves with one matrix by one algorithm, for one right-hand side after another.
//
// The preconditioner or the factorisation is built by the first solve that needs it, and never again. It cannot be
// built sooner, because multigrid improves the first guess while it makes its levels, and because a guess that is
// already exact must be accepted even if the matrix has no inverse.
class Solver {
 public:
  explicit Solver(const ReducedMatrix& matrix) : diagonal_(matrix) {}

  double contrast() const { return diagonal_.contrast; }

  // Once this holds, the arrays of the grids are read no more.
  bool has_inverse() const { return inverse_ != nullptr; }

  // Every call must bring the same matrices at the same addresses, since a preconditioner may point into them.
  // It writes to task.x only on convergence.
  Outcome solve(const Setup& setup, const Task& task);

 private:
  DiagonalSizes diagonal_;
  Inverse inverse_;
  std::optional<double> sensitivity_;
};

}  // namespace residua::solve
