// The sizes of a system and of its solution, in terms that no choice of units changes.
#pragma once

#include "solve/precondition/preconditioner.h"

namespace residua::solve {

// The sizes |a_ii|, which say how stiff the material is at each unknown.
struct DiagonalSizes {
  // It compares the column indices but looks nothing up by them, so they need not have been checked yet.
  explicit DiagonalSizes(const ReducedMatrix& matrix);

  // How far a solution that is 1 everywhere would move if the diagonal were changed in its last bit.
  double sensitivity(Preconditioner& inverse) const;

  Vector values;  // 0 for fixed unknowns
  double largest = 0;
  // The largest over the least that is not 0.
  double contrast = 1;
};

// The system without its fixed unknowns, whose values go to the right-hand side: A_ff x_f = b_f - A_fd x_d.
class Measures {
 public:
  Measures(const Setup& setup, const Task& task, const DiagonalSizes& diagonal);

  // A power of two. The solver works on `scale` times the data, which changes no digit and keeps squares in range.
  double scale = 1;
  // Whether the right-hand side is 0.
  bool unloaded = false;
  // The size of the scaled right-hand side: see `rhsNorm` in solve-task.ts.
  double rhs_norm = 0;
  // The largest of its entries, had none of their terms cancelled.
  double largest_datum = 0;

  // Fills in the outcome's `energy`, `rounding` and `even_residual` for the scaled solution x, whose residual is r.
  void judge(const Vector& x, const Vector& r, Outcome& outcome) const;

 private:
  const DiagonalSizes& diagonal_;
  // |b| / rhs_norm.
  double plain_share_ = 1;
  Vector rhs_;
};

}  // namespace residua::solve
