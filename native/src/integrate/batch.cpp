#include "integrate/batch.h"

#include "integrate/program.h"

namespace residua::integrate {

Batch::Batch(const Job& job)
    : job_(job),
      nodes_(job.gathers.size()),
      registers_(job.register_count, Lanes{}),
      outputs_(job.outputs.size() * job.point_count) {
  const auto use = [&](int gather) { nodes_[gather].resize(job.gathers[gather].width); };
  for (const Block& block : job.blocks) {
    use(block.row_gather);
    if (block.column_gather >= 0) use(block.column_gather);
  }
  for (const Input& input : job.inputs) {
    use(input.gather);
    const auto same = std::find_if(streams_.begin(), streams_.end(), [&](const Stream& stream) {
      const Input& other = *stream.source;
      return other.gather == input.gather && other.values.data == input.values.data &&
             other.components == input.components && other.component == input.component;
    });
    const bool uniform = input.table.size == static_cast<std::size_t>(job.gathers[input.gather].width);
    (uniform ? cell_feeds_ : point_feeds_).push_back({&input, static_cast<std::size_t>(same - streams_.begin())});
    if (same == streams_.end()) streams_.push_back({&input, Array<Lanes>(job.gathers[input.gather].width)});
  }
  for (std::size_t i = 0; i < job.constants.size; ++i) std::fill_n(registers_[i].lane, kLanes, job.constants[i]);
  std::size_t scratch = 0;
  for (const Block& block : job.blocks) scratch = std::max(scratch, block.cell_registers.size());
  scratch_.resize(scratch);
}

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

// kWidth is the gather's width, or 0 for any. A fixed width unrolls the inner loop.
template <int kWidth>
void copy_nodes(const Gather gather, const LanesOf<Index>& items, LanesOf<Index>* __restrict nodes) {
  const std::size_t width = kWidth > 0 ? kWidth : gather.width;
  const LanesOf<Index> cells = gather.cells.empty() ? items : pick(gather.cells.data, items);
  require((largest(&cells, 1) + 1) * width <= gather.nodes.size, "a cell is out of range");
  prefetch(gather.nodes.data, (std::size_t{4} * kLanes + cells[0]) * width);
  if (gather.turns.empty()) {
    for (int l = 0; l < kLanes; ++l) {
      const Index* const from = gather.nodes.data + cells[l] * width;
      for (std::size_t i = 0; i < width; ++i) nodes[i][l] = from[i];
    }
    return;
  }
  const LanesOf<Index> turns = pick(gather.turns.data, items);
  require((largest(&turns, 1) + 1) * width <= gather.turn_table.size, "a turn is out of range");
  for (int l = 0; l < kLanes; ++l) {
    const Index* const from = gather.nodes.data + cells[l] * width;
    const Index* const turn = gather.turn_table.data + turns[l] * width;
    for (std::size_t i = 0; i < width; ++i) nodes[i][l] = from[turn[i]];
  }
}

// kStride is the number of components, or 0 for any.
template <int kStride>
void copy_values(const Input& input, const LanesOf<Index>* nodes, Array<Lanes>& out) {
  const double* const values = input.values.data + input.component;
  const std::size_t stride = kStride > 0 ? kStride : input.components;
  for (Lanes& to : out) {
    RESIDUA_UNROLLED
    for (int l = 0; l < kLanes; ++l) to[l] = values[static_cast<std::uint32_t>((*nodes)[l]) * stride];
    ++nodes;
  }
}

}  // namespace

void Batch::find_nodes(int index, const LanesOf<Index>& items) {
  const Gather& gather = job_.gathers[index];
  LanesOf<Index>* const nodes = nodes_[index].data();
  with_width(gather.width, [&](auto width) { copy_nodes<decltype(width)::value>(gather, items, nodes); });
  require(largest(nodes, gather.width) < static_cast<std::size_t>(gather.node_count), "a node is out of range");
}

