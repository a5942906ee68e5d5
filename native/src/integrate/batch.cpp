#include "integrate/batch.h"

#include "integrate/program.h"

namespace residua::integrate {

Batch::Batch(const Job& job)
    : job_(job), registers_(job.register_count, Lanes{}), outputs_(job.outputs.size() * job.point_count) {
  for (const Gather& gather : job.gathers) nodes_.emplace_back(gather.width);
  for (const Input& input : job.inputs) {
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
  std::size_t scratch = job.point_count;
  for (const Block& block : job.blocks) scratch = std::max(scratch, block.cell_registers.size());
  scratch_.resize(scratch);
}

namespace {

// kWidth is the gather's width, or 0 for any. A fixed width unrolls the inner loop.
template <int kWidth>
void copy_nodes(const Gather gather, std::size_t first, int count, LanesOf<Index>* nodes) {
  const int width = kWidth > 0 ? kWidth : gather.width;
  const auto largest = [&](auto numbers) {
    std::uint32_t most = 0;
    for (int l = 0; l < count; ++l) most = std::max(most, static_cast<std::uint32_t>(numbers[first + l]));
    return std::size_t{most};
  };
  require(gather.cells.empty() || (largest(gather.cells) + 1) * width <= gather.nodes.size, "a cell is out of range");
  require(gather.turns.empty() || (largest(gather.turns) + 1) * width <= gather.turn_table.size,
          "a turn is out of range");
  const auto own = [&](int l) {
    const Index* cell = gather.nodes.data + (gather.cells.empty() ? first + l : gather.cells[first + l]) * width;
    prefetch(cell, 4 * kLanes * width);
    return cell;
  };
  if (gather.turns.empty()) {
    for (int l = 0; l < count; ++l) {
      const Index* from = own(l);
      for (int i = 0; i < width; ++i) nodes[i][l] = from[i];
    }
  } else {
    for (int l = 0; l < count; ++l) {
      const Index* from = own(l);
      const Index* turn = gather.turn_table.data + gather.turns[first + l] * width;
      for (int i = 0; i < width; ++i) nodes[i][l] = from[turn[i]];
    }
  }
  for (int i = 0; i < width && count < kLanes; ++i)
    std::fill(nodes[i].lane + count, nodes[i].lane + kLanes, nodes[i][count - 1]);
}

}  // namespace

void Batch::find_nodes(int index, std::size_t first, int count) {
  const Gather& gather = job_.gathers[index];
  LanesOf<Index>* nodes = nodes_[index].data();
  with_width(gather.width, [&](auto width) { copy_nodes<decltype(width)::value>(gather, first, count, nodes); });
  std::uint32_t largest = 0;
  for (int i = 0; i < gather.width; ++i) {
    for (int l = 0; l < kLanes; ++l) largest = std::max(largest, static_cast<std::uint32_t>(nodes[i][l]));
  }
  require(largest < static_cast<std::uint32_t>(gather.node_count), "a node is out of range");
}

void Batch::fill_inputs(const std::vector<Feed>& feeds, int point) {
  for (const auto& [input, stream] : feeds) {
    const Array<Lanes>& values = streams_[stream].values;
    combine<false>(&input->table[point * values.size()], values.data(), static_cast<int>(values.size()),
                   registers_[input->reg]);
  }
}

int Batch::evaluate(std::size_t first) {
  const int count = static_cast<int>(std::min<std::size_t>(kLanes, job_.count - first));
  for (std::size_t g = 0; g < job_.gathers.size(); ++g) find_nodes(static_cast<int>(g), first, count);
  for (Stream& stream : streams_) {
    const double* values = stream.source->values.data + stream.source->component;
    const std::size_t stride = stream.source->components;
    const LanesOf<Index>* from = nodes(stream.source->gather);
    for (Lanes& to : stream.values) {
      RESIDUA_UNROLLED
      for (int l = 0; l < kLanes; ++l) to[l] = values[static_cast<std::uint32_t>((*from)[l]) * stride];
      ++from;
    }
  }
  fill_inputs(cell_feeds_, 0);
  execute(job_.per_cell, registers_.data());
  for (int q = 0; q < job_.point_count && !job_.outputs.empty(); ++q) {
    fill_inputs(point_feeds_, q);
    execute(job_.per_point, registers_.data());
    for (std::size_t k = 0; k < job_.outputs.size(); ++k)
      outputs_[k * job_.point_count + q] = registers_[job_.outputs[k]];
  }
  return count;
}

void Batch::contract(const Block& block, std::size_t first_output, Lanes* entries) {
  const std::size_t rows = job_.gathers[block.row_gather].width;
  const std::size_t columns = job_.column_width(block);
  const int terms = static_cast<int>(block.cell_registers.size());
  const int points = job_.point_count;
  for (int k = 0; k < terms; ++k) scratch_[k] = registers_[block.cell_registers[k]];
  for (std::size_t e = 0; e < rows * columns; ++e) {
    combine<false>(block.tensor.data + e * terms, scratch_.data(), terms, entries[e]);
  }
  for (const PointTerm& term : block.point_terms) {
    const Lanes* coefficient = output(first_output++);
    for (std::size_t j = 0; j < columns; ++j) {
      for (int q = 0; q < points && block.column_gather >= 0; ++q) {
        const double weight = term.column_table[j * points + q];
        for (int l = 0; l < kLanes; ++l) scratch_[q][l] = weight * coefficient[q][l];
      }
      const Lanes* in = block.column_gather < 0 ? coefficient : scratch_.data();
      for (std::size_t i = 0; i < rows; ++i)
        combine<true>(&term.row_table[i * points], in, points, entries[i * columns + j]);
    }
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
