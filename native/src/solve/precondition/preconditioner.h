#pragma once

#include <memory>

#include "solve/task.h"

namespace residua::solve {

// An approximate inverse M. It may refer to the matrix that it was made from.
class Preconditioner {
 public:
  virtual ~Preconditioner() = default;

  // z = M r, for different arrays. Both are 0 at fixed unknowns.
  virtual void apply(const double* r, double* z) = 0;

  // As `apply`, but better and dearer when r is the residual of a guess that knows nothing yet.
  virtual void start(const double* r, double* z) { apply(r, z); }

  void operator()(const Vector& r, Vector& z) { apply(r.data(), z.data()); }
};

using Inverse = std::unique_ptr<Preconditioner>;

Inverse make_identity(int size);
Inverse make_diagonal(const ReducedMatrix& matrix);
Inverse make_ssor(const ReducedMatrix& matrix, double omega, int sweeps);
Inverse make_ilu(const ReducedMatrix& matrix, int level);

// An exact inverse. Where the matrix is singular it picks one solution.
Inverse make_direct(const ReducedMatrix& matrix, NullSpace null_space);

// `guess`, if given, is 0 but for its Dirichlet values, which are then extended smoothly into the domain.
Inverse make_multigrid(const ReducedMatrix& matrix, const Grid& grid, bool singular, bool indefinite,
                       double* guess = nullptr);

// The BPX preconditioner, or with `hierarchical` the hierarchical basis.
Inverse make_additive(const ReducedMatrix& matrix, const Grid& grid, bool singular, bool hierarchical);

// The preconditioner that the algorithm names, for a matrix that is no saddle point.
Inverse make_preconditioner(const ReducedMatrix& matrix, const Grid& grid, bool singular, const Algorithm& algorithm,
                            double* guess = nullptr);

Inverse make_saddle_point(const Setup& setup);

// Subtracts from each function of the null space its mean value.
void remove_constants(NullSpace null_space, double* x, int size);

// Keeps `inverse` from returning constants, and for a symmetric matrix from receiving them.
Inverse without_constants(Inverse inverse, NullSpace null_space, int size, bool symmetric);

}  // namespace residua::solve
