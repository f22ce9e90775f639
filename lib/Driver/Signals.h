// Holds signals back while a file is being written.
#pragma once

#include <atomic>
#include <csignal>
#include <utility>
#include <vector>

namespace spa::driver {

/// While it lives, a first Ctrl-C, SIGTERM or SIGHUP only sets `flag()`, so that a temporary file
/// can be removed. The destructor then raises the signal again.
class DeferredSignals {
public:
  DeferredSignals();
  ~DeferredSignals();
  DeferredSignals(const DeferredSignals &) = delete;
  DeferredSignals &operator=(const DeferredSignals &) = delete;

  static const std::atomic<bool> &flag();

private:
  std::vector<std::pair<int, struct sigaction>> previous;
};

} // namespace spa::driver
