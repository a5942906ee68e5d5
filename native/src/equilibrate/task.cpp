#include <cmath>

#include "base/parallel.h"
#include "equilibrate/cells.h"

namespace residua::equilibrate {
namespace {

constexpr double kPi = 3.14159265358979323846;

// Lengths are measured with A^-1, in which the Poincare constant of a convex cell is its diameter over pi.
template <int D>
double oscillation(const Cells<D>& cells, std::size_t cell) {
  const Task& task = cells.task;
  const double size = std::abs(cells.volume[cell]);
  double sum = task.source.empty() ? 0 : std::sqrt(size * task.source_misfits[cell]) / kPi;
  for (int i = 0; i <= D; ++i) {
    const Index other = cells.across[cell * (D + 1) + i];
    if (other > kNatural) continue;
    sum += task.natural_misfits[kNatural - other] * std::sqrt((1 / (kPi * kPi) + 2 / (D * kPi)) / size);
  }
  const auto metric = [&](int a, int b) {
    return cells.metric[cell / kLanes * Cells<D>::kEntries + packed(a, b)][cell % kLanes];
  };
  double longest = 0;
  for (int a = 0; a < D; ++a) {
    longest = std::max(longest, metric(a, a));
    for (int b = 0; b < a; ++b) longest = std::max(longest, metric(a, a) - 2 * metric(a, b) + metric(b, b));
  }
  return sum * std::sqrt(longest * size);
}

template <int D>
int run(const Task& task, Span<double> indicators) {
  const Cells<D> cells(task);
  if (!cells.fit) return -1;
  const int steps = minimise(cells, balance(cells), indicators);
  parallel_for(cells.count, 4096, [&](std::size_t begin, std::size_t end) {
    for (std::size_t cell = begin; cell < end; ++cell) {
      const double norm = std::sqrt(std::abs(indicators[cell])) + oscillation(cells, cell);
      indicators[cell] = norm * norm;
    }
  });
  return steps;
}

}  // namespace

int equilibrate(const Task& task, Span<double> indicators) {
  if (task.cell_count == 0) return 0;
  const int dimension = task.tables.dimension;
  return (dimension == 1 ? run<1> : dimension == 2 ? run<2> : run<3>)(task, indicators);
}

}  // namespace residua::equilibrate
