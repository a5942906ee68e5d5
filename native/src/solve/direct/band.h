// Gaussian elimination within a band: for coarse levels, for curves, and for builds without Eigen.
#pragma once

#include "solve/precondition/preconditioner.h"

namespace residua::solve {

// The free unknowns in Cuthill-McKee order.
struct BandOrder {
  explicit BandOrder(const ReducedMatrix& matrix);

  Array<int> unknowns;
  Array<int> places;  // per unknown, or -1
  int width = 0;      // the largest distance of an entry from the diagonal
};

// Whether the matrix is small and its band so narrow that elimination costs less than further levels would. What
// remains of a mesh that is graded towards a point is like that.
bool is_narrow(const ReducedMatrix& matrix);

// In rows scaled to a largest entry of 1, a pivot below `null_pivot` counts as 0, and so does its unknown.
Inverse make_band(const ReducedMatrix& matrix, BandOrder order, double null_pivot);

}  // namespace residua::solve
