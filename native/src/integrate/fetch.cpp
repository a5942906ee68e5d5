// A mesh lists the nodes cell by cell, and a batch wants each local node for all its cells, so fetching is a
// transposition: nodes[i][lane] = table[cell(lane)][turn(i)]. With AVX2 it is done on four nodes of eight cells at
// once, and the plain loops beside that code say what it does.
#include "integrate/fetch.h"

#include <algorithm>

#include "base/memory.h"

#ifdef __AVX2__
#include <immintrin.h>
#endif

namespace residua::integrate {
namespace {

std::size_t largest(const LanesOf<Index>* numbers, int count) {
  std::uint32_t most = 0;
  for (int i = 0; i < count; ++i) {
    for (int l = 0; l < kLanes; ++l) most = std::max(most, static_cast<std::uint32_t>(numbers[i][l]));
  }
  return most;
}

template <class T>
LanesOf<Index> pick(const T* from, const LanesOf<Index>& items) {
  LanesOf<Index> picked;
  if (items[kLanes - 1] - items[0] == kLanes - 1 && items[kLanes - 1] != items[kLanes - 2]) {
    for (int l = 0; l < kLanes; ++l) picked[l] = from[items[0] + l];
  } else {
    for (int l = 0; l < kLanes; ++l) picked[l] = from[items[l]];
  }
  return picked;
}

#ifdef __AVX2__
// Four numbers from each of two rows of a table.
__m256 two_rows(const Index* table, std::size_t width, const LanesOf<Index>& rows, int lane) {
  const auto row = [&](int l) {
    return _mm_loadu_ps(reinterpret_cast<const float*>(table + static_cast<std::uint32_t>(rows[l]) * width));
  };
  return _mm256_insertf128_ps(_mm256_castps128_ps256(row(lane)), row(lane + 4), 1);
}

// rows(l) has four nodes of lane l and of lane l + 4. The first kCount of them are kept.
template <int kCount, class Rows>
void transpose_into(LanesOf<Index>* nodes, Rows rows) {
  for (int l = 0; l < kLanes; l += 8) {
    const __m256 a = rows(l), b = rows(l + 1), c = rows(l + 2), d = rows(l + 3);
    const __m256 low[] = {_mm256_unpacklo_ps(a, b), _mm256_unpacklo_ps(c, d)};
    const __m256 high[] = {_mm256_unpackhi_ps(a, b), _mm256_unpackhi_ps(c, d)};
    const auto store = [&](int i, __m256 column) { _mm256_store_ps(reinterpret_cast<float*>(&nodes[i][l]), column); };
    store(0, _mm256_shuffle_ps(low[0], low[1], 0x44));
    store(1, _mm256_shuffle_ps(low[0], low[1], 0xee));
    store(2, _mm256_shuffle_ps(high[0], high[1], 0x44));
    if (kCount > 3) store(3, _mm256_shuffle_ps(high[0], high[1], 0xee));
  }
}
#endif

// kWidth is the gather's width, or 0 for any. A fixed width unrolls the inner loop. With AVX2 a row of 3 is read as one
// of 4, unless it ends its table.
template <int kWidth>
void copy_nodes(const Gather gather, const LanesOf<Index>& items, LanesOf<Index>* __restrict nodes) {
  const std::size_t width = kWidth > 0 ? kWidth : gather.width;
  const LanesOf<Index> cells = gather.cells.empty() ? items : pick(gather.cells.data, items);
  const std::size_t cells_end = (largest(&cells, 1) + 1) * width;
  require(cells_end <= gather.nodes.size, "a cell is out of range");
  prefetch(gather.nodes.data, (std::size_t{4} * kLanes + cells[0]) * width);
  if (gather.turns.empty()) {
#ifdef __AVX2__
    if (width >= 4 || (kWidth == 3 && cells_end < gather.nodes.size)) {
      for (std::size_t i = 0; i < width; i += 4) {
        const std::size_t first = kWidth == 3 ? 0 : std::min(i, width - 4);
        transpose_into<kWidth == 3 ? 3 : 4>(
            nodes + first, [&](int l) { return two_rows(gather.nodes.data + first, width, cells, l); });
      }
      return;
    }
#endif
    for (int l = 0; l < kLanes; ++l) {
      const Index* const from = gather.nodes.data + cells[l] * width;
      for (std::size_t i = 0; i < width; ++i) nodes[i][l] = from[i];
    }
    return;
  }
  const LanesOf<Index> turns = pick(gather.turns.data, items);
  const std::size_t turns_end = (largest(&turns, 1) + 1) * width;
  require(turns_end <= gather.turn_table.size, "a turn is out of range");
#ifdef __AVX2__
  if (kWidth == 4 || (kWidth == 3 && cells_end < gather.nodes.size && turns_end < gather.turn_table.size)) {
    return transpose_into<kWidth>(nodes, [&](int l) {
      const __m256i turn = _mm256_castps_si256(two_rows(gather.turn_table.data, width, turns, l));
      return _mm256_permutevar_ps(two_rows(gather.nodes.data, width, cells, l), turn);
    });
  }
#endif
  for (int l = 0; l < kLanes; ++l) {
    const Index* const from = gather.nodes.data + cells[l] * width;
    const Index* const turn = gather.turn_table.data + turns[l] * width;
    for (std::size_t i = 0; i < width; ++i) nodes[i][l] = from[turn[i]];
  }
}

// kStride is the number of components, or 0 for any.
template <int kStride>
void copy_values(const Input& input, const LanesOf<Index>* nodes, int count, Lanes* out) {
  const double* const values = input.values.data + input.component;
  const std::size_t stride = kStride > 0 ? kStride : input.components;
  for (int i = 0; i < count; ++i) {
    RESIDUA_UNROLLED
    for (int l = 0; l < kLanes; ++l) out[i][l] = values[static_cast<std::uint32_t>(nodes[i][l]) * stride];
  }
}

template <int kStride>
void copy_pairs(const Input& input, const LanesOf<Index>* nodes, int count, Lanes* first, Lanes* second) {
  const double* const values = input.values.data + input.component;
  const std::size_t stride = kStride > 0 ? kStride : input.components;
  for (int i = 0; i < count; ++i) {
    const auto pair = [&](int l) { return values + static_cast<std::uint32_t>(nodes[i][l]) * stride; };
#ifdef __AVX2__
    const auto two_pairs = [&](int l) {
      return _mm256_insertf128_pd(_mm256_castpd128_pd256(_mm_loadu_pd(pair(l))), _mm_loadu_pd(pair(l + 2)), 1);
    };
    RESIDUA_UNROLLED
    for (int l = 0; l < kLanes; l += 4) {
      const __m256d even = two_pairs(l), odd = two_pairs(l + 1);
      _mm256_store_pd(&first[i][l], _mm256_unpacklo_pd(even, odd));
      _mm256_store_pd(&second[i][l], _mm256_unpackhi_pd(even, odd));
    }
#else
    for (int l = 0; l < kLanes; ++l) first[i][l] = pair(l)[0], second[i][l] = pair(l)[1];
#endif
  }
}

}  // namespace

void fetch_nodes(const Gather& gather, const LanesOf<Index>& items, LanesOf<Index>* nodes) {
  with_width(gather.width, [&](auto width) { copy_nodes<decltype(width)::value>(gather, items, nodes); });
  require(largest(nodes, gather.width) < static_cast<std::size_t>(gather.node_count), "a node is out of range");
}

void fetch_values(const Input& input, const LanesOf<Index>* nodes, int count, Lanes* out) {
  const auto copy = input.components == 1 ? copy_values<1> : input.components == 3 ? copy_values<3> : copy_values<0>;
  copy(input, nodes, count, out);
}

void fetch_pairs(const Input& input, const LanesOf<Index>* nodes, int count, Lanes* first, Lanes* second) {
  const auto copy = input.components == 2 ? copy_pairs<2> : input.components == 3 ? copy_pairs<3> : copy_pairs<0>;
  copy(input, nodes, count, first, second);
}

}  // namespace residua::integrate
