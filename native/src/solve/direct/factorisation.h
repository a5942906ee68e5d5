// Sparse factorisation by Eigen. native/eigen implements it, once for all instruction sets.
#pragma once

#include <memory>

namespace residua::solve {

class Factorisation {
 public:
  virtual ~Factorisation() = default;
  virtual void solve(const double* b, double* x) const = 0;
};

struct FactorsTooLarge {};

// Takes a square matrix by rows, with ascending columns. Null if it meets a zero pivot. `symmetric` asks for
// L D L^T without pivoting, which is much cheaper than L U but may be unstable if the matrix is indefinite.
// Throws FactorsTooLarge before it allocates them.
std::unique_ptr<Factorisation> factorise(int size, const int* starts, const int* columns, const double* values,
                                         bool symmetric);

}  // namespace residua::solve
