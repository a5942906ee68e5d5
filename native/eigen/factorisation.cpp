// P A P^T = L D L^T by Eigen's SimplicialLDLT, or P A Q = L U by its SparseLU (Davis, Direct Methods for Sparse Linear
// Systems, 2006). This is the only file that includes Eigen. It is slow to compile, so all builds of the addon share
// it.
#include "solve/direct/factorisation.h"

#include <Eigen/SparseCholesky>
#include <Eigen/SparseLU>
#include <algorithm>
#include <vector>

namespace residua::solve {
namespace {

using ByColumns = Eigen::SparseMatrix<double>;

// Counts the entries of the Cholesky factor of A + A^T in minimum degree order, as far as `most`. Row k of the factor
// has an entry for each unknown on the paths that lead from the entries of row k of A up the elimination tree to k,
// and the tree, `parents`, grows on the way (Davis, chapter 4).
bool fill_exceeds(const ByColumns& matrix, std::size_t most) {
  const int size = static_cast<int>(matrix.rows());
  if (static_cast<double>(size) * size < 2.0 * static_cast<double>(most)) return false;
  Eigen::PermutationMatrix<Eigen::Dynamic> order;
  Eigen::AMDOrdering<int>()(matrix, order);
  std::vector<int> places(size), parents(size, -1), visited(size, -1);
  for (int k = 0; k < size; ++k) places[order.indices()[k]] = k;
  std::size_t fill = 0;
  for (int k = 0; k < size && fill <= most; ++k) {
    for (ByColumns::InnerIterator entry(matrix, order.indices()[k]); entry; ++entry) {
      for (int i = places[entry.row()]; i < k && visited[i] != k; i = parents[i], ++fill) {
        if (parents[i] < 0) parents[i] = k;
        visited[i] = k;
      }
    }
  }
  return fill > most;
}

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
  // Eigen's arrays must stay below the 2 GiB at which Electron's allocator ends the process. L U fills in more.
  const std::size_t most = symmetric ? 250'000'000 : 60'000'000;
  if (static_cast<std::size_t>(matrix.nonZeros()) > most / 200 && fill_exceeds(matrix, most)) throw FactorsTooLarge{};
  return symmetric ? factorise_with<Eigen::SimplicialLDLT<ByColumns>>(matrix)
                   : factorise_with<Eigen::SparseLU<ByColumns>>(matrix);
}

}  // namespace residua::solve
