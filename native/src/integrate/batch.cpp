// Runs a job on a batch of items, one in each lane. Every item goes through the same three steps:
//
//   input(q) = sum over its nodes i of table[q][i] * value(i)
//   c(q)     = program(inputs(q))
//   entry(i) = sum over k of tensor[i][k] * c_k + sum over the points q of row_table[i][q] * c(q)
//
// where the c_k are the results that are the same at all points. Vectorising across cells and not within one works for
// any element (Kronbichler and Kormann, A generic interface for parallel cell-based finite element operator
// application, Computers & Fluids, 2012). It also spreads the cost of reading each instruction over the whole batch.
#include "integrate/batch.h"

#include "integrate/fetch.h"
#include "integrate/program.h"

namespace residua::integrate {
namespace {

bool same_array(const Input& a, const Input& b) {
  return a.gather == b.gather && a.values.data == b.values.data && a.components == b.components;
}

}  // namespace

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
  streams_.reserve(job.inputs.size());
  for (const Input& input : job.inputs) {
    use(input.gather);
    const auto same = std::find_if(streams_.begin(), streams_.end(), [&](const Stream& stream) {
      return same_array(*stream.source, input) && stream.source->component == input.component;
    });
    const int width = job.gathers[input.gather].width;
    const Stream& stream = same == streams_.end() ? streams_.emplace_back(Stream{&input, Array<Lanes>(width)}) : *same;
    const bool uniform = input.table.size == static_cast<std::size_t>(width);
    (uniform ? cell_feeds_ : point_feeds_)
        .push_back({input.table.data, stream.values.data(), &registers_[input.reg], width});
  }
  pair_streams();
  for (std::size_t i = 0; i < job.constants.size; ++i) std::fill_n(registers_[i].lane, kLanes, job.constants[i]);
  std::size_t scratch = 0;
  for (const Block& block : job.blocks) scratch = std::max(scratch, block.cell_registers.size());
  scratch_.resize(scratch);
}

// Two components of a node lie side by side in memory, so one load can fetch both.
void Batch::pair_streams() {
  for (Stream& stream : streams_) {
    const int component = stream.source->component;
    if (component % 2 == 1) continue;
    for (Stream& other : streams_) {
      if (!same_array(*stream.source, *other.source) || other.source->component != component + 1) continue;
      stream.next = other.values.data();
      other.led = true;
    }
  }
}

void Batch::fill_inputs(const std::vector<Feed>& feeds, int point) {
  for (const auto& [table, values, out, width] : feeds)
    combine<false>(table + std::ptrdiff_t{point} * width, values, width, *out);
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
    if (!nodes_[g].empty()) fetch_nodes(job_.gathers[g], items, nodes_[g].data());
  }
  for (Stream& stream : streams_) {
    const Input& input = *stream.source;
    const int count = static_cast<int>(stream.values.size());
    if (stream.next != nullptr) {
      fetch_pairs(input, nodes(input.gather), count, stream.values.data(), stream.next);
    } else if (!stream.led) {
      fetch_values(input, nodes(input.gather), count, stream.values.data());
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
