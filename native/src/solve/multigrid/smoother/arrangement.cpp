// Greedy colouring: each row in turn gets the first colour that none of its neighbours has (Saad, Iterative Methods for
// Sparse Linear Systems, 2003, chapter 3). An entry then belongs to the lower triangle if its column has a lower colour
// than its row, or lies in an earlier block.
//
// To make that one comparison, a block of n rows gets two more. Local column n stands for all earlier blocks and has
// the colour 0, below every real one. Local column n + 1 stands for all later blocks, and has a colour above every real
// one.
//
// This file passes over every entry of every level several times, for a smoother that may then run only ten times. That
// is why it keeps its numbers in 16 bits and avoids branches that depend on the data.
#include "solve/multigrid/smoother/arrangement.h"

#include "solve/task.h"

namespace residua::solve {
namespace {

// Entries below this share of the diagonal are rounding errors of the assembly.
constexpr double kNegligible = 1e-10;
// The colour of the later blocks, and of rows that have none.
constexpr std::uint16_t kLast = 0xffff;
// The first colours have one bit each in a word, so that an OR collects those of all neighbours. The top bit marks a
// neighbour outside the block.
constexpr int kBitColours = 63;
constexpr std::uint64_t kOutsideBit = std::uint64_t{1} << kBitColours;

int lowest_clear_bit(std::uint64_t bits) {
#if defined(__GNUC__)
  return __builtin_ctzll(~bits);
#else
  int bit = 0;
  while (bits >> bit & 1) ++bit;
  return bit;
#endif
}

double inverse_of(double diagonal) {
  const double inverse = 1 / diagonal;
  if (std::isinf(inverse)) throw Failure{Status::kZeroDiagonal};
  return inverse;
}

// Four values times a factor, in single precision. The compiler does not vectorise this file by itself.
void scale_four(const double* from, double factor, float* to) {
#if defined(__GNUC__) && defined(__AVX2__)
  double __attribute__((vector_size(32))) wide;
  std::memcpy(&wide, from, sizeof wide);
  const auto narrow = __builtin_convertvector(wide * factor, float __attribute__((vector_size(16))));
  std::memcpy(to, &narrow, sizeof narrow);
#else
  for (int k = 0; k < 4; ++k) to[k] = static_cast<float>(from[k] * factor);
#endif
}

// Columns counted from `first`, with `count` for all that lie outside.
void localise(const int* columns, std::size_t size, unsigned first, unsigned count, std::uint16_t* locals) {
  std::size_t k = 0;
#if defined(__GNUC__) && defined(__AVX2__)
  for (; k + 8 <= size; k += 8) {
    unsigned __attribute__((vector_size(32))) wide;
    std::memcpy(&wide, columns + k, sizeof wide);
    wide -= first;
    const auto inside = reinterpret_cast<decltype(wide)>(wide < count);
    const auto narrow =
        __builtin_convertvector((wide & inside) | (count & ~inside), std::uint16_t __attribute__((vector_size(16))));
    std::memcpy(locals + k, &narrow, sizeof narrow);
  }
#endif
  for (; k < size; ++k) locals[k] = static_cast<std::uint16_t>(std::min(columns[k] - first, count));
}

}  // namespace

void Arrangement::read(const ReducedMatrix& matrix, int first, int end, double* inverse_diagonal) {
  first_ = first;
  count_ = end - first;
  const std::size_t room = matrix.starts[end] - matrix.starts[first] + count_ + 8;
  room_in(values_, room);
  starts_.resize(count_ + 1);
  order_.resize(count_);
  bool compact = true;
  std::size_t free = 0;
  for (int row = first; row < end; ++row) {
    order_[free] = static_cast<std::uint16_t>(row - first);
    if (matrix.fixed[row]) continue;
    ++free;
    prefetch(matrix.columns + matrix.starts[row], 512);
    compact = compact && matrix.starts[row] < matrix.starts[row + 1] && matrix.columns[matrix.starts[row]] == row;
  }
  order_.resize(free);
  std::fill_n(inverse_diagonal, count_, 0.0);
  compact ? read_compact(matrix, inverse_diagonal) : read_any(matrix, inverse_diagonal);
  localise(columns_, starts_[count_], first, count_, room_in(locals_, room));
}

// The assembly and the coarse levels put the diagonal first, and leave out what is negligible.
void Arrangement::read_compact(const ReducedMatrix& matrix, double* inverse_diagonal) {
  const int offset = matrix.starts[first_], available = matrix.starts[matrix.rows] - offset;
  int* const starts = starts_.data();
  for (int i = 0; i <= count_; ++i) starts[i] = matrix.starts[first_ + i] - offset;
  columns_ = matrix.columns + offset;
  const double* const from = matrix.values + offset;
  float* const to = values_.data();
  for (const int i : order_) {
    int k = starts[i];
    const double inverse = inverse_diagonal[i] = inverse_of(from[k++]);
    const int end = starts[i + 1];
    // What spills over into the next row is written again in its turn.
    for (const int stop = std::min(end, available - 7); k < stop; k += 8) {
      prefetch(from + k, 256);
      scale_four(from + k, inverse, to + k);
      scale_four(from + k + 4, inverse, to + k + 4);
    }
    for (; k < end; ++k) to[k] = static_cast<float>(from[k] * inverse);
  }
}

// Copies rows into that form. Each entry is written, and the count moves past it only if it is to be kept.
void Arrangement::read_any(const ReducedMatrix& matrix, double* inverse_diagonal) {
  int* const columns = room_in(own_columns_, values_.size());
  float* const values = values_.data();
  const int* const all_columns = matrix.columns;
  const double* const all_values = matrix.values;
  int size = starts_[0] = 0;
  for (int i = 0; i < count_; starts_[++i] = size) {
    const int row = first_ + i;
    if (matrix.fixed[row]) continue;
    const double inverse = inverse_diagonal[i] = inverse_of(matrix.diagonal(row));
    columns[size++] = row;
    for (int k = matrix.starts[row], end = matrix.starts[row + 1]; k < end; ++k) {
      const double value = all_values[k] * inverse;
      const int column = columns[size] = all_columns[k];
      values[size] = static_cast<float>(value);
      size += (column != row) & (std::abs(value) > kNegligible);
    }
  }
  columns_ = columns;
}

// A stable counting sort of `order_`. Its halves have buckets of their own, so that neither waits for the last count.
void Arrangement::sort_by_keys(int key_count) {
  buckets_.assign(2 * key_count, 0);
  spare_.resize(order_.size());
  int* const buckets = buckets_.data();
  std::uint16_t* const out = spare_.data();
  const std::uint16_t* const keys = keys_.data();
  const auto for_both = [order = order_.data(), size = order_.size(), keys, buckets](auto visit) {
    const std::size_t half = size / 2;
    for (std::size_t k = 0; k < half; ++k) {
      const std::uint16_t a = order[k], b = order[half + k];
      visit(a, buckets[2 * keys[a]]);
      visit(b, buckets[2 * keys[b] + 1]);
    }
    if (size % 2 == 1) visit(order[size - 1], buckets[2 * keys[order[size - 1]] + 1]);
  };
  for_both([](std::uint16_t, int& count) { ++count; });
  int total = 0;
  for (int& bucket : buckets_) total += std::exchange(bucket, total);
  for_both([out](std::uint16_t row, int& next) { out[next++] = row; });
  order_.swap(spare_);
}

// The first colour that no neighbour has, for a row whose neighbours have all that a word has bits for.
int Arrangement::rare_colour(int row) const {
  std::vector<bool> taken(length(row) + 2);
  for (int k = starts_[row] + 1; k < starts_[row + 1]; ++k) {
    if (colours_[locals_[k]] < taken.size()) taken[colours_[locals_[k]]] = true;
  }
  return static_cast<int>(std::find(taken.begin() + 1, taken.end(), false) - taken.begin());
}

void Arrangement::colour() {
  // Rows of like length are coloured together, and later share slices: both keep the padding small.
  keys_.resize(count_);
  int longest = 0;
  for (const int i : order_)
    longest = std::max<int>(longest, keys_[i] = static_cast<std::uint16_t>(std::min(length(i), 255)));
  longest_ = longest;
  sort_by_keys(longest + 1);
  colours_.assign(count_ + 2, kLast);
  colours_[count_] = 0;
  colour_bits_.assign(count_ + 1, 0);
  colour_bits_[count_] = kOutsideBit;
  border_.resize(count_ + 1);
  std::uint64_t* const bits = colour_bits_.data();
  std::uint16_t* border = border_.data();
  const std::uint16_t* const locals = locals_.data();
  const int* const starts = starts_.data();
  int most = 0;
  for (const std::uint16_t i : order_) {
    std::uint64_t taken = 0;
    for (const std::uint16_t *at = locals + starts[i] + 1, *const end = locals + starts[i + 1]; at < end; ++at) {
      taken |= bits[*at];
    }
    // The row is listed in `border_` if it has a neighbour outside. Only those rows need `find_outside`.
    *border = i;
    border += taken >> kBitColours;
    int colour = 1 + lowest_clear_bit(taken & ~kOutsideBit);
    if (colour > kBitColours)
      colour = rare_colour(i);
    else
      bits[i] = std::uint64_t{1} << (colour - 1);
    colours_[i] = static_cast<std::uint16_t>(colour);
    most = std::max(most, colour);
  }
  colour_count_ = most + 1;
  border_.resize(border - border_.data());
}

const std::vector<int>& Arrangement::find_outside(const std::vector<int>& ranks, int block_shift) {
  const int own = first_ >> block_shift, rank = ranks[own];
  meets_.assign(ranks.size(), 0);
  std::uint16_t* const locals = locals_.data();
  std::uint16_t* const meets = meets_.data();
  const int* const columns = columns_;
  const int* const all_ranks = ranks.data();
  for (const int i : border_) {
    for (int k = starts_[i] + 1, end = starts_[i + 1]; k < end; ++k) {
      const int other = columns[k] >> block_shift;
      meets[other] = 1;
      // This moves an entry in a later block from local column n to n + 1.
      locals[k] += all_ranks[other] > rank;
    }
  }
  touched_.clear();
  for (std::size_t other = 0; other < ranks.size(); ++other) {
    if (meets[other] && ranks[other] != rank) touched_.push_back(ranks[other]);
  }
  return touched_;
}

// Sorts the rows by colour, and within a colour by the length of their lower part, so that the rows of a slice are
// alike in both triangles. Each colour starts a new slice, since only rows of one colour may be relaxed at once.
int Arrangement::place(int* places) {
  const std::uint16_t* const locals = locals_.data();
  const std::uint16_t* const colours = colours_.data();
  const int* const starts = starts_.data();
  int* const lower_counts = room_in(lower_counts_, count_);
  const int classes = std::min(longest_ + 1, kLast / colour_count_);
  for (const int i : order_) {
    const unsigned own = colours[i];
    int lower = 0;
    for (const std::uint16_t *at = locals + starts[i] + 1, *const end = locals + starts[i + 1]; at < end; ++at) {
      lower += colours[*at] < own;
    }
    lower_counts[i] = lower;
    keys_[i] = static_cast<std::uint16_t>(own * classes + std::min(lower, classes - 1));
  }
  sort_by_keys(colour_count_ * classes);
  int place = 0, colour = 0;
  for (const int i : order_) {
    if (std::exchange(colour, colours[i]) != colours[i]) place = (place + kLanes - 1) / kLanes * kLanes;
    places[i] = place++;
  }
  return (place + kLanes - 1) / kLanes;
}

void Arrangement::write(const int* places, int slices, PackArena& arena, int blank, Strip& lower, Strip& upper) const {
  // Calls visit(slice, its rows, their number).
  const auto for_slices = [&](auto visit) {
    const std::uint16_t *rows = order_.data(), *const end = rows + order_.size();
    for (int slice = 0; slice < slices; ++slice) {
      int count = static_cast<int>(std::min<std::ptrdiff_t>(kLanes, end - rows));
      while (places[rows[count - 1]] / kLanes != slice) --count;
      visit(slice, rows, count);
      rows += count;
    }
  };
  // In each triangle, a slice is as wide as its longest row.
  for (Strip* strip : {&lower, &upper}) strip->starts.assign(slices + 1, 0);
  for_slices([&](int slice, const std::uint16_t* rows, int count) {
    int lowers = 0, uppers = 0;
    for (int lane = 0; lane < count; ++lane) {
      lowers = std::max(lowers, lower_counts_[rows[lane]]);
      uppers = std::max(uppers, length(rows[lane]) - lower_counts_[rows[lane]]);
    }
    lower.starts[slice + 1] = lower.starts[slice] + lowers;
    upper.starts[slice + 1] = upper.starts[slice] + uppers;
  });
  Pack* const packs = lower.packs = arena.take(std::size_t{lower.starts.back()} + upper.starts.back());
  upper.packs = packs + lower.starts.back();
  const Pack empty = blank_pack(blank);
  for_slices([&, locals = locals_.data(), colours = colours_.data(), columns = columns_, values = values_.data()](
                 int slice, const std::uint16_t* rows, int count) {
    const std::size_t lower_start = lower.starts[slice], upper_start = lower.starts.back() + upper.starts[slice];
    std::fill(packs + lower_start, packs + lower.starts[slice + 1], empty);
    std::fill(packs + upper_start, upper.packs + upper.starts[slice + 1], empty);
    const unsigned own = colours[rows[0]];
    for (int lane = 0; lane < count; ++lane) {
      // `below` and `above` are the offsets in bytes of this row's next pack in each triangle. Which of them an entry
      // goes to is as good as random, so a mask of all ones or all zeros chooses, where a branch would be mispredicted.
      char* const base = reinterpret_cast<char*>(packs->columns + lane);
      std::size_t below = lower_start * sizeof(Pack), above = upper_start * sizeof(Pack);
      for (std::ptrdiff_t k = starts_[rows[lane]] + 1, end = starts_[rows[lane] + 1]; k < end; ++k) {
        const std::size_t is_lower = 0 - static_cast<std::size_t>(colours[locals[k]] < own);
        char* const to = base + (above + ((below - above) & is_lower));
        std::memcpy(to, columns + k, sizeof(int));
        std::memcpy(to + offsetof(Pack, values), values + k, sizeof(float));
        below += is_lower & sizeof(Pack);
        above += ~is_lower & sizeof(Pack);
      }
    }
  });
}

}  // namespace residua::solve
