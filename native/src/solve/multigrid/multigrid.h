#pragma once

#include "solve/multigrid/coarsening/coarsener.h"
#include "solve/precondition/preconditioner.h"

namespace residua::solve {

// Below this share of nodes removed, bisection levels would make the work more than linear.
constexpr double kLeastShare = 0.25;

// Multigrid from the present level of `coarsener` down. It does not refer to the matrix.
Inverse make_multigrid(const ReducedMatrix& matrix, Coarsener& coarsener, const Grid& grid, bool singular,
                       bool indefinite, double* guess);

}  // namespace residua::solve
