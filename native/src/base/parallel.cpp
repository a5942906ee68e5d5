#include "base/parallel.h"

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#endif

namespace residua {
namespace {

using Task = std::function<void(std::size_t, int)>;

thread_local int wanted_threads = 1;
thread_local bool inside_task = false;

// Workers poll briefly between jobs, since a solver posts them microseconds apart, and then sleep. The caller never
// waits for a worker to wake: it only waits for those that joined the job in time.
class Pool {
 public:
  // Does nothing and returns false while it serves another caller.
  bool run(std::size_t count, const Task& task) {
    const std::unique_lock<std::mutex> one_caller(caller_, std::try_to_lock);
    if (!one_caller.owns_lock()) return false;
    threads_ = wanted_threads;
    hire();
    task_ = &task;
    count_ = count;
    next_ = 0;
    failure_ = nullptr;
    ++job_;
    if (sleepers_ > 0) {
      const std::lock_guard<std::mutex> lock(mutex_);
      wake_.notify_all();
    }
    work(0);
    ++job_;
    wait_until([this] { return joined_ == 0; });
    if (failure_) std::rethrow_exception(failure_);
    return true;
  }

 private:
  void hire() {
    try {
      for (int id = static_cast<int>(workers_.size()) + 1; id < threads_; ++id) {
        workers_.emplace_back([this, id] { serve(id); });
      }
    } catch (const std::system_error&) {
      // The system has no room for another thread, and fewer give the same result.
    }
  }

  void work(int thread) {
    inside_task = true;
    try {
      for (std::size_t index = next_++; index < count_; index = next_++) (*task_)(index, thread);
    } catch (...) {
      const std::lock_guard<std::mutex> lock(mutex_);
      if (!failure_) failure_ = std::current_exception();
      next_ = count_;
    }
    inside_task = false;
  }

  void serve(int thread) {
    for (unsigned done = 0;;) {
      unsigned job = 0;
      const auto posted = [&] { return (job = job_) % 2 == 1 && job != done; };
      const auto patience = std::chrono::steady_clock::now() + std::chrono::microseconds(200);
      while (!posted()) {
        if (std::chrono::steady_clock::now() < patience) continue;
        std::unique_lock<std::mutex> lock(mutex_);
        ++sleepers_;
        wake_.wait(lock, posted);
        --sleepers_;
        break;
      }
      // Either the caller sees that this thread has joined and waits for it, or this thread sees that the job is over.
      ++joined_;
      if (job_ == job && thread < threads_) work(thread);
      --joined_;
      done = job;
    }
  }

  std::mutex caller_, mutex_;
  std::condition_variable wake_;
  std::atomic<unsigned> job_{0};  // odd while a job is open
  std::atomic<int> joined_{0}, sleepers_{0};
  std::atomic<std::size_t> next_{0};
  const Task* task_ = nullptr;
  std::size_t count_ = 0;
  std::vector<std::thread> workers_;
  int threads_ = 1;
  std::exception_ptr failure_;
};

}  // namespace

int thread_count() { return wanted_threads; }

void set_thread_count(int count) { wanted_threads = std::clamp(count, 1, kMaxThreads); }

void stay_loaded() {
  static const char within = 0;
#ifdef _WIN32
  HMODULE module;
  GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN, &within, &module);
#else
  if (Dl_info info; dladdr(&within, &info) != 0) dlopen(info.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
#endif
}

void in_background(std::function<void()> work) {
  try {
    std::thread(std::move(work)).detach();
  } catch (const std::system_error&) {
    // The system has no room for another thread.
  }
}

void parallel_tasks(std::size_t count, const Task& task) {
  static Pool* const pool = new Pool;  // never destroyed: its threads outlive static destructors
  if (count > 1 && wanted_threads > 1 && !inside_task && pool->run(count, task)) return;
  for (std::size_t index = 0; index < count; ++index) task(index, 0);
}

}  // namespace residua