void Batch::fill_inputs(const std::vector<Feed>& feeds, int point) {
  for (const auto& [input, stream] : feeds) {
    const Array<Lanes>& values = streams_[stream].values;
    combine<false>(&input->table[point * values.size()], values.data(), static_cast<int>(values.size()),
                   registers_[input->reg]);
  }
}

void Batch::evaluate(const Index* items, int count) {
  LanesOf<Index> padded;
  std::fill(std::copy_n(items, count, padded.lane), padded.lane + kLanes, items[count - 1]);
  run(padded);
}

int Batch::evaluate(std::size_t first) {
  const int count = static_cast<int>(std::min<std::size_t>(kLanes, job_.count - first));
  LanesOf<Index> items;
  for (int l = 0; l < kLanes; ++l) items[l] = static_cast<Index>(first) + std::min(l, count - 1);
  run(items);
  return count;
}

void Batch::run(const LanesOf<Index>& items) {
  for (std::size_t g = 0; g < nodes_.size(); ++g) {
    if (!nodes_[g].empty()) find_nodes(static_cast<int>(g), items);
  }
  for (Stream& stream : streams_) {
    const Input& input = *stream.source;
    const auto copy = input.components == 1 ? copy_values<1> : copy_values<0>;
    copy(input, nodes(input.gather), stream.values);
  }
  fill_inputs(cell_feeds_, 0);
  execute(job_.per_cell, registers_.data());
  for (int q = 0; q < job_.point_count && !job_.outputs.empty(); ++q) {
    fill_inputs(point_feeds_, q);
    execute(job_.per_point, registers_.data());
    for (std::size_t k = 0; k < job_.outputs.size(); ++k)
      outputs_[k * job_.point_count + q] = registers_[job_.outputs[k]];
  }
}

void Batch::contract(const Block& block, std::size_t first_output, Lanes* entries) {
  const std::size_t rows = job_.gathers[block.row_gather].width;
  const int terms = static_cast<int>(block.cell_registers.size());
  const int points = job_.point_count;
  for (int k = 0; k < terms; ++k) scratch_[k] = registers_[block.cell_registers[k]];
  for (std::size_t i = 0; i < rows; ++i)
    combine<false>(block.tensor.data + i * terms, scratch_.data(), terms, entries[i]);
  for (const PointTerm& term : block.point_terms) {
    const Lanes* const coefficient = output(first_output++);
    for (std::size_t i = 0; i < rows; ++i) combine<true>(&term.row_table[i * points], coefficient, points, entries[i]);
  }
}

void Batch::copy_coefficients(int count, std::size_t stride, double* out) const {
  const auto copy = [&](const Lanes& lanes) {
    for (int l = 0; l < count; ++l) out[l * stride] = lanes[l];
    ++out;
  };
  const Lanes* at_point = outputs_.data();
  for (const Block& block : job_.blocks) {
    for (const int reg : block.cell_registers) copy(registers_[reg]);
    for (std::size_t k = 0; k < block.point_terms.size() * job_.point_count; ++k) copy(*at_point++);
  }
}

void sample(const Job& job, Span<double> values) {
  constexpr std::size_t kPiece = 16 * kLanes;
  PerThread<Batch> batches;
  parallel_tasks((job.count + kPiece - 1) / kPiece, [&](std::size_t piece, int thread) {
    Batch& batch = batches.get(thread, job);
    double* out = values.data + piece * kPiece * job.point_count * job.outputs.size();
    for (std::size_t first = piece * kPiece; first < std::min(job.count, (piece + 1) * kPiece); first += kLanes) {
      const int count = batch.evaluate(first);
      for (int l = 0; l < count; ++l) {
        for (int q = 0; q < job.point_count; ++q) {
          for (std::size_t k = 0; k < job.outputs.size(); ++k) *out++ = batch.output(k)[q][l];
        }
      }
    }
  });
}

}  // namespace residua::integrate
