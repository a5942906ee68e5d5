#pragma once

#include <memory>

#include "base/memory.h"
#include "base/parallel.h"
#include "integrate/job.h"
#include "integrate/lanes.h"

namespace residua::integrate {

// One thread's registers and scratch space for a job.
class Batch {
 public:
  explicit Batch(const Job& job);

  // Runs the program on some items, which ascend. Spare lanes repeat the last one.
  void evaluate(const Index* items, int count);
  // Likewise on those from `first` on, and returns how many there are.
  int evaluate(std::size_t first);

  // The global nodes of the items, by local node. They are in range.
  const LanesOf<Index>* nodes(int gather) const { return nodes_[gather].data(); }

  // The values at every point of the job's k-th output.
  const Lanes* output(std::size_t k) const { return &outputs_[k * job_.point_count]; }

  // Writes the entries of a vector's block. Its point terms are the job's outputs from `first_output` on.
  void contract(const Block& block, std::size_t first_output, Lanes* entries);

  // Writes what the blocks of a matrix need of each item, `stride` numbers apart, in the order of RowBlock.
  void copy_coefficients(int count, std::size_t stride, double* out) const;

 private:
  // The nodal values that one or more inputs combine.
  struct Stream {
    const Input* source;
    Array<Lanes> values;
    Lanes* next = nullptr;  // those of the next component, if this stream fetches them too
    bool led = false;       // whether another stream fetches these
  };

  // How an input's register is filled from its stream.
  struct Feed {
    const double* table;
    const Lanes* values;
    Lanes* out;
    int width;
  };

  void pair_streams();
  void run(const LanesOf<Index>& items);
  void fill_inputs(const std::vector<Feed>& feeds, int point);

  const Job& job_;
  std::vector<Array<LanesOf<Index>>> nodes_;  // empty for a gather that nothing uses
  std::vector<Stream> streams_;
  std::vector<Feed> cell_feeds_, point_feeds_;
  Array<Lanes> registers_, outputs_, scratch_;
};

// A lazily made T for each thread of the pool.
template <class T>
class PerThread {
 public:
  template <class... Args>
  T& get(int thread, const Args&... args) {
    if (!items_[thread]) items_[thread] = std::make_unique<T>(args...);
    return *items_[thread];
  }

 private:
  std::unique_ptr<T> items_[kMaxThreads];
};

// Every output at every point of every item.
void sample(const Job& job, Span<double> values);

}  // namespace residua::integrate
