#include "base/status.h"

#include <cstdio>
#include <mutex>
#include <utility>

#include "base/parallel.h"

#ifndef _WIN32
#include <unistd.h>
#endif

namespace residua {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

constexpr std::chrono::milliseconds kInterval{100};

// A job in the background would write over whatever its user is typing.
bool in_foreground() {
#ifdef _WIN32
  return true;
#else
  const pid_t owner = tcgetpgrp(STDERR_FILENO);
  return owner <= 0 || owner == getpgrp();
#endif
}

class Status {
 public:
  void show(std::string text, double age, double delay) {
    const std::lock_guard<std::mutex> lock(mutex_);
    text_ = std::move(text);
    start_ = Clock::now() - std::chrono::duration_cast<Clock::duration>(Seconds(age));
    delay_ = delay;
    if (!std::exchange(running_, true)) in_background([this] { keep_drawing(); });
  }

  void hide() {
    const std::lock_guard<std::mutex> lock(mutex_);
    text_.clear();
    if (width_ > 0) draw("");
  }

 private:
  void keep_drawing() {
    for (;;) {
      std::this_thread::sleep_for(kInterval);
      const std::lock_guard<std::mutex> lock(mutex_);
      const double age = Seconds(Clock::now() - start_).count();
      if (text_.empty() || age < delay_ || !in_foreground()) continue;
      char line[160];
      std::snprintf(line, sizeof line, "%.1f s  %s", age, text_.c_str());
      draw(line);
    }
  }

  // Blanks need no terminal that knows escape codes. The cursor goes back, so that a line from a program further down
  // the pipe covers this one.
  void draw(const char* line) {
    std::fprintf(stderr, "\r%-*s\r", width_, line);
    std::fflush(stderr);
    width_ = static_cast<int>(std::char_traits<char>::length(line));
  }

  std::mutex mutex_;
  std::string text_;
  Clock::time_point start_;
  double delay_ = 0;
  int width_ = 0;  // of what is on the screen
  bool running_ = false;
};

Status& status() {
  static Status* const shared = new Status;  // never destroyed, like the thread that uses it
  return *shared;
}

}  // namespace

void show_status(std::string text, double age, double delay) { status().show(std::move(text), age, delay); }

void hide_status() { status().hide(); }

}  // namespace residua
