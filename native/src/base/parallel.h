#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>

namespace residua {

constexpr int kMaxThreads = 64;

int thread_count();
void set_thread_count(int count);

// Runs task(index, thread) for every index below `count` on a persistent pool, and waits. Threads take indices as
// they become free; `thread` is below kMaxThreads. The first exception is rethrown here. A nested call runs in line.
void parallel_tasks(std::size_t count, const std::function<void(std::size_t, int)>& task);

// Runs body(begin, end) over pieces of [0, size) that do not depend on the number of threads.
template <class Body>
void parallel_for(std::size_t size, std::size_t piece, Body body) {
  parallel_tasks((size + piece - 1) / piece,
                 [&](std::size_t index, int) { body(index * piece, std::min(size, (index + 1) * piece)); });
}

}  // namespace residua
