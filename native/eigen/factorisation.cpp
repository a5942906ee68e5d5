// The only file that includes Eigen. It is slow to compile, so all builds of the addon share it.
#include "solve/factorisation.h"

#include <Eigen/SparseCholesky>
#include <Eigen/SparseLU>

namespace residua::solve {
namespace {

using ByColumns = Eigen::SparseMatrix<double>;

template <class Solver>
class Factors : public Factorisation {
 public:
  void solve(const double* b, double* x) const override {
    const Eigen::VectorXd solution = solver.solve(Eigen::VectorXd(Eigen::Map<const Eigen::VectorXd>(b, solver.rows())));
    std::copy_n(solution.data(), solution.size(), x);
  }

  Solver solver;
};

template <class Solver>
std::unique_ptr<Factorisation> factorise_with(const ByColumns& matrix) {
  auto factors = std::make_unique<Factors<Solver>>();
  factors->solver.compute(matrix);
  if (factors->solver.info() != Eigen::Success) return nullptr;
  return factors;
}

}  // namespace

std::unique_ptr<Factorisation> factorise(int size, const int* starts, const int* columns, const double* values,
                                         bool symmetric) {
  const ByColumns matrix =
      Eigen::Map<const Eigen::SparseMatrix<double, Eigen::RowMajor>>(size, size, starts[size], starts, columns, values);
  return symmetric ? factorise_with<Eigen::SimplicialLDLT<ByColumns>>(matrix)
                   : factorise_with<Eigen::SparseLU<ByColumns>>(matrix);
}

}  // namespace residua::solve
