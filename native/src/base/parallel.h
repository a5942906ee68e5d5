// The addon's threads. Callers cut their work into pieces that do not depend on the number of threads, and combine the
// pieces' results in order, so that any number gives the same bits. docs/architecture.md says why the pool is our own.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <functional>
#include <thread>

namespace residua {

constexpr int kMaxThreads = 64;

// Each thread that calls the addon has a count of its own.
int thread_count();
void set_thread_count(int count);

// Runs task(index, thread) for every index below `count` on a persistent pool, and waits. Threads take indices as
// they become free; `thread` is below kMaxThreads. The first exception is rethrown here. A nested call runs in line,
// and so does one that finds the pool at work for another thread.
void parallel_tasks(std::size_t count, const std::function<void(std::size_t, int)>& task);

// Keeps this library in memory for its threads. Node would unload it when the last worker that uses it ends.
void stay_loaded();

// Runs `work` on a thread of its own, if the system grants one, and does not wait.
void in_background(std::function<void()> work);

// Waits for what another thread is about to do. If that takes long, the thread has probably lost its core, and only
// sleeping frees this one for it.
template <class Done>
void wait_until(Done done) {
  if (done()) return;
  const auto patience = std::chrono::steady_clock::now() + std::chrono::microseconds(150);
  while (!done()) {
    if (std::chrono::steady_clock::now() > patience) std::this_thread::sleep_for(std::chrono::microseconds(20));
  }
}

// Runs body(begin, end) over pieces of [0, size) that do not depend on the number of threads.
template <class Body>
void parallel_for(std::size_t size, std::size_t piece, Body body) {
  parallel_tasks((size + piece - 1) / piece,
                 [&](std::size_t index, int) { body(index * piece, std::min(size, (index + 1) * piece)); });
}

}  // namespace residua
