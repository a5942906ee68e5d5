// Threaded loops over vectors. Floating-point addition is not associative, so a sum is cut into pieces of a fixed size
// whose results are added in order. Its bits then do not depend on the number of threads.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "base/memory.h"
#include "base/parallel.h"

namespace residua::solve {

using Vector = Array<double>;

constexpr std::size_t kVectorPiece = 16384;
constexpr std::size_t kRowPiece = 2048;

// Calls body(i) for every i below `size`, in no particular order.
template <class Body>
void each(std::size_t size, Body body) {
  parallel_for(size, kVectorPiece, [&](std::size_t begin, std::size_t end) {
    const Body local = body;  // a copy, so that the compiler sees that no store changes what it captured
    for (std::size_t i = begin; i < end; ++i) local(i);
  });
}

// The sum of part(begin, end) over the pieces of [0, size).
template <class Part>
double sum_pieces(std::size_t size, std::size_t piece, Part part) {
  std::vector<double> parts((size + piece - 1) / piece);
  parallel_for(size, piece, [&](std::size_t begin, std::size_t end) { parts[begin / piece] = part(begin, end); });
  return std::accumulate(parts.begin(), parts.end(), 0.0);
}

// Eight running sums let the compiler use vector instructions without reordering any addition.
inline double dot_range(const double* a, const double* b, std::size_t begin, std::size_t end) {
  double lanes[8] = {};
  std::size_t i = begin;
  for (; i + 8 <= end; i += 8) {
    for (int lane = 0; lane < 8; ++lane) lanes[lane] += a[i + lane] * b[i + lane];
  }
  for (; i < end; ++i) lanes[0] += a[i] * b[i];
  return std::accumulate(lanes, lanes + 8, 0.0);
}

inline double dot(const Vector& a, const Vector& b) {
  return sum_pieces(a.size(), kVectorPiece,
                    [&](std::size_t begin, std::size_t end) { return dot_range(a.data(), b.data(), begin, end); });
}

inline double norm(const Vector& a) { return std::sqrt(dot(a, a)); }

template <class T>
Array<T> filled(std::size_t size, T value) {
  Array<T> array(size);
  each(size, [data = array.data(), value](std::size_t i) { data[i] = value; });
  return array;
}

inline Vector zeros(std::size_t size) { return filled(size, 0.0); }

// y = a x + b y, where y need not hold numbers yet if b is 0.
inline void combine(double a, const Vector& x, double b, Vector& y) {
  if (b == 0) return each(y.size(), [a, x = x.data(), y = y.data()](std::size_t i) { y[i] = a * x[i]; });
  each(y.size(), [a, b, x = x.data(), y = y.data()](std::size_t i) { y[i] = a * x[i] + b * y[i]; });
}

inline void add(double a, const Vector& x, Vector& y) { combine(a, x, 1, y); }

inline void scale(double a, Vector& x) {
  each(x.size(), [a, x = x.data()](std::size_t i) { x[i] *= a; });
}

// y += a x, and returns the new |y|.
inline double add_and_measure(double a, const Vector& x, Vector& y) {
  return std::sqrt(sum_pieces(y.size(), kVectorPiece, [a, x = x.data(), y = y.data()](auto begin, auto end) {
    const double factor = a;
    for (std::size_t i = begin; i < end; ++i) y[i] += factor * x[i];
    return dot_range(y, y, begin, end);
  }));
}

}  // namespace residua::solve
